//! Filters, which keep changes until they are polled, and subscriptions, which send them at once.

use std::collections::{BTreeMap, HashMap};
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;
use std::time::{Duration, Instant};

use alloy_primitives::B256;
use devnode_chain::{ChainView, Event, Listener, Located};
use parking_lot::Mutex;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::params::LogQuery;
use crate::views::{BlockView, Detail, LogView, ResponseFormat, TransactionView};
use crate::{Limits, Outbox};

/// A filter that nobody has polled for this long is dropped.
const IDLE_LIMIT: Duration = Duration::from_secs(30 * 60);

pub(crate) struct Watchers {
    format: ResponseFormat,
    limits: Limits,
    table: Mutex<Table>,
}

#[derive(Default)]
struct Table {
    watches: BTreeMap<u64, Watch>,
    last_id: u64,
}

struct Watch {
    interest: Interest,
    delivery: Delivery,
}

pub(crate) enum Interest {
    Heads,
    Logs(LogQuery),
    Transactions {
        full: bool,
    },
    /// Every step, whatever it changed.
    Changes,
    /// A dev chain never syncs, so this has no events.
    Syncing,
}

enum Delivery {
    Polled { backlog: Vec<Change>, polled_at: Instant },
    Pushed(Arc<dyn Outbox>),
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Change {
    Head(BlockView),
    BlockHash(#[serde(serialize_with = "only_hash")] (B256, u64)),
    Log(LogView),
    /// From before a fork point.
    UpstreamLog(serde_json::Value),
    Transaction(TransactionView),
    TransactionHash(B256),
    Any,
}

/// The JSON of one event's changes, by their kind and a log's place. It is written once for all subscribers.
type Texts = HashMap<(Discriminant<Change>, (usize, usize)), Vec<u8>>;

impl Change {
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Log(log) => log.write(out),
            other => serde_json::to_writer(out, other).expect("views always serialise"),
        }
    }
}

impl Watchers {
    pub(crate) fn new(format: ResponseFormat, limits: &Limits) -> Self {
        Self { format, limits: limits.clone(), table: Mutex::default() }
    }

    pub(crate) fn install(&self, interest: Interest, backlog: Vec<Change>) -> Result<u64> {
        self.add(Watch { interest, delivery: Delivery::Polled { backlog, polled_at: Instant::now() } })
    }

    pub(crate) fn subscribe(&self, interest: Interest, outbox: Arc<dyn Outbox>) -> Result<u64> {
        self.add(Watch { interest, delivery: Delivery::Pushed(outbox) })
    }

    pub(crate) fn changes(&self, id: u64) -> Option<Vec<Change>> {
        self.poll(id, |_, backlog| Some(std::mem::take(backlog)))
    }

    pub(crate) fn query(&self, id: u64) -> Option<LogQuery> {
        self.poll(id, |interest, _| if let Interest::Logs(query) = interest { Some(query.clone()) } else { None })
    }

    /// Ends the subscription of `outbox` with this id, or without an outbox the filter.
    pub(crate) fn remove(&self, id: u64, outbox: Option<&Arc<dyn Outbox>>) -> bool {
        let watches = &mut self.table.lock().watches;
        watches.get(&id).is_some_and(|watch| watch.belongs_to(outbox)) && watches.remove(&id).is_some()
    }

    pub(crate) fn unsubscribe_all(&self, outbox: &Arc<dyn Outbox>) {
        self.table.lock().watches.retain(|_, watch| !watch.belongs_to(Some(outbox)));
    }

    fn add(&self, watch: Watch) -> Result<u64> {
        let (what, limit, flag) = match watch.delivery {
            Delivery::Polled { .. } => ("the number of filters", self.limits.filters, "filters"),
            Delivery::Pushed(_) => ("the number of subscriptions", self.limits.subscriptions, "subscriptions"),
        };
        let Table { watches, last_id } = &mut *self.table.lock();
        let is_alike = |other: &&Watch| other.belongs_to(None) == watch.belongs_to(None) && !other.has_expired();
        if watches.len() >= limit && watches.values().filter(is_alike).count() >= limit {
            return Err(Error::Limit { what, limit, flag });
        }
        *last_id += 1;
        watches.insert(*last_id, watch);
        Ok(*last_id)
    }

    fn poll<T>(&self, id: u64, read: impl FnOnce(&Interest, &mut Vec<Change>) -> Option<T>) -> Option<T> {
        let mut table = self.table.lock();
        let Watch { interest, delivery: Delivery::Polled { backlog, polled_at } } = table.watches.get_mut(&id)? else {
            return None;
        };
        *polled_at = Instant::now();
        read(interest, backlog)
    }
}

impl Listener for Watchers {
    fn on_event(&self, event: &Event, _: &Arc<ChainView>) {
        let watches = &mut self.table.lock().watches;
        watches.retain(|_, watch| !watch.has_expired());
        let mut texts = Texts::new();
        // Whoever hears of a block has had its logs.
        for heads in [false, true] {
            let these = watches.iter_mut().filter(|(_, watch)| matches!(watch.interest, Interest::Heads) == heads);
            these.for_each(|(&id, watch)| watch.on_event(id, event, self.format, &mut texts));
        }
    }
}

impl Watch {
    fn has_expired(&self) -> bool {
        matches!(self.delivery, Delivery::Polled { polled_at, .. } if polled_at.elapsed() > IDLE_LIMIT)
    }

    fn belongs_to(&self, outbox: Option<&Arc<dyn Outbox>>) -> bool {
        match &self.delivery {
            Delivery::Pushed(own) => outbox.is_some_and(|outbox| Arc::ptr_eq(own, outbox)),
            Delivery::Polled { .. } => outbox.is_none(),
        }
    }

    fn on_event(&mut self, id: u64, event: &Event, format: ResponseFormat, texts: &mut Texts) {
        let is_polled = matches!(self.delivery, Delivery::Polled { .. });
        let mut deliver = |change| self.delivery.deliver(id, change, texts);
        match (&self.interest, event) {
            (Interest::Heads, Event::Mined(block)) if is_polled => {
                deliver(Change::BlockHash((block.hash, block.number())))
            }
            (Interest::Heads, Event::Mined(block)) => {
                deliver(Change::Head(format.block(block.clone(), Detail::Header)))
            }
            (Interest::Logs(query), Event::Mined(block) | Event::Removed(block)) => {
                let (filter, range) = (&query.filter, query.stated_range());
                let logs = range.contains(&block.number()).then(|| filter.select(block)).into_iter().flatten();
                logs.for_each(|log| deliver(Change::Log(format.log(log, matches!(event, Event::Removed(_))))));
            }
            (Interest::Transactions { full: false }, Event::Pooled { tx, .. }) => {
                deliver(Change::TransactionHash(tx.hash()))
            }
            (Interest::Transactions { full: true }, Event::Pooled { tx, .. }) => {
                deliver(Change::Transaction(format.transaction(Located::Pooled(tx.clone()))));
            }
            (Interest::Changes, Event::Published) => deliver(Change::Any),
            (_, Event::Reverted { head }) => self.delivery.forget_after(*head),
            _ => {}
        }
    }
}

impl Delivery {
    fn deliver(&mut self, id: u64, change: Change, texts: &mut Texts) {
        match self {
            Self::Polled { backlog, .. } => backlog.push(change),
            Self::Pushed(outbox) => {
                let place =
                    if let Change::Log(view) = &change { (view.log.transaction, view.log.index) } else { (0, 0) };
                let result = texts.entry((discriminant(&change), place)).or_insert_with(|| {
                    let mut text = Vec::new();
                    change.write(&mut text);
                    text
                });
                let head = r#"{"jsonrpc":"2.0","method":"eth_subscription","params":{"subscription":"#;
                outbox.push([format!(r#"{head}"{id:#x}","result":"#).as_bytes(), result, b"}}"].concat());
            }
        }
    }

    /// After a revert, blocks that nobody has heard of never were.
    fn forget_after(&mut self, head: u64) {
        let Self::Polled { backlog, .. } = self else { return };
        backlog.retain(|change| match change {
            Change::BlockHash((_, number)) => *number <= head,
            Change::Log(view) => view.removed || view.log.block.number() <= head,
            _ => true,
        });
    }
}

fn only_hash<S: serde::Serializer>((hash, _): &(B256, u64), serializer: S) -> Result<S::Ok, S::Error> {
    hash.serialize(serializer)
}
