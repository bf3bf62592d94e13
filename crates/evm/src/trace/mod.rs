//! Tracing: executes a transaction or a call with an inspector.

mod frames;
mod stepping;
mod steps;
mod transfers;

use alloy_primitives::B256;
use alloy_primitives::map::HashSet;
use alloy_rpc_types_trace::geth::{GethDebugTracingOptions, GethTrace};
use alloy_rpc_types_trace::otterscan::InternalOperation;
use alloy_rpc_types_trace::parity::{TraceResults, TraceType};
use devnode_state::FetchError;
use revm::context::TxEnv;
use revm_inspectors::otterscan::InternalOperationsInspector;
use revm_inspectors::tracing::{
    DebugInspector, DebugInspectorError, TraceLimitBehavior, TraceLimits, TracingInspector, TracingInspectorConfig,
    TransactionContext,
};

use crate::database::DatabaseError;
use crate::evm::BlockEvm;
use crate::{Block, BlockExecutor, CallEnv, ExecutionError, Invalid, Outcome, Transaction, TransactionRequest};

pub use frames::FrameInspector;
use frames::FrameInspectorAdapter;
use stepping::StepInspectorAdapter;
pub use stepping::{Step, StepAccount, StepInspector};
use steps::StructLogger;
pub use steps::{StepFormat, StepOptions, write_quantity};
pub(crate) use transfers::TransferLogs;

/// A transaction or call that is ready to be traced. Tracing commits its state changes to the executor or call
/// environment that it came from, so that the next target sees them.
pub struct TraceTarget<'m, 'a> {
    evm: &'m mut BlockEvm<'a>,
    tx: TxEnv,
    /// The block hash, transaction index and transaction hash, if the target is a mined transaction.
    place: Option<(B256, usize, B256)>,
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
        Some(TraceTarget { tx: tx.env(&block.spec), evm: &mut self.evm, place: Some((block.hash, index, tx.hash())) })
    }
}

impl<'a> CallEnv<'a> {
    pub fn trace_target(&mut self, request: &TransactionRequest) -> Result<TraceTarget<'_, 'a>, ExecutionError> {
        Ok(TraceTarget { tx: self.prepare(request)?, evm: &mut self.evm, place: None })
    }

    /// Prepares to trace a signed transaction. Its nonce is checked, unlike that of a call.
    pub fn signed_trace_target(&mut self, tx: &Transaction) -> Result<TraceTarget<'_, 'a>, Invalid> {
        tx.validate(&self.evm.spec, &self.header)?;
        self.evm.cfg_mut().disable_nonce_check = false;
        Ok(TraceTarget { tx: tx.env(&self.evm.spec), evm: &mut self.evm, place: None })
    }
}

impl TraceTarget<'_, '_> {
    /// Appends the struct logs to `out` as JSON, unless that would grow it past `limit` bytes.
    pub fn steps(self, options: &StepOptions, out: &mut Vec<u8>, limit: usize) -> Result<(), TraceError> {
        let mut writer = StructLogger::new(options, out, limit);
        let run = self.evm.inspect(&self.tx, &mut writer)?;
        writer.finish(&self.evm.commit(run)?)
    }

    /// Runs one of geth's built-in tracers, such as `callTracer`.
    pub fn geth(self, options: GethDebugTracingOptions, limit: usize) -> Result<GethTrace, TraceError> {
        let mut inspector = DebugInspector::new(options).map_err(|error| match error {
            DebugInspectorError::InvalidTracerConfig => TraceError::Tracer("invalid tracerConfig for this tracer".into()),
            DebugInspectorError::JsTracerNotEnabled | DebugInspectorError::UnsupportedTracer => TraceError::Tracer(
                "unknown tracer: choose callTracer, flatCallTracer, prestateTracer, 4byteTracer, noopTracer or muxTracer"
                    .into(),
            ),
            other => TraceError::Tracer(other.to_string()),
        })?;
        recorder(&mut inspector).into_iter().for_each(|inner| *inner = bounded(std::mem::take(inner), limit));
        let run = self.evm.inspect(&self.tx, &mut inspector)?;
        if recorder(&mut inspector).is_some_and(|inner| inner.limit_exceeded()) {
            return Err(TraceError::TooLarge(limit));
        }
        let place = self.place.map(|(block, index, hash)| {
            TransactionContext::default().with_block_hash(block).with_tx_index(index).with_tx_hash(hash)
        });
        let trace = inspector.get_result(place, &self.tx, self.evm.block(), &run.revm, &mut self.evm.db().clone());
        self.evm.commit(run)?;
        trace.map_err(|error| match error {
            DebugInspectorError::Database(DatabaseError(error)) => error.into(),
            other => TraceError::Tracer(other.to_string()),
        })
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

fn recorder(inspector: &mut DebugInspector) -> Option<&mut TracingInspector> {
    match inspector {
        DebugInspector::CallTracer(inner, _)
        | DebugInspector::PreStateTracer(inner, _)
        | DebugInspector::FlatCallTracer(inner)
        | DebugInspector::Erc7562Tracer(inner, _) => Some(inner),
        _ => None,
    }
}

struct LastStep(usize);

impl FrameInspector for LastStep {
    fn step(&mut self, pc: usize, _: u8) {
        self.0 = pc;
    }
}
