//! The errors of requests, and their conversion to geth's codes and messages. A dialect may substitute its own.

use alloy_primitives::B256;
use devnode_chain::ChainError;
use devnode_contracts::StackFrame;
use devnode_evm::simulate::SimulateError;
use devnode_evm::trace::TraceError;
use devnode_evm::{CallError, Failure, Invalid};
use devnode_node::NodeError;
use devnode_state::FetchError;
use devnode_wallet::WalletError;
use serde::Serialize;
use serde_json::{Value, json};

pub(crate) const PARSE_ERROR: i32 = -32700;
pub(crate) const INVALID_REQUEST: i32 = -32600;
pub(crate) const METHOD_NOT_FOUND: i32 = -32601;
pub(crate) const INVALID_PARAMS: i32 = -32602;
pub(crate) const INTERNAL_ERROR: i32 = -32603;
pub(crate) const SERVER_ERROR: i32 = -32000;
pub(crate) const REVERTED: i32 = 3;
/// The code for "limit exceeded" (EIP-1474).
pub(crate) const LIMIT_EXCEEDED: i32 = -32005;
/// The code for a transaction that was not mined within the timeout (EIP-7966).
const TIMED_OUT: i32 = 4;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A JSON-RPC error object, as it is sent to the client.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RpcError {
    pub code: i32,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
    #[serde(flatten)]
    pub trace: Option<Box<FailureTrace>>,
}

/// The members that `--chain.stackTracesInErrors` adds. They stand beside `data`, whose shape clients rely on.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct FailureTrace {
    pub(crate) stack_trace: Vec<StackFrame>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) transaction_hash: Option<B256>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Node(#[from] NodeError),
    #[error("the method {0} does not exist/is not available")]
    UnknownMethod(String),
    #[error("the method {0} is not available: the node runs with --no-cheats")]
    NoCheats(String),
    /// The parameters are invalid. The string is the whole message.
    #[error("{0}")]
    Params(String),
    #[error("no {0:?} subscription in eth namespace")]
    UnknownSubscription(String),
    #[error("notifications not supported: subscribe over WebSocket or IPC")]
    NoNotifications,
    #[error("invalid reward percentile: percentiles must be unique and in ascending order {0} {1}")]
    Percentiles(f64, f64),
    #[error("invalid signature: it recovers no address")]
    Unrecoverable,
    #[cfg(feature = "fork")]
    #[error("a fork has no proofs after its fork point: it does not hold all of the state")]
    NoProofOnFork,
}

impl RpcError {
    pub(crate) fn new(code: i32, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), data: None, trace: None }
    }

    pub(crate) fn with(self, data: impl Serialize) -> Self {
        Self { data: Some(json!(data)), ..self }
    }

    /// Gives an error of `method` the code and the message that geth would.
    pub(crate) fn standard(error: &Error, method: &str) -> Self {
        let code = match error {
            Error::Node(error) => return Self::of_node(error, method),
            Error::UnknownMethod(_) | Error::NoCheats(_) | Error::UnknownSubscription(_) | Error::NoNotifications => {
                METHOD_NOT_FOUND
            }
            Error::Params(_) => INVALID_PARAMS,
            _ => SERVER_ERROR,
        };
        Self::new(code, error.to_string())
    }

    fn of_node(error: &NodeError, method: &str) -> Self {
        let coded = |code| Self::new(code, error.to_string());
        match error {
            NodeError::Limit { .. } => coded(LIMIT_EXCEEDED),
            NodeError::BlobHashMismatch
            | NodeError::InvertedRange { .. }
            | NodeError::RangePastHead { .. }
            | NodeError::ReorgOffset { .. } => coded(INVALID_PARAMS),
            #[cfg(feature = "database")]
            NodeError::Dump(_) => coded(INVALID_PARAMS),
            NodeError::Failed(failed) => match &failed.failure {
                Failure::Revert(data) => coded(REVERTED).with(data),
                Failure::Halt(_) => coded(SERVER_ERROR),
            },
            NodeError::Chain(ChainError::Call(CallError::Failed(Failure::Revert(data)))) => coded(REVERTED).with(data),
            NodeError::Chain(ChainError::Call(CallError::InnerCallOutOfGas)) => {
                coded(SERVER_ERROR).with(json!({ "reason": "InternalCallOutOfGas" }))
            }
            NodeError::Chain(ChainError::Panicked { .. }) => coded(INTERNAL_ERROR),
            NodeError::NotMinedInTime { hash, .. } | NodeError::NotMinedBeforeStop(hash) => coded(TIMED_OUT).with(hash),
            NodeError::Simulate(error) => coded(simulation_code(error)),
            NodeError::NeedsHardfork { .. } | NodeError::NotAfterLondon => {
                Self::new(SERVER_ERROR, format!("{method} {error}"))
            }
            _ => coded(SERVER_ERROR),
        }
    }
}

/// `eth_simulateV1` has codes of its own.
fn simulation_code(error: &SimulateError) -> i32 {
    match error {
        SimulateError::TooManyBlocks => -38026,
        SimulateError::NumberOrder(..) => -38020,
        SimulateError::TimeOrder(..) => -38021,
        SimulateError::Overrides(_) | SimulateError::Fetch(_) => SERVER_ERROR,
        SimulateError::Call(invalid) => match invalid {
            Invalid::NonceTooLow { .. } => -38010,
            Invalid::NonceTooHigh { .. } => -38011,
            Invalid::FeeCapTooLow { .. } => -38012,
            Invalid::IntrinsicGas { .. } => -38013,
            Invalid::InsufficientFunds { .. } => -38014,
            Invalid::BlockGasLimit { .. } => -38015,
            Invalid::InitCodeSize { .. } => -38025,
            Invalid::TipAboveFeeCap { .. } => INVALID_PARAMS,
            _ => INTERNAL_ERROR,
        },
    }
}

macro_rules! from_node_error {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self::Node(error.into())
            }
        }
    )*};
}

from_node_error!(ChainError, FetchError, TraceError, WalletError);
