//! Following the EVM step by step.

use std::fmt;
use std::sync::Arc;

use devnode_evm::trace::{StepAccount, StepInspector};
use devnode_node::{Replay, RunHook};
use parking_lot::Mutex;

use crate::{Devnode, Step};

/// The transactions, calls and `debug_` traces that have run since [`Devnode::record`]. Dropping it ends the recording.
#[must_use = "the recording ends when this is dropped"]
pub struct Recording {
    runs: Arc<Mutex<Vec<Replay>>>,
    _hook: Arc<RunHook>,
}

struct Hook<F>(F);

impl Devnode {
    /// Notes what runs from now on, here and on branches made later, so that its steps can be looked at.
    ///
    /// ```
    /// use devnode::{Devnode, TransactionRequest, U256};
    ///
    /// let chain = Devnode::new();
    /// let recording = chain.record();
    /// chain.call(TransactionRequest::default().input(vec![0x60, 7, 0x5f, 0x55].into()))?;
    ///
    /// let mut stores = Vec::new();
    /// recording.steps(|step| {
    ///     if let ("SSTORE", [.., value, slot]) = (step.name, step.stack) {
    ///         stores.push((*slot, *value));
    ///     }
    /// });
    /// assert_eq!(stores, [(U256::ZERO, U256::from(7))]);
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn record(&self) -> Recording {
        let runs = Arc::<Mutex<Vec<Replay>>>::default();
        let own = runs.clone();
        let hook: Arc<RunHook> = Arc::new(move |replay| own.lock().push(replay.clone()));
        self.node.hooks().add(&hook);
        Recording { runs, _hook: hook }
    }
}

impl Recording {
    /// Shows `hook` each step of what has run since this was last called. Estimates are not among it.
    pub fn steps(&self, mut hook: impl FnMut(&Step<'_>)) {
        let runs = std::mem::take(&mut *self.runs.lock());
        runs.iter().for_each(|replay| show(replay, &mut hook));
    }
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recording").field("runs", &self.runs.lock().len()).finish_non_exhaustive()
    }
}

pub(crate) fn show(replay: &Replay, hook: impl FnMut(&Step<'_>)) {
    let mut hook = Hook(hook);
    // A run that cannot be made has no steps, and its request has had the error.
    replay(&mut |target| _ = target.inspect_steps(&mut hook));
}

impl<F: FnMut(&Step<'_>)> StepInspector for Hook<F> {
    fn step(&mut self, step: &Step<'_>, _: &dyn Fn() -> StepAccount) {
        self.0(step);
    }
}
