//! State and block overrides, which apply only to one call or simulation.

use std::collections::BTreeMap;

use alloy_consensus::Header;
use alloy_eips::eip4895::Withdrawal;
use alloy_primitives::{Address, B256, Bytes, U256};

use crate::evm::BlockEvm;
use crate::{ExecutionError, Invalid};

pub type StateOverrides = BTreeMap<Address, AccountOverride>;

#[derive(Clone, Debug, Default)]
pub struct AccountOverride {
    pub balance: Option<U256>,
    pub nonce: Option<u64>,
    pub code: Option<Bytes>,
    /// Whether `slots` replaces the whole storage (geth's `state`) or only the listed slots (`stateDiff`).
    pub replace_storage: bool,
    pub slots: Vec<(U256, U256)>,
    pub move_precompile_to: Option<Address>,
}

#[derive(Clone, Debug, Default)]
pub struct BlockOverrides {
    pub number: Option<u64>,
    pub time: Option<u64>,
    pub gas_limit: Option<u64>,
    pub fee_recipient: Option<Address>,
    pub prev_randao: Option<B256>,
    pub difficulty: Option<U256>,
    pub base_fee: Option<u64>,
    pub blob_base_fee: Option<u128>,
    /// What `BLOCKHASH` gives for these numbers, if they are among the last 256.
    pub block_hashes: BTreeMap<u64, B256>,
    /// The parent beacon block root (EIP-4788). Only `eth_simulateV1` uses this field and `withdrawals`.
    pub beacon_root: Option<B256>,
    pub withdrawals: Vec<Withdrawal>,
}

impl BlockOverrides {
    pub(crate) fn apply(&self, header: &mut Header) {
        header.number = self.number.unwrap_or(header.number);
        header.timestamp = self.time.unwrap_or(header.timestamp);
        header.gas_limit = self.gas_limit.unwrap_or(header.gas_limit);
        header.beneficiary = self.fee_recipient.unwrap_or(header.beneficiary);
        header.mix_hash = self.prev_randao.unwrap_or(header.mix_hash);
        header.difficulty = self.difficulty.unwrap_or(header.difficulty);
        header.base_fee_per_gas = self.base_fee.or(header.base_fee_per_gas);
    }
}

impl BlockEvm<'_> {
    pub(crate) fn override_state(&mut self, overrides: &StateOverrides) -> Result<(), ExecutionError> {
        let mut moves = Vec::new();
        for (&address, change) in overrides {
            // Any override of a precompile makes it an ordinary account.
            if self.precompiles_mut().is_standard(address) {
                moves.push((address, change.move_precompile_to));
            } else if change.move_precompile_to.is_some() {
                return Err(Invalid::Other(format!("account {address} is not a precompile")).into());
            }
            if let Some(to) = change.move_precompile_to.filter(|to| overrides.contains_key(to)) {
                return Err(Invalid::Other(format!("account {to} is already overridden")).into());
            }
            let state = self.state_mut();
            state.update(address, |account| {
                account.balance = change.balance.unwrap_or(account.balance);
                account.nonce = change.nonce.unwrap_or(account.nonce);
                change.code.iter().for_each(|code| account.set_code(code.clone()));
                if change.replace_storage {
                    account.clear_storage();
                }
                change.slots.iter().for_each(|&(key, value)| account.set_slot(key, value));
            })?;
            if state.account(address)?.is_some_and(|account| account.is_empty_without_storage()) {
                state.remove(address)?;
            }
        }
        if !moves.is_empty() {
            self.precompiles_mut().relocate(&moves);
        }
        Ok(())
    }

    pub(crate) fn override_block_hashes(&mut self, overrides: &BlockOverrides) {
        if !overrides.block_hashes.is_empty() {
            self.db_mut().block_hashes = Some(overrides.block_hashes.clone().into());
        }
    }

    pub(crate) fn override_blob_base_fee(&mut self, fee: Option<u128>) {
        if let (Some(fee), Some(blob)) = (fee, &mut self.block_mut().blob_excess_gas_and_price) {
            blob.blob_gasprice = fee;
        }
    }
}
