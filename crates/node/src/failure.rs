//! A revert or a halt, with the details that the dialects' error responses need.

use std::fmt;

use alloy_primitives::B256;
use devnode_contracts::{DecodedError, Decoder, Names, Project};
use devnode_evm::{Failure, Reason};

#[derive(Debug)]
pub struct ExecutionFailure {
    pub failure: Failure,
    pub kind: RunKind,
    /// The program counter at which execution stopped. It is zero unless the dialect reports it, because finding it
    /// takes a second execution.
    pub program_counter: usize,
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
        Self { failure, kind, program_counter, custom, gas_cap: None }
    }
}

impl fmt::Display for ExecutionFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.custom {
            Some(custom) => write!(f, "{}: {}", self.failure, custom.text),
            None => self.failure.fmt(f),
        }
    }
}
