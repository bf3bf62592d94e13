//! Transactions that a chain's protocol makes, and that no one pays for.

use alloy_consensus::{Transaction as _, TxLegacy};
use alloy_eips::eip2718::{Decodable2718, Encodable2718};
use alloy_primitives::{B256, U256};
use op_alloy_consensus::{DEPOSIT_TX_TYPE_ID, TxDeposit};

use crate::{Transaction, Unsigned};

/// What a system transaction has beyond its envelope, which is a legacy one with no price.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SystemTx {
    /// An OP Stack deposit. It has no nonce until it runs, and then has that of its sender's account.
    Deposit { source_hash: B256, mint: u128, is_system: bool },
    /// One of an upstream block, such as Arbitrum's internal transaction. It pays for no intrinsic gas.
    Upstream { ty: u8, mint: U256, uses_nonce: bool },
}

impl SystemTx {
    pub const DEPOSIT_TYPE: u8 = DEPOSIT_TX_TYPE_ID;

    pub(crate) fn ty(&self) -> u8 {
        match self {
            Self::Deposit { .. } => Self::DEPOSIT_TYPE,
            Self::Upstream { ty, .. } => *ty,
        }
    }
}

impl Transaction {
    pub(crate) fn decode_deposit(raw: &[u8]) -> Result<Self, alloy_eips::eip2718::Eip2718Error> {
        let deposit = TxDeposit::decode_2718_exact(raw)?;
        let hash = deposit.tx_hash();
        let TxDeposit { source_hash, from, to, mint, value, gas_limit, is_system_transaction, input } = deposit;
        let call = Unsigned::Legacy(TxLegacy { gas_limit, to, value, input, ..TxLegacy::default() });
        let system = SystemTx::Deposit { source_hash, mint, is_system: is_system_transaction };
        Ok(Self { system: Some(system.into()), ..Self::known(call, TxDeposit::signature(), hash, from) })
    }

    pub fn is_deposit(&self) -> bool {
        matches!(self.system.as_deref(), Some(SystemTx::Deposit { .. }))
    }

    pub(crate) fn encode_deposit(&self) -> Option<Vec<u8>> {
        let &SystemTx::Deposit { source_hash, mint, is_system } = self.system.as_deref()? else { return None };
        let deposit = TxDeposit {
            source_hash,
            from: self.sender,
            to: self.kind(),
            mint,
            value: self.value(),
            gas_limit: self.gas_limit(),
            is_system_transaction: is_system,
            input: self.input().clone(),
        };
        Some(deposit.encoded_2718())
    }

    /// Returns a deposit with the nonce that it runs at.
    pub(crate) fn with_nonce(&self, nonce: u64) -> Self {
        let (gas_limit, to, value, input) = (self.gas_limit(), self.kind(), self.value(), self.input().clone());
        let call = Unsigned::Legacy(TxLegacy { nonce, gas_limit, to, value, input, ..TxLegacy::default() });
        Self { system: self.system.clone(), ..Self::known(call, *self.signature(), self.hash(), self.sender) }
    }
}
