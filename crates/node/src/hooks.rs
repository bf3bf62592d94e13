//! Lets the program that embeds the node inspect transactions, calls and traces step by step.
//!
//! Mining and calls run without an inspector. A hook gets a [`Replay`], which executes the transactions or the call a
//! second time. So a hook sees no gas estimate, dry run or discarded block, and a node without hooks pays nothing for
//! them.

use std::ops::Range;
use std::sync::{Arc, OnceLock, Weak};

use alloy_primitives::Bytes;
use devnode_chain::{ChainEvent, ChainListener, ChainView};
use devnode_evm::Block;
use devnode_evm::trace::TraceTarget;
use parking_lot::RwLock;

/// Prepares each transaction or call for re-execution, in order, and passes it to the given function. A replay can be
/// kept for later, and used on any thread.
pub type Replay = Arc<dyn Fn(&mut dyn FnMut(TraceTarget<'_, '_>)) + Send + Sync>;
/// A callback that gets a [`Replay`] of each execution. For a mined block, it is called under the writer's lock.
pub type RunHook = dyn Fn(&Replay) + Send + Sync;

/// A callback that gets the calldata of the `console.log` calls of a mined transaction, a call or a failed estimate.
type ConsoleHook = Box<dyn Fn(&[Bytes]) + Send + Sync>;

#[derive(Default)]
pub struct RunHooks {
    runs: RwLock<Vec<Weak<RunHook>>>,
    console: OnceLock<ConsoleHook>,
}

impl RunHooks {
    /// Adds a hook. Only a weak reference is kept, so the hook is removed when the caller drops it.
    pub fn add(&self, hook: &Arc<RunHook>) {
        let mut hooks = self.runs.write();
        hooks.retain(|hook| hook.strong_count() > 0);
        hooks.push(Arc::downgrade(hook));
    }

    /// Sets the node's one console hook, unless it has one. The hook needs no second execution, and must not block.
    pub fn set_console(&self, hook: impl Fn(&[Bytes]) + Send + Sync + 'static) {
        self.console.get_or_init(|| Box::new(hook));
    }

    pub(crate) fn emit_console(&self, inputs: &[Bytes]) {
        if let Some(hook) = self.console.get().filter(|_| !inputs.is_empty()) {
            hook(inputs);
        }
    }

    /// Replaces these hooks with those that `other` has now.
    pub fn copy_from(&self, other: &Self) {
        self.runs.write().clone_from(&other.runs.read());
    }

    pub(crate) fn emit(&self, replay: impl FnOnce() -> Replay) {
        let hooks: Vec<_> = self.runs.read().iter().filter_map(Weak::upgrade).collect();
        if !hooks.is_empty() {
            let replay = replay();
            hooks.iter().for_each(|hook| hook(&replay));
        }
    }

    /// Emits the transactions of `block` at `indexes`.
    pub(crate) fn emit_transactions(&self, view: &Arc<ChainView>, block: &Arc<Block>, indexes: Range<usize>) {
        self.emit(|| replay_of_transactions(view, block, indexes));
    }
}

pub(crate) fn replay_of_transactions(view: &Arc<ChainView>, block: &Arc<Block>, indexes: Range<usize>) -> Replay {
    let (view, block) = (view.clone(), block.clone());
    Arc::new(move |visit| {
        let Ok(mut executor) = view.replay(&block, indexes.start) else { return };
        for index in indexes.clone() {
            executor.trace_target(&block, index).into_iter().for_each(&mut *visit);
        }
    })
}

impl ChainListener for RunHooks {
    fn on_event(&self, event: &ChainEvent, view: &Arc<ChainView>) {
        if let ChainEvent::Mined(block) = event
            && !block.transactions.is_empty()
        {
            block.receipts.iter().for_each(|receipt| self.emit_console(&receipt.console));
            self.emit_transactions(view, block, 0..block.transactions.len());
        }
    }
}
