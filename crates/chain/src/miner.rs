//! Appends blocks to a writer's chain: one, many, as many as the pool fills, or in place of the latest ones.

use std::sync::Arc;

use alloy_consensus::Header;
use alloy_primitives::B256;
use devnode_evm::{Activation, Block, BlockExecutor, Body, ExecutedBlock, Invalid, Transaction, system};

use crate::clock::checked_time;
use crate::span::Span;
use crate::{BlockBuilder, ChainError, ChainEvent, ChainWriter, IncreaseUnderStep, MiningMode, admission};

/// Up to this many consecutive empty blocks are mined one by one. A longer run is stored as a [`Span`].
const SHORT_RUN: u64 = 256;
/// The most blocks that one request may mine, unless the settings give another limit.
const MAX_BLOCKS_WITH_SPANS: u64 = 1_000_000_000_000;
const MAX_BLOCKS_WITHOUT_SPANS: u64 = 1_000_000;

pub struct Miner<'a> {
    pub(crate) writer: &'a mut ChainWriter,
}

impl Miner<'_> {
    /// Checks a transaction and pools it. In instant mode, it is mined too.
    pub fn submit(&mut self, tx: Transaction) -> Result<B256, ChainError> {
        let tx = Arc::new(tx);
        let hash = tx.hash();
        let mode = self.writer.mining.mode;
        if tx.is_deposit() && self.writer.blocks().transaction(hash)?.is_some() {
            return Err(ChainError::AlreadyKnown(hash));
        }
        admission::check(&self.writer.view, &tx, mode, self.writer.now)?;
        let view = &mut self.writer.view;
        view.pool.insert(tx.clone(), &view.settings)?;

        view.upstream().inspect(|upstream| upstream.note_local(hash));

        let first_event = self.writer.events.len();
        if mode == MiningMode::Instant {
            self.mine_instantly()?;
        }
        for event in &self.writer.events[first_event..] {
            if let ChainEvent::Dropped { tx, cause } = event
                && tx.hash() == hash
            {
                return Err(cause.clone().into());
            }
        }
        let waits = self.writer.pool().get(hash).is_some();
        self.writer.events.insert(first_event, ChainEvent::Pooled { tx, waits });
        Ok(hash)
    }

    /// Mines one block, whether or not any transaction is ready.
    pub fn mine(&mut self) -> Result<Arc<Block>, ChainError> {
        let mut builder = BlockBuilder::empty(&self.writer.view, self.writer.now)?;
        let selection = builder.fill_from_pool(usize::MAX)?;
        let executed = builder.seal()?;
        self.drop_all(selection.dropped);
        Ok(self.append(executed))
    }

    /// Mines one block without transactions, whatever the pool holds.
    pub fn mine_empty(&mut self) -> Result<(), ChainError> {
        self.mine_exactly(&[])
    }

    /// Mines upstream's `block`, or the part of it that it holds, with its own header and under its own rules.
    pub fn mine_upstream_block(&mut self, block: &Block) -> Result<(), ChainError> {
        let view = &self.writer.view;
        let header = Header { parent_hash: view.head().hash, ..block.header.clone() };
        let mut executor = BlockExecutor::new(&block.spec, header, view.state.clone(), view.execution_context())?;
        executor.prefetch(&block.transactions)?;
        block.transactions.iter().try_for_each(|tx| executor.push(tx))?;
        let executed = executor.finish(Body::default(), view.head().total_difficulty)?;
        self.append(executed);
        Ok(())
    }

    /// Mines until no pooled transaction can run, with up to `per_block` transactions in each block.
    pub fn mine_pool(&mut self, per_block: usize) -> Result<(), ChainError> {
        while !self.writer.pool().is_empty() {
            let mut builder = BlockBuilder::empty(&self.writer.view, self.writer.now)?;
            let selection = builder.fill_from_pool(per_block)?;
            let executed = (selection.included > 0).then_some(builder).map(BlockBuilder::seal).transpose()?;
            self.drop_all(selection.dropped);
            let Some(executed) = executed else { break };
            self.append(executed);
        }
        Ok(())
    }

    /// Mines the pool as instant mining does.
    pub(crate) fn mine_instantly(&mut self) -> Result<(), ChainError> {
        self.mine_pool(if self.writer.settings().one_transaction_per_block { 1 } else { usize::MAX })
    }

    /// Mines `count` blocks, `interval` seconds apart. The clock gives the first timestamp, and all of them if
    /// `interval` is `None`.
    pub fn mine_many(&mut self, count: u64, interval: Option<u64>) -> Result<(), ChainError> {
        let now = self.writer.now;
        let view = &self.writer.view;
        let step_wins = view.clock.step.is_some() && view.settings.increase_under_step == IncreaseUnderStep::IsDeferred;
        let deferred = interval.filter(|_| step_wins).map(|seconds| seconds.saturating_mul(count.saturating_sub(1)));
        let interval = interval.filter(|_| !step_wins);
        let spacing = interval.or(view.clock.step).unwrap_or((!view.timestamps_may_repeat()).into());
        let duration = count.saturating_sub(1).checked_mul(spacing);
        checked_time(duration.and_then(|duration| duration.checked_add(view.next_header(now).timestamp)))?;
        let last = view.head().number().checked_add(count).filter(|&last| i64::try_from(last).is_ok());
        let last = last.ok_or(ChainError::Overflow("the block number"))?;
        let uses_spans = view.settings.spans;
        let usual_limit = if uses_spans { MAX_BLOCKS_WITH_SPANS } else { MAX_BLOCKS_WITHOUT_SPANS };
        let most = view.settings.blocks_at_once.unwrap_or(usual_limit);
        if count > most {
            return Err(ChainError::TooManyBlocks { count, most });
        }

        if let Some(seconds) = deferred {
            self.writer.increase_time(seconds.try_into().unwrap_or(i64::MAX))?;
        }
        while self.writer.head().number() < last {
            let before = self.writer.view.state.clone();
            let block = self.mine()?;
            let left = last - block.number();
            // While the base fee falls, a later block may still take a pooled transaction.
            let stays_empty = block.transactions.is_empty()
                && (self.writer.pool().is_empty()
                    || self.writer.next_header(now).base_fee_per_gas == block.header.base_fee_per_gas);
            if left > SHORT_RUN
                && stays_empty
                && uses_spans
                && !system::requests_are_draining(&before, self.writer.state(), &block)?
            {
                self.append_span((left - 1).min(self.blocks_until_hardfork(spacing)), spacing);
            }
            if left > 0 && interval.is_some() {
                self.writer.view.clock.next = Some(self.writer.head().header.timestamp + spacing);
            }
        }
        Ok(())
    }

    /// Replaces the last `depth` blocks. Each of `transactions` is a request and the index of the new block that gets
    /// it, counted from 0. `make` turns a request into a transaction, after the earlier ones have been added.
    pub fn reorg<T, E: From<ChainError>>(
        &mut self,
        depth: u64,
        mut transactions: Vec<(T, u64)>,
        make: impl Fn(&ChainWriter, T) -> Result<Transaction, E>,
    ) -> Result<(), E> {
        let old_head = self.writer.head().hash;
        self.writer.roll_back(depth)?;
        // A new `prevRandao` keeps an empty block with the same timestamp from having the hash of the one it replaces.
        let template = self.writer.template_mut();
        template.prev_randao = template.prev_randao.or((depth > 0).then_some(old_head));

        let pool = std::mem::take(&mut self.writer.view.pool);
        let base = self.writer.head().number();
        transactions.sort_by_key(|(_, offset)| *offset);
        let mut transactions = transactions.into_iter().peekable();
        while let Some(&(_, offset)) = transactions.peek() {
            self.mine_up_to(base + offset)?;
            let mut block = Vec::new();
            while let Some((request, _)) = transactions.next_if(|(_, next)| *next == offset) {
                let tx = Arc::new(make(self.writer, request)?);
                // The transaction is pooled so that `make` gives the sender's next transaction the following nonce.
                let view = &mut self.writer.view;
                view.pool.insert(tx.clone(), &view.settings)?;
                block.push(tx);
            }
            self.mine_exactly(&block)?;
        }
        self.mine_up_to(base + depth)?;
        self.writer.view.pool = pool;
        Ok(self.writer.drop_unrunnable()?)
    }

    pub(crate) fn drop_all(&mut self, dropped: Vec<(Arc<Transaction>, Invalid)>) {
        for (tx, cause) in dropped {
            self.writer.view.pool.remove(tx.hash());
            self.writer.events.push(ChainEvent::Dropped { tx, cause });
        }
    }

    fn mine_up_to(&mut self, number: u64) -> Result<(), ChainError> {
        self.mine_many(number.saturating_sub(self.writer.head().number()), None)
    }

    fn mine_exactly(&mut self, transactions: &[Arc<Transaction>]) -> Result<(), ChainError> {
        let mut builder = BlockBuilder::empty(&self.writer.view, self.writer.now)?;
        transactions.iter().try_for_each(|tx| builder.push(tx))?;
        let executed = builder.seal()?;
        self.append(executed);
        Ok(())
    }

    /// Returns how many blocks, `interval` seconds apart, can follow the head before the next hardfork activates.
    fn blocks_until_hardfork(&self, interval: u64) -> u64 {
        let head = self.writer.head();
        let schedule = &self.writer.spec().schedule;
        let Header { number, timestamp, difficulty, .. } = head.header;
        let room = schedule.activations().into_iter().filter_map(|at| match at {
            Activation::Block(first) => first.checked_sub(number + 1),
            Activation::Time(first) => first.checked_sub(timestamp + 1)?.checked_div(interval),
        });
        let terminal = schedule.terminal_difficulty.filter(|_| !difficulty.is_zero());
        let until_merge = terminal.map(|terminal| terminal.saturating_sub(head.total_difficulty).div_ceil(difficulty));
        room.chain(until_merge.map(|blocks| blocks.saturating_to())).min().unwrap_or(u64::MAX)
    }

    fn append_span(&mut self, count: u64, interval: u64) {
        if count == 0 {
            return;
        }
        let ChainWriter { view, events, .. } = self.writer;
        let model = Block { start: view.state.clone().into(), ..Block::clone(view.head()) };
        let first = model.number() + 1;
        let span = Span::after(model, count, interval);
        events.push(ChainEvent::Spanned { first, last: span.last });
        view.state = span.state_after(span.last);
        view.blocks.push_span(span);
        view.clock.rewind(view.blocks.head().header.timestamp);
    }

    fn append(&mut self, ExecutedBlock { block, state, .. }: ExecutedBlock) -> Arc<Block> {
        let ChainWriter { view, events, now, .. } = self.writer;
        for tx in &block.transactions {
            view.pool.remove(tx.hash());
        }
        view.clock.mined(block.header.timestamp, *now);
        view.template.base_fee = None;
        view.template.prev_randao = None;
        view.state = state;
        view.mined_at = *now;
        view.upstream().inspect(|upstream| upstream.note_local(block.hash));
        let block = view.blocks.push(block);
        events.push(ChainEvent::Mined(block.clone()));
        block
    }
}
