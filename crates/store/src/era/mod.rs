//! An era: about a thousand old blocks, packed into a few compressed parts.
//!
//! - The index lists each key of a [`Term`] with its block, in order of the keys.
//! - The changes lead from each entry's state to the next one's. The first lead on from the previous era.
//! - Each chunk has a few dozen entries.
//!
//! In memory, an era also keeps some of its states as tries. On disk, only some eras have a snapshot of that: one is written
//! when the changes since the last add up to its size. So snapshots take no more room than the changes do, and an old state
//! is rebuilt in a time that depends on the state's size, and not on the chain's length.

mod bloom;
mod cache;
mod disk;
mod states;

use std::any::Any;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use devnode_chain::{Change, Era, EraEntry, EraSource, StoredBlock, Term, state_changes};
use devnode_evm::ChainSpec;
use devnode_state::{FetchError, HistoricalState, State};
use parking_lot::RwLock;

use crate::records::Record;
use crate::wire::{Wire, get, get_bytes, put, put_bytes};
use bloom::Bloom;
use cache::Cache;
use disk::OnDisk;
pub(crate) use disk::{open_all, store_all};

const INDEX: usize = 0;
const CHANGES: usize = 1;
const FIRST_CHUNK: usize = 2;
/// A chunk ends once it has this many bytes. Reading a block unpacks one.
const CHUNK_BYTES: usize = 32 << 10;
/// A row of the index is a key, and the number of a block that has it.
const ROW_BYTES: usize = 16;
/// Without a database, a state is kept for about this many blocks with transactions, so that old states stay quick to read.
const BLOCKS_PER_STATE: u64 = 32;
/// Up to this many eras in a row keep no state if they have no transactions. One takes as much memory as their blocks do.
const MAX_STATELESS_ERAS: usize = 7;

pub(crate) struct PackedEra {
    /// It tells the era apart in the cache.
    id: u64,
    summary: Summary,
    storage: RwLock<Arc<Storage>>,
    blank: State,
    cache: Arc<Cache>,
}

/// What stays in memory of an era on disk.
struct Summary {
    first: u64,
    last: u64,
    /// The first block of each chunk.
    chunks: Vec<u64>,
    specs: Vec<Arc<ChainSpec>>,
    keys: Bloom,
    /// The number of accounts and slots in the changes.
    edits: u64,
    /// Whether the changes begin with those since the previous era.
    continues: bool,
}

enum Storage {
    Memory(InMemory),
    Disk(OnDisk),
}

struct InMemory {
    parts: Vec<Box<[u8]>>,
    /// Each has its entry's first block. If there are any, the first is that of the era's first entry.
    states: Vec<(u64, State)>,
    /// It is set if there are no states.
    previous: Option<Arc<PackedEra>>,
}

/// Makes an era that will soon move to a history file, and until then keeps only its first state.
pub fn pack_for_database(source: &EraSource) -> Result<Arc<dyn Era>, FetchError> {
    pack(source, false)
}

pub fn pack_for_memory(source: &EraSource) -> Result<Arc<dyn Era>, FetchError> {
    pack(source, true)
}

fn pack(source: &EraSource, stays_in_memory: bool) -> Result<Arc<dyn Era>, FetchError> {
    let EraSource { entries, previous, previous_state, blank } = source;
    let (mut rows, mut changes, mut chunks) = (Vec::new(), Vec::new(), Vec::<(u64, Vec<u8>)>::new());
    let (mut specs, mut edits) = (Vec::<Arc<ChainSpec>>::new(), 0);
    let (mut state, mut states) = (previous_state.clone(), Vec::<(u64, State)>::new());
    for entry @ EraEntry { block, span } in entries {
        let number = *entry.numbers().start();
        rows.extend(Term::all_of(block).filter(|_| span.is_none()).map(|term| (term.key(), number)));

        let next = block.start.try_state()?;
        let is_read_often = stays_in_memory && !block.transactions.is_empty();
        if states.last().is_none_or(|&(last, _)| is_read_often && number - last >= BLOCKS_PER_STATE) {
            states.push((number, next.clone()));
        }
        if let Some(before) = state.replace(next.clone()) {
            put_row(number, &mut changes, |out| edits += put_changes(Some(before), &next, out));
        }

        if specs.last().is_none_or(|spec| !Arc::ptr_eq(spec, &block.spec)) {
            specs.push(block.spec.clone());
        }
        if chunks.last().is_none_or(|(_, bytes)| bytes.len() >= CHUNK_BYTES) {
            chunks.push((number, Vec::new()));
        }
        let record = Record::IndexedBlock(Box::new(StoredBlock::of(block)));
        chunks
            .last_mut()
            .into_iter()
            .for_each(|(_, out)| put_row(number, out, |out| put!(out; span, &(specs.len() - 1), &record)));
    }
    rows.sort_unstable();
    rows.dedup();
    let mut keys: Vec<_> = rows.iter().map(|&(key, _)| key).collect();
    keys.dedup();
    let index: Vec<_> =
        rows.iter().flat_map(|(key, number)| [key.to_be_bytes(), number.to_be_bytes()]).flatten().collect();

    let last = entries.last().ok_or_else(malformed)?;
    let summary = Summary {
        first: chunks[0].0,
        last: *last.numbers().end(),
        chunks: chunks.iter().map(|&(first, _)| first).collect(),
        specs,
        keys: Bloom::of(&keys),
        edits,
        continues: previous_state.is_some(),
    };
    let parts = [&index, &changes]
        .into_iter()
        .chain(chunks.iter().map(|(_, bytes)| bytes))
        .map(|part| compress(part))
        .collect();
    let previous = previous.as_ref().map(PackedEra::of);
    let cache = previous.as_ref().map(|previous| previous.cache.clone()).unwrap_or_default();
    let is_empty = entries.iter().all(|entry| entry.block.transactions.is_empty());
    let previous = previous
        .filter(|previous| {
            stays_in_memory && is_empty && summary.continues && previous.stateless_run() < MAX_STATELESS_ERAS
        })
        .inspect(|_| states.clear());
    Ok(PackedEra::new(summary, Storage::Memory(InMemory { parts, states, previous }), blank.clone(), cache))
}

/// Writes the changes from one state to the next, and returns how many accounts and slots they have.
fn put_changes(before: Option<State>, after: &State, out: &mut Vec<u8>) -> u64 {
    let mut edits = 0;
    state_changes(before, after, &mut |change| {
        let slots = if let Change::Account(account) = &change {
            account.now.as_ref().map_or(0, |now| now.slots.len())
        } else {
            0
        };
        edits += 1 + slots as u64;
        Record::Change(change).put(out);
    });
    edits
}

/// The changes and the chunks are rows, each of a block's number and some bytes.
fn put_row(number: u64, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = Vec::new();
    write(&mut bytes);
    number.put(out);
    put_bytes(&bytes, out);
}

fn rows(mut part: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    std::iter::from_fn(move || Some((get(&mut part)?, get_bytes(&mut part)?)))
}

/// The copy gives back the room that the compressor reserved.
fn compress(bytes: &[u8]) -> Box<[u8]> {
    lz4_flex::compress_prepend_size(bytes)[..].into()
}

fn decompress(bytes: &[u8]) -> Result<Vec<u8>, FetchError> {
    lz4_flex::decompress_size_prepended(bytes).map_err(|_| malformed())
}

fn malformed() -> FetchError {
    FetchError::Archive("an era of old blocks is malformed".into())
}

impl PackedEra {
    fn new(summary: Summary, storage: Storage, blank: State, cache: Arc<Cache>) -> Arc<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Arc::new(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            summary,
            storage: RwLock::new(storage.into()),
            blank,
            cache,
        })
    }

    pub(crate) fn of(era: &Arc<dyn Era>) -> Arc<Self> {
        (era.clone() as Arc<dyn Any + Send + Sync>)
            .downcast()
            .unwrap_or_else(|_| unreachable!("all eras are made here"))
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        matches!(*self.storage(), Storage::Memory(_))
    }

    /// How many eras in a row, up to this one, keep no state in memory.
    fn stateless_run(&self) -> usize {
        match &*self.storage() {
            Storage::Memory(InMemory { previous: Some(previous), .. }) => previous.stateless_run() + 1,
            _ => 0,
        }
    }

    fn storage(&self) -> Arc<Storage> {
        self.storage.read().clone()
    }

    fn part(&self, index: usize) -> Result<Arc<[u8]>, FetchError> {
        self.cache.part((self.id, index), || match &*self.storage() {
            Storage::Memory(memory) => decompress(&memory.parts[index]),
            Storage::Disk(disk) => disk.part(index),
        })
    }
}

impl Era for PackedEra {
    fn numbers(&self) -> RangeInclusive<u64> {
        self.summary.first..=self.summary.last
    }

    fn entry(self: Arc<Self>, number: u64) -> Result<EraEntry, FetchError> {
        let chunk =
            self.summary.chunks.partition_point(|&first| first <= number).checked_sub(1).ok_or_else(malformed)?;
        let chunk = self.part(FIRST_CHUNK + chunk)?;
        let decode = || {
            let (first, mut row) = rows(&chunk).take_while(|&(first, _)| first <= number).last()?;
            let (span, spec) = (get(&mut row)?, self.summary.specs.get(usize::get(&mut row)?)?.clone());
            let Record::Change(Change::Block(stored)) = get(&mut row)? else { return None };
            let era = self.clone();
            let block = stored.into_block(HistoricalState::deferred(move || era.state_at(first)), spec)?;
            Some(EraEntry { block: Arc::new(block), span })
        };
        decode().filter(|entry| entry.numbers().contains(&number)).ok_or_else(malformed)
    }

    fn find(&self, keys: &[u64]) -> Result<Vec<u64>, FetchError> {
        let mut numbers = Vec::new();
        for &key in keys.iter().filter(|&&key| self.summary.keys.may_have(key)) {
            let index = self.part(INDEX)?;
            let (rows, _) = index.as_chunks::<ROW_BYTES>();
            let split =
                |row: &[u8; ROW_BYTES]| ((u128::from_be_bytes(*row) >> 64) as u64, u128::from_be_bytes(*row) as u64);
            let from = rows.partition_point(|row| split(row).0 < key);
            numbers.extend(rows[from..].iter().map(split).take_while(|&(own, _)| own == key).map(|(_, number)| number));
        }
        numbers.sort_unstable();
        numbers.dedup();
        Ok(numbers)
    }
}
