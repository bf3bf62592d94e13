//! The chain that a fork continues from.

use std::any::Any;
use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_primitives::B256;
use devnode_evm::Block;
use devnode_state::{AccountChange, FetchError, State};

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

/// What one of upstream's transactions found, by upstream's own trace of it.
pub struct Prestate {
    /// The accounts and slots that it touches, as they were before it.
    pub accounts: Vec<AccountChange>,
    /// The index in the block of its first log.
    pub first_log: u64,
}

/// Read access to the forked chain up to the fork point. Later blocks are treated as nonexistent.
pub trait Upstream: Any + Send + Sync {
    fn point(&self) -> ForkPoint;
    /// Returns upstream's address for display, without any API key that its URL holds.
    fn name(&self) -> String;
    /// Whether the chain's hardforks are in a table, and not guessed from its headers.
    fn has_known_rules(&self) -> bool;
    /// Whether local calls and state are sent to upstream, to learn what they will read.
    fn sees_local_calls(&self) -> bool;
    /// Notes the hash of a block or a transaction that was made here, which upstream need not be asked about once it is gone.
    fn note_local(&self, hash: B256);
    fn block_number(&self, hash: B256) -> Result<Option<u64>, FetchError>;
    /// Returns a block without its receipts. It has its transactions only if `with_transactions` is set.
    fn block(&self, number: u64, with_transactions: bool) -> Result<Option<Arc<Block>>, FetchError>;
    /// For a fork at a transaction, returns the block after the fork block, cut off after that transaction.
    fn partial_block(&self) -> Result<Option<Block>, FetchError>;
    /// Returns `None` if upstream offers no such trace of the transaction, which is in block `number`.
    fn prestate(&self, hash: B256, number: u64) -> Option<Prestate>;
    /// Returns the number of a transaction's block, and its index in that block.
    fn transaction_position(&self, hash: B256) -> Result<Option<(u64, usize)>, FetchError>;
    fn logs(&self, filter: &LogFilter, range: RangeInclusive<u64>) -> Result<Vec<UpstreamLog>, FetchError>;
    /// Returns the state after block `number`. Calls with the same number share one remote, and so share its cache.
    fn state_after(&self, number: u64) -> State;
}
