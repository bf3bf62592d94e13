//! The inputs to execution that come from the node, not from the block.

use std::sync::Arc;
use std::time::Duration;

use alloy_primitives::B256;
use alloy_primitives::map::AddressMap;
use devnode_state::FetchError;

use crate::CustomPrecompile;

/// What execution needs besides a header and a state: earlier block hashes and the node's settings.
#[derive(Clone, Copy)]
pub struct ExecutionContext<'a> {
    pub block_hashes: &'a dyn BlockHashProvider,
    pub runtime: &'a Runtime,
}

/// Supplies block hashes to the `BLOCKHASH` opcode.
pub trait BlockHashProvider {
    fn block_hash(&self, number: u64) -> Result<Option<B256>, FetchError>;
}

/// Node settings that apply to every execution, including replays of old blocks. They are not stored with blocks.
#[derive(Clone)]
pub struct Runtime {
    /// The longest that one execution may take.
    pub time_limit: Duration,
    /// Whether revm runs every instruction itself.
    pub is_plain_revm: bool,
    pub precompiles: Arc<AddressMap<CustomPrecompile>>,
}

impl Default for Runtime {
    fn default() -> Self {
        Self { time_limit: Duration::from_secs(30), is_plain_revm: false, precompiles: Arc::default() }
    }
}
