//! What a node has to tell the person who runs it.

use std::sync::atomic::{AtomicBool, Ordering};

use alloy_primitives::{Address, Bytes};
use devnode_chain::{Event, Listener};
use devnode_evm::Failure;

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
    /// An `eth_call` failed or used the console. `console` holds the input of each use.
    Call {
        to: Option<Address>,
        console: &'a [Bytes],
        failure: Option<&'a Failure>,
    },
    /// A transaction signed elsewhere has a nonce past its sender's next.
    NonceGap {
        sender: Address,
        nonce: u64,
        next: u64,
    },
    RefusedOrigin(&'a str),
    Chain(&'a Event),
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
    fn hear(&self, event: &Event) {
        self.tell(&Activity::Chain(event));
    }
}
