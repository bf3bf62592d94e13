//! Lets a thread sleep until the chain changes.

use std::sync::Arc;
use std::time::Instant;

use devnode_chain::{ChainEvent, ChainListener, ChainView};
use parking_lot::{Condvar, Mutex};

/// Read [`Self::version`] before checking a condition, and pass it to [`Self::wait`], so that no change is missed.
#[derive(Default)]
pub struct ChangeSignal {
    version: Mutex<u64>,
    changed: Condvar,
}

impl ChangeSignal {
    pub fn version(&self) -> u64 {
        *self.version.lock()
    }

    /// Returns once there has been a change since `version`, or at the deadline.
    pub fn wait(&self, version: u64, deadline: Instant) {
        self.changed.wait_while_until(&mut self.version.lock(), |current| *current == version, deadline);
    }

    /// Makes every waiting thread check its condition again.
    pub fn notify(&self) {
        *self.version.lock() += 1;
        self.changed.notify_all();
    }
}

impl ChainListener for ChangeSignal {
    fn on_event(&self, event: &ChainEvent, _: &Arc<ChainView>) {
        if matches!(event, ChainEvent::Published) {
            self.notify();
        }
    }
}
