//! An executed block, with its receipts and the state that it started from.

use std::sync::Arc;

use alloy_consensus::{Eip658Value, Header, Transaction as _};
use alloy_eips::eip4895::Withdrawal;
use alloy_primitives::{Address, B256, Bloom, Bytes, Log, U256, logs_bloom};
use alloy_rlp::Encodable;
use devnode_state::HistoricalState;

use crate::{ChainSpec, Failure, L1Charge, OpHardfork, Protocol, Rules, Transaction};

#[derive(Clone)]
pub struct Block {
    pub header: Header,
    pub hash: B256,
    pub total_difficulty: U256,
    pub transactions: Vec<Arc<Transaction>>,
    pub receipts: Vec<Receipt>,
    pub body: Body,
    /// The state before the block: the parent's post-state, plus any changes that cheat methods made after the parent.
    pub start: HistoricalState,
    pub spec: Arc<ChainSpec>,
}

/// The parts of a block body other than its transactions.
#[derive(Clone, Debug, Default)]
pub struct Body {
    pub ommers: Vec<Header>,
    pub withdrawals: Vec<Withdrawal>,
}

#[derive(Clone, Debug)]
pub struct Receipt {
    pub gas_used: u64,
    pub cumulative_gas_used: u64,
    pub logs: Vec<Log>,
    /// The number of logs that earlier transactions in the block emitted.
    pub first_log_index: u64,
    /// Before Byzantium a receipt has the state's root in place of a status (EIP-658).
    pub state_root: Option<Box<B256>>,
    pub failure: Option<Box<Failure>>,
    /// The calldata of each call to Hardhat's `console.log` address.
    pub console: Box<[Bytes]>,
    /// On the OP Stack, the L1 fee of any transaction but a deposit.
    pub l1_charge: Option<Box<L1Charge>>,
    /// It is `None` if the transaction ran elsewhere, or came from a dump.
    pub accessed: Option<AccessedAccounts>,
}

/// The accounts that a transaction read or changed, apart from its sender, its recipient and the coinbase. A search for
/// an account's call frames need trace only the transactions that accessed it.
#[derive(Clone, Debug, Default)]
pub struct AccessedAccounts {
    /// Each has a flag, which says whether the transaction created it.
    pub accounts: Box<[(Address, bool)]>,
}

impl Block {
    pub fn number(&self) -> u64 {
        self.header.number
    }

    pub fn rules(&self) -> Rules {
        self.spec.rules(&self.header)
    }

    /// Returns the block's RLP encoding, which the devp2p protocol and `geth export` use.
    pub fn encode(&self) -> Vec<u8> {
        let mut out = Vec::new();
        alloy_rlp::encode_list::<_, dyn Encodable>(&self.parts(), &mut out);
        out
    }

    pub fn size(&self) -> usize {
        alloy_rlp::list_length::<_, dyn Encodable>(&self.parts())
    }

    fn parts(&self) -> Vec<&dyn Encodable> {
        let withdrawals = self.header.withdrawals_root.map(|_| &self.body.withdrawals as &dyn Encodable);
        [&self.header as &dyn Encodable, &self.transactions, &self.body.ommers].into_iter().chain(withdrawals).collect()
    }
}

impl Receipt {
    pub fn bloom(&self) -> Bloom {
        logs_bloom(&self.logs)
    }

    /// Appends the consensus encoding (EIP-2718), which holds only the fields that the receipts root commits to.
    pub fn encode(&self, tx: &Transaction, bloom: &Bloom, protocol: Protocol, out: &mut Vec<u8>) {
        let status = match &self.state_root {
            Some(root) => Eip658Value::PostState(**root),
            None => Eip658Value::Eip658(self.failure.is_none()),
        };
        let nonce = tx.nonce();
        let all: [&dyn Encodable; 6] = [&status, &self.cumulative_gas_used, bloom, &self.logs, &nonce, &1u8];
        let count = if Self::deposit_version(tx, protocol).is_some() { 6 } else { 4 };
        out.extend(Some(tx.ty()).filter(|&ty| ty != 0));
        alloy_rlp::encode_list::<_, dyn Encodable>(&all[..count], out);
    }

    /// From Canyon on, a deposit's receipt commits to its nonce and to this version.
    pub fn deposit_version(tx: &Transaction, protocol: Protocol) -> Option<u8> {
        matches!(protocol, Protocol::Optimism(hardfork) if tx.is_deposit() && hardfork >= OpHardfork::Canyon)
            .then_some(1)
    }
}
