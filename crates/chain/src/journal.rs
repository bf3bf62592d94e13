//! Describes a view as a list of changes for storage, relative to an earlier view or in full, and restores it.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use alloy_consensus::Header;
use alloy_primitives::{B256, U256};
use devnode_evm::{Block, Body, ChainSpec, Receipt, Transaction};
use devnode_state::{AccountChange, FetchError, HistoricalState, Remote, State, StateKey, StateSource, StateValue};

use crate::blocks::BlockStore;
use crate::span::Span;
use crate::{BlockTemplate, ChainView, ChainWriter, Clock, Era, EraEntry, Mining, Settings, TxPool, Upstream};

/// Persists each change to the chain before it is published. If recording fails, the change fails too.
pub trait Journal: Send + Sync {
    fn record(&self, before: &ChainView, after: &ChainView) -> io::Result<()>;
}

/// One record of the journal. Records are applied in order, and update a current state and chain spec. A block or a
/// span starts from the state and spec that are current at its record, and the restored view gets the final ones.
pub enum Change {
    /// Removes the blocks after this number.
    Truncate(u64),
    /// Drops the blocks between genesis and this number. If they were never recorded, the next block has this number.
    Prune(u64),
    /// The blocks between genesis and the next one that is recorded.
    Eras(Vec<Arc<dyn Era>>),
    /// Replaces the current state with an empty one. If `is_known`, reads fall through to the fork's upstream, if there
    /// is one. Otherwise the state is missing from the dump, and reading it fails.
    NewState {
        is_known: bool,
    },
    Account(AccountChange),
    ChainSpec(Arc<ChainSpec>),
    Block(Box<StoredBlock>),
    Span {
        last: u64,
        interval: u64,
    },
    RemoveTransaction(B256),
    Pool {
        tx: Arc<Transaction>,
        arrival: u64,
    },
    Plan {
        clock: Clock,
        template: Box<BlockTemplate>,
    },
}

pub struct StoredBlock {
    pub header: Header,
    pub hash: B256,
    pub total_difficulty: U256,
    pub transactions: Vec<Arc<Transaction>>,
    pub receipts: Vec<Receipt>,
    pub body: Body,
}

/// Rebuilds a view from journal records, without executing any transaction.
pub struct Restorer {
    upstream: Option<Arc<dyn Upstream>>,
    blank: State,
    blocks: Option<BlockStore>,
    state: State,
    spec: Option<Arc<ChainSpec>>,
    pool: TxPool,
    plan: Option<(Clock, BlockTemplate)>,
}

struct Unknown;

impl StateSource for Unknown {
    fn fetch(&self, _: &[StateKey]) -> Result<Vec<StateValue>, FetchError> {
        Err(FetchError::NotInDump)
    }
}

/// Returns the placeholder for a state that a dump lacks. Every read of it fails. All placeholders share one remote, so
/// that they can be recognised by pointer comparison.
pub fn unknown_state() -> State {
    static UNKNOWN: std::sync::LazyLock<Arc<Remote>> = std::sync::LazyLock::new(|| Remote::new(Unknown));
    State::over(Some(UNKNOWN.clone()))
}

fn is_known(state: &State) -> bool {
    state.remote().map(Arc::as_ptr) != unknown_state().remote().map(Arc::as_ptr)
}

/// A state with no accounts of its own, which on a fork reads those of upstream.
pub fn blank_state(upstream: Option<&Arc<dyn Upstream>>) -> State {
    upstream.map(|it| it.state_after(it.point().number)).unwrap_or_default()
}

/// What a list of changes starts from.
#[derive(Clone, Copy)]
pub enum Since<'a> {
    Nothing,
    /// Nothing but the view's eras, which are stored apart.
    Eras,
    View(&'a ChainView),
}

/// Emits the changes that lead to `after`.
pub fn diff_views(since: Since<'_>, after: &ChainView, emit: &mut dyn FnMut(Change)) -> Result<(), FetchError> {
    let before = if let Since::View(before) = since { Some(before) } else { None };
    let mut shared = before.map(|before| after.blocks.last_shared(&before.blocks)).transpose()?;
    if let Some(number) = shared.filter(|&number| before.is_some_and(|before| before.head().number() > number)) {
        emit(Change::Truncate(number));
    }
    let mut state = before.map(|before| before.state.clone());
    let mut spec = before.map(|before| before.spec.clone());
    let mut advance = |next: (State, &Arc<ChainSpec>), emit: &mut dyn FnMut(Change)| {
        state_changes(state.replace(next.0.clone()), &next.0, emit);
        if spec.replace(next.1.clone()).is_none_or(|spec| !Arc::ptr_eq(&spec, next.1)) {
            emit(Change::ChainSpec(Arc::clone(next.1)));
        }
    };
    // The clock and the template come first, so that a full dump can be restored even if its end is lost.
    if before.is_none_or(|before| (&before.clock, &before.template) != (&after.clock, &after.template)) {
        emit(Change::Plan { clock: after.clock.clone(), template: Box::new(after.template.clone()) });
    }
    if before.is_none() {
        let genesis = after.blocks.genesis();
        advance((genesis.start.state(), &genesis.spec), emit);
        emit(Change::Block(Box::new(StoredBlock::of(genesis))));
    }
    if after.blocks.oldest_kept() > before.map_or(after.blocks.first(), |before| before.blocks.oldest_kept()) {
        emit(Change::Prune(after.blocks.oldest_kept()));
    }
    if let (Since::Eras, eras @ [.., last]) = (since, after.blocks.eras()) {
        shared = Some(*last.numbers().end());
        emit(Change::Eras(eras.to_vec()));
    }
    for entry in after.blocks.entries_from(shared.unwrap_or(after.blocks.first()) + 1) {
        let EraEntry { block, span } = entry?;
        advance((block.start.try_state()?, &block.spec), emit);
        emit(match span {
            None => Change::Block(Box::new(StoredBlock::of(&block))),
            Some((last, interval)) => Change::Span { last, interval },
        });
    }
    advance((after.state.clone(), &after.spec), emit);
    after.pool.changes(before.map_or(&TxPool::default(), |before| &before.pool), emit);
    Ok(())
}

/// Emits the changes that turn `old`, or if there is none any state, into `new`.
pub fn state_changes(old: Option<State>, new: &State, emit: &mut dyn FnMut(Change)) {
    let old = old.filter(|old| is_known(old) == is_known(new)).unwrap_or_else(|| {
        emit(Change::NewState { is_known: is_known(new) });
        State::default()
    });
    new.changes_since(&old).into_iter().for_each(|change| emit(Change::Account(change)));
}

/// Applies one of the changes of [`state_changes`]. Returns `None` for any other.
pub fn apply_state_change(state: &mut State, change: Change, blank: &State) -> Option<()> {
    match change {
        Change::NewState { is_known } => *state = if is_known { blank.clone() } else { unknown_state() },
        Change::Account(change) => state.apply(change),
        _ => return None,
    }
    Some(())
}

impl StoredBlock {
    /// Returns `None` unless each transaction has a receipt.
    pub fn into_block(self, start: HistoricalState, spec: Arc<ChainSpec>) -> Option<Block> {
        let Self { header, hash, total_difficulty, transactions, receipts, body } = self;
        let is_whole = transactions.len() == receipts.len();
        is_whole.then_some(Block { header, hash, total_difficulty, transactions, receipts, body, start, spec })
    }

    pub fn of(block: &Block) -> Self {
        let Block { header, hash, total_difficulty, transactions, receipts, body, .. } = block.clone();
        Self { header, hash, total_difficulty, transactions, receipts, body }
    }
}

impl Restorer {
    pub fn new(upstream: Option<Arc<dyn Upstream>>) -> Self {
        let blank = blank_state(upstream.as_ref());
        Self { upstream, blank, blocks: None, state: State::default(), spec: None, pool: TxPool::default(), plan: None }
    }

    /// The state that this chain's accounts are laid over.
    pub fn blank(&self) -> &State {
        &self.blank
    }

    /// Applies one change, and returns whether it is consistent with the changes before it. It fails if it has to read an
    /// era and cannot.
    pub fn apply(&mut self, change: Change) -> Result<bool, FetchError> {
        match (change, &mut self.blocks) {
            (Change::Truncate(number), Some(blocks)) if number >= blocks.first() => match blocks.get(number)? {
                Some(head) => blocks.truncate(head).map(|()| true),
                None => Ok(false),
            },
            (Change::Prune(oldest), Some(blocks)) => blocks.prune(oldest).map(|()| true),
            (change, _) => Ok(self.extend(change).is_some()),
        }
    }

    fn extend(&mut self, change: Change) -> Option<()> {
        match change {
            Change::Truncate(_) | Change::Prune(_) => return None,
            Change::Eras(eras) => self.blocks.as_mut()?.restore_eras(eras)?,
            Change::NewState { .. } | Change::Account(_) => apply_state_change(&mut self.state, change, &self.blank)?,
            Change::ChainSpec(spec) => self.spec = Some(spec),
            Change::Block(stored) => {
                let block = stored.into_block(self.state.clone().into(), self.spec.clone()?)?;
                match &mut self.blocks {
                    Some(blocks) => (blocks.next_number()? == block.number()).then(|| _ = blocks.push(block))?,
                    None => self.blocks = Some(BlockStore::new(block, self.upstream.clone())),
                }
            }
            Change::Span { last, interval } => {
                let blocks = self.blocks.as_mut()?;
                let model = Block { start: self.state.clone().into(), ..Block::clone(blocks.head()) };
                let count = last.checked_sub(model.number()).filter(|&count| count > 0)?;
                count.checked_mul(interval)?.checked_add(model.header.timestamp)?;
                blocks.push_span(Span::after(model, count, interval));
            }
            Change::RemoveTransaction(hash) => _ = self.pool.remove(hash),
            Change::Pool { tx, arrival } => self.pool.put(tx, arrival),
            Change::Plan { clock, template } => self.plan = Some((clock, *template)),
        }
        Some(())
    }

    /// Returns the restored chain, or `None` if the changes lacked the first block, the chain spec or the clock.
    pub fn finish(self, settings: Settings, mining: Mining, now: Duration) -> Option<ChainWriter> {
        let Self { blocks, state, spec, pool, plan, .. } = self;
        let ((clock, template), settings) = (plan?, Arc::new(settings));
        // Eras are always followed by the head.
        let mut blocks =
            blocks.filter(|it| it.eras().last().is_none_or(|era| *era.numbers().end() < it.head().number()))?;
        // A long chain from a dump or an old database is packed at once, so that a database stores it packed.
        if blocks.eras().is_empty() {
            while let Ok(Some(packed)) = blocks.pack(&settings) {
                blocks.adopt(packed);
            }
        }
        let view = ChainView {
            blocks,
            state,
            pool,
            clock,
            template,
            spec: spec?,
            settings,
            subsecond_blocks: false,
            mined_at: now,
        };
        Some(ChainWriter::new(view, mining, now))
    }
}
