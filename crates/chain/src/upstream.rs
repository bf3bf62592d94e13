//! The chain that a fork continues from.

use std::any::Any;
use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_primitives::B256;
use devnode_evm::Block;
use devnode_state::{FetchError, State};

use crate::LogFilter;

/// The last block that a fork shares with upstream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ForkPoint {
    pub chain_id: u64,
    pub number: u64,
    pub hash: B256,
}

/// A log from before the fork point, as the JSON text that upstream sent. It is passed on unparsed, so that it keeps
/// any fields that are specific to upstream's chain.
pub struct UpstreamLog(pub String);

/// Read access to the forked chain up to the fork point. Later blocks are treated as nonexistent.
pub trait Upstream: Any + Send + Sync {
    fn point(&self) -> ForkPoint;
    /// Returns upstream's address for display, without any API key that its URL holds.
    fn name(&self) -> String;
    fn block_number(&self, hash: B256) -> Result<Option<u64>, FetchError>;
    /// Returns a block without its receipts. It has its transactions only if `with_transactions` is set.
    fn block(&self, number: u64, with_transactions: bool) -> Result<Option<Arc<Block>>, FetchError>;
    /// Returns the number of a transaction's block, and its index in that block.
    fn transaction_position(&self, hash: B256) -> Result<Option<(u64, usize)>, FetchError>;
    fn logs(&self, filter: &LogFilter, range: RangeInclusive<u64>) -> Result<Vec<UpstreamLog>, FetchError>;
    /// Returns the state after block `number`. Calls with the same number share one remote, and so share its cache.
    fn state_after(&self, number: u64) -> State;
}
