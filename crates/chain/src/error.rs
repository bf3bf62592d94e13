use std::io;
use std::sync::Arc;

use alloy_primitives::B256;
use devnode_evm::{CallError, ExecutionError, Invalid};
use devnode_state::FetchError;

use crate::BlockId;

/// An error of a chain operation. Clients match on the start of a message, which is geth's if geth has the error.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ChainError {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error(transparent)]
    Call(CallError),
    #[error("already known: {0} is in the pool")]
    AlreadyKnown(B256),
    #[error("replacement transaction underpriced: nonce {nonce} needs a fee cap of {fee_cap} and a tip of {tip}")]
    Underpriced { nonce: u64, fee_cap: u128, tip: u128 },
    #[error("txpool is full: it holds {0} transactions; mine some, or raise --limits.poolSize")]
    PoolFull(usize),
    #[error("header not found: there is no block {id}, and the latest is {latest}")]
    UnknownBlock { id: BlockId, latest: u64 },
    #[error("pruned history unavailable: block {number} is gone, and the oldest is {oldest}; raise --prune-history")]
    Pruned { number: u64, oldest: u64 },
    #[error(
        "missing trie node: the state of block {number} is pruned, and the oldest is {oldest}; raise --prune-history"
    )]
    PrunedState { number: u64, oldest: u64 },
    #[error("timestamp {timestamp} is too early: the latest block has {latest}")]
    EarlyTimestamp { timestamp: u64, latest: u64 },
    #[error("cannot drop {0}: it is mined")]
    Mined(B256),
    #[error("cannot go back {depth} blocks: only {height} were mined here")]
    TooDeep { depth: u64, height: u64 },

    #[error("cannot mine {count} blocks at once: the limit is {most}; raise --limits.blocksAtOnce")]
    TooManyBlocks { count: u64, most: u64 },
    #[error(transparent)]
    Fetch(#[from] FetchError),
    #[error("nothing was changed, as it could not be stored: {0}")]
    Unsaved(Arc<io::Error>),
    #[error("nothing was changed, as the node is stopping")]
    Closed,
    /// A panic was caught. `transaction` is the one that was executing, if any.
    #[error("internal error: this is a fault in devnode, and the chain is intact")]
    Panicked { transaction: Option<B256> },
    #[error("the blocks of a fork up to its fork point, {0}, cannot be exported: export those after it, with force")]
    ExportOfFork(u64),
    #[error("{0} would pass 2^63")]
    Overflow(&'static str),
    #[error(
        "the chain cannot be replayed from block {number} on: {cause}. Export up to the block before, or with force"
    )]
    Unreplayable { number: u64, cause: String },
}

impl ChainError {
    /// Turns the error for a block that does not exist, or no longer does, into `None`.
    pub fn optional<T>(result: Result<T, Self>) -> Result<Option<T>, Self> {
        match result {
            Err(Self::UnknownBlock { .. } | Self::Pruned { .. }) => Ok(None),
            result => result.map(Some),
        }
    }
}

impl From<ExecutionError> for ChainError {
    fn from(error: ExecutionError) -> Self {
        match error {
            ExecutionError::Invalid(invalid) => Self::Invalid(invalid),
            ExecutionError::Fetch(error) => Self::Fetch(error),
        }
    }
}

impl From<CallError> for ChainError {
    fn from(error: CallError) -> Self {
        match error {
            CallError::Fetch(error) => Self::Fetch(error),
            other => Self::Call(other),
        }
    }
}
