//! The error messages and codes that Ganache's and Hardhat's users match on.

mod ganache;
mod hardhat;

use devnode_config::ErrorStyle;
use devnode_node::{NodeError, RunKind};

use crate::error::{Error, FailureTrace, RpcError};

/// Converts an error of `method` to the code and message of `style`, or to geth's if that style has none for it.
pub(crate) fn to_rpc_error(error: &Error, method: &str, style: ErrorStyle) -> RpcError {
    let reworded = match style {
        ErrorStyle::Geth => None,
        ErrorStyle::Ganache => ganache::reword(error),
        ErrorStyle::Hardhat => hardhat::reword(error),
    };
    let mut worded = reworded.unwrap_or_else(|| RpcError::standard(error, method));
    let Error::Node(NodeError::Failed(failure)) = error else { return worded };
    if let Some(gas) = failure.gas_cap {
        worded.message += &format!(" (the call used up its cap of {gas} gas: raise --miner.callGasLimit)");
    }
    let transaction_hash = if let RunKind::Transaction(hash) = failure.kind { Some(hash) } else { None };
    worded.trace =
        failure.stack_trace.clone().map(|trace| Box::new(FailureTrace { stack_trace: trace.frames, transaction_hash }));
    worded
}
