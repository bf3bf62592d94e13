//! Filters, which keep changes until they are polled, and subscriptions, which pass them on at once.

use std::cell::{LazyCell, OnceCell};
use std::collections::{BTreeMap, HashMap};
use std::mem::{Discriminant, discriminant};

use std::sync::Arc;
use std::time::{Duration, Instant};

use alloy_primitives::B256;
use alloy_primitives::map::B256Set;
use devnode_chain::{BlockId, ChainEvent, ChainListener, ChainView, LogFilter, LogRef, UpstreamLog};
use devnode_config::Limits;
use devnode_evm::{Block, Transaction};
use parking_lot::Mutex;

use crate::error::{NodeError, Result};

/// A filter that nobody has polled for this long is dropped.
const IDLE_LIMIT: Duration = Duration::from_secs(30 * 60);

/// A node's filters and subscriptions. They share one sequence of ids.
pub struct Filters {
    limits: Limits,
    announces_reverts: bool,
    table: Mutex<Table>,
}

#[derive(Clone, Default)]
pub struct LogQuery {
    pub from: BlockId,
    pub to: BlockId,
    pub filter: LogFilter,
}

pub enum FilterKind {
    Blocks,
    Logs(LogQuery),
    /// The receipts of each new block: those of these transactions, or all if there are none.
    Receipts(B256Set),
    PendingTransactions {
        full: bool,
    },
    /// Every change to the chain, whatever it was.
    AnyChange,
    /// A dev chain never syncs, so this has no events.
    Syncing,
}

pub enum FilterChange {
    Header(Arc<Block>),
    BlockHash {
        number: u64,
        hash: B256,
    },
    Log {
        log: LogRef,
        removed: bool,
    },
    UpstreamLog(UpstreamLog),
    /// A block, and the indexes of some of its transactions.
    Receipts(Arc<Block>, Vec<usize>),
    Transaction(Arc<Transaction>),
    TransactionHash(B256),
    Any,
}

/// Receives the notifications of one client's subscriptions. It is called under the writer's lock, so it must not
/// block.
pub trait Subscriber: Send + Sync {
    fn notify(&self, subscription: u64, notification: &Notification);
}

/// A change that is delivered to every matching subscription, with a cache of its encoding.
pub struct Notification {
    change: FilterChange,
    encoded: OnceCell<Vec<u8>>,
}

#[derive(Default)]
struct Table {
    filters: BTreeMap<u64, Filter>,
    last_id: u64,
}

struct Filter {
    kind: FilterKind,
    delivery: Delivery,
}

enum Delivery {
    Polled { backlog: Vec<FilterChange>, polled_at: Instant },
    Pushed(Arc<dyn Subscriber>),
}

/// The notifications of one event, keyed by the kind of change and, for a log, by its transaction index and log index.
type Notifications = HashMap<(Discriminant<FilterChange>, (usize, usize)), Notification>;

impl Notification {
    /// Calls `encode` for the first subscriber only, and gives the others the same bytes.
    pub fn encoded(&self, encode: impl FnOnce(&FilterChange) -> Vec<u8>) -> &[u8] {
        self.encoded.get_or_init(|| encode(&self.change))
    }
}

impl LogQuery {
    /// Whether the block is in the filter's range. A tag such as `latest` sets no bound on future blocks.
    fn watches(&self, block: &Block) -> bool {
        let bound = |id, otherwise| match id {
            BlockId::Number(number) => number,
            BlockId::Earliest => 0,
            _ => otherwise,
        };
        match self.from {
            BlockId::Hash(hash) => hash == block.hash,
            _ => (bound(self.from, 0)..=bound(self.to, u64::MAX)).contains(&block.number()),
        }
    }
}

impl Filters {
    pub(crate) fn new(limits: &Limits, announces_reverts: bool) -> Self {
        Self { limits: limits.clone(), announces_reverts, table: Mutex::default() }
    }

    pub fn install(&self, kind: FilterKind) -> Result<u64> {
        self.add(Filter { kind, delivery: Delivery::Polled { backlog: Vec::new(), polled_at: Instant::now() } })
    }

    pub fn subscribe(&self, kind: FilterKind, subscriber: Arc<dyn Subscriber>) -> Result<u64> {
        self.add(Filter { kind, delivery: Delivery::Pushed(subscriber) })
    }

    /// Takes the changes since the filter was last polled.
    pub fn take_changes(&self, id: u64) -> Result<Vec<FilterChange>> {
        self.poll(id, |_, backlog| Some(std::mem::take(backlog)))
    }

    /// Returns whether there was such a filter.
    pub fn uninstall(&self, id: u64) -> bool {
        self.remove(id, None)
    }

    /// Returns whether `subscriber` had such a subscription.
    pub fn unsubscribe(&self, id: u64, subscriber: &Arc<dyn Subscriber>) -> bool {
        self.remove(id, Some(subscriber))
    }

    pub fn unsubscribe_all(&self, subscriber: &Arc<dyn Subscriber>) {
        self.table.lock().filters.retain(|_, filter| !filter.belongs_to(Some(subscriber)));
    }

    pub(crate) fn log_query(&self, id: u64) -> Result<LogQuery> {
        self.poll(id, |kind, _| if let FilterKind::Logs(query) = kind { Some(query.clone()) } else { None })
    }

    /// Puts changes before those that the filter has collected so far.
    pub(crate) fn prepend(&self, id: u64, changes: Vec<FilterChange>) -> Result<()> {
        self.poll(id, |_, backlog| {
            backlog.splice(..0, changes);
            Some(())
        })
    }

    fn remove(&self, id: u64, subscriber: Option<&Arc<dyn Subscriber>>) -> bool {
        let filters = &mut self.table.lock().filters;
        filters.get(&id).is_some_and(|filter| filter.belongs_to(subscriber)) && filters.remove(&id).is_some()
    }

    fn add(&self, filter: Filter) -> Result<u64> {
        let (what, limit, flag) = match filter.delivery {
            Delivery::Polled { .. } => ("the number of filters", self.limits.filters, "filters"),
            Delivery::Pushed(_) => ("the number of subscriptions", self.limits.subscriptions, "subscriptions"),
        };
        let Table { filters, last_id } = &mut *self.table.lock();
        let is_alike = |other: &&Filter| other.is_polled() == filter.is_polled() && !other.has_expired();
        if filters.len() >= limit && filters.values().filter(is_alike).count() >= limit {
            return Err(NodeError::Limit { what, limit, flag });
        }
        *last_id += 1;
        filters.insert(*last_id, filter);
        Ok(*last_id)
    }

    fn poll<T>(&self, id: u64, read: impl FnOnce(&FilterKind, &mut Vec<FilterChange>) -> Option<T>) -> Result<T> {
        let mut table = self.table.lock();
        let Some(Filter { kind, delivery: Delivery::Polled { backlog, polled_at } }) = table.filters.get_mut(&id)
        else {
            return Err(NodeError::UnknownFilter);
        };
        *polled_at = Instant::now();
        read(kind, backlog).ok_or(NodeError::UnknownFilter)
    }
}

impl ChainListener for Filters {
    fn on_event(&self, event: &ChainEvent, view: &Arc<ChainView>) {
        let table = &mut *self.table.lock();
        table.filters.retain(|_, filter| !filter.has_expired());
        match event {
            ChainEvent::Replaced(old) if !table.filters.is_empty() => table.replace(old, view, self.announces_reverts),
            _ => table.emit(event),
        }
    }
}

impl Table {
    fn emit(&mut self, event: &ChainEvent) {
        let mut notifications = Notifications::new();
        // Block filters are served last, so that a client has received a block's logs before it learns of the block.
        for blocks in [false, true] {
            for (&id, filter) in
                self.filters.iter_mut().filter(|(_, it)| matches!(it.kind, FilterKind::Blocks) == blocks)
            {
                filter.on_event(id, event, &mut notifications);
            }
        }
    }

    /// Follows a revert, a reset or a load. A filter forgets what it has not yet told its client of the removed blocks.
    /// With `announces`, the rest is reported as for a reorg.
    fn replace(&mut self, old: &ChainView, new: &ChainView, announces: bool) {
        // A revert may remove a million blocks, so they are read only for a filter that is told of them.
        let removed = LazyCell::new(|| Vec::from_iter(old.blocks().missing_from(new.blocks())));
        let (old_blocks, new_blocks) = (old.blocks(), new.blocks());
        let shared =
            LazyCell::new(|| new_blocks.continues(old_blocks).then(|| new_blocks.last_shared(old_blocks).ok())?);
        let is_removed =
            |number, hash| Some(number) > *shared && new_blocks.lacks(number, hash) && !old_blocks.lacks(number, hash);
        for (&id, filter) in &mut self.filters {
            let unreported = filter.delivery.forget(is_removed);
            if !announces || !matches!(filter.kind, FilterKind::Logs(_)) {
                continue;
            }
            for block in removed.iter().filter(|block| !unreported.contains(&block.hash)) {
                filter.on_event(id, &ChainEvent::Removed(block.clone()), &mut Notifications::new());
            }
        }
        let added: Vec<_> = new.blocks().missing_from(old.blocks()).take_while(|_| announces).collect();
        added.into_iter().rev().for_each(|block| self.emit(&ChainEvent::Mined(block)));
    }
}

impl Filter {
    fn is_polled(&self) -> bool {
        matches!(self.delivery, Delivery::Polled { .. })
    }

    fn has_expired(&self) -> bool {
        matches!(self.delivery, Delivery::Polled { polled_at, .. } if polled_at.elapsed() > IDLE_LIMIT)
    }

    /// Whether this is a subscription of `subscriber`, or with `None`, whether it is a polled filter.
    fn belongs_to(&self, subscriber: Option<&Arc<dyn Subscriber>>) -> bool {
        match &self.delivery {
            Delivery::Pushed(own) => subscriber.is_some_and(|subscriber| Arc::ptr_eq(own, subscriber)),
            Delivery::Polled { .. } => subscriber.is_none(),
        }
    }

    fn on_event(&mut self, id: u64, event: &ChainEvent, notifications: &mut Notifications) {
        let is_polled = self.is_polled();
        let mut deliver = |change| self.delivery.deliver(id, change, notifications);
        match (&self.kind, event) {
            (FilterKind::Blocks, ChainEvent::Mined(block)) if is_polled => {
                deliver(FilterChange::BlockHash { number: block.number(), hash: block.hash });
            }
            (FilterKind::Blocks, ChainEvent::Mined(block)) => deliver(FilterChange::Header(block.clone())),
            (FilterKind::Logs(query), ChainEvent::Mined(block) | ChainEvent::Removed(block))
                if query.watches(block) =>
            {
                let removed = matches!(event, ChainEvent::Removed(_));
                query.filter.select(block).for_each(|log| deliver(FilterChange::Log { log, removed }));
            }
            (FilterKind::Receipts(hashes), ChainEvent::Mined(block)) => {
                let is_wanted =
                    |&index: &usize| hashes.is_empty() || hashes.contains(&block.transactions[index].hash());
                let indexes: Vec<_> = (0..block.transactions.len()).filter(is_wanted).collect();
                if !indexes.is_empty() {
                    // Subscriptions may select different receipts, so they share no encoding.
                    self.delivery.deliver(
                        id,
                        FilterChange::Receipts(block.clone(), indexes),
                        &mut Notifications::new(),
                    );
                }
            }
            (FilterKind::PendingTransactions { full: false }, ChainEvent::Pooled { tx, .. }) => {
                deliver(FilterChange::TransactionHash(tx.hash()));
            }
            (FilterKind::PendingTransactions { full: true }, ChainEvent::Pooled { tx, .. }) => {
                deliver(FilterChange::Transaction(tx.clone()));
            }
            (FilterKind::AnyChange, ChainEvent::Published) => deliver(FilterChange::Any),

            _ => {}
        }
    }
}

impl Delivery {
    fn deliver(&mut self, id: u64, change: FilterChange, notifications: &mut Notifications) {
        match self {
            Self::Polled { backlog, .. } => backlog.push(change),
            Self::Pushed(subscriber) => {
                let place =
                    if let FilterChange::Log { log, .. } = &change { (log.transaction, log.index) } else { (0, 0) };
                let entry = notifications.entry((discriminant(&change), place));
                subscriber.notify(id, entry.or_insert(Notification { change, encoded: OnceCell::new() }));
            }
        }
    }

    /// Drops the unpolled news that a removed block was mined, and returns the blocks that it had such news of. News that
    /// a later entry undoes, as after a rollback, stays with that entry.
    fn forget(&mut self, is_removed: impl Fn(u64, B256) -> bool) -> B256Set {
        let mut forgotten = B256Set::default();
        let Self::Polled { backlog, .. } = self else { return forgotten };
        let mut undone = B256Set::default();
        backlog.reverse();
        backlog.retain(|change| {
            let (number, hash) = match change {
                FilterChange::Log { log, removed: true } => {
                    undone.insert(log.block.hash);
                    return true;
                }
                FilterChange::Log { log, .. } => (log.block.number(), log.block.hash),
                FilterChange::BlockHash { number, hash } => (*number, *hash),
                _ => return true,
            };
            let is_dropped = is_removed(number, hash) && !undone.contains(&hash);
            forgotten.extend(is_dropped.then_some(hash));
            !is_dropped
        });
        backlog.reverse();
        forgotten
    }
}
