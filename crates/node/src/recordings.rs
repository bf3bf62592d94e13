//! The debugger's latest recordings, so that each move of a user does not record the execution again.

use std::collections::VecDeque;
use std::sync::Arc;

use devnode_contracts::ContractIndex;
use devnode_debugger::Recording;
use devnode_evm::Outcome;
use parking_lot::Mutex;

use crate::executions::Execution;

const MAX_RECORDINGS: usize = 8;
/// Beside the newest, recordings are kept only up to this many steps in all.
const MAX_STEPS: usize = 4_000_000;

pub struct Recorded {
    pub recording: Recording,
    pub outcome: Outcome,
    pub(crate) execution: Execution,
    pub(crate) builds: Arc<ContractIndex>,
}

#[derive(Default)]
pub struct Recordings(Mutex<VecDeque<Arc<Recorded>>>);

impl Recordings {
    pub(crate) fn find(&self, execution: &Execution) -> Option<Arc<Recorded>> {
        self.0.lock().iter().find(|recorded| recorded.execution.is_same(execution)).cloned()
    }

    pub(crate) fn add(&self, recorded: Arc<Recorded>) {
        let mut all = self.0.lock();
        all.truncate(MAX_RECORDINGS - 1);
        let mut steps = 0;
        all.retain(|kept| {
            steps += kept.recording.step_count();
            steps <= MAX_STEPS && !kept.execution.is_same(&recorded.execution)
        });
        all.push_front(recorded);
    }
}
