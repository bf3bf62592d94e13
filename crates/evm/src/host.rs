//! What a run takes from the node that runs it, and not from its block.

use std::sync::Arc;
use std::time::Duration;

use alloy_primitives::B256;
use alloy_primitives::map::AddressMap;

use crate::CustomPrecompile;

pub trait Host {
    /// Answers `BLOCKHASH`.
    fn block_hash(&self, number: u64) -> Option<B256>;

    fn runtime(&self) -> &Runtime;
}

/// It holds for old blocks too, and is not stored with them.
#[derive(Clone)]
pub struct Runtime {
    /// The longest that one run may take.
    pub time_limit: Duration,
    pub precompiles: Arc<AddressMap<CustomPrecompile>>,
}

impl Default for Runtime {
    fn default() -> Self {
        Self { time_limit: Duration::from_secs(30), precompiles: Arc::default() }
    }
}
