//! The step debugger and the gas profile, for a transaction or a call.

use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::B256;
use devnode_chain::BlockId;
use devnode_contracts::{ContractIndex, DecodedCall, DecodedError, Decoder};
use devnode_debugger::{Breakpoint, Motion, Recording, StepState, Stop};
use devnode_evm::TransactionRequest;
use devnode_profiler::GasProfile;

use crate::api::fill::check_fee_fields;
use crate::api::sources::SourceApi;
use crate::api::traces::TraceApi;
use crate::error::{NodeError, Result};
use crate::executions::{Execution, ExecutionKind};
use crate::node::Node;
use crate::recordings::Recorded;

pub struct DebugApi<'a> {
    node: &'a Node,
    execution: Execution,
}

pub enum DebugTarget {
    /// A transaction's hash, or the id of a call that the log has linked to.
    Id(B256),
    Call(Box<TransactionRequest>, BlockId),
}

impl<'a> DebugApi<'a> {
    pub fn new(node: &'a Node, target: DebugTarget) -> Result<Self> {
        let traces = TraceApi::new(node);
        let on_this_chain = |kind| Execution { view: traces.view.clone(), kind };
        let execution = match target {
            DebugTarget::Id(id) => {
                match node
                    .config()
                    .failure_links
                    .find(id)
                    .filter(|_| !matches!(traces.view.transaction(id), Ok(Some(_))))
                {
                    Some(linked) => linked,
                    None => traces
                        .mined_transaction(id)
                        .map(|(block, index)| on_this_chain(ExecutionKind::Transaction { block, index }))?,
                }
            }
            DebugTarget::Call(request, block) => {
                check_fee_fields(&request)?;
                on_this_chain(ExecutionKind::Call { request: request.into(), block, now: traces.now })
            }
        };
        Ok(Self { node, execution })
    }

    /// Like [`Self::recorded`], but with the latest builds, and with the call and its error decoded.
    pub fn open(&self) -> Result<(Arc<Recorded>, DecodedCall, Option<DecodedError>)> {
        let builds = SourceApi(self.node).builds_for(&self.execution)?;
        let known = self.node.config().recordings.find(&self.execution).filter(|it| Arc::ptr_eq(&it.builds, &builds));
        let recorded = known.map_or_else(|| self.record(builds), Ok)?;
        let (to, input) = match &self.execution.kind {
            ExecutionKind::Transaction { block, index } => {
                (block.transactions[*index].to(), block.transactions[*index].input())
            }
            ExecutionKind::Call { request, .. } => (request.to, &request.input),
        };
        let (call, error) = self.decoder(&recorded.builds).run(|decoder| {
            (decoder.call(to, input), recorded.outcome.result.as_ref().err().map(|failure| decoder.failure(failure)))
        })?;
        Ok((recorded, call, error))
    }

    /// A recording keeps the builds that it was made with, so that its source ids hold while the user steps.
    pub fn recorded(&self) -> Result<Arc<Recorded>> {
        let known = self.node.config().recordings.find(&self.execution);
        known.map_or_else(|| self.record(SourceApi(self.node).builds_for(&self.execution)?), Ok)
    }

    pub fn travel(&self, from: usize, motion: Motion, backwards: bool, breakpoints: &[Breakpoint]) -> Result<Stop> {
        Ok(self.with_step(from)?.recording.travel(from, motion, backwards, breakpoints))
    }

    pub fn state(&self, step: usize, frame: usize) -> Result<StepState> {
        let recorded = self.with_step(step)?;
        recorded.execution.run(|target| recorded.recording.state(step, frame, target, self.decoder(&recorded.builds)))
    }

    pub fn gas_profile(&self) -> Result<GasProfile> {
        let builds = SourceApi(self.node).builds_for(&self.execution)?;
        self.decoder(&builds).run(|decoder| self.execution.run(|target| GasProfile::of(target, decoder)))?
    }

    fn record(&self, builds: Arc<ContractIndex>) -> Result<Arc<Recorded>> {
        let (recording, outcome) = self.execution.run(|target| Recording::of(target, &builds))?;
        let recorded = Arc::new(Recorded { recording, outcome, execution: self.execution.clone(), builds });
        self.node.config().recordings.add(recorded.clone());
        Ok(recorded)
    }

    fn with_step(&self, step: usize) -> Result<Arc<Recorded>> {
        let recorded = self.recorded()?;
        match recorded.recording.step_count() {
            count if step < count => Ok(recorded),
            count => {
                Err(NodeError::Unanswerable(format!("the execution has {count} steps, so there is no step {step}")))
            }
        }
    }

    fn decoder<'d>(&'d self, builds: &'d ContractIndex) -> Decoder<'d> {
        Decoder::from_cache(builds, &self.node.config().names, &self.execution.view, self.execution.block_number())
    }
}
