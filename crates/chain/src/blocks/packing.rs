//! Moves blocks between the recent part of a chain and its archive.

use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_consensus::Transaction as _;
use devnode_state::{FetchError, State};

use super::{BlockStore, Segment};
use crate::archive::{Archive, Era, EraEntry, EraSource};
use crate::{Settings, journal};

/// An era weighs this fraction of the recent blocks.
const ERAS_PER_RECENT_WEIGHT: usize = 4;
const LOGS_PER_WEIGHT: usize = 4;
const BYTES_PER_WEIGHT: usize = 4 << 10;

/// A new era, with what shows whether a view can take it.
#[derive(Clone)]
pub(crate) struct Packed {
    era: Arc<dyn Era>,
    previous: Option<Arc<dyn Era>>,
    last_entry: EraEntry,
    last_state: State,
}

impl Segment {
    /// Roughly its memory, in blocks of one transaction.
    pub(super) fn weight(&self) -> usize {
        let Self::Block(block) = self else { return 1 };
        let logs = block.receipts.iter().flat_map(|receipt| &receipt.logs);
        let blobs = block.transactions.iter().filter_map(|tx| tx.sidecar.as_ref()).map(|it| size_of_val(it.blobs()));
        let inputs = block.transactions.iter().map(|tx| tx.input().len());
        let bytes: usize = logs.clone().map(|log| log.data.data.len()).chain(blobs).chain(inputs).sum();
        block.transactions.len().max(1) + logs.count() / LOGS_PER_WEIGHT + bytes / BYTES_PER_WEIGHT
    }
}

impl BlockStore {
    /// A chain that prunes its history has no use for eras.
    pub fn is_due_for_packing(&self, settings: &Settings) -> bool {
        let most = settings.recent_blocks.saturating_add(era_weight(settings));
        self.recent_weight > most && settings.packer.is_some() && settings.history.is_none()
    }

    /// Packs the oldest of the recent blocks, if that is due. This takes a while, and so does not change the store.
    pub(crate) fn pack(&self, settings: &Settings) -> Result<Option<Packed>, FetchError> {
        let Some(packer) = settings.packer.filter(|_| self.is_due_for_packing(settings)) else { return Ok(None) };
        let (mut entries, mut weight) = (Vec::new(), 0);
        // What stays recent begins with a mined block, as a span is restored from the block before it.
        let mut segments = self.segments.range(self.oldest..);
        let has_rest = segments.any(|(&first, segment)| {
            let is_full = weight >= era_weight(settings) && matches!(segment, Segment::Block(_));
            entries.extend((!is_full).then(|| EraEntry::of(segment, self.end_of(first))));
            weight += segment.weight();
            is_full
        });
        let Some(last_entry) = entries.last().cloned().filter(|_| has_rest) else { return Ok(None) };
        let (previous, previous_state) = (self.eras().last().cloned(), self.archive.last_state.clone());
        let source =
            EraSource { entries, previous, previous_state, blank: journal::blank_state(self.upstream.as_ref()) };
        let (era, last_state) = (packer(&source)?, last_entry.block.start.try_state()?);
        Ok(Some(Packed { era, previous: source.previous, last_entry, last_state }))
    }

    /// Puts an era in the place of its blocks, unless the store has lost them or packed them since.
    pub(crate) fn adopt(&mut self, Packed { era, previous, last_entry, last_state }: Packed) {
        let (numbers, last_first) = (era.numbers(), *last_entry.numbers().start());
        let own_last = self.segments.get(&last_first).map(|segment| EraEntry::of(segment, self.end_of(last_first)));
        let is_same =
            own_last.is_some_and(|own| Arc::ptr_eq(&own.block, &last_entry.block) && own.span == last_entry.span);
        let address = |era: Option<&Arc<dyn Era>>| era.map(|era| Arc::as_ptr(era).addr());
        let is_next = address(self.eras().last()) == address(previous.as_ref());
        if !is_same || !is_next || !matches!(self.segments.get(&(numbers.end() + 1)), Some(Segment::Block(_))) {
            return;
        }
        let packed: Vec<_> = self.segments.range(numbers).map(|(&first, _)| first).collect();
        packed.into_iter().for_each(|first| self.remove(first));
        self.archive = Archive::new(self.eras().iter().cloned().chain([era]), Some(last_state));
    }

    /// Gives a store that has only genesis the eras of a database. The first recent block must be pushed next. Returns
    /// `None` if they do not continue the chain.
    pub(crate) fn restore_eras(&mut self, eras: Vec<Arc<dyn Era>>) -> Option<()> {
        let mut next = self.oldest;
        eras.iter()
            .all(|era| std::mem::replace(&mut next, era.numbers().end() + 1) == *era.numbers().start())
            .then_some(())?;
        (self.segments.len() == 1 && self.eras().is_empty()).then(|| self.archive = Archive::new(eras, None))
    }

    /// The number that the next block must have.
    pub(crate) fn next_number(&self) -> Option<u64> {
        Some(self.head.number().max(self.archive.last().unwrap_or(0)).checked_add(1)?.max(self.oldest))
    }

    /// Keeps only the first `kept` eras. Those of the others that have blocks in `wanted` become recent again.
    pub(super) fn unpack(&mut self, kept: usize, wanted: RangeInclusive<u64>) -> Result<(), FetchError> {
        if kept == self.eras().len() {
            return Ok(());
        }
        let archive = std::mem::take(&mut self.archive);
        self.archive = Archive::new(archive.eras()[..kept].iter().cloned(), None);
        let head = self.head.clone();
        for entry in archive.overlapping(&wanted).iter().flat_map(|era| archive.entries(era.numbers())) {
            let entry = entry?;
            let first = *entry.numbers().start();
            match entry.into_segment() {
                Segment::Block(block) => self.index(block),
                span => self.add_segment(first, span),
            }
        }
        self.head = head;
        Ok(())
    }
}

fn era_weight(settings: &Settings) -> usize {
    settings.recent_blocks.div_ceil(ERAS_PER_RECENT_WEIGHT).max(1)
}
