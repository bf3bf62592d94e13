//! Runs a transaction or a call again, with an inspector.

mod follow;
mod stepping;
mod steps;
mod transfers;

use alloy_primitives::B256;
use alloy_primitives::map::HashSet;
use alloy_rpc_types_trace::geth::{GethDebugTracingOptions, GethTrace};
use alloy_rpc_types_trace::otterscan::InternalOperation;
use alloy_rpc_types_trace::parity::{TraceResults, TraceType};
use revm::context::TxEnv;
use revm_inspectors::otterscan::InternalOperationsInspector;
use revm_inspectors::tracing::{
    DebugInspector, DebugInspectorError, TraceLimitBehavior, TraceLimits, TracingInspector, TracingInspectorConfig,
    TransactionContext,
};

use crate::machine::Machine;
use crate::{Block, Invalid, Outcome, Request, Runner, Site, Transaction};

pub use follow::Follower;
use follow::Following;
use stepping::Stepping;
pub use stepping::{Step, StepAccount, Stepper};
use steps::StepWriter;
pub use steps::{StepFormat, StepOptions, write_quantity};
pub(crate) use transfers::TransferLogs;

/// Something that is ready to run. Tracing it also applies it, so that the next one runs after it.
pub struct Subject<'m, 'a> {
    machine: &'m mut Machine<'a>,
    tx: TxEnv,
    /// The block's hash, the index in it, and the hash of a mined transaction.
    place: Option<(B256, usize, B256)>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum TraceError {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error(
        "the trace is larger than the limit of {0} bytes: shrink it with disableMemory, disableStack, disableStorage or \
         limit, use the callTracer, or raise --limits.replySize"
    )]
    TooLarge(usize),
    #[error("{0}")]
    Tracer(String),
}

impl<'a> Runner<'a> {
    /// The transaction at `index` of the block that this runner replays, if there is one.
    pub fn subject(&mut self, block: &Block, index: usize) -> Option<Subject<'_, 'a>> {
        let tx = block.transactions.get(index)?;
        Some(Subject {
            tx: tx.env(&block.spec),
            machine: &mut self.machine,
            place: Some((block.hash, index, tx.hash())),
        })
    }
}

impl<'a> Site<'a> {
    pub fn subject(&mut self, request: &Request) -> Result<Subject<'_, 'a>, Invalid> {
        Ok(Subject { tx: self.prepare(request)?, machine: &mut self.machine, place: None })
    }

    /// Unlike a call, a signed transaction must have the right nonce.
    pub fn signed_subject(&mut self, tx: &Transaction) -> Result<Subject<'_, 'a>, Invalid> {
        tx.validate(&self.machine.spec, &self.header)?;
        self.machine.cfg_mut().disable_nonce_check = false;
        Ok(Subject { tx: tx.env(&self.machine.spec), machine: &mut self.machine, place: None })
    }
}

impl Subject<'_, '_> {
    /// Appends the struct logs to `out` as JSON, unless that would grow it past `limit` bytes.
    pub fn steps(self, options: &StepOptions, out: &mut Vec<u8>, limit: usize) -> Result<(), TraceError> {
        let mut writer = StepWriter::new(options, out, limit);
        let run = self.machine.inspect(&self.tx, &mut writer)?;
        writer.finish(&self.machine.commit(run))
    }

    /// The result of one of geth's named tracers.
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
        let run = self.machine.inspect(&self.tx, &mut inspector)?;
        if recorder(&mut inspector).is_some_and(|inner| inner.limit_exceeded()) {
            return Err(TraceError::TooLarge(limit));
        }
        let place = self.place.map(|(block, index, hash)| {
            TransactionContext::default().with_block_hash(block).with_tx_index(index).with_tx_hash(hash)
        });
        let trace =
            inspector.get_result(place, &self.tx, self.machine.block(), &run.revm, &mut self.machine.db().clone());
        self.machine.commit(run);
        trace.map_err(|error| TraceError::Tracer(error.to_string()))
    }

    pub fn parity(self, types: &HashSet<TraceType>, limit: usize) -> Result<TraceResults, TraceError> {
        let mut inspector = bounded(TracingInspector::new(TracingInspectorConfig::from_parity_config(types)), limit);
        let run = self.machine.inspect(&self.tx, &mut inspector)?;
        if inspector.limit_exceeded() {
            return Err(TraceError::TooLarge(limit));
        }
        let Ok(results) =
            inspector.into_parity_builder().into_trace_results_with_state(&run.revm, types, self.machine.db());
        self.machine.commit(run);
        Ok(results)
    }

    /// The transfers, creations and self-destructs below the top frame.
    pub fn internal_operations(self) -> Result<Vec<InternalOperation>, TraceError> {
        let mut inspector = InternalOperationsInspector::default();
        let run = self.machine.inspect(&self.tx, &mut inspector)?;
        self.machine.commit(run);
        Ok(inspector.into_operations())
    }

    pub fn follow(self, follower: &mut dyn Follower) -> Result<Outcome, TraceError> {
        let run = self.machine.inspect(&self.tx, &mut Following(follower))?;
        Ok(self.machine.commit(run))
    }

    pub fn step_through(self, stepper: &mut dyn Stepper) -> Result<(), TraceError> {
        let mut inspector = Stepping::new(stepper, self.machine.cfg());
        let run = self.machine.inspect(&self.tx, &mut inspector)?;
        self.machine.commit(run);
        Ok(())
    }

    /// The place of the last opcode that runs.
    pub fn last_program_counter(self) -> Result<usize, TraceError> {
        let mut last = LastStep(0);
        self.follow(&mut last).map(|_| last.0)
    }
}

fn bounded(inspector: TracingInspector, limit: usize) -> TracingInspector {
    // What is recorded doubles in size as hex.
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

impl Follower for LastStep {
    fn step(&mut self, pc: usize, _: u8) {
        self.0 = pc;
    }
}
