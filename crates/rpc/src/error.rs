//! Why a request failed, and the one map from that to geth's codes. A dialect may reword it first.

use alloy_primitives::{Address, B256};
use devnode_chain::ChainError;
use devnode_contracts::{Decoder, Names, Problem};
use devnode_evm::simulate::SimulateError;
use devnode_evm::trace::TraceError;
use devnode_evm::{CallError, Failure, Invalid, Reason};
use devnode_wallet::WalletError;
use serde::Serialize;
use serde_json::{Value, json};

use crate::Node;

pub(crate) const PARSE_ERROR: i32 = -32700;
pub(crate) const INVALID_REQUEST: i32 = -32600;
pub(crate) const METHOD_NOT_FOUND: i32 = -32601;
pub(crate) const INVALID_PARAMS: i32 = -32602;
pub(crate) const INTERNAL_ERROR: i32 = -32603;
pub(crate) const SERVER_ERROR: i32 = -32000;
pub(crate) const REVERTED: i32 = 3;
/// EIP-1474.
pub(crate) const LIMIT_EXCEEDED: i32 = -32005;
/// EIP-7966.
const TIMED_OUT: i32 = 4;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// An error as it goes on the wire.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RpcError {
    pub code: i32,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("the method {0} does not exist/is not available")]
    UnknownMethod(String),
    #[error("{0}")]
    Params(String),
    #[error(transparent)]
    Chain(#[from] ChainError),
    #[error(transparent)]
    Wallet(#[from] WalletError),
    #[error(transparent)]
    Trace(#[from] TraceError),
    #[error(transparent)]
    Simulate(#[from] SimulateError),
    #[error("{}{}", .0.failure, .0.custom.as_ref().map(|it| format!(": {}", it.text)).unwrap_or_default())]
    Failed(Failed),
    #[error("a mined transaction failed")]
    MinedFailures(Vec<Failed>),
    #[error("both gasPrice and (maxFeePerGas or maxPriorityFeePerGas) specified")]
    BothKindsOfFee,
    #[error("missing \"from\": a transaction needs a sender")]
    NoSender,
    #[error(transparent)]
    CannotSign(WalletError),
    /// A legacy transaction has its chain id in the `v` of its signature.
    #[error("{}", Invalid::ChainId { have: *.have, want: *.want })]
    ChainIdInSignature { have: u64, want: u64 },
    #[error("no key for given address or file")]
    NoKeyToUnlock,
    #[error("could not decrypt key with given password: this account's is empty")]
    PassphraseIsEmpty,
    #[error("transaction not found: {0}")]
    UnknownTransaction(B256),
    #[error("transaction index {index} is out of range for block {block}")]
    IndexOutOfRange { index: usize, block: B256 },
    #[error("account {0:#x} doesn't exist")]
    UnknownAccount(Address),
    #[error("filter not found")]
    UnknownFilter,
    #[error("no {0:?} subscription in eth namespace")]
    UnknownSubscription(String),
    #[error("notifications not supported: subscribe over WebSocket or IPC")]
    NoNotifications,
    #[error("invalid reward percentile: percentiles must be unique and in ascending order {0} {1}")]
    Percentiles(f64, f64),
    #[error("extra exceeds max length. {0} > 32")]
    ExtraData(usize),
    #[error("New nonce ({new}) must not be smaller than the existing nonce ({old})")]
    LowerNonce { new: u64, old: u64 },
    #[error("the transaction is in the pool, but was not mined within {millis} ms")]
    NotMinedInTime { hash: B256, millis: u64 },
    #[error("the method {0} is not available: the node runs with --no-cheats")]
    NoCheats(String),
    #[error("{what} would pass the limit of {limit}: raise --limits.{flag}")]
    Limit { what: &'static str, limit: usize, flag: &'static str },
    #[error("{0}")]
    Other(String),
}

/// Code that ran and failed.
#[derive(Debug)]
pub(crate) struct Failed {
    pub(crate) failure: Failure,
    pub(crate) origin: Origin,
    /// Where it stopped, if the dialect tells.
    pub(crate) program_counter: usize,
    pub(crate) custom: Option<Box<Problem>>,
}

impl Failed {
    pub(crate) fn new(failure: Failure, origin: Origin, program_counter: usize) -> Self {
        Self { failure, origin, program_counter, custom: None }
    }

    /// Addresses stay in hex here, as tests match on them.
    pub(crate) fn name_custom_error(&mut self, node: &Node) {
        let data = self.failure.data();
        if Reason::of(&data) == Reason::Custom {
            self.custom = Decoder::new(&node.project.builds(), &Names::default()).custom_error(&data).map(Box::new);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Call,
    Estimate,
    Send(B256),
}

impl RpcError {
    pub(crate) fn new(code: i32, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), data: None }
    }

    pub(crate) fn with(self, data: impl Serialize) -> Self {
        Self { data: Some(json!(data)), ..self }
    }
}

impl From<&Error> for RpcError {
    fn from(error: &Error) -> Self {
        let coded = |code| Self::new(code, error.to_string());
        match error {
            Error::Limit { .. } => coded(LIMIT_EXCEEDED),
            Error::UnknownMethod(_) | Error::NoCheats(_) | Error::UnknownSubscription(_) | Error::NoNotifications => {
                coded(METHOD_NOT_FOUND)
            }
            Error::Params(_) => coded(INVALID_PARAMS),
            Error::Failed(Failed { failure: Failure::Revert(data), .. })
            | Error::Chain(ChainError::Call(CallError::Failed(Failure::Revert(data)))) => coded(REVERTED).with(data),
            Error::NotMinedInTime { hash, .. } => coded(TIMED_OUT).with(hash),
            Error::Simulate(error) => coded(simulation_code(error)),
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
        SimulateError::Overrides(_) => SERVER_ERROR,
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

impl From<Invalid> for Error {
    fn from(invalid: Invalid) -> Self {
        Self::Chain(invalid.into())
    }
}

impl From<CallError> for Error {
    fn from(error: CallError) -> Self {
        Self::Chain(error.into())
    }
}
