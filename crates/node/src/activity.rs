//! The events that a node reports to its log.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use alloy_primitives::{Address, Bytes};
use devnode_chain::{BlockId, ChainEvent, ChainListener, ChainView};
use devnode_evm::{Failure, TransactionRequest};

pub enum Activity<'a> {
    Request {
        method: &'a str,
        params: &'a str,
    },
    RefusedRequest {
        method: &'a str,
        reason: &'a str,
    },
    /// A call or an estimate failed, or a call used `console.log`. The report is built only if the observer wants it.
    Call(&'a dyn Fn() -> CallReport),
    /// A transaction that was signed elsewhere has a nonce past its sender's next one.
    NonceGap {
        sender: Address,
        nonce: u64,
        next: u64,
    },
    RefusedOrigin(&'a str),
    /// The server refused a connection, for the reason given.
    RefusedConnection(&'a str),
    Chain(&'a ChainEvent, &'a Arc<ChainView>),
}

pub struct CallReport {
    pub method: &'static str,
    pub view: Arc<ChainView>,
    /// The block that the call ran at, or `None` if it had overrides and so cannot be run again from this report.
    pub block: Option<BlockId>,
    pub now: Duration,
    pub request: TransactionRequest,
    /// The calldata of each `console.log` call.
    pub console: Vec<Bytes>,
    pub failure: Option<Failure>,
}

/// Receives the node's activities. It must not block, because it may be called under the writer's lock.
pub type Observer = Box<dyn Fn(&Activity<'_>) + Send + Sync>;

/// Passes activities to the observer while logging is on. A node shares it with its branches.
pub struct ActivityLog {
    observer: Option<Observer>,
    enabled: AtomicBool,
}

impl ActivityLog {
    pub fn new(observer: Option<Observer>, enabled: bool) -> Self {
        Self { observer, enabled: AtomicBool::new(enabled) }
    }

    pub fn set_enabled(&self, enabled: bool) {
        self.enabled.store(enabled, Ordering::Relaxed);
    }

    pub fn emit(&self, activity: &Activity<'_>) {
        if let Some(observer) = self.observer.as_ref().filter(|_| self.enabled.load(Ordering::Relaxed)) {
            observer(activity);
        }
    }
}

impl ChainListener for ActivityLog {
    fn on_event(&self, event: &ChainEvent, view: &Arc<ChainView>) {
        self.emit(&Activity::Chain(event, view));
    }
}
