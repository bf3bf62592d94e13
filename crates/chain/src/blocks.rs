//! The canonical blocks, and the indexes into them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_primitives::B256;
use devnode_evm::Block;
use imbl::OrdMap;

use crate::Upstream;
use crate::logs::LogIndex;
use crate::span::Span;

#[derive(Clone)]
pub(crate) struct BlockStore {
    /// The first block here. On a fork it is the fork point, without its transactions.
    genesis: Arc<Block>,
    head: Arc<Block>,
    /// The blocks between genesis and this one have been pruned.
    oldest: u64,
    pub(crate) upstream: Option<Arc<dyn Upstream>>,
    /// By the number of their first block.
    entries: OrdMap<u64, Segment>,
    numbers: OrdMap<B256, u64>,
    /// Each transaction's block and index.
    transactions: OrdMap<B256, (u64, usize)>,
    pub(crate) logs: LogIndex,
}

#[derive(Clone)]
pub(crate) enum Segment {
    Block(Arc<Block>),
    Span(Arc<Span>),
}

impl BlockStore {
    pub(crate) fn new(genesis: Block, upstream: Option<Arc<dyn Upstream>>) -> Self {
        let (entries, numbers, transactions, logs) = Default::default();
        let (oldest, genesis) = (genesis.number().saturating_add(1), Arc::new(genesis));
        let mut blocks = Self {
            genesis: genesis.clone(),
            head: genesis.clone(),
            oldest,
            upstream,
            entries,
            numbers,
            transactions,
            logs,
        };
        blocks.index(genesis);
        blocks
    }

    pub(crate) fn head(&self) -> &Arc<Block> {
        &self.head
    }

    pub(crate) fn genesis(&self) -> &Arc<Block> {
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

    pub(crate) fn hash_of(&self, number: u64) -> Option<B256> {
        match self.entry(number) {
            Some(Segment::Span(span)) => Some(span.hash(number)),
            _ => self.get(number).map(|block| block.hash),
        }
    }

    pub(crate) fn get(&self, number: u64) -> Option<Arc<Block>> {
        match self.entry(number) {
            Some(Segment::Block(block)) => Some(block.clone()),
            Some(Segment::Span(span)) => Some(Arc::new(span.block(number))),
            None => self.upstream.as_ref()?.block(number, false),
        }
    }

    pub(crate) fn number_of(&self, hash: B256) -> Option<u64> {
        let in_span =
            |&number: &u64| matches!(self.entry(number), Some(Segment::Span(span)) if span.hash(number) == hash);
        let own = self.numbers.get(&hash).copied().or(Some(Span::number_in(hash)).filter(in_span));
        own.or_else(|| self.upstream.as_ref()?.number_of(hash))
    }

    /// The entries that begin at `number` or later, each with the number of its last block.
    pub(crate) fn entries_from(&self, number: u64) -> impl Iterator<Item = (&Segment, u64)> {
        self.entries.range(number..).map(|(&first, entry)| (entry, self.end_of(first)))
    }

    /// The number up to which `older` holds all of these blocks. The two must have the same genesis.
    pub(crate) fn last_shared(&self, older: &Self) -> u64 {
        let is_shared = |&(&first, entry): &(&u64, &Segment)| match (entry, older.entries.get(&first)) {
            (Segment::Block(own), Some(Segment::Block(other))) => Arc::ptr_eq(own, other),
            (Segment::Span(own), Some(Segment::Span(other))) => {
                Arc::ptr_eq(own, other) && self.end_of(first) <= older.end_of(first)
            }
            _ => false,
        };
        self.entries.range(self.oldest..).rev().find(is_shared).map_or(self.first(), |(&first, _)| self.end_of(first))
    }

    fn end_of(&self, first: u64) -> u64 {
        self.entries.get_next(&(first + 1)).map_or(self.head.number(), |(next, _)| next - 1)
    }

    pub(crate) fn transaction(&self, hash: B256) -> Option<(Arc<Block>, usize)> {
        let &(number, index) = self.transactions.get(&hash)?;
        Some((self.get(number)?, index))
    }

    /// The blocks in `range` that were really mined. Only they can hold transactions.
    pub(crate) fn mined(&self, range: RangeInclusive<u64>) -> impl DoubleEndedIterator<Item = &Arc<Block>> {
        let entries = (!range.is_empty()).then(|| self.entries.range(range)).into_iter().flatten();
        entries.filter_map(|(_, entry)| match entry {
            Segment::Block(block) => Some(block),
            Segment::Span(_) => None,
        })
    }

    pub(crate) fn push(&mut self, mut block: Block) -> Arc<Block> {
        block.start = self.head.start.followed_by(block.start.state());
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
        self.entries.insert(number, Segment::Block(block.clone()));
        self.head = block;
    }

    pub(crate) fn push_span(&mut self, span: Span) {
        let first = self.head.number() + 1;
        self.head = Arc::new(span.block(span.last));
        self.entries.insert(first, Segment::Span(Arc::new(span)));
    }

    /// Makes `head`, one of these blocks, the latest. Returns the mined blocks after it, newest first.
    pub(crate) fn truncate(&mut self, head: Arc<Block>) -> Vec<Arc<Block>> {
        let mut removed = Vec::new();
        while let Some(&(number, _)) = self.entries.get_max().filter(|(first, _)| *first > head.number()) {
            removed.extend(self.remove(number));
        }
        self.head = head;
        removed
    }

    /// Drops the blocks between genesis and `oldest`, which must not be part of a span.
    pub(crate) fn prune(&mut self, oldest: u64) {
        while let Some((&number, _)) = self.entries.get_next(&self.oldest).filter(|(first, _)| **first < oldest) {
            self.remove(number);
        }
        self.oldest = self.oldest.max(oldest);
    }

    fn remove(&mut self, number: u64) -> Option<Arc<Block>> {
        let Segment::Block(block) = self.entries.remove(&number)? else { return None };
        self.numbers.remove(&block.hash);
        block.transactions.iter().for_each(|tx| _ = self.transactions.remove(&tx.hash()));
        self.logs.remove(&block);
        Some(block)
    }

    /// A span ends where the next entry begins, or at the head: a rollback may have cut it short.
    fn entry(&self, number: u64) -> Option<&Segment> {
        self.entries
            .get_prev(&number)
            .filter(|_| number <= self.head.number() && !self.is_pruned(number))
            .map(|(_, entry)| entry)
    }
}
