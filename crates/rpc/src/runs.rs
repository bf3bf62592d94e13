//! Lets the program around the node follow sends, calls and traces step by step.
//!
//! The run that counts is never watched. A hook gets the means to make it again, so it sees no estimate, rehearsal or
//! draft that was thrown away, and without a hook nothing is spent.

use std::ops::Range;
use std::sync::{Arc, Weak};

use devnode_chain::{ChainView, Event, Listener};
use devnode_evm::Block;
use devnode_evm::trace::TraceTarget;
use parking_lot::RwLock;

use crate::Node;

/// Hands over each transaction or call of a run, in order. It can be kept, and used on any thread.
pub type Rerun = Arc<dyn Fn(&mut dyn FnMut(TraceTarget<'_, '_>)) + Send + Sync>;
/// For a mined block it runs under the writer's lock.
pub type RunHook = dyn Fn(&Rerun) + Send + Sync;

#[derive(Default)]
pub(crate) struct Runs(RwLock<Vec<Weak<RunHook>>>);

impl Node {
    /// The hook is called for as long as the caller keeps it.
    pub fn follow_runs(&self, hook: &Arc<RunHook>) {
        let mut hooks = self.runs.0.write();
        hooks.retain(|hook| hook.strong_count() > 0);
        hooks.push(Arc::downgrade(hook));
    }
}

impl Runs {
    pub(crate) fn inherit(&self, parent: &Self) {
        self.0.write().clone_from(&parent.0.read());
    }

    pub(crate) fn tell(&self, rerun: impl FnOnce() -> Rerun) {
        let hooks: Vec<_> = self.0.read().iter().filter_map(Weak::upgrade).collect();
        if !hooks.is_empty() {
            let rerun = rerun();
            hooks.iter().for_each(|hook| hook(&rerun));
        }
    }
}

impl Listener for Runs {
    fn on_event(&self, event: &Event, view: &Arc<ChainView>) {
        if let Event::Mined(block) = event
            && !block.transactions.is_empty()
        {
            self.tell(|| of_block(view, block, 0..block.transactions.len()));
        }
    }
}

pub(crate) fn of_block(view: &Arc<ChainView>, block: &Arc<Block>, indexes: Range<usize>) -> Rerun {
    let (view, block) = (view.clone(), block.clone());
    Arc::new(move |each| {
        let Ok(mut executor) = view.replay(&block, indexes.start) else { return };
        indexes.clone().for_each(|index| executor.trace_target(&block, index).into_iter().for_each(&mut *each));
    })
}
