//! Transactions and calls that can be run again and again, even after the chain has moved on or been reverted.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use alloy_primitives::B256;
use devnode_chain::{BlockId, ChainView};
use devnode_evm::trace::{TraceError, TraceTarget};
use devnode_evm::{Block, CallError, TransactionRequest};
use parking_lot::Mutex;

use crate::error::{NodeError, Result};

/// Each keeps a view of the chain alive.
const MAX_LINKED_FAILURES: usize = 256;

#[derive(Clone)]
pub struct Execution {
    pub view: Arc<ChainView>,
    pub kind: ExecutionKind,
}

#[derive(Clone)]
pub enum ExecutionKind {
    Transaction { block: Arc<Block>, index: usize },
    Call { request: Arc<TransactionRequest>, block: BlockId, now: Duration },
}

impl Execution {
    pub fn run<T>(&self, trace: impl FnOnce(TraceTarget<'_, '_>) -> Result<T, TraceError>) -> Result<T> {
        Ok(match &self.kind {
            ExecutionKind::Transaction { block, index } => {
                let mut executor = self.view.executor_for(block, *index)?;
                trace(executor.trace_target(block, *index).ok_or(NodeError::UnknownTransaction(block.hash))?)?
            }
            ExecutionKind::Call { request, block, now } => {
                let mut env = self.view.call_env(*block, *now)?.ignoring_base_fee(true).ignoring_funds(true);
                trace(env.trace_target(request).map_err(CallError::from)?)?
            }
        })
    }

    /// The block whose contracts it is decoded with.
    pub fn block_number(&self) -> u64 {
        match &self.kind {
            ExecutionKind::Transaction { block, .. } => block.number(),
            ExecutionKind::Call { block, .. } => {
                self.view.number(*block).unwrap_or(u64::MAX).min(self.view.head().number())
            }
        }
    }

    /// Whether both are sure to take the same steps.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (
                ExecutionKind::Transaction { block, index },
                ExecutionKind::Transaction { block: other, index: other_index },
            ) => (block.hash, index) == (other.hash, other_index),
            (
                ExecutionKind::Call { request, block, .. },
                ExecutionKind::Call { request: other_request, block: other_block, .. },
            ) => Arc::ptr_eq(&self.view, &other.view) && (request, block) == (other_request, other_block),
            _ => false,
        }
    }
}

/// The latest failures that the log has linked to the debugger. A test that reverts its chain does not break the links.
#[derive(Default)]
pub struct FailureLinks {
    explorer: OnceLock<String>,
    failures: Mutex<VecDeque<(B256, Execution)>>,
}

impl FailureLinks {
    /// From now on there are links, to the explorer at this URL.
    pub fn point_to(&self, explorer: String) {
        self.explorer.get_or_init(|| explorer);
    }

    /// `id` is a transaction's hash, or any other for a call.
    pub fn link(&self, id: B256, execution: Execution) -> Option<String> {
        let explorer = self.explorer.get()?;
        let mut failures = self.failures.lock();
        failures.truncate(MAX_LINKED_FAILURES - 1);
        failures.push_front((id, execution));
        Some(format!("{explorer}/#/debug/{id}"))
    }

    pub(crate) fn find(&self, id: B256) -> Option<Execution> {
        self.failures.lock().iter().find(|(known, _)| *known == id).map(|(_, execution)| execution.clone())
    }
}
