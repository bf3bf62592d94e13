//! The chain that a fork goes on from.

use std::any::Any;
use std::sync::Arc;

use alloy_primitives::B256;
use devnode_evm::Block;
use devnode_state::State;

/// The last block that a fork shares with upstream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ForkPoint {
    pub chain_id: u64,
    pub number: u64,
    pub hash: B256,
}

/// Blocks after the fork point do not exist. A failure is noted as [`devnode_state::noting_failure`] does.
pub trait Upstream: Any + Send + Sync {
    fn point(&self) -> ForkPoint;

    /// Where it is, without any key.
    fn name(&self) -> String;

    fn number_of(&self, hash: B256) -> Option<u64>;

    /// A block without receipts, and unless it is `replayable` without transactions too.
    fn block(&self, number: u64, replayable: bool) -> Option<Arc<Block>>;

    /// The block's number and the index in it.
    fn place_of(&self, transaction: B256) -> Option<(u64, usize)>;

    /// Each call for the fork point gives a state over the same remote.
    fn state_after(&self, number: u64) -> State;
}
