//! The call frames of transactions and blocks, in the flat format of Parity's `trace_*` methods.

use std::sync::Arc;

use alloy_primitives::B256;
use alloy_primitives::map::HashSet;
use alloy_rpc_types_trace::filter::TraceFilter;
use alloy_rpc_types_trace::parity::{LocalizedTransactionTrace, RewardAction, RewardType, TraceType, TransactionTrace};
use devnode_chain::{BlockId, ChainError, Term};
use devnode_evm::trace::TraceTarget;
use devnode_evm::{Block, Deadline};

use crate::api::traces::TraceApi;
use crate::error::{NodeError, Result};
use crate::node::Node;

pub struct ParityTraceApi<'a>(pub(crate) TraceApi<'a>);

impl<'a> ParityTraceApi<'a> {
    pub fn new(node: &'a Node) -> Self {
        Self(TraceApi::new(node))
    }

    /// Lists the frames of a mined transaction, in the order in which they began.
    pub fn frames(&self, hash: B256) -> Result<Vec<TransactionTrace>> {
        self.0.transaction(hash, |target| self.frames_of(target))
    }

    /// Returns `None` for a transaction that is not mined.
    pub fn transaction(&self, hash: B256) -> Result<Option<Vec<LocalizedTransactionTrace>>> {
        let Some((block, index)) = self.0.find_transaction(hash)? else { return Ok(None) };
        Ok(Some(localize(&block, index, self.frames(hash)?)))
    }

    /// Returns `None` for a block that does not exist.
    pub fn block(&self, id: BlockId) -> Result<Option<Vec<LocalizedTransactionTrace>>> {
        let block = ChainError::optional(self.0.view.replayable_block(id, self.0.now))?;
        block.map(|block| self.frames_and_rewards(&block)).transpose()
    }

    /// Lists the frames from block `from` to block `to` that `filter` matches. The filter's own range is not used.
    pub fn filter(&self, from: BlockId, to: BlockId, filter: &TraceFilter) -> Result<Vec<LocalizedTransactionTrace>> {
        let view = &self.0.view;
        let is_initial = from == BlockId::Earliest;
        let from = view.number(from)?;
        let to = view.number(to)?;
        if from > to {
            return Err(NodeError::InvertedRange { from, to });
        }
        if !is_initial {
            view.blocks().check_kept(from..=to)?;
        }
        if is_initial && view.upstream().is_some() {
            return Err(NodeError::Unanswerable(
                "a fork cannot trace all of upstream's blocks: give a fromBlock".into(),
            ));
        }
        let first_local = view.blocks().genesis().number() + 1;
        let first = if view.upstream().is_some() { from.max(1) } else { first_local };
        let upstream =
            (first..first_local.min(to.saturating_add(1))).map(|number| self.0.block(BlockId::Number(number)));
        let range = from.max(first_local)..=to;
        // Whichever way the two lists combine, a frame that matches has an address of one of them.
        let terms: Vec<_> = filter.from_address.iter().chain(&filter.to_address).map(|&it| Term::Account(it)).collect();
        let all = terms.is_empty().then(|| view.blocks().mined(range.clone()));
        let named =
            (!terms.is_empty()).then(|| view.blocks().with_any(&[&terms[..], &[Term::AnyAccount]].concat(), range));
        let local = all.into_iter().flatten().chain(named.into_iter().flatten()).map(|block| Ok(block?));

        let skip = filter.after.unwrap_or(0) as usize;
        let count = filter.count.unwrap_or(u64::MAX) as usize;
        let matcher = filter.matcher();
        let deadline = Deadline::start(&view.settings().runtime);
        let mut found = Vec::new();
        for block in upstream.chain(local) {
            deadline.check()?;
            if found.len() >= skip.saturating_add(count) {
                break;
            }
            found.extend(self.frames_and_rewards(&block?)?.into_iter().filter(|frame| matcher.matches(&frame.trace)));
        }
        Ok(found.into_iter().skip(skip).take(count).collect())
    }

    /// Lists the frames of each transaction of a block.
    pub(crate) fn frames_by_transaction(&self, block: &Arc<Block>) -> Result<Vec<Vec<TransactionTrace>>> {
        self.0.transactions_of(block, |_, target| self.frames_of(target))
    }

    fn frames_of(&self, target: TraceTarget<'_, '_>) -> Result<Vec<TransactionTrace>> {
        Ok(target.parity(&HashSet::from_iter([TraceType::Trace]), self.0.node.options().limits.reply_size)?.trace)
    }

    fn frames_and_rewards(&self, block: &Arc<Block>) -> Result<Vec<LocalizedTransactionTrace>> {
        let by_transaction = self.frames_by_transaction(block)?.into_iter().enumerate();
        let mut traces: Vec<_> = by_transaction.flat_map(|(index, frames)| localize(block, index, frames)).collect();
        if block.number() > self.0.view.number(BlockId::Earliest)? {
            for (index, (author, value)) in
                block.spec.rewards(&block.header, &block.body.ommers).into_iter().enumerate()
            {
                let reward_type = if index == 0 { RewardType::Block } else { RewardType::Uncle };
                let reward = RewardAction { author, value, reward_type };
                traces.push(reward.into_localized_trace((block.number(), block.hash).into()));
            }
        }
        Ok(traces)
    }
}

fn localize(block: &Block, index: usize, frames: Vec<TransactionTrace>) -> Vec<LocalizedTransactionTrace> {
    let localize = |trace| LocalizedTransactionTrace {
        trace,
        block_hash: Some(block.hash),
        block_number: Some(block.number()),
        transaction_hash: Some(block.transactions[index].hash()),
        transaction_position: Some(index as u64),
    };
    frames.into_iter().map(localize).collect()
}
