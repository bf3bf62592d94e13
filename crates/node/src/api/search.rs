//! Searches of the locally mined blocks by account, nonce or blob. Only the blocks that have the term are traced.

use std::cmp::Reverse;
use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256, Bytes};
use alloy_rpc_types_trace::parity::{Action, TraceOutput};
use devnode_chain::{BlockId, ChainView, Term};
use devnode_evm::{Block, Deadline, Hardfork};
use devnode_state::FetchError;

use crate::api::parity::ParityTraceApi;
use crate::error::{NodeError, Result};
use crate::node::Node;

/// Each block that may have created a contract costs a read of its state. A dump does not say which did, so there all may have.
const FEW_CANDIDATES: usize = 20;

pub struct SearchApi<'a> {
    traces: ParityTraceApi<'a>,
    view: Arc<ChainView>,
}

/// A mined transaction's block, and its index in that block.
pub type TransactionPosition = (Arc<Block>, usize);

impl<'a> SearchApi<'a> {
    pub fn new(node: &'a Node) -> Self {
        let traces = ParityTraceApi::new(node);
        Self { view: traces.0.view.clone(), traces }
    }

    /// Finds the latest transactions before a block that have a frame from or to `address`. Block 0 stands for the end
    /// of the chain. Returns them newest first, and whether there are no earlier ones.
    pub fn transactions_before(
        &self,
        address: Address,
        number: u64,
        size: usize,
    ) -> Result<(Vec<TransactionPosition>, bool)> {
        let (found, is_complete) =
            self.transactions(address, self.reaching(address, 0..=number.wrapping_sub(1)).rev(), size)?;
        if !is_complete || !self.exists_upstream(address)? {
            return Ok((found, is_complete));
        }
        if found.is_empty() { Err(before_the_fork(address)) } else { Ok((found, false)) }
    }

    /// Like [`Self::transactions_before`], but finds the earliest transactions after a block. The flag says whether
    /// there are no later ones.
    pub fn transactions_after(
        &self,
        address: Address,
        number: u64,
        size: usize,
    ) -> Result<(Vec<TransactionPosition>, bool)> {
        if number < self.view.blocks().genesis().number() && self.exists_upstream(address)? {
            return Err(before_the_fork(address));
        }
        self.transactions(address, self.reaching(address, number.saturating_add(1)..=u64::MAX), size)
    }

    fn exists_upstream(&self, address: Address) -> Result<bool> {
        Ok(self.view.upstream().is_some() && self.view.blocks().genesis().start.state().account(address)?.is_some())
    }

    pub fn transaction_by_nonce(&self, sender: Address, nonce: u64) -> Result<Option<TransactionPosition>> {
        self.find_newest(Term::Nonce(sender, nonce), |block| {
            let index = block.transactions.iter().position(|tx| tx.sender == sender && tx.nonce() == nonce)?;
            Some((block, index))
        })
    }

    /// Returns the hash of the transaction that created a contract, and the account that executed the creation.
    pub fn contract_creator(&self, contract: Address) -> Result<Option<(B256, Address)>> {
        if !self.view.state().has_code(contract)? {
            return Ok(None);
        }
        // The contract was created in the last block that began without its code, unless a cheat method set the code.
        let deadline = Deadline::start(&self.view.settings().runtime);
        let candidates =
            |last| self.view.blocks().with_any(&[Term::Creation(contract), Term::AnyAccount], 0..=last).rev();
        let has_many = candidates(u64::MAX).nth(FEW_CANDIDATES).is_some();
        for block in candidates(if has_many { self.last_possible_creation(contract) } else { u64::MAX }) {
            deadline.check()?;
            let block = &block?;
            if block.start.state().has_code(contract)? {
                continue;
            }
            let by_transaction = self.traces.frames_by_transaction(block)?.into_iter().zip(&block.transactions);
            return Ok(by_transaction.rev().find_map(|(frames, tx)| {
                frames.into_iter().find_map(|frame| match (frame.action, frame.result?) {
                    (Action::Create(action), TraceOutput::Create(created)) if created.address == contract => {
                        Some((tx.hash(), action.from))
                    }
                    _ => None,
                })
            }));
        }
        if self.exists_upstream(contract)? { Err(before_the_fork(contract)) } else { Ok(None) }
    }

    /// Since EIP-6780 code that outlives its transaction stays, so the first block that ends with it can be found by halving.
    fn last_possible_creation(&self, contract: Address) -> u64 {
        let genesis = self.view.blocks().genesis();
        let (mut first, mut last) = (genesis.number(), self.view.head().number());
        let ends_with_code = |number| {
            let state = self.view.state_at(BlockId::Number(number), self.view.mined_at());
            state.is_ok_and(|state| state.has_code(contract).unwrap_or(false))
        };
        while first < last && genesis.rules().hardfork >= Hardfork::Cancun {
            let middle = first.midpoint(last);
            if ends_with_code(middle) { last = middle } else { first = middle + 1 }
        }
        last
    }

    pub fn blob(&self, versioned_hash: B256) -> Result<Option<Bytes>> {
        self.find_newest(Term::Blob(versioned_hash), |block| {
            block.transactions.iter().find_map(|tx| {
                let index = tx.blob_versioned_hashes()?.iter().position(|hash| *hash == versioned_hash)?;
                Some(Bytes::copy_from_slice(tx.sidecar.as_ref()?.blobs().get(index)?.as_slice()))
            })
        })
    }

    fn find_newest<T>(&self, term: Term, select: impl Fn(Arc<Block>) -> Option<T>) -> Result<Option<T>> {
        let mut blocks = self.view.blocks().with_any(&[term], 0..=u64::MAX).rev();
        Ok(blocks.find_map(|block| block.map(&select).transpose()).transpose()?)
    }

    fn reaching(
        &self,
        address: Address,
        range: RangeInclusive<u64>,
    ) -> impl DoubleEndedIterator<Item = Result<Arc<Block>, FetchError>> {
        self.view.blocks().with_any(&[Term::Account(address), Term::AnyAccount], range)
    }

    /// Collects the transactions that involve `address`, in whole blocks, until there are at least `size`. Also returns
    /// whether no further block has any.
    fn transactions(
        &self,
        address: Address,
        blocks: impl Iterator<Item = Result<Arc<Block>, FetchError>>,
        size: usize,
    ) -> Result<(Vec<TransactionPosition>, bool)> {
        let deadline = Deadline::start(&self.view.settings().runtime);
        let mut found: Vec<TransactionPosition> = Vec::new();
        let mut is_complete = true;
        for block in blocks {
            deadline.check()?;
            let block = &block?;
            let by_transaction = self.traces.frames_by_transaction(block)?.into_iter().enumerate();
            let involved =
                by_transaction.filter(|(_, frames)| frames.iter().any(|frame| frame.contains_address(address)));
            let involved: Vec<_> = involved.map(|(index, _)| (block.clone(), index)).collect();
            if found.len() >= size && !involved.is_empty() {
                is_complete = false;
                break;
            }
            found.extend(involved);
        }
        found.sort_by_key(|(block, index)| Reverse((block.number(), *index)));
        Ok((found, is_complete))
    }
}

fn before_the_fork(address: Address) -> NodeError {
    NodeError::Unanswerable(format!("{address:#x} has a history before the fork, where devnode cannot search"))
}
