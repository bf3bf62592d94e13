//! On a fork, forwards requests about blocks up to the fork point to upstream, so that the responses keep any fields
//! that are specific to upstream's chain.

use alloy_primitives::B256;
use devnode_chain::{BlockId, ChainError, Upstream};
use devnode_node::ForkApi;
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::params::json::{Json, argument};
use crate::views::fields::hex;

/// The methods whose only parameter is a block. A method that takes a hash is listed under its by-number name.
const OF_A_BLOCK: [&str; 7] = [
    "eth_getBlockTransactionCountByNumber",
    "eth_getUncleCountByBlockNumber",
    "eth_getBlockReceipts",
    "debug_getRawBlock",
    "debug_getRawHeader",
    "debug_getRawReceipts",
    "ots_getBlockDetails",
];
const OF_A_BLOCK_AND_INDEX: [&str; 3] = [
    "eth_getTransactionByBlockNumberAndIndex",
    "eth_getRawTransactionByBlockNumberAndIndex",
    "eth_getUncleByBlockNumberAndIndex",
];
const OF_A_HEADER: [&str; 2] = ["eth_getHeaderByNumber", "erigon_getHeaderByNumber"];
const OF_A_TRANSACTION: [&str; 5] = [
    "eth_getTransactionByHash",
    "eth_getTransactionReceipt",
    "eth_getRawTransactionByHash",
    "debug_getRawTransaction",
    "ots_getTransactionError",
];

/// Forwards the request if it concerns upstream's blocks or transactions, and returns whether it did.
pub(crate) fn try_upstream(ctx: &RequestContext<'_>, params: &[Json<'_>]) -> Result<bool> {
    let Some(fork) = ctx.view.upstream().and_then(|_| ForkApi(ctx.node).current()) else { return Ok(false) };
    let by_number = ctx
        .method
        .replace("DetailsByHash", "Details")
        .replace("ByHash", "ByNumber")
        .replace("BlockHash", "BlockNumber");
    let old = |index| {
        let number = ChainError::optional(ctx.view.number(argument::<BlockId>(params, index)?))?;
        Ok::<_, Error>(number.filter(|&number| number <= fork.point().number).map(hex))
    };
    let rest = |index| argument::<Option<Value>>(params, index);
    let (method, params) = match by_number.as_str() {
        _ if OF_A_TRANSACTION.contains(&ctx.method) => {
            let hash: B256 = argument(params, 0)?;
            let is_upstreams = ctx.view.transaction(hash).is_none() && fork.transaction_position(hash)?.is_some();
            (ctx.method, is_upstreams.then(|| json!([hash])))
        }
        "eth_getBlockByNumber" => {
            let full = argument::<Option<bool>>(params, 1)? == Some(true);
            ("eth_getBlockByNumber", old(0)?.map(|number| json!([number, full])))
        }
        method if OF_A_HEADER.contains(&method) => {
            ("eth_getBlockByNumber", old(0)?.map(|number| json!([number, false])))
        }
        method if OF_A_BLOCK.contains(&method) => (method, old(0)?.map(|number| json!([number]))),
        method if OF_A_BLOCK_AND_INDEX.contains(&method) => {
            let index = hex(argument::<u64>(params, 1)?);
            (method, old(0)?.map(|number| json!([number, index])))
        }
        method @ "ots_getBlockTransactions" => {
            (method, old(0)?.zip(rest(1)?.zip(rest(2)?)).map(|(at, (page, size))| json!([at, page, size])))
        }
        method @ "eth_feeHistory" => {
            let count = hex(argument::<u64>(params, 0)?);
            let percentiles = argument::<Vec<f64>>(params, 2)?;
            (method, old(1)?.map(|number| json!([count, number, percentiles])))
        }
        method @ "eth_getProof" => {
            let number = old(2)?.ok_or(Error::NoProofOnFork)?;
            (method, Some(json!([rest(0)?, rest(1)?.unwrap_or(json!([])), number])))
        }
        _ => return Ok(false),
    };
    let Some(params) = params else { return Ok(false) };
    let answer = fork.forward(method, params, OF_A_BLOCK_AND_INDEX.contains(&method))?;
    ctx.write(&*answer).map(|()| true)
}
