use devnode_chain::ChainError;
use devnode_evm::{CallError, Failure, Halt, Invalid, Reason};
use devnode_node::{ExecutionFailure, NodeError, RunKind};
use devnode_wallet::WalletError;
use serde_json::{Map, Value, json};

use crate::error::{Error, INVALID_PARAMS, METHOD_NOT_FOUND, PARSE_ERROR, RpcError, SERVER_ERROR};

/// Ganache uses JSON-RPC's parse error code (-32700) for every error that has no code of its own.
const UNCODED: i32 = PARSE_ERROR;
const REJECTED: i32 = -32003;
const NOT_SUPPORTED: i32 = -32004;
const EXCEPTION: &str = "VM Exception while processing transaction: ";

pub(crate) fn reword(error: &Error) -> Option<RpcError> {
    let uncoded = |message: &str| RpcError::new(UNCODED, message);
    let error = match error {
        Error::Node(error) => error,
        Error::UnknownMethod(name) => {
            return Some(RpcError::new(METHOD_NOT_FOUND, format!("The method {name} does not exist/is not available")));
        }
        Error::NoNotifications => return Some(RpcError::new(NOT_SUPPORTED, "notifications not supported")),
        Error::Percentiles(..) => return Some(uncoded(&error.to_string())),
        _ => return None,
    };
    Some(match error {
        NodeError::Failed(failed) => exception(failed),
        NodeError::MinedFailures(all) => mined_failures(all),
        NodeError::Chain(ChainError::Invalid(invalid)) => refusal(invalid)?,
        NodeError::Chain(ChainError::Call(CallError::Invalid(Invalid::InsufficientFunds { .. }))) => {
            RpcError::new(SERVER_ERROR, format!("{EXCEPTION}insufficient balance")).with("0x")
        }
        NodeError::Chain(ChainError::Call(
            CallError::Invalid(Invalid::IntrinsicGas { .. }) | CallError::Allowance(_),
        )) => RpcError::new(SERVER_ERROR, format!("{EXCEPTION}out of gas")).with("0x"),
        NodeError::Chain(ChainError::Underpriced { .. } | ChainError::AlreadyKnown(_)) => {
            RpcError::new(REJECTED, "transaction underpriced")
        }
        NodeError::Chain(ChainError::UnknownBlock { .. }) => uncoded("header not found"),
        NodeError::Wallet(WalletError::Unknown(_)) => uncoded("sender account not recognized"),
        NodeError::PassphraseIsEmpty => uncoded(
            r#"could not decrypt key with given passphrase (default passphrase for accounts created at startup is "")"#,
        ),
        NodeError::Wallet(WalletError::NoKey(_)) | NodeError::CannotSign(_) => {
            uncoded("cannot sign data; no private key")
        }
        NodeError::Wallet(WalletError::Locked(_)) => uncoded("authentication needed: passphrase or unlock"),
        NodeError::Wallet(WalletError::WrongPassphrase) => uncoded("could not decrypt key with given passphrase"),
        NodeError::ChainIdInSignature { .. } => uncoded("Invalid signature v value"),
        NodeError::NoSender => uncoded("from not found; is required"),
        NodeError::UnknownTransaction(hash) => uncoded(&format!("Unknown transaction {hash}")),

        NodeError::ConflictingFeeFields
        | NodeError::IndexOutOfRange { .. }
        | NodeError::UnknownAccount(_)
        | NodeError::NoKeyToUnlock
        | NodeError::NoKeyForCoinbase
        | NodeError::UnknownFilter
        | NodeError::ExtraData(_) => uncoded(&error.to_string()),
        _ => return None,
    })
}

fn refusal(invalid: &Invalid) -> Option<RpcError> {
    let (code, message) = match invalid {
        Invalid::BlockGasLimit { .. } => (SERVER_ERROR, "exceeds block gas limit".into()),
        Invalid::IntrinsicGas { .. } => (SERVER_ERROR, "intrinsic gas too low".into()),
        Invalid::InsufficientFunds { .. } => (REJECTED, "insufficient funds for gas * price + value".into()),
        Invalid::NonceTooLow { next, nonce, .. } => (
            SERVER_ERROR,
            format!("the tx doesn't have the correct nonce. account has nonce of: {next} tx has nonce of: {nonce}"),
        ),
        Invalid::ChainId { have, want } => {
            (SERVER_ERROR, format!("Invalid chain id ({have}) for chain with id {want}."))
        }
        Invalid::Signature => (UNCODED, "Invalid signature v value".into()),
        Invalid::Type { ty: 1, .. } => (INVALID_PARAMS, "EIP 2930 is not activated.".into()),
        Invalid::Type { ty: 2, .. } => (INVALID_PARAMS, "EIP 1559 is not activated.".into()),
        Invalid::FeeCapTooLow { fee_cap, base_fee } => (
            SERVER_ERROR,
            format!(
                "{EXCEPTION}Transaction's maxFeePerGas ({fee_cap}) is less than the block's baseFeePerGas ({base_fee})"
            ),
        ),
        _ => return None,
    };
    Some(RpcError::new(code, message))
}

fn exception(failed: &ExecutionFailure) -> RpcError {
    let custom = failed.custom.as_ref().map(|it| format!(" {}", it.text)).unwrap_or_default();
    let error = RpcError::new(SERVER_ERROR, format!("{EXCEPTION}{}{custom}", summary(&failed.failure)));
    if failed.kind == RunKind::Call { error.with(failed.failure.data()) } else { error.with(details(failed)) }
}

fn mined_failures(all: &[ExecutionFailure]) -> RpcError {
    let lines: Vec<_> = all.iter().map(|failed| format!("{EXCEPTION}{}", summary(&failed.failure))).collect();
    let by_hash = all.iter().map(details).map(|details| (details["hash"].as_str().unwrap_or("").to_owned(), details));
    let message = match &lines[..] {
        [only] => format!("{EXCEPTION}{only}"),
        _ => format!("Multiple VM Exceptions while processing transactions: : \n\n{}", lines.join("\n")),
    };
    RpcError::new(UNCODED, message).with(by_hash.collect::<Map<_, _>>())
}

fn details(ExecutionFailure { failure, kind: run, program_counter, .. }: &ExecutionFailure) -> Value {
    let hash = if let RunKind::Transaction(hash) = run { Some(hash) } else { None };
    json!({
        "hash": hash,
        "programCounter": program_counter + usize::from(matches!(failure, Failure::Revert(_))),
        "result": hash.map_or(json!(failure.data()), |hash| json!(hash)),
        "reason": reason(failure),
        "message": kind(failure),
    })
}

fn summary(failure: &Failure) -> String {
    reason(failure).map_or(kind(failure), |reason| format!("revert {reason}"))
}

fn reason(failure: &Failure) -> Option<String> {
    if let Reason::Text(text) = Reason::of(&failure.data()) { Some(text) } else { None }
}

fn kind(failure: &Failure) -> String {
    match failure {
        Failure::Revert(_) => "revert".into(),
        Failure::Halt(Halt::InvalidOpcode | Halt::UndefinedOpcode) => "invalid opcode".into(),
        Failure::Halt(Halt::InvalidJump) => "invalid JUMP".into(),
        Failure::Halt(Halt::StackOverflow) => "stack overflow".into(),
        Failure::Halt(Halt::CodeSize) => "code size to deposit exceeds maximum code size".into(),
        Failure::Halt(halt) => halt.to_string(),
    }
}
