use alloy_primitives::U256;
use devnode_chain::{BlockId, ChainError};
use devnode_contracts::{Cause, DecodedValue};
use devnode_evm::{CallError, Failure, Halt, Invalid, Reason};
use devnode_node::{ExecutionFailure, NodeError, RunKind};
use devnode_wallet::WalletError;
use serde_json::json;

use crate::error::{Error, INVALID_PARAMS, REVERTED, RpcError, SERVER_ERROR};

const NOT_SUPPORTED: i32 = -32004;
const EXCEPTION: &str = "VM Exception while processing transaction:";
const OUT_OF_GAS: &str = "Transaction ran out of gas";
const NO_QUEUE: &str = "Note that transactions can't be queued when automining.";

pub(crate) fn reword(error: &Error) -> Option<RpcError> {
    let (code, message) = match error {
        Error::UnknownMethod(name) => (NOT_SUPPORTED, format!("Method {name} is not supported")),
        Error::Node(error) => match error {
            NodeError::Failed(failed) => return Some(exception(failed)),
            NodeError::Wallet(WalletError::Unknown(address)) | NodeError::CannotSign(WalletError::Unknown(address)) => {
                (SERVER_ERROR, format!("Unknown account {address}"))
            }
            &NodeError::ChainIdInSignature { have, want } => refusal(&Invalid::ChainId { have, want }.into())?,
            NodeError::Chain(error) => refusal(error)?,
            _ => return None,
        },
        _ => return None,
    };
    Some(RpcError::new(code, &message).with(json!({ "message": message })))
}

fn refusal(error: &ChainError) -> Option<(i32, String)> {
    let message = match error {
        ChainError::Invalid(Invalid::ChainId { have, want }) => {
            return Some((INVALID_PARAMS, format!("Invalid chainId {have} provided, expected {want} instead.")));
        }
        ChainError::Mined(hash) => {
            return Some((INVALID_PARAMS, format!("Transaction {hash} cannot be dropped because it's already mined")));
        }
        ChainError::Invalid(invalid) | ChainError::Call(CallError::Invalid(invalid)) => invalid_transaction(invalid)?,
        ChainError::Call(CallError::Allowance(_)) => OUT_OF_GAS.into(),
        ChainError::AlreadyKnown(hash) => format!("Known transaction: {hash}"),
        ChainError::Underpriced { nonce, fee_cap, .. } => format!(
            "Replacement transaction underpriced. A gasPrice/maxFeePerGas of at least {fee_cap} is necessary to replace the \
             existing transaction with nonce {nonce}."
        ),
        ChainError::UnknownBlock { id: BlockId::Number(number), latest } => {
            format!("Received invalid block tag {number}. Latest block number is {latest}")
        }
        ChainError::EarlyTimestamp { timestamp, latest } if timestamp < latest => {
            format!("Timestamp {timestamp} is lower than the previous block's timestamp {latest}")
        }
        ChainError::EarlyTimestamp { timestamp, .. } => {
            format!("Timestamp {timestamp} is equal to the previous block's timestamp")
        }
        _ => return None,
    };
    Some((SERVER_ERROR, message))
}

fn invalid_transaction(invalid: &Invalid) -> Option<String> {
    Some(match invalid {
        Invalid::NonceTooLow { next, nonce, .. } => {
            format!("Nonce too low. Expected nonce to be {next} but got {nonce}. {NO_QUEUE}")
        }
        Invalid::NonceTooHigh { next, nonce, .. } => {
            format!("Nonce too high. Expected nonce to be {next} but got {nonce}. {NO_QUEUE}")
        }
        Invalid::InsufficientFunds { have, want, .. } => format!(
            "Sender doesn't have enough funds to send tx. The max upfront cost is: {want} and the sender's balance is: {have}."
        ),
        Invalid::IntrinsicGas { have, want } => format!("Transaction requires at least {want} gas but got {have}"),
        Invalid::BlockGasLimit { gas, limit } => {
            format!("Transaction gas limit is {gas} and exceeds block gas limit of {limit}")
        }
        Invalid::GasCap { gas, cap } => {
            format!("Transaction gas limit is {gas} and exceeds transaction gas cap of {cap}")
        }
        Invalid::FeeCapTooLow { fee_cap, base_fee } => {
            format!(
                "Transaction maxFeePerGas ({fee_cap}) is too low for the next block, which has a baseFeePerGas of {base_fee}"
            )
        }
        _ => return None,
    })
}

fn exception(ExecutionFailure { failure, kind: run, custom, stack_trace, .. }: &ExecutionFailure) -> RpcError {
    let data = failure.data();
    let message = match (failure, Reason::of(&data)) {
        (Failure::Halt(Halt::InvalidOpcode | Halt::UndefinedOpcode), _) => format!("{EXCEPTION} invalid opcode"),
        (Failure::Halt(halt), _) => {
            let message = match halt {
                Halt::OutOfGas => OUT_OF_GAS.into(),
                Halt::CodeSize => "Transaction reverted: trying to deploy a contract whose code is too large".into(),
                other => format!("{EXCEPTION} {other}"),
            };
            let hash = if let RunKind::Transaction(hash) = run { Some(hash) } else { None };
            return RpcError::new(SERVER_ERROR, &message)
                .with(json!({ "message": message, "txHash": hash, "data": data }));
        }
        (_, Reason::Empty) => match stack_trace.as_ref().and_then(|trace| trace.cause) {
            Some(cause) => format!("Transaction reverted: {}", explanation(cause)),
            None => "Transaction reverted without a reason string".into(),
        },
        (_, Reason::Text(text)) => format!("{EXCEPTION} reverted with reason string '{text}'"),
        (_, Reason::Panic(code)) => format!("{EXCEPTION} reverted with panic code {code:#x} ({})", panic_meaning(code)),
        (_, Reason::Custom) => match custom.as_ref().and_then(|it| it.name.as_ref().zip(it.arguments.as_ref())) {
            Some((name, arguments)) => {
                let quoted = |it: &DecodedValue| {
                    if it.ty == "address" {
                        format!("{:?}", it.text)
                    } else if it.ty.contains("int") {
                        it.text.clone()
                    } else {
                        it.value.to_string()
                    }
                };
                format!(
                    "{EXCEPTION} reverted with custom error '{name}({})'",
                    arguments.iter().map(quoted).collect::<Vec<_>>().join(", ")
                )
            }
            None => format!("{EXCEPTION} reverted with an unrecognized custom error (return data: {data})"),
        },
    };
    RpcError::new(REVERTED, message).with(data)
}

fn explanation(cause: Cause) -> String {
    match cause {
        Cause::UnknownSelector => "function selector was not recognized and there's no fallback function",
        Cause::NoReceiveFunction => "function selector was not recognized and there's no fallback nor receive function",
        Cause::NotPayable(value) => return format!("non-payable function was called with value {value}"),
        Cause::MalformedArguments => "function was called with incorrect parameters",
        Cause::CalleeHasNoCode => "function call to a non-contract account",
        Cause::ShortReturnData => "function returned an unexpected amount of data",
    }
    .into()
}

fn panic_meaning(code: U256) -> &'static str {
    match code.saturating_to::<u8>() {
        0x01 => "Assertion error",
        0x11 => "Arithmetic operation overflowed outside of an unchecked block",
        0x12 => "Division or modulo division by zero",
        0x21 => "Tried to convert a value into an enum, but the value was too big or negative",
        0x22 => "Incorrectly encoded storage byte array",
        0x31 => ".pop() was called on an empty array",
        0x32 => "Array accessed at an out-of-bounds or negative index",
        0x41 => "Too much memory was allocated, or an array was created that is too large",
        0x51 => "Called a zero-initialized variable of internal function type",
        _ => "Unknown panic code",
    }
}
