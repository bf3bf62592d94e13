//! The canonical blocks, and the indexes into them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_primitives::B256;
use devnode_evm::{Block, BlockHashes};
use imbl::OrdMap;

use crate::logs::LogIndex;
use crate::span::Span;

#[derive(Clone)]
pub(crate) struct Blocks {
    head: Arc<Block>,
    /// By the number of their first block.
    entries: OrdMap<u64, Entry>,
    numbers: OrdMap<B256, u64>,
    /// Each transaction's block and index.
    transactions: OrdMap<B256, (u64, usize)>,
    pub(crate) logs: LogIndex,
}

#[derive(Clone)]
enum Entry {
    Block(Arc<Block>),
    Span(Arc<Span>),
}

impl Blocks {
    pub(crate) fn new(genesis: Arc<Block>) -> Self {
        let (entries, numbers, transactions, logs) = Default::default();
        let mut blocks = Self { head: genesis.clone(), entries, numbers, transactions, logs };
        blocks.push(genesis);
        blocks
    }

    pub(crate) fn head(&self) -> &Arc<Block> {
        &self.head
    }

    /// The number of the genesis block.
    pub(crate) fn first(&self) -> u64 {
        self.entries.get_min().map_or(0, |(number, _)| *number)
    }

    pub(crate) fn get(&self, number: u64) -> Option<Arc<Block>> {
        Some(match self.entry(number)? {
            Entry::Block(block) => block.clone(),
            Entry::Span(span) => Arc::new(span.block(number)),
        })
    }

    pub(crate) fn number_of(&self, hash: B256) -> Option<u64> {
        let in_span = || Some(Span::number_in(hash)).filter(|&number| self.block_hash(number) == Some(hash));
        self.numbers.get(&hash).copied().or_else(in_span)
    }

    pub(crate) fn transaction(&self, hash: B256) -> Option<(Arc<Block>, usize)> {
        let &(number, index) = self.transactions.get(&hash)?;
        Some((self.get(number)?, index))
    }

    /// The blocks in `range` that were really mined. Only they can hold transactions.
    pub(crate) fn mined(&self, range: RangeInclusive<u64>) -> impl DoubleEndedIterator<Item = &Arc<Block>> {
        let entries = (!range.is_empty()).then(|| self.entries.range(range)).into_iter().flatten();
        entries.filter_map(|(_, entry)| match entry {
            Entry::Block(block) => Some(block),
            Entry::Span(_) => None,
        })
    }

    pub(crate) fn push(&mut self, block: Arc<Block>) {
        let number = block.number();
        self.numbers.insert(block.hash, number);
        for (index, tx) in block.transactions.iter().enumerate() {
            self.transactions.insert(tx.hash(), (number, index));
        }
        self.logs.add(&block);
        self.entries.insert(number, Entry::Block(block.clone()));
        self.head = block;
    }

    pub(crate) fn push_span(&mut self, span: Span) {
        let first = self.head.number() + 1;
        self.head = Arc::new(span.block(span.last));
        self.entries.insert(first, Entry::Span(Arc::new(span)));
    }

    /// Makes `head`, one of these blocks, the latest. Returns the mined blocks after it, newest first.
    pub(crate) fn truncate(&mut self, head: Arc<Block>) -> Vec<Arc<Block>> {
        let mut removed = Vec::new();
        while let Some((number, entry)) = self.entries.get_max().filter(|(first, _)| *first > head.number()).cloned() {
            self.entries.remove(&number);
            let Entry::Block(block) = entry else { continue };
            self.numbers.remove(&block.hash);
            block.transactions.iter().for_each(|tx| _ = self.transactions.remove(&tx.hash()));
            self.logs.remove(&block);
            removed.push(block);
        }
        self.head = head;
        removed
    }

    /// A span ends where the next entry begins, or at the head: a rollback may have cut it short.
    fn entry(&self, number: u64) -> Option<&Entry> {
        self.entries.get_prev(&number).filter(|_| number <= self.head.number()).map(|(_, entry)| entry)
    }
}

impl BlockHashes for Blocks {
    fn block_hash(&self, number: u64) -> Option<B256> {
        Some(match self.entry(number)? {
            Entry::Block(block) => block.hash,
            Entry::Span(span) => span.hash(number),
        })
    }
}
