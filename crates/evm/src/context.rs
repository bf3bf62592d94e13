//! What a run takes from the node that runs it, and not from its block.

use std::sync::Arc;
use std::time::Duration;

use alloy_primitives::B256;
use alloy_primitives::map::AddressMap;
use devnode_state::FetchError;

use crate::CustomPrecompile;

/// The part of a run's surroundings that neither its header nor its state holds.
#[derive(Clone, Copy)]
pub struct ExecutionContext<'a> {
    pub block_hashes: &'a dyn BlockHashProvider,
    pub runtime: &'a Runtime,
}

/// Answers the `BLOCKHASH` opcode.
pub trait BlockHashProvider {
    fn block_hash(&self, number: u64) -> Result<Option<B256>, FetchError>;
}

/// Settings of the node that apply to every run. They apply to old blocks too, and are not stored with them.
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
