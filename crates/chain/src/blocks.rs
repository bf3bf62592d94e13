//! The canonical blocks, and the indexes into them.

mod packing;

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_primitives::B256;
use devnode_evm::{Block, BlockHashProvider};
use devnode_state::FetchError;
use imbl::OrdMap;

use crate::archive::{Archive, Era, EraEntry};
use crate::logs::LogIndex;
use crate::span::Span;
use crate::{ChainError, LogFilter, LogRef, Term, Upstream};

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
    /// The blocks between genesis and the recent ones. The head is always recent.
    archive: Archive,
    /// The sum of [`Segment::weight`] over `segments`.
    recent_weight: usize,
    /// Genesis, and the recent blocks and spans of empty blocks, keyed by the number of their first block. The indexes
    /// below cover only these.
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
            archive: Archive::default(),
            recent_weight: 0,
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
    pub(crate) fn get(&self, number: u64) -> Result<Option<Arc<Block>>, FetchError> {
        Ok(self.segment(number)?.map(|segment| match &*segment {
            Segment::Block(block) => block.clone(),
            Segment::Span(span) => Arc::new(span.block(number)),
        }))
    }

    fn hash_of(&self, number: u64) -> Result<Option<B256>, FetchError> {
        Ok(self.segment(number)?.map(|segment| match &*segment {
            Segment::Block(block) => block.hash,
            Segment::Span(span) => span.hash(number),
        }))
    }

    /// Like [`Self::get`], but a block from before the fork point is fetched, without its transactions.
    pub(crate) fn get_or_fetch(&self, number: u64) -> Result<Option<Arc<Block>>, FetchError> {
        match (self.get(number)?, &self.upstream) {
            (None, Some(upstream)) => upstream.block(number, false),
            (found, _) => Ok(found),
        }
    }

    /// Like [`Self::transaction`], but one from before the fork point is fetched with its block.
    pub fn transaction_or_fetch(&self, hash: B256) -> Result<Option<(Arc<Block>, usize)>, FetchError> {
        match (self.transaction(hash)?, &self.upstream) {
            (None, Some(upstream)) => {
                let Some((number, index)) = upstream.transaction_position(hash)? else { return Ok(None) };
                Ok(upstream.block(number, true)?.map(|block| (block, index)))
            }
            (found, _) => Ok(found),
        }
    }

    /// Yields the matching logs of the locally mined blocks in `range`. A log holds on to its block, so those of an era are
    /// read only as they are taken.
    pub fn logs<'a>(
        &'a self,
        filter: &'a LogFilter,
        range: RangeInclusive<u64>,
    ) -> impl Iterator<Item = Result<LogRef, FetchError>> + 'a {
        let archived = self.archive.find_all(filter.terms(), range.clone()).flat_map(|block| match block {
            Ok(block) => filter.select(&block).map(Ok).collect(),
            Err(error) => vec![Err(error)],
        });
        let recent = self.logs.search(filter, range, |number| self.recent_blocks(number..=number).next().cloned());
        archived.chain(recent.into_iter().map(Ok))
    }

    /// Yields the mined blocks in `range` that may have any of these terms, which are of accounts, nonces or blobs.
    pub fn with_any(
        &self,
        terms: &[Term],
        range: RangeInclusive<u64>,
    ) -> impl DoubleEndedIterator<Item = Result<Arc<Block>, FetchError>> + use<'_> {
        let keys: Vec<_> = terms.iter().map(|term| term.key()).collect();
        let archived = self.archive.find(keys.clone(), range.clone());
        let has_any = move |block: &&Arc<Block>| Term::of_accounts(block).any(|term| keys.contains(&term.key()));
        archived.chain(self.recent_blocks(range).filter(has_any).cloned().map(Ok))
    }

    pub(crate) fn number_of(&self, hash: B256) -> Result<Option<u64>, FetchError> {
        let in_span = Span::number_in(hash);
        match self.numbers.get(&hash) {
            Some(&number) => return Ok(Some(number)),
            None if self.hash_of(in_span)? == Some(hash) => return Ok(Some(in_span)),
            None => {}
        }
        let mut archived = self.archive.find(vec![Term::Block(hash).key()], 0..=u64::MAX).rev();
        match (archived.find(|block| block.as_ref().is_ok_and(|it| it.hash == hash) || block.is_err()), &self.upstream)
        {
            (None, Some(upstream)) => upstream.block_number(hash),
            (found, _) => Ok(found.transpose()?.map(|block| block.number())),
        }
    }

    /// The blocks and spans from `number` on, at which one of them begins.
    pub(crate) fn entries_from(&self, number: u64) -> impl Iterator<Item = Result<EraEntry, FetchError>> {
        let recent =
            self.segments.range(number..).map(|(&first, segment)| Ok(EraEntry::of(segment, self.end_of(first))));
        self.archive.entries(number..=u64::MAX).chain(recent)
    }

    pub fn eras(&self) -> &[Arc<dyn Era>] {
        self.archive.eras()
    }

    /// Whether the journal can describe these blocks as changes to `older`. It cannot after a reset has begun another
    /// chain, or after a revert has brought pruned blocks back.
    pub fn continues(&self, older: &Self) -> bool {
        Arc::ptr_eq(&self.genesis, &older.genesis) && self.oldest >= older.oldest
    }

    /// Returns the number of the last block that this store shares with `older`. Both must have the same genesis.
    pub fn last_shared(&self, older: &Self) -> Result<u64, FetchError> {
        let is_shared = |&(&first, segment): &(&u64, &Segment)| match (segment, older.segments.get(&first)) {
            (Segment::Block(own), Some(Segment::Block(other))) => Arc::ptr_eq(own, other),
            (Segment::Span(own), Some(Segment::Span(other))) => {
                Arc::ptr_eq(own, other) && self.end_of(first) <= older.end_of(first)
            }
            _ => false,
        };
        match self.segments.range(self.oldest..).rev().find(is_shared) {
            Some((&first, _)) => Ok(self.end_of(first)),
            None if self.eras().is_empty() && older.eras().is_empty() => Ok(self.first()),
            None => self.last_with_same_hash(older),
        }
    }

    /// One store may have packed the blocks that it shares with the other. Hashes then tell, as each covers all before it.
    fn last_with_same_hash(&self, older: &Self) -> Result<u64, FetchError> {
        let (mut shared, mut most) = (self.oldest - 1, self.head.number().min(older.head.number()));
        while shared < most {
            let middle = shared.midpoint(most) + 1;
            if self.hash_of(middle)? == older.hash_of(middle)? { shared = middle } else { most = middle - 1 }
        }
        // A span is shared whole or not at all.
        if let Some(Segment::Span(span)) = self.segment(shared + 1)?.as_deref() {
            shared = span.model.number();
        }
        Ok(if shared < self.oldest { self.first() } else { shared })
    }

    fn end_of(&self, first: u64) -> u64 {
        self.segments.get_next(&(first + 1)).map_or(self.head.number(), |(next, _)| next - 1)
    }

    /// Finds a locally mined transaction, and returns its block and its index in that block.
    pub fn transaction(&self, hash: B256) -> Result<Option<(Arc<Block>, usize)>, FetchError> {
        if let Some(&(number, index)) = self.transactions.get(&hash) {
            return Ok(self.get(number)?.map(|block| (block, index)));
        }
        for block in self.archive.find(vec![Term::Transaction(hash).key()], 0..=u64::MAX).rev() {
            let block = block?;
            if let Some(index) = block.transactions.iter().position(|tx| tx.hash() == hash) {
                return Ok(Some((block, index)));
            }
        }
        Ok(None)
    }

    /// Returns the blocks in `range` that are not part of a span. Only these can hold transactions.
    pub fn mined(&self, range: RangeInclusive<u64>) -> impl DoubleEndedIterator<Item = Result<Arc<Block>, FetchError>> {
        let genesis = range.contains(&self.first()).then(|| Ok(self.genesis.clone()));
        let is_mined = |entry: &Result<EraEntry, _>| !matches!(entry, Ok(EraEntry { span: Some(_), .. }));
        let archived = self.archive.entries(range.clone()).filter(is_mined).map(|entry| Ok(entry?.block));
        let recent = self.recent_blocks(self.oldest.max(*range.start())..=*range.end());
        genesis.into_iter().chain(archived).chain(recent.cloned().map(Ok))
    }

    fn recent_blocks(&self, range: RangeInclusive<u64>) -> impl DoubleEndedIterator<Item = &Arc<Block>> {
        let segments = (!range.is_empty()).then(|| self.segments.range(range)).into_iter().flatten();
        segments.filter_map(|(_, segment)| match segment {
            Segment::Block(block) => Some(block),
            Segment::Span(_) => None,
        })
    }

    /// Returns the mined blocks that `other` lacks, newest first, as far back as the two differ. Genesis is left out,
    /// and the list ends at a block that cannot be read.
    pub fn missing_from(&self, other: &Self) -> impl Iterator<Item = Arc<Block>> {
        let after_genesis = self.mined(self.first().saturating_add(1)..=u64::MAX).rev().map_while(Result::ok);
        after_genesis.take_while(|block| other.lacks(block.number(), block.hash))
    }

    /// Whether this chain has another block at that height, or none yet. Of a pruned or unreadable block that is not known.
    pub fn lacks(&self, number: u64, hash: B256) -> bool {
        self.hash_of(number).is_ok_and(|own| own != Some(hash)) && !self.is_pruned(number)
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
        self.add_segment(number, Segment::Block(block.clone()));
        self.head = block;
    }

    fn add_segment(&mut self, first: u64, segment: Segment) {
        self.recent_weight += segment.weight();
        self.segments.insert(first, segment);
    }

    pub(crate) fn push_span(&mut self, span: Span) {
        let first = self.head.number() + 1;
        self.head = Arc::new(span.block(span.last));
        self.add_segment(first, Segment::Span(Arc::new(span)));
    }

    /// Makes `head`, one of these blocks, the latest.
    pub(crate) fn truncate(&mut self, head: Arc<Block>) -> Result<(), FetchError> {
        let kept = self.archive.eras().partition_point(|era| *era.numbers().end() < head.number());
        self.unpack(kept, head.number()..=head.number())?;
        while let Some(&(number, _)) = self.segments.get_max().filter(|(first, _)| *first > head.number()) {
            self.remove(number);
        }
        self.head = head;
        Ok(())
    }

    /// Drops the blocks that a chain which keeps `states` old states no longer needs.
    pub(crate) fn prune_history(&mut self, states: u64) -> Result<(), FetchError> {
        let needed = self.head.number().saturating_sub(states).saturating_sub(EXTRA_BLOCKS);
        // Pruning stops at a mined block, because a span is restored from the block before it.
        let oldest = self.mined(0..=needed - needed % PRUNE_STRIDE).next_back().transpose()?;
        oldest.map_or(Ok(()), |oldest| self.prune(oldest.number()))
    }

    /// Drops the blocks between genesis and `oldest`, which must not be part of a span.
    pub(crate) fn prune(&mut self, oldest: u64) -> Result<(), FetchError> {
        if oldest > self.oldest {
            self.unpack(0, oldest..=u64::MAX)?;
        }
        while let Some((&number, _)) = self.segments.get_next(&self.oldest).filter(|(first, _)| **first < oldest) {
            self.remove(number);
        }
        self.oldest = self.oldest.max(oldest);
        Ok(())
    }

    fn remove(&mut self, number: u64) {
        let removed = self.segments.remove(&number).inspect(|segment| self.recent_weight -= segment.weight());
        let Some(Segment::Block(block)) = removed else { return };
        self.numbers.remove(&block.hash);
        // Once a cheat has lowered a nonce, a later block may have the same transaction, and then the entry is that block's.
        for hash in block.transactions.iter().map(|tx| tx.hash()) {
            if let Some(later) = self.transactions.remove(&hash).filter(|&(held_in, _)| held_in > number) {
                self.transactions.insert(hash, later);
            }
        }
        self.logs.remove(&block);
    }

    /// Returns the segment that holds block `number`. A span ends where the next segment begins or at the head, and not
    /// always at its own `last`, because a rollback may have cut it short.
    fn segment(&self, number: u64) -> Result<Option<Cow<'_, Segment>>, FetchError> {
        if number > self.head.number() || self.is_pruned(number) {
            return Ok(None);
        }
        Ok(match self.archive.entry(number)? {
            Some(entry) => Some(Cow::Owned(entry.into_segment())),
            None => self.segments.get_prev(&number).map(|(_, segment)| Cow::Borrowed(segment)),
        })
    }
}

impl BlockHashProvider for BlockStore {
    fn block_hash(&self, number: u64) -> Result<Option<B256>, FetchError> {
        match self.hash_of(number)? {
            Some(hash) => Ok(Some(hash)),
            None => Ok(self.get_or_fetch(number)?.map(|block| block.hash)),
        }
    }
}
