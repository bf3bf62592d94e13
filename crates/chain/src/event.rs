use std::sync::Arc;

use devnode_evm::{Block, Invalid, Transaction};

use crate::{ChainError, ChainView};

#[derive(Clone)]
pub enum ChainEvent {
    /// A transaction was accepted into the pool. `waits` is false if the same change also mined it.
    Pooled {
        tx: Arc<Transaction>,
        waits: bool,
    },
    /// A pooled transaction can no longer run.
    Dropped {
        tx: Arc<Transaction>,
        cause: Invalid,
    },
    Mined(Arc<Block>),
    /// The empty blocks from `first` to `last` were added as a span, without being executed one by one.
    Spanned {
        first: u64,
        last: u64,
    },
    /// A reorg or a rollback removed this block. Removed blocks are reported newest first.
    Removed(Arc<Block>),
    /// Comes before each `Reverted`, with the view that is no longer current.
    Replaced(Arc<ChainView>),
    /// A revert, a reset or a loaded dump made block `head` the latest.
    Reverted {
        head: u64,
    },
    /// The last event of every committed change, whatever it changed. Taking a snapshot emits it too.
    Published,
    /// The timer thread failed to mine a block, and there is no request to return the error to.
    MiningFailed(ChainError),
}

/// Receives each event in order, after its change has been published. It is called under the writer's lock, and so must
/// not block or write to the chain.
pub trait ChainListener: Send + Sync {
    fn on_event(&self, event: &ChainEvent, view: &Arc<ChainView>);
}
