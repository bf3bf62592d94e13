use std::sync::Arc;

use devnode_evm::{Block, Invalid, Transaction};

use crate::{ChainError, ChainView};

#[derive(Clone)]
pub enum ChainEvent {
    /// A transaction was accepted. `waits` is false if the same step mines it.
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
    /// Empty blocks were added as a span.
    Spanned {
        first: u64,
        last: u64,
    },
    /// A reorg took this block off the chain. The newest comes first.
    Removed(Arc<Block>),
    /// A revert or a reset made this block the latest.
    Reverted {
        head: u64,
    },
    /// The last event of every step, whatever it changed. Taking a snapshot is a step too.
    Published,
    /// A block that nobody asked for could not be mined.
    Stalled(ChainError),
}

/// Hears each event in order, once its change can be read. It runs under the writer's lock, and so must not wait or
/// write to the chain.
pub trait ChainListener: Send + Sync {
    fn on_event(&self, event: &ChainEvent, view: &Arc<ChainView>);
}
