//! Makes the next block out of the pool.

use std::sync::Arc;
use std::time::Duration;

use alloy_consensus::{Header, Transaction as _};
use alloy_primitives::{Address, B256, Bytes, U256, keccak256};
use devnode_evm::{Activation, Block, BlockExecutor, Body, Hardfork, Invalid, Rules, Transaction};
use devnode_state::State;

use crate::best::BestTransactions;
use crate::clock::checked_time;
use crate::span::Span;
use crate::{ChainError, ChainView, ChainWriter, Event};

/// A run of empty blocks up to this long is mined for real.
const SHORT_RUN: u64 = 256;
/// The most blocks in one request, unless the settings say.
const MOST_WITH_SPANS: u64 = 1_000_000_000_000;
const MOST_WITHOUT_SPANS: u64 = 1_000_000;
/// No transaction fits in less gas, before Amsterdam and since (EIP-2780).
const LEAST_GAS: (u64, u64) = (21_000, 4_500);

/// What the miner puts into the next header.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BlockTemplate {
    pub coinbase: Address,
    pub gas_limit: u64,
    pub extra_data: Bytes,
    /// Before the merge.
    pub difficulty: U256,
    /// For the next block only, in place of the one that EIP-1559 gives.
    pub base_fee: Option<u64>,
    /// For the next block only.
    pub prev_randao: Option<B256>,
    /// The price that the node suggests, in place of one that follows the base fee.
    pub gas_price: Option<u128>,
    /// Transactions that offer less wait in the pool.
    pub min_gas_price: u128,
}

/// The pooled transactions that can never run, and why.
pub(crate) type Dropped = Vec<(Arc<Transaction>, Invalid)>;

impl ChainView {
    /// The next block's header, less what only running it can tell.
    pub fn next_header(&self, now: Duration) -> Header {
        let (parent, template, schedule) = (self.head(), &self.template, &self.spec.schedule);
        let number = parent.number() + 1;
        let timestamp = self.clock.next_timestamp(now, self.settings.same_timestamps || self.subsecond_blocks);
        let rules = schedule.rules_at(number, timestamp, schedule.is_merged(parent.total_difficulty));
        let merged = rules.hardfork >= Hardfork::Merge;
        Header {
            number,
            timestamp,
            parent_hash: parent.hash,
            beneficiary: template.coinbase,
            gas_limit: template.gas_limit,
            extra_data: template.extra_data.clone(),
            difficulty: if merged { U256::ZERO } else { template.difficulty },
            mix_hash: template.prev_randao.or(merged.then(|| keccak256(parent.hash))).unwrap_or_default(),
            base_fee_per_gas: rules.base_fee_after(&parent.header).map(|usual| template.base_fee.unwrap_or(usual)),
            excess_blob_gas: rules.excess_blob_gas_after(&parent.header),
            parent_beacon_block_root: rules.blobs.map(|_| B256::ZERO),
            slot_number: (rules.hardfork >= Hardfork::Amsterdam)
                .then(|| parent.header.slot_number.map_or(number, |slot| slot.saturating_add(1))),
            ..Header::default()
        }
    }

    pub fn next_rules(&self, now: Duration) -> Rules {
        self.spec.rules(&self.next_header(now))
    }

    pub(crate) fn pending(&self, now: Duration) -> Block {
        self.seal(self.pending_executor(now)).0
    }

    pub(crate) fn pending_executor(&self, now: Duration) -> BlockExecutor<'_> {
        let mut executor = self.empty_executor(now);
        self.pack(&mut executor, usize::MAX);
        executor
    }

    pub(crate) fn empty_executor(&self, now: Duration) -> BlockExecutor<'_> {
        BlockExecutor::new(&self.spec, self.next_header(now), self.state.clone(), self)
    }

    pub(crate) fn seal(&self, executor: BlockExecutor<'_>) -> (Block, State) {
        let (block, state, _) = executor.finish(Body::default(), self.head().total_difficulty);
        (block, state)
    }

    /// Runs up to `most` pooled transactions. Returns how many, and those that can never run.
    fn pack(&self, executor: &mut BlockExecutor<'_>, most: usize) -> (usize, Dropped) {
        let Header { base_fee_per_gas, gas_limit, .. } = *executor.header();
        let mut queue = BestTransactions::new(self, base_fee_per_gas.unwrap_or(0));
        let is_cheaper = self.spec.rules(executor.header()).hardfork >= Hardfork::Amsterdam;
        let least_gas = if is_cheaper { LEAST_GAS.1 } else { LEAST_GAS.0 };
        let (mut count, mut dropped) = (0, Vec::new());
        while count < most
            && executor.gas_left() >= least_gas
            && let Some(tx) = queue.pop()
        {
            if tx.max_fee_per_gas() < self.template.min_gas_price {
                continue;
            }
            match executor.push(tx) {
                Ok(()) => {
                    count += 1;
                    queue.follow(tx);
                }
                // A later block may take these.
                Err(Invalid::BlockGasLimit { .. }) if tx.gas_limit() <= gas_limit => {}
                Err(Invalid::TooManyBlobs { .. }) if count > 0 => {}
                Err(Invalid::NonceTooHigh { .. } | Invalid::FeeCapTooLow { .. } | Invalid::BlobFeeCapTooLow { .. }) => {
                }
                Err(cause) => {
                    queue.follow(tx);
                    dropped.push((tx.clone(), cause));
                }
            }
        }
        (count, dropped)
    }

    /// How many blocks, `interval` apart, can follow the latest under its rules.
    fn blocks_until_fork(&self, interval: u64) -> u64 {
        let (head, schedule) = (self.head(), &self.spec.schedule);
        let Header { number, timestamp, difficulty, .. } = head.header;
        let room = schedule.activations().into_iter().filter_map(|at| match at {
            Activation::Block(first) => first.checked_sub(number + 1),
            Activation::Time(first) => first.checked_sub(timestamp + 1)?.checked_div(interval),
        });
        let until_merge = schedule.terminal_difficulty.filter(|_| !difficulty.is_zero());
        let until_merge =
            until_merge.map(|terminal| terminal.saturating_sub(head.total_difficulty).div_ceil(difficulty));
        room.chain(until_merge.map(|blocks| blocks.saturating_to())).min().unwrap_or(u64::MAX)
    }
}

impl ChainWriter {
    /// Mines one block, empty or not.
    pub fn mine(&mut self) -> Arc<Block> {
        let mut executor = self.view.empty_executor(self.now);
        let (_, dropped) = self.view.pack(&mut executor, usize::MAX);
        let (block, state) = self.view.seal(executor);
        self.drop_all(dropped);
        self.append(block, state)
    }

    /// Mines until no pooled transaction can run, with up to `most` in each block.
    pub fn mine_pool(&mut self, most: usize) {
        while !self.view.pool.is_empty() {
            let mut executor = self.view.empty_executor(self.now);
            let (count, dropped) = self.view.pack(&mut executor, most);
            let sealed = (count > 0).then_some(executor).map(|executor| self.view.seal(executor));
            self.drop_all(dropped);
            let Some((block, state)) = sealed else { return };
            self.append(block, state);
        }
    }

    /// Mines `count` blocks. After the first they are `interval` seconds apart, or as the clock has them.
    pub fn mine_many(&mut self, count: u64, interval: Option<u64>) -> Result<(), ChainError> {
        let ChainView { clock, settings, subsecond_blocks, .. } = &self.view;
        let pace = interval.or(clock.step).unwrap_or((!settings.same_timestamps && !subsecond_blocks).into());
        let most = settings.blocks_at_once.unwrap_or(if settings.spans { MOST_WITH_SPANS } else { MOST_WITHOUT_SPANS });
        let first_time = self.view.next_header(self.now).timestamp;
        checked_time(count.saturating_sub(1).checked_mul(pace).and_then(|length| length.checked_add(first_time)))?;
        let last = self.view.head().number().checked_add(count).filter(|&last| i64::try_from(last).is_ok());
        let last = last.ok_or(ChainError::Overflow("the block number"))?;

        if count > most {
            return Err(ChainError::TooManyBlocks { count, most });
        }
        while self.view.head().number() < last {
            let block = self.mine();
            let left = last - block.number();
            // A falling base fee may yet let a pooled transaction in.
            let is_quiet = block.transactions.is_empty()
                && (self.view.pool.is_empty()
                    || self.view.next_header(self.now).base_fee_per_gas == block.header.base_fee_per_gas);
            if left > SHORT_RUN && is_quiet && self.view.settings.spans {
                self.span((left - 1).min(self.view.blocks_until_fork(pace)), pace);
            }
            if left > 0 && interval.is_some() {
                self.view.clock.next = Some(self.view.head().header.timestamp + pace);
            }
        }
        Ok(())
    }

    fn span(&mut self, count: u64, interval: u64) {
        if count == 0 {
            return;
        }
        let model = Block { start: self.view.state.clone().into(), ..Block::clone(self.view.head()) };
        let (first, span) = (model.number() + 1, Span::after(model, count, interval));
        self.events.push(Event::Spanned { first, last: span.last });
        self.view.blocks.push_span(span);
        self.view.clock.rewind(self.view.head().header.timestamp);
    }

    pub(crate) fn append(&mut self, block: Block, state: State) -> Arc<Block> {
        let view = &mut self.view;
        block.transactions.iter().for_each(|tx| _ = view.pool.remove(tx.hash()));
        view.clock.mined(block.header.timestamp, self.now);
        (view.template.base_fee, view.template.prev_randao) = (None, None);
        (view.state, view.mined_at) = (state, self.now);
        let block = view.blocks.push(block);
        self.events.push(Event::Mined(block.clone()));
        block
    }

    fn drop_all(&mut self, dropped: Dropped) {
        for (tx, cause) in dropped {
            self.view.pool.remove(tx.hash());
            self.events.push(Event::Dropped { tx, cause });
        }
    }
}
