//! The canonical blocks, and the indexes into them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_primitives::B256;
use devnode_evm::{Block, BlockHashProvider};
use devnode_state::FetchError;
use imbl::OrdMap;

use crate::logs::LogIndex;
use crate::span::Span;
use crate::{ChainError, LogFilter, LogRef, Upstream};

/// Pruning keeps this many more blocks than states: `BLOCKHASH` reaches back 256 blocks, and `eth_feeHistory` 1024.
const EXTRA_BLOCKS: u64 = 1024;
/// Blocks are pruned this many at a time, because a revert to before a pruning makes a database rewrite its file.
const PRUNE_STRIDE: u64 = 256;

#[derive(Clone)]
pub struct BlockStore {
    /// The first local block. On a fork it is the fork block, without its transactions.
    genesis: Arc<Block>,
    head: Arc<Block>,
    /// The blocks between genesis and this one have been pruned.
    oldest: u64,
    pub(crate) upstream: Option<Arc<dyn Upstream>>,
    /// The mined blocks and the spans of empty blocks, keyed by the number of their first block.
    segments: OrdMap<u64, Segment>,
    numbers: OrdMap<B256, u64>,
    /// Maps a transaction's hash to its block number and its index in that block.
    transactions: OrdMap<B256, (u64, usize)>,
    logs: LogIndex,
}

#[derive(Clone)]
pub(crate) enum Segment {
    Block(Arc<Block>),
    Span(Arc<Span>),
}

impl BlockStore {
    pub(crate) fn new(genesis: Block, upstream: Option<Arc<dyn Upstream>>) -> Self {
        let oldest = genesis.number().saturating_add(1);
        let genesis = Arc::new(genesis);
        let mut blocks = Self {
            genesis: genesis.clone(),
            head: genesis.clone(),
            oldest,
            upstream,
            segments: OrdMap::new(),
            numbers: OrdMap::new(),
            transactions: OrdMap::new(),
            logs: LogIndex::default(),
        };
        blocks.index(genesis);
        blocks
    }

    pub(crate) fn head(&self) -> &Arc<Block> {
        &self.head
    }

    /// Returns the first local block: genesis, or the fork block.
    pub fn genesis(&self) -> &Arc<Block> {
        &self.genesis
    }

    pub(crate) fn first(&self) -> u64 {
        self.genesis.number()
    }

    pub(crate) fn oldest(&self) -> u64 {
        self.oldest
    }

    pub(crate) fn is_pruned(&self, number: u64) -> bool {
        self.first() < number && number < self.oldest
    }

    /// Returns the lowest block number from which the local history is complete.
    pub fn oldest_kept(&self) -> u64 {
        if self.is_pruned(self.first().saturating_add(1)) { self.oldest } else { self.first() }
    }

    /// Refuses a range that holds pruned blocks, as an answer about it would be incomplete.
    pub fn check_kept(&self, range: RangeInclusive<u64>) -> Result<(), ChainError> {
        let number = (*range.start()).max(self.first().saturating_add(1));
        if range.contains(&number) && self.is_pruned(number) {
            return Err(ChainError::Pruned { number, oldest: self.oldest });
        }
        Ok(())
    }

    /// Returns a block from local storage. Nothing is fetched from upstream.
    pub(crate) fn get(&self, number: u64) -> Option<Arc<Block>> {
        match self.segment(number)? {
            Segment::Block(block) => Some(block.clone()),
            Segment::Span(span) => Some(Arc::new(span.block(number))),
        }
    }

    /// Like [`Self::get`], but a block from before the fork point is fetched, without its transactions.
    pub(crate) fn get_or_fetch(&self, number: u64) -> Result<Option<Arc<Block>>, FetchError> {
        match (self.get(number), &self.upstream) {
            (None, Some(upstream)) => upstream.block(number, false),
            (found, _) => Ok(found),
        }
    }

    /// Like [`Self::transaction`], but one from before the fork point is fetched with its block.
    pub fn transaction_or_fetch(&self, hash: B256) -> Result<Option<(Arc<Block>, usize)>, FetchError> {
        match (self.transaction(hash), &self.upstream) {
            (None, Some(upstream)) => {
                let Some((number, index)) = upstream.transaction_position(hash)? else { return Ok(None) };
                Ok(upstream.block(number, true)?.map(|block| (block, index)))
            }
            (found, _) => Ok(found),
        }
    }

    /// Returns the matching logs of the locally mined blocks in `range`.
    pub fn logs(&self, filter: &LogFilter, range: RangeInclusive<u64>) -> Vec<LogRef> {
        self.logs.search(filter, range, |number| self.get(number))
    }

    pub(crate) fn number_of(&self, hash: B256) -> Result<Option<u64>, FetchError> {
        let in_span =
            |&number: &u64| matches!(self.segment(number), Some(Segment::Span(span)) if span.hash(number) == hash);
        match (self.numbers.get(&hash).copied().or(Some(Span::number_in(hash)).filter(in_span)), &self.upstream) {
            (None, Some(upstream)) => upstream.block_number(hash),
            (found, _) => Ok(found),
        }
    }

    /// The segments that begin at `number` or later, each with the number of its last block.
    pub(crate) fn segments_from(&self, number: u64) -> impl Iterator<Item = (&Segment, u64)> {
        self.segments.range(number..).map(|(&first, segment)| (segment, self.end_of(first)))
    }

    /// Whether the journal can describe these blocks as changes to `older`. It cannot after a reset has begun another
    /// chain, or after a revert has brought pruned blocks back.
    pub fn continues(&self, older: &Self) -> bool {
        Arc::ptr_eq(&self.genesis, &older.genesis) && self.oldest >= older.oldest
    }

    /// Returns the number of the last block that this store shares with `older`. Both must have the same genesis.
    pub(crate) fn last_shared(&self, older: &Self) -> u64 {
        let is_shared = |&(&first, segment): &(&u64, &Segment)| match (segment, older.segments.get(&first)) {
            (Segment::Block(own), Some(Segment::Block(other))) => Arc::ptr_eq(own, other),
            (Segment::Span(own), Some(Segment::Span(other))) => {
                Arc::ptr_eq(own, other) && self.end_of(first) <= older.end_of(first)
            }
            _ => false,
        };
        self.segments.range(self.oldest..).rev().find(is_shared).map_or(self.first(), |(&first, _)| self.end_of(first))
    }

    fn end_of(&self, first: u64) -> u64 {
        self.segments.get_next(&(first + 1)).map_or(self.head.number(), |(next, _)| next - 1)
    }

    /// Finds a locally mined transaction, and returns its block and its index in that block.
    pub fn transaction(&self, hash: B256) -> Option<(Arc<Block>, usize)> {
        let &(number, index) = self.transactions.get(&hash)?;
        Some((self.get(number)?, index))
    }

    /// Returns the blocks in `range` that are not part of a span. Only these can hold transactions.
    pub fn mined(&self, range: RangeInclusive<u64>) -> impl DoubleEndedIterator<Item = &Arc<Block>> {
        let segments = (!range.is_empty()).then(|| self.segments.range(range)).into_iter().flatten();
        segments.filter_map(|(_, segment)| match segment {
            Segment::Block(block) => Some(block),
            Segment::Span(_) => None,
        })
    }

    /// Returns the mined blocks that `other` lacks, newest first, as far back as the two differ. Genesis is left out.
    pub fn missing_from<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a Arc<Block>> {
        let after_genesis = self.mined(self.first().saturating_add(1)..=u64::MAX).rev();
        after_genesis.take_while(|block| !other.numbers.contains_key(&block.hash) && !other.is_pruned(block.number()))
    }

    pub(crate) fn push(&mut self, mut block: Block) -> Arc<Block> {
        block.start = self.head.start.delta_encode(block.start.state());
        self.index(Arc::new(block));
        self.head.clone()
    }

    fn index(&mut self, block: Arc<Block>) {
        let number = block.number();
        self.numbers.insert(block.hash, number);
        for (index, tx) in block.transactions.iter().enumerate() {
            self.transactions.insert(tx.hash(), (number, index));
        }
        self.logs.add(&block);
        self.segments.insert(number, Segment::Block(block.clone()));
        self.head = block;
    }

    pub(crate) fn push_span(&mut self, span: Span) {
        let first = self.head.number() + 1;
        self.head = Arc::new(span.block(span.last));
        self.segments.insert(first, Segment::Span(Arc::new(span)));
    }

    /// Makes `head`, one of these blocks, the latest. Returns the mined blocks after it, newest first.
    pub(crate) fn truncate(&mut self, head: Arc<Block>) -> Vec<Arc<Block>> {
        let mut removed = Vec::new();
        while let Some(&(number, _)) = self.segments.get_max().filter(|(first, _)| *first > head.number()) {
            removed.extend(self.remove(number));
        }
        self.head = head;
        removed
    }

    /// Drops the blocks that a chain which keeps `states` old states no longer needs.
    pub(crate) fn prune_history(&mut self, states: u64) {
        let needed = self.head.number().saturating_sub(states).saturating_sub(EXTRA_BLOCKS);
        // Pruning stops at a mined block, because a span is restored from the block before it.
        let oldest = self.mined(0..=needed - needed % PRUNE_STRIDE).next_back().map(|block| block.number());
        if let Some(oldest) = oldest {
            self.prune(oldest);
        }
    }

    /// Drops the blocks between genesis and `oldest`, which must not be part of a span.
    pub(crate) fn prune(&mut self, oldest: u64) {
        while let Some((&number, _)) = self.segments.get_next(&self.oldest).filter(|(first, _)| **first < oldest) {
            self.remove(number);
        }
        self.oldest = self.oldest.max(oldest);
    }

    fn remove(&mut self, number: u64) -> Option<Arc<Block>> {
        let Segment::Block(block) = self.segments.remove(&number)? else { return None };
        self.numbers.remove(&block.hash);
        block.transactions.iter().for_each(|tx| _ = self.transactions.remove(&tx.hash()));
        self.logs.remove(&block);
        Some(block)
    }

    /// Returns the segment that holds block `number`. A span ends where the next segment begins or at the head, and not
    /// always at its own `last`, because a rollback may have cut it short.
    fn segment(&self, number: u64) -> Option<&Segment> {
        self.segments
            .get_prev(&number)
            .filter(|_| number <= self.head.number() && !self.is_pruned(number))
            .map(|(_, segment)| segment)
    }
}

impl BlockHashProvider for BlockStore {
    fn block_hash(&self, number: u64) -> Result<Option<B256>, FetchError> {
        match self.segment(number) {
            Some(Segment::Span(span)) => Ok(Some(span.hash(number))),
            _ => Ok(self.get_or_fetch(number)?.map(|block| block.hash)),
        }
    }
}
