//! The methods that identify the node and its chain.

use alloy_primitives::keccak256;
use devnode_chain::{BlockId, ForkPoint, Order};
use devnode_node::CheatApi;
use serde_json::{Map, Value, json};

use crate::context::RequestContext;
use crate::error::Result;
use crate::params::scalars::Message;
use crate::registry::Registry;
use crate::views::fields::hex;

pub(super) fn register(methods: &mut Registry) {
    methods.read("web3_clientVersion", |ctx: &RequestContext<'_>| Ok(ctx.node.dialect().client_version()));
    methods.read("web3_sha3", |_: &RequestContext<'_>, Message(bytes)| Ok(keccak256(bytes)));
    methods.read("eth_chainId", |ctx: &RequestContext<'_>| Ok(hex(ctx.view.spec().chain_id)));
    methods.read("net_version", |ctx: &RequestContext<'_>| {
        Ok(ctx.node.config().network_id.unwrap_or(ctx.view.spec().chain_id).to_string())
    });
    methods.read("net_listening", |_: &RequestContext<'_>| Ok(true));
    methods.read("net_peerCount", |_: &RequestContext<'_>| Ok(hex(0)));
    methods.read("eth_protocolVersion", |_: &RequestContext<'_>| Ok(hex(63)));
    methods.read("eth_syncing", |_: &RequestContext<'_>| Ok(false));
    methods.read("rpc_modules", modules);
    methods.read("eth_capabilities", capabilities);
    methods.read("*_metadata", metadata);
    methods.read("*_nodeInfo", node_info);
    methods.write("*_setChainId", |ctx: &RequestContext<'_>, id| ctx.done(CheatApi(ctx.node).set_chain_id(id)));
    methods.write("*_setLoggingEnabled", |ctx: &RequestContext<'_>, on| {
        ctx.node.log().set_enabled(on);
        ctx.done(Ok(()))
    });
}

fn modules(ctx: &RequestContext<'_>) -> Result<Map<String, Value>> {
    let newer = ["debug", "miner", "ots", "trace", "txpool"].into_iter().filter(|_| ctx.format().newer_fields);
    let names = ["eth", "net", "rpc", "web3", "evm", "personal"].into_iter().chain(newer);
    Ok(names.map(|name| (name.to_owned(), json!("1.0"))).collect())
}

fn capabilities(ctx: &RequestContext<'_>) -> Result<Value> {
    let head = ctx.view.head();
    let mut answer = json!({ "head": { "number": hex(head.number()), "hash": head.hash } });
    let view = &ctx.view;
    let earliest = ctx.view.number(BlockId::Earliest)?;
    for kind in ["state", "tx", "logs", "receipts", "blocks", "stateproofs"] {
        let oldest = if kind.starts_with("state") { view.oldest_state() } else { view.blocks().oldest_kept() };
        let oldest = if oldest == view.blocks().genesis().number() { earliest } else { oldest };
        answer[kind] = json!({ "disabled": false, "oldestBlock": hex(oldest) });
    }
    Ok(answer)
}

fn metadata(ctx: &RequestContext<'_>) -> Result<Value> {
    let head = ctx.view.head();
    let snapshots = ctx.node.chain().snapshots().into_iter();
    let snapshots = snapshots.map(|(id, view)| (format!("{id:#x}"), json!([view.head().number(), view.head().hash])));
    let mut answer = json!({
        "clientVersion": ctx.node.dialect().client_version(),
        "chainId": ctx.view.spec().chain_id,
        "instanceId": ctx.node.instance_id(),
        "latestBlockNumber": head.number(),
        "latestBlockHash": head.hash,
    });
    // Hardhat's clients treat even a `forkedNetwork` of null as a fork, so only the `anvil_` method includes it.
    if ctx.method.starts_with("anvil_") {
        answer["forkedNetwork"] = Value::Null;
        answer["snapshots"] = Value::Object(snapshots.collect());
    }
    if let Some(ForkPoint { chain_id, number, hash }) = ctx.view.upstream().map(|upstream| upstream.point()) {
        answer["forkedNetwork"] = json!({ "chainId": chain_id, "forkBlockNumber": number, "forkBlockHash": hash });
    }
    Ok(answer)
}

fn node_info(ctx: &RequestContext<'_>) -> Result<Value> {
    let view = &ctx.view;
    let head = ctx.view.head();
    let next = ctx.view.next_header(ctx.now);
    Ok(json!({
        "currentBlockNumber": hex(head.number()),
        "currentBlockTimestamp": head.header.timestamp,
        "currentBlockHash": head.hash,
        "hardFork": format!("{:?}", view.hardfork()),
        "transactionOrder": if view.settings().order == Order::Tip { "fees" } else { "fifo" },
        "environment": {
            "baseFee": hex(next.base_fee_per_gas.unwrap_or(0)),
            "chainId": view.spec().chain_id,
            "gasLimit": hex(next.gas_limit),
            "gasPrice": hex(view.fees(ctx.now).gas_price()),
        },
        "forkConfig": {
            "forkUrl": view.upstream().map(|upstream| upstream.name()),
            "forkBlockNumber": view.upstream().map(|upstream| upstream.point().number),
            "forkRetryBackoff": retry_backoff(ctx),
        },
    }))
}

/// The wait before a fork's first retry, in milliseconds.
#[cfg(feature = "fork")]
fn retry_backoff(ctx: &RequestContext<'_>) -> Option<u128> {
    devnode_node::ForkApi(ctx.node).current().map(|fork| fork.options().initial_backoff.as_millis())
}

#[cfg(not(feature = "fork"))]
fn retry_backoff(_: &RequestContext<'_>) -> Option<u128> {
    None
}
