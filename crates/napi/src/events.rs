//! What happens on a chain, on its way to JavaScript: log entries, runs and notifications.
//!
//! These arise under the writer's lock, where nothing may wait. So they are queued, and are formatted and posted later on
//! a worker thread, in order, and always before the reply of the request that caused them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use alloy_primitives::Bytes;
use devnode_evm::console;
use devnode_node::{Activity, Node, NodeConfig, Observer, Replay};
use devnode_reporter::{LogEntry, LogWriter, plain};
use devnode_rpc::{Outbox, WorkerPool};
use parking_lot::Mutex;
use serde_json::json;

use crate::messages::MessageQueue;
use crate::steps;

pub(crate) enum Event {
    Notification(Vec<u8>),
    Log(LogEntry),
    /// The calldata of `console.log` calls.
    Console(Vec<Bytes>),
    Run {
        replay: Replay,
        with_steps: bool,
    },
}

pub(crate) struct EventQueue {
    messages: Arc<MessageQueue>,
    workers: WorkerPool,
    pending: Mutex<Vec<Event>>,
    /// Its lock is held while events are posted, which keeps them in order. A branch has no log of its own.
    log: Mutex<Option<LogWriter>>,
    /// What the log decodes with. It is set as soon as the node exists.
    pub(crate) config: OnceLock<Arc<NodeConfig>>,
}

/// Takes the replies and notifications of the provider's session.
pub(crate) struct ProviderOutbox {
    pub(crate) events: Arc<EventQueue>,
    pub(crate) node: Arc<Node>,
}

impl EventQueue {
    pub(crate) fn new(messages: Arc<MessageQueue>, workers: WorkerPool, log: Option<LogWriter>) -> Arc<Self> {
        Arc::new(Self { messages, workers, pending: Mutex::default(), log: Mutex::new(log), config: OnceLock::new() })
    }

    pub(crate) fn push(self: &Arc<Self>, event: Event) {
        let mut pending = self.pending.lock();
        pending.push(event);
        if pending.len() == 1 {
            let events = self.clone();
            self.workers.spawn(move || events.flush());
        }
    }

    /// Ganache's logger is given the name of each method, where devnode's own log has none.
    pub(crate) fn observer(self: &Arc<Self>, verbose: bool) -> Observer {
        let events = self.clone();
        Box::new(move |activity| {
            let entry = match activity {
                Activity::Request { method, .. } if !verbose => Some(LogEntry::Text(plain(method) + "\n")),
                _ => LogEntry::of(activity, verbose),
            };
            if let Some(entry) = entry {
                events.push(Event::Log(entry));
            }
        })
    }

    /// Posts every event so far. A panic while one is formatted must not cost a request its reply.
    pub(crate) fn flush(&self) {
        let mut log = self.log.lock();
        let pending = std::mem::take(&mut *self.pending.lock());
        for event in pending {
            _ = catch_unwind(AssertUnwindSafe(|| match event {
                Event::Notification(json) => self.messages.post(json),
                Event::Run { replay, with_steps } => {
                    replay(&mut |target| steps::emit(&self.messages, target, with_steps))
                }
                Event::Console(inputs) => {
                    for text in inputs.iter().filter_map(|input| console::format(input)) {
                        self.messages.emit(&json!({ "event": "print", "text": text }));
                    }
                }
                Event::Log(entry) => {
                    if let Some(log) = &mut *log {
                        log.write([entry], self.config.wait());
                    }
                }
            }));
        }
    }
}

impl Outbox for ProviderOutbox {
    fn notify(&self, json: Vec<u8>) {
        self.events.push(Event::Notification(json));
    }

    fn reply(&self, number: u64, json: Vec<u8>) {
        // Once a strict send has its reply, nothing would keep the process alive for the block that is still to come.
        self.node.chain().mine_pending_sends();
        self.events.flush();
        self.events.messages.reply(number, json);
    }
}
