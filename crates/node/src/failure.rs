//! A revert or a halt, with the details that the dialects' error responses need.

use std::fmt;

use alloy_primitives::B256;
use devnode_chain::ChainView;
use devnode_contracts::{DecodedError, Decoder, Names, Project, StackTrace};
use devnode_evm::trace::TraceTarget;
use devnode_evm::{Failure, Reason};

#[derive(Debug)]
pub struct ExecutionFailure {
    pub failure: Failure,
    pub kind: RunKind,
    /// The program counter at which execution stopped. It is zero unless the dialect reports it, because finding it
    /// takes a second execution.
    pub program_counter: usize,
    /// It is `None` unless the dialect reports it, for the same reason.
    pub stack_trace: Option<StackTrace>,
    /// The decoded custom error, if one of the project's ABIs declares it.
    pub custom: Option<DecodedError>,
    /// The gas that the node limited a call to, if the call ran out of it.
    pub gas_cap: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunKind {
    Call,
    Estimate,
    Transaction(B256),
}

impl ExecutionFailure {
    pub(crate) fn new(failure: Failure, kind: RunKind, program_counter: usize, project: &Project) -> Self {
        let data = failure.data();
        // Addresses are not replaced by account names here, because users' tests match on the hex.
        let decode = || Decoder::new(&project.builds(), &Names::default()).custom_error(&data);
        let custom = (Reason::of(&data) == Reason::Custom).then(decode).flatten();
        Self { failure, kind, program_counter, stack_trace: None, custom, gas_cap: None }
    }
}

/// Executes `target`, which runs in or after block `number`. The trace is empty if it cannot be executed again.
pub(crate) fn stack_trace(
    project: &Project,
    view: &ChainView,
    number: u64,
    target: Option<TraceTarget<'_, '_>>,
) -> StackTrace {
    let (builds, names) = (project.builds(), Names::default());
    let decoder = Decoder::from_cache(&builds, &names, view, number);
    target.and_then(|target| decoder.stack_trace(target).ok()).map(|(trace, _)| trace).unwrap_or_default()
}

impl fmt::Display for ExecutionFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.custom {
            Some(custom) => write!(f, "{}: {}", self.failure, custom.text),
            None => self.failure.fmt(f),
        }
    }
}
