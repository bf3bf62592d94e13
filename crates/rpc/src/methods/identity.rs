//! What node and what chain this is.

use alloy_primitives::keccak256;
use devnode_chain::{BlockId, ForkPoint, Order};
use serde_json::{Map, Value, json};

use crate::error::Result;
use crate::fork;
use crate::params::Message;
use crate::registry::{Registry, RequestContext};
use crate::views::hex;

pub(super) fn register(methods: &mut Registry) {
    methods.add("web3_clientVersion", |call: &RequestContext<'_>| Ok(call.dialect.client_version()));
    methods.add("web3_sha3", |_: &RequestContext<'_>, Message(bytes)| Ok(keccak256(bytes)));
    methods.add("eth_chainId", |call: &RequestContext<'_>| Ok(hex(call.view.spec().chain_id)));
    methods.add("net_version", |call: &RequestContext<'_>| {
        Ok(call.network_id.unwrap_or(call.view.spec().chain_id).to_string())
    });
    methods.add("net_listening", |_: &RequestContext<'_>| Ok(true));
    methods.add("net_peerCount", |_: &RequestContext<'_>| Ok(hex(0)));
    methods.add("eth_protocolVersion", |_: &RequestContext<'_>| Ok(hex(63)));
    methods.add("eth_syncing", |_: &RequestContext<'_>| Ok(false));
    methods.add("rpc_modules", modules);
    methods.add("eth_capabilities", capabilities);
    methods.cheat("metadata", metadata);
    methods.cheat("nodeInfo", node_info);
}

fn modules(call: &RequestContext<'_>) -> Result<Map<String, Value>> {
    let newer = ["debug", "miner", "ots", "trace", "txpool"].into_iter().filter(|_| call.dialect.format.newer_fields);
    let names = ["eth", "net", "rpc", "web3", "evm", "personal"].into_iter().chain(newer);
    Ok(names.map(|name| (name.to_owned(), json!("1.0"))).collect())
}

fn capabilities(call: &RequestContext<'_>) -> Result<Value> {
    let head = call.view.head();
    let mut answer = json!({ "head": { "number": hex(head.number()), "hash": head.hash } });
    let (view, earliest) = (&call.view, call.view.number(BlockId::Earliest)?);
    for kind in ["state", "tx", "logs", "receipts", "blocks", "stateproofs"] {
        let oldest = if kind.starts_with("state") { view.oldest_state() } else { view.oldest_block() };
        let oldest = if oldest == view.genesis().number() { earliest } else { oldest };
        answer[kind] = json!({ "disabled": false, "oldestBlock": hex(oldest) });
    }
    Ok(answer)
}

fn metadata(call: &RequestContext<'_>) -> Result<Value> {
    let (head, snapshots) = (call.view.head(), call.chain.snapshots().into_iter());
    let snapshots = snapshots.map(|(id, view)| (format!("{id:#x}"), json!([view.head().number(), view.head().hash])));
    let mut answer = json!({
        "clientVersion": call.dialect.client_version(),
        "chainId": call.view.spec().chain_id,
        "instanceId": *call.instance_id.lock(),
        "latestBlockNumber": head.number(),
        "latestBlockHash": head.hash,
    });
    // Hardhat's clients take a `forkedNetwork` of null for a fork.
    if call.method.starts_with("anvil_") {
        answer["forkedNetwork"] = Value::Null;
        answer["snapshots"] = Value::Object(snapshots.collect());
    }
    if let Some(ForkPoint { chain_id, number, hash }) = call.view.upstream().map(|upstream| upstream.point()) {
        answer["forkedNetwork"] = json!({ "chainId": chain_id, "forkBlockNumber": number, "forkBlockHash": hash });
    }
    Ok(answer)
}

fn node_info(call: &RequestContext<'_>) -> Result<Value> {
    let (view, head, next) = (&call.view, call.view.head(), call.view.next_header(call.now));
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
            "gasPrice": hex(view.gas_price(call.now)),
        },
        "forkConfig": {
            "forkUrl": view.upstream().map(|upstream| upstream.name()),
            "forkBlockNumber": view.upstream().map(|upstream| upstream.point().number),
            "forkRetryBackoff": fork::first_wait(view),
        },
    }))
}
