//! The outcome of executing a transaction or a call. A revert is an outcome, not an error.

use std::fmt;

use alloy_primitives::{Bytes, Log, U256};
use alloy_sol_types::{Panic, Revert, SolError};
use revm::context::result::{ExecutionResult, HaltReason};

#[derive(Clone, Debug)]
pub struct Outcome {
    /// The return data, or the revert or halt that ended execution.
    pub result: Result<Bytes, Failure>,
    pub gas_used: u64,
    /// The gas spent before refunds, or the calldata floor (EIP-7623) if that is higher.
    pub max_used_gas: u64,
    /// After its cap (EIP-3529). The calldata floor may take some or all of it back.
    pub refund: u64,
    pub logs: Vec<Log>,
    /// The calldata of each call to Hardhat's `console.log` address, including calls in reverted frames.
    pub console: Vec<Bytes>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Revert(Bytes),
    Halt(Halt),
}

/// An exceptional halt, which consumes all gas. The messages follow geth's wording.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error("out of gas")]
    OutOfGas,
    #[error("invalid opcode: INVALID")]
    InvalidOpcode,
    #[error("invalid opcode: not defined on this hardfork")]
    UndefinedOpcode,
    #[error("invalid jump destination")]
    InvalidJump,
    #[error("stack underflow")]
    StackUnderflow,
    #[error("stack limit reached 1024")]
    StackOverflow,
    #[error("max code size exceeded")]
    CodeSize,
    /// A precompile failed. The optional detail is revm's text, and is never written to a database or a dump.
    #[error("precompile failed{}", .0.as_ref().map(|detail| format!(": {detail}")).unwrap_or_default())]
    Precompile(Option<Box<str>>),
    #[error("{0}")]
    Other(Box<str>),
}

/// Revert data, decoded by Solidity's conventions: `Error(string)`, `Panic(uint256)` or a custom error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    Empty,
    Text(String),
    Panic(U256),
    Custom,
}

impl Outcome {
    pub(crate) fn new(result: ExecutionResult, console: Vec<Bytes>) -> Self {
        let gas = *result.gas();
        let (result, logs) = match result {
            ExecutionResult::Success { output, logs, .. } => (Ok(output.into_data()), logs),
            ExecutionResult::Revert { output, .. } => (Err(Failure::Revert(output)), Vec::new()),
            ExecutionResult::Halt { reason, .. } => (Err(Failure::Halt(Halt::from_reason(reason))), Vec::new()),
        };
        Self {
            result,
            gas_used: gas.tx_gas_used(),
            max_used_gas: gas.total_gas_spent().max(gas.floor_gas()),
            refund: gas.inner_refunded(),
            logs,
            console,
        }
    }
}

impl Failure {
    /// Returns the revert data, which is empty for a halt.
    pub fn data(&self) -> Bytes {
        match self {
            Self::Revert(data) => data.clone(),
            Self::Halt(_) => Bytes::new(),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Halt(halt) => halt.fmt(f),
            Self::Revert(data) => match Reason::of(data) {
                Reason::Text(text) => write!(f, "execution reverted: {text}"),
                Reason::Panic(code) => write!(f, "execution reverted: {}", panic_meaning(code)),
                Reason::Empty | Reason::Custom => f.write_str("execution reverted"),
            },
        }
    }
}

impl Reason {
    pub fn of(data: &[u8]) -> Self {
        if data.is_empty() {
            Self::Empty
        } else if let Ok(revert) = Revert::abi_decode(data) {
            Self::Text(revert.reason)
        } else {
            Panic::abi_decode(data).map_or(Self::Custom, |panic| Self::Panic(panic.code))
        }
    }
}

pub fn panic_meaning(code: U256) -> String {
    let meaning = match code.saturating_to::<u8>() {
        0x00 => "generic panic",
        0x01 => "assert(false)",
        0x11 => "arithmetic underflow or overflow",
        0x12 => "division or modulo by zero",
        0x21 => "enum overflow",
        0x22 => "invalid encoded storage byte array accessed",
        0x31 => "out-of-bounds array access; popping on an empty array",
        0x32 => "out-of-bounds access of an array or bytesN",
        0x41 => "out of memory",
        0x51 => "uninitialized function",
        _ => return format!("unknown panic code: {code:#x}"),
    };
    meaning.to_owned()
}

impl Halt {
    /// Parses a halt from its message. Unrecognized text becomes `Other`.
    pub fn from_message(words: &str) -> Self {
        use Halt::*;
        let mut named =
            [OutOfGas, InvalidOpcode, UndefinedOpcode, InvalidJump, StackUnderflow, StackOverflow, CodeSize]
                .into_iter();
        named.find(|halt| halt.to_string() == words).unwrap_or_else(|| Other(words.into()))
    }

    pub(crate) fn from_reason(reason: HaltReason) -> Self {
        let other = |text: &str| Self::Other(text.into());
        match reason {
            HaltReason::OutOfGas(_) => Self::OutOfGas,
            HaltReason::InvalidFEOpcode => Self::InvalidOpcode,
            HaltReason::OpcodeNotFound | HaltReason::NotActivated => Self::UndefinedOpcode,
            HaltReason::InvalidJump => Self::InvalidJump,
            HaltReason::StackUnderflow => Self::StackUnderflow,
            HaltReason::StackOverflow => Self::StackOverflow,
            HaltReason::CreateContractSizeLimit => Self::CodeSize,
            HaltReason::OutOfOffset => other("return data out of bounds"),
            HaltReason::CreateCollision => other("contract address collision"),
            HaltReason::PrecompileError => Self::Precompile(None),
            HaltReason::PrecompileErrorWithContext(cause) => Self::Precompile(Some(cause.into())),
            HaltReason::NonceOverflow => other("nonce uint64 overflow"),
            HaltReason::CreateContractStartingWithEF => other("invalid code: must not begin with 0xef"),
            HaltReason::CreateInitCodeSizeLimit => other("max initcode size exceeded"),
            HaltReason::StateChangeDuringStaticCall | HaltReason::CallNotAllowedInsideStatic => {
                other("write protection")
            }
            HaltReason::OverflowPayment => other("the recipient's balance would overflow"),
            HaltReason::OutOfFunds => other("insufficient balance for transfer"),
            HaltReason::CallTooDeep => other("max call depth exceeded"),
        }
    }
}
