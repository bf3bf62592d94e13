//! On a fork, forwards requests about blocks up to the fork point to upstream, so that the responses keep any fields
//! that are specific to upstream's chain.

use std::cell::Cell;

use alloy_primitives::{Address, B256};
use devnode_chain::{BlockId, ChainError, Upstream};
use devnode_evm::{ChainKind, Hardfork};
use devnode_node::{Fork, ForkApi, NodeError};
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::params::json::{Json, argument};
use crate::views::account::account_view;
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
/// The fields of a block that its header lacks.
const OF_A_BODY: [&str; 4] = ["size", "transactions", "uncles", "withdrawals"];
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
    // The block that the request is about.
    let about = Cell::new(fork.point().number);
    let old = |index| {
        let number = ChainError::optional(ctx.view.number(argument::<BlockId>(params, index)?))?;
        let number = number.filter(|&number| number <= fork.point().number).inspect(|&number| about.set(number));
        Ok::<_, Error>(number.map(hex))
    };
    let rest = |index| argument::<Option<Value>>(params, index);
    let (method, params) = match by_number.as_str() {
        _ if OF_A_TRANSACTION.contains(&ctx.method) => {
            let hash: B256 = argument(params, 0)?;
            let position = if ctx.view.transaction(hash)?.is_none() { fork.transaction_position(hash)? } else { None };
            (ctx.method, position.inspect(|&(number, _)| about.set(number)).map(|_| json!([hash])))
        }
        // Upstream's own trace is exact even where devnode does not model its chain.
        "debug_traceTransaction" if rest(1)? == Some(json!({ "tracer": "callTracer" })) => {
            let hash: B256 = argument(params, 0)?;
            let trace = if ctx.view.transaction(hash)?.is_none() { fork.call_trace(hash)? } else { None };
            return trace.map_or(Ok(false), |trace| ctx.write(&*trace).map(|()| true));
        }
        "eth_getAccount" => return account(ctx, &fork, argument(params, 0)?, argument(params, 1)?).map(|()| true),
        method @ "debug_storageRangeAt" if old(0)?.is_some() => {
            let hash = ctx.view.block(BlockId::Number(about.get()), ctx.now)?.hash;
            (method, Some(json!([hash, argument::<u64>(params, 1)?, rest(2)?, rest(3)?, argument::<u64>(params, 4)?])))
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
            let address: Address = argument(params, 0)?;
            if ctx.view.state_at(BlockId::Number(about.get()), ctx.now)?.accounts().any(|it| it.address == address) {
                let reason = format!("{address:#x} was changed on the fork, so upstream's proof does not hold for it");
                return Err(NodeError::Unanswerable(reason).into());
            }
            (method, Some(json!([rest(0)?, rest(1)?.unwrap_or(json!([])), number])))
        }
        _ => return Ok(false),
    };
    let Some(params) = params else { return Ok(false) };
    let answer = fork.forward(method, params, about.get(), OF_A_BLOCK_AND_INDEX.contains(&method))?;
    if OF_A_HEADER.contains(&&*by_number)
        && let Value::Object(mut header) = Value::clone(&answer)
    {
        header.retain(|key, _| !OF_A_BODY.contains(&key.as_str()));
        return ctx.write(&header).map(|()| true);
    }
    // Some nodes list no rewards where none were asked for, and others leave the field out, as devnode does.
    if method == "eth_feeHistory"
        && answer["reward"] == json!([])
        && let Value::Object(mut history) = Value::clone(&answer)
    {
        history.remove("reward");
        return ctx.write(&history).map(|()| true);
    }
    ctx.write(&*answer).map(|()| true)
}

/// Only upstream has the whole storage of its contracts, and so their storage roots.
fn account(ctx: &RequestContext<'_>, fork: &Fork, address: Address, id: BlockId) -> Result<()> {
    let account = ctx.view.state_at(id, ctx.now)?.account_or_empty(address)?;
    let number = ctx.view.number(id)?.min(fork.point().number);
    // Without code, only ArbOS's account and one whose EIP-7702 delegation was cleared have storage. Both have a nonce.
    let rules = ctx.view.next_rules(ctx.now);
    let may_have_bare_storage = || -> Result<bool> {
        let is_possible = rules.hardfork >= Hardfork::Prague || rules.protocol.kind() == ChainKind::Arbitrum;
        Ok(is_possible && fork.state_after(number).account_or_empty(address)?.nonce > 0)
    };
    let storage_root = if !account.has_remote_storage()
        || (account.code.is_none() && account.storage().is_empty() && !may_have_bare_storage()?)
    {
        account.storage().root()
    } else if account.storage().is_empty() {
        fork.storage_root(address, number)?
    } else {
        let reason = format!(
            "the storage of {address:#x} is partly upstream's and partly changed here, so its root is unknown: eth_getAccountInfo gives the rest"
        );
        return Err(NodeError::Unanswerable(reason).into());
    };
    ctx.write(&account_view(&account, storage_root))
}
