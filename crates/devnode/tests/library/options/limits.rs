use std::time::Duration;

use serde_json::json;

use super::server::{CHAIN_ID, over_ipc, post, serve};
use super::{forbids, with};
use crate::bench::transfer;

#[test]
fn cheats() {
    forbids(|it| it.cheats(false), "evm_mine", json!([]), "--no-cheats");
    assert!(with(|it| it.cheats(false)).node.mine(1).unwrap_err().to_string().contains("--no-cheats"));
}

#[test]
fn max_batch_length() {
    let server = serve(|it| it.max_batch_length(1));
    assert!(post(&server, "/", "", &format!("[{CHAIN_ID}]")).contains("0x539"));
    assert!(post(&server, "/", "", &format!("[{CHAIN_ID},{CHAIN_ID}]")).contains("--limits.batchLength"));
}

#[test]
fn max_json_depth() {
    let server = serve(|it| it.max_json_depth(1));
    assert!(post(&server, "/", "", CHAIN_ID).contains("0x539"));
    assert!(post(&server, "/", "", &format!("[{CHAIN_ID}]")).contains("--limits.jsonDepth"));
}

#[test]
fn max_reply_size() {
    // It returns 8 KiB.
    forbids(|it| it.max_reply_size(9000), "eth_call", json!([{ "data": "0x6120005ff3" }]), "--limits.replySize");
}

#[test]
fn max_call_time() {
    let endless = json!([{ "data": "0x5b5f56" }]);
    with(|it| it.call_gas_limit(1 << 40).max_call_time(Duration::from_millis(20))).refuses(
        "eth_call",
        endless,
        "timeout = 20ms",
    );
}

#[test]
fn max_filters() {
    forbids(|it| it.max_filters(0), "eth_newBlockFilter", json!([]), "--limits.filters");
}

#[test]
fn max_subscriptions() {
    let subscribe = json!({ "method": "eth_subscribe", "params": ["newHeads"] });
    let (_chain, mut replies) = over_ipc(|it| it.max_subscriptions(1), &[subscribe.clone(), subscribe]);
    assert_eq!(replies.next().unwrap()["result"], "0x1");
    assert!(replies.next().unwrap().to_string().contains("--limits.subscriptions"));
}

#[test]
fn max_branches() {
    let server = serve(|it| it.max_branches(1));
    assert!(post(&server, "/branch/one", "", CHAIN_ID).contains("0x539"));
    assert!(post(&server, "/branch/two", "", CHAIN_ID).contains("--limits.branches"));
}

#[test]
fn max_blocks_at_once() {
    forbids(|it| it.max_blocks_at_once(2), "anvil_mine", json!([3]), "--limits.blocksAtOnce");
}

#[test]
fn max_pool_size() {
    let bench = with(|it| it.manual_mining(true).max_pool_size(1));
    bench.send(json!({}));
    bench.refuses("eth_sendTransaction", transfer(json!({})), "--limits.poolSize");
}
