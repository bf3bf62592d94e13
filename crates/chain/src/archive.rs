//! The old part of a chain, packed into eras.
//!
//! A recent block is kept as it was mined, with its state as a trie, and takes kilobytes. An era holds about a thousand
//! older ones in a compact form, in memory or in a database's file. It never changes, so views share eras as they share
//! everything else, and a revert only drops some.

use std::any::Any;
use std::ops::RangeInclusive;
use std::sync::Arc;

use devnode_evm::Block;
use devnode_state::{FetchError, State};

use crate::blocks::Segment;
use crate::span::Span;

/// The `store` crate has the one implementation, as it owns the encoding.
pub trait Era: Any + Send + Sync {
    fn numbers(&self) -> RangeInclusive<u64>;
    /// Returns the entry that holds block `number`, which is one of this era's. Its state is rebuilt only on demand.
    fn entry(self: Arc<Self>, number: u64) -> Result<EraEntry, FetchError>;
    /// Returns the blocks that have a term with any of these keys, in ascending order.
    fn find(&self, keys: &[u64]) -> Result<Vec<u64>, FetchError>;
}

/// A mined block, or a span of empty ones.
#[derive(Clone)]
pub struct EraEntry {
    /// For a span, the block before it, with the state after that as its `start`.
    pub block: Arc<Block>,
    /// A span's last block, and the seconds between its blocks.
    pub span: Option<(u64, u64)>,
}

/// What a new era is made of.
pub struct EraSource {
    pub entries: Vec<EraEntry>,
    pub previous: Option<Arc<dyn Era>>,
    /// The state of the previous era's last entry, if that is at hand.
    pub previous_state: Option<State>,
    /// A state without accounts of its own: an empty one, or on a fork, upstream's.
    pub blank: State,
}

pub type Packer = fn(&EraSource) -> Result<Arc<dyn Era>, FetchError>;

#[derive(Clone, Default)]
pub(crate) struct Archive {
    /// They follow each other without gaps.
    eras: Arc<[Arc<dyn Era>]>,
    pub(crate) last_state: Option<State>,
}

impl EraEntry {
    pub fn numbers(&self) -> RangeInclusive<u64> {
        let number = self.block.number();
        self.span.map_or(number..=number, |(last, _)| number + 1..=last)
    }

    pub(crate) fn of(segment: &Segment, last: u64) -> Self {
        match segment {
            Segment::Block(block) => Self { block: block.clone(), span: None },
            Segment::Span(span) => Self { block: span.model.clone(), span: Some((last, span.interval)) },
        }
    }

    pub(crate) fn into_segment(self) -> Segment {
        let Some((last, interval)) = self.span else { return Segment::Block(self.block) };
        Segment::Span(Arc::new(Span::after(Block::clone(&self.block), last - self.block.number(), interval)))
    }
}

impl Archive {
    pub(crate) fn new(eras: impl IntoIterator<Item = Arc<dyn Era>>, last_state: Option<State>) -> Self {
        Self { eras: eras.into_iter().collect(), last_state }
    }

    pub(crate) fn eras(&self) -> &[Arc<dyn Era>] {
        &self.eras
    }

    pub(crate) fn last(&self) -> Option<u64> {
        self.eras.last().map(|era| *era.numbers().end())
    }

    /// The eras that have blocks in `range`.
    pub(crate) fn overlapping(&self, range: &RangeInclusive<u64>) -> &[Arc<dyn Era>] {
        let start = self.eras.partition_point(|era| era.numbers().end() < range.start());
        let end = self.eras.partition_point(|era| era.numbers().start() <= range.end());
        self.eras.get(start..end).filter(|_| !range.is_empty()).unwrap_or_default()
    }

    pub(crate) fn entry(&self, number: u64) -> Result<Option<EraEntry>, FetchError> {
        self.overlapping(&(number..=number)).first().map(|era| era.clone().entry(number)).transpose()
    }

    /// Yields the entries that have blocks in `range`. After an error it ends.
    pub(crate) fn entries(&self, range: RangeInclusive<u64>) -> Entries<'_> {
        let bounds = self.eras.first().zip(self.last()).map(|(first, last)| (*first.numbers().start(), last));
        Entries { archive: self, left: bounds.map(|(first, last)| first.max(*range.start())..=last.min(*range.end())) }
    }

    /// Yields the blocks in `range` that have a term with any of these keys.
    pub(crate) fn find(
        &self,
        keys: Vec<u64>,
        range: RangeInclusive<u64>,
    ) -> impl DoubleEndedIterator<Item = Result<Arc<Block>, FetchError>> {
        self.find_all(vec![keys], range)
    }

    /// Yields the blocks in `range` that have a term from each of these lists of keys, of which there is at least one.
    pub(crate) fn find_all(
        &self,
        lists: Vec<Vec<u64>>,
        range: RangeInclusive<u64>,
    ) -> impl DoubleEndedIterator<Item = Result<Arc<Block>, FetchError>> {
        let numbers_in = move |era: &dyn Era| {
            lists[1..].iter().try_fold(era.find(&lists[0])?, |mut numbers, list| {
                let others = if numbers.is_empty() { Vec::new() } else { era.find(list)? };
                numbers.retain(|number| others.binary_search(number).is_ok());
                Ok(numbers)
            })
        };
        self.overlapping(&range).iter().flat_map(move |era| {
            let (numbers, error) =
                numbers_in(&**era).map_or_else(|error| (Vec::new(), Some(error)), |numbers| (numbers, None));
            let range = range.clone();
            let blocks = numbers
                .into_iter()
                .filter(move |number| range.contains(number))
                .map(|number| Ok(era.clone().entry(number)?.block));
            error.map(Err).into_iter().chain(blocks)
        })
    }
}

pub(crate) struct Entries<'a> {
    archive: &'a Archive,
    left: Option<RangeInclusive<u64>>,
}

impl Iterator for Entries<'_> {
    type Item = Result<EraEntry, FetchError>;

    fn next(&mut self) -> Option<Self::Item> {
        let (first, last) = self.left.take().filter(|left| !left.is_empty())?.into_inner();
        let entry = self.archive.entry(first).transpose()?;
        self.left = entry.as_ref().ok().map(|entry| entry.numbers().end() + 1..=last);
        Some(entry)
    }
}

impl DoubleEndedIterator for Entries<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let (first, last) = self.left.take().filter(|left| !left.is_empty())?.into_inner();
        let entry = self.archive.entry(last).transpose()?;
        self.left = entry.as_ref().ok().map(|entry| first..=entry.numbers().start() - 1);
        Some(entry)
    }
}
