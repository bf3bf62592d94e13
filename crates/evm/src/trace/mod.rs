//! Tracing: executes a transaction or a call with an inspector.

mod attempt;
mod frames;
mod geth;
mod live_state;
mod refunds;
mod stepping;
mod steps;
mod transfers;

use std::time::Duration;

use alloy_primitives::B256;
use alloy_primitives::map::HashSet;

use alloy_rpc_types_trace::otterscan::InternalOperation;
use alloy_rpc_types_trace::parity::{TraceResults, TraceType};
use devnode_state::{FetchError, State};

use revm_inspectors::otterscan::InternalOperationsInspector;
use revm_inspectors::tracing::{TraceLimitBehavior, TraceLimits, TracingInspector, TracingInspectorConfig};

use crate::database::DatabaseError;
use crate::evm::BlockEvm;
use crate::kind::TxInput;
use crate::{
    Block, BlockExecutor, CallEnv, Deadline, ExecutionError, Invalid, Outcome, Transaction, TransactionRequest,
};

use frames::FrameInspectorAdapter;
pub use frames::{Ending, FrameEntry, FrameExit, FrameInspector, FrameStep, opcode_name};
pub use geth::Tracer;
use refunds::RefundCounter;
use stepping::StepInspectorAdapter;
pub use stepping::{Step, StepAccount, StepInspector};
use steps::StructLogger;
pub use steps::{StepFormat, StepOptions, write_quantity};
pub(crate) use transfers::TransferLogs;

/// A transaction or call that is ready to be traced. Tracing commits its state changes to the executor or call
/// environment that it came from, so that the next target sees them.
pub struct TraceTarget<'m, 'a> {
    evm: &'m mut BlockEvm<'a>,
    tx: TxInput,
    /// It is `None` for a call.
    position: Option<TransactionPosition>,
    deadline: Deadline,
    /// The index that a tracer gives the first log.
    first_log: u64,
}

/// Where a mined transaction is.
#[derive(Clone, Copy)]
struct TransactionPosition {
    block_hash: B256,
    block_number: u64,
    index: usize,
    hash: B256,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum TraceError {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error(transparent)]
    Fetch(#[from] FetchError),
    #[error(
        "the trace is larger than the limit of {0} bytes: shrink it with disableMemory, disableStack, disableStorage or \
         limit, use the callTracer, or raise --limits.replySize"
    )]
    TooLarge(usize),
    #[error("{0}")]
    Tracer(String),
}

impl From<ExecutionError> for TraceError {
    fn from(error: ExecutionError) -> Self {
        match error {
            ExecutionError::Invalid(invalid) => Self::Invalid(invalid),
            ExecutionError::Fetch(error) => Self::Fetch(error),
        }
    }
}

impl<'a> BlockExecutor<'a> {
    /// Prepares to trace the transaction at `index` of `block`, if there is one. This executor must have replayed the
    /// transactions before it.
    pub fn trace_target(&mut self, block: &Block, index: usize) -> Option<TraceTarget<'_, 'a>> {
        let tx = block.transactions.get(index)?;
        let position =
            TransactionPosition { block_hash: block.hash, block_number: block.number(), index, hash: tx.hash() };
        Some(TraceTarget::new(tx.env(&block.spec), &mut self.evm, Some(position)))
    }
}

impl<'a> CallEnv<'a> {
    pub fn trace_target(&mut self, request: &TransactionRequest) -> Result<TraceTarget<'_, 'a>, ExecutionError> {
        Ok(TraceTarget::new(self.prepare(request)?, &mut self.evm, None))
    }

    /// Prepares to trace a signed transaction. Its nonce is checked, unlike that of a call.
    pub fn signed_trace_target(&mut self, tx: &Transaction) -> Result<TraceTarget<'_, 'a>, Invalid> {
        tx.validate(&self.evm.spec, &self.header)?;
        self.evm.cfg_mut().disable_nonce_check = false;
        Ok(TraceTarget::new(tx.env(&self.evm.spec), &mut self.evm, None))
    }
}

impl<'m, 'a> TraceTarget<'m, 'a> {
    fn new(tx: TxInput, evm: &'m mut BlockEvm<'a>, position: Option<TransactionPosition>) -> Self {
        Self { deadline: Deadline::start(evm.db().context.runtime), first_log: evm.log_count, evm, tx, position }
    }

    /// The state before the transaction.
    pub fn state(&self) -> &State {
        self.evm.state()
    }

    pub fn gas_limit(&self) -> u64 {
        self.tx.gas_limit
    }

    /// Sets whether a tracer counts logs within the transaction, and not within the block as geth does.
    pub fn counting_logs_from_zero(self, on: bool) -> Self {
        Self { first_log: if on { 0 } else { self.first_log }, ..self }
    }

    /// Lowers the time limit of struct logs and of geth's tracers. It cannot raise the node's own limit.
    pub fn with_timeout(self, timeout: Option<Duration>) -> Self {
        Self { deadline: self.deadline.at_most(timeout.unwrap_or(Duration::MAX)), ..self }
    }

    /// Appends the struct logs to `out` as JSON, unless that would grow it past `limit` bytes.
    pub fn steps(self, options: &StepOptions, out: &mut Vec<u8>, limit: usize) -> Result<(), TraceError> {
        let mut writer = StructLogger::new(options, RefundCounter::new(&self)?, out, limit);
        let run = self.evm.inspect_until(self.deadline, &self.tx, &mut writer)?;
        writer.finish(&self.evm.commit(run)?)
    }

    pub fn parity(self, types: &HashSet<TraceType>, limit: usize) -> Result<TraceResults, TraceError> {
        let mut inspector = bounded(TracingInspector::new(TracingInspectorConfig::from_parity_config(types)), limit);
        let run = self.evm.inspect(&self.tx, &mut inspector)?;
        if inspector.limit_exceeded() {
            return Err(TraceError::TooLarge(limit));
        }
        let results = inspector
            .into_parity_builder()
            .into_trace_results_with_state(&run.revm, types, self.evm.db())
            .map_err(|DatabaseError(error)| error)?;
        self.evm.commit(run)?;
        Ok(results)
    }

    /// Returns the transfers, creations and self-destructs inside the top-level call, in Otterscan's format.
    pub fn internal_operations(self) -> Result<Vec<InternalOperation>, TraceError> {
        let mut inspector = InternalOperationsInspector::default();
        let run = self.evm.inspect(&self.tx, &mut inspector)?;
        self.evm.commit(run)?;
        Ok(inspector.into_operations())
    }

    pub fn inspect_frames(self, inspector: &mut dyn FrameInspector) -> Result<Outcome, TraceError> {
        let run = self.evm.inspect(&self.tx, &mut FrameInspectorAdapter(inspector))?;
        Ok(self.evm.commit(run)?)
    }

    pub fn inspect_steps(self, inspector: &mut dyn StepInspector) -> Result<(), TraceError> {
        let mut inspector = StepInspectorAdapter::new(inspector, self.evm.cfg());
        let run = self.evm.inspect(&self.tx, &mut inspector)?;
        self.evm.commit(run)?;
        Ok(())
    }

    /// Returns the program counter of the last opcode executed.
    pub fn last_program_counter(self) -> Result<usize, TraceError> {
        let mut last = LastStep(0);
        self.inspect_frames(&mut last).map(|_| last.0)
    }
}

fn bounded(inspector: TracingInspector, limit: usize) -> TracingInspector {
    // Recorded bytes double in size when encoded as hex, so the recording gets half of the reply's limit.
    inspector.with_limits(
        TraceLimits::default().set_max_recorded_bytes(Some(limit / 2)).set_behavior(TraceLimitBehavior::Halt),
    )
}

struct LastStep(usize);

impl FrameInspector for LastStep {
    fn step(&mut self, step: &FrameStep<'_, '_>) {
        self.0 = step.pc;
    }
}
