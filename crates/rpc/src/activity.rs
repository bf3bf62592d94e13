//! What a node has to tell the person who runs it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use alloy_primitives::{Address, Bytes};
use devnode_chain::{BlockId, ChainView, Event, Listener};
use devnode_evm::{Failure, TransactionRequest};

use crate::RpcError;

pub enum Activity<'a> {
    Request {
        method: &'a str,
        params: &'a str,
    },
    Refused {
        method: &'a str,
        error: &'a RpcError,
    },
    /// A call or an estimate failed, or a call used the console. The report is made only if it is wanted.
    Call(&'a dyn Fn() -> CallReport),
    /// A transaction signed elsewhere has a nonce past its sender's next.
    NonceGap {
        sender: Address,
        nonce: u64,
        next: u64,
    },
    RefusedOrigin(&'a str),
    Chain(&'a Event, &'a Arc<ChainView>),
}

pub struct CallReport {
    pub method: &'static str,
    pub view: Arc<ChainView>,
    /// Where it ran, unless overrides keep it from being run again.
    pub block: Option<BlockId>,
    pub now: Duration,
    pub request: TransactionRequest,
    /// The input of each call to the console.
    pub console: Vec<Bytes>,
    pub failure: Option<Failure>,
}

/// It must not wait: mining does, while it runs.
pub type Observer = Box<dyn Fn(&Activity<'_>) + Send + Sync>;

pub(crate) struct Log {
    pub(crate) observer: Option<Observer>,
    pub(crate) enabled: AtomicBool,
}

impl Log {
    pub(crate) fn tell(&self, activity: &Activity<'_>) {
        if let Some(observer) = self.observer.as_ref().filter(|_| self.enabled.load(Ordering::Relaxed)) {
            observer(activity);
        }
    }
}

impl Listener for Log {
    fn on_event(&self, event: &Event, view: &Arc<ChainView>) {
        self.tell(&Activity::Chain(event, view));
    }
}
