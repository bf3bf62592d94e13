//! Tracks the write requests in progress, so that a stopping node can refuse new ones and wait for the rest.

use devnode_chain::ChainError;
use parking_lot::{Condvar, Mutex};

#[derive(Default)]
pub(crate) struct WriteGate {
    state: Mutex<GateState>,
    emptied: Condvar,
}

#[derive(Default)]
struct GateState {
    is_closed: bool,
    admitted: usize,
}

/// Stopping the node waits until this permit is dropped. A batch holds one permit for all of its requests.
pub struct WritePermit<'a>(&'a WriteGate);

impl WriteGate {
    pub(crate) fn admit(&self) -> Result<WritePermit<'_>, ChainError> {
        let mut state = self.state.lock();
        if state.is_closed {
            return Err(ChainError::Closed);
        }
        state.admitted += 1;
        Ok(WritePermit(self))
    }

    /// Admits nothing more, and waits until every permit has been dropped.
    pub(crate) fn close(&self) {
        let mut state = self.state.lock();
        state.is_closed = true;
        self.emptied.wait_while(&mut state, |state| state.admitted > 0);
    }
}

impl Drop for WritePermit<'_> {
    fn drop(&mut self) {
        self.0.state.lock().admitted -= 1;
        self.0.emptied.notify_all();
    }
}
