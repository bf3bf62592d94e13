use devnode::{ChainKind, Compat, Devnode, Hardfork};
use serde_json::{Value, json};

use super::{allows, changes, forbids, result_of, usual, with};
use crate::bench::{ALICE, Bench, START, transfer};
use crate::files::file;

/// Init code that deploys `size` zeros.
fn deployment(size: u16) -> Value {
    json!([{ "from": ALICE, "data": format!("0x61{size:04x}5ff3") }])
}

#[test]
fn compat() {
    changes(|it| it.compat(Compat::Anvil), result_of("eth_chainId"), "0x539", "0x7a69");
}

#[test]
fn chain_id() {
    changes(|it| it.chain_id(5), |bench| bench.node.chain_id().into(), 1337, 5);
}

#[test]
fn network_id() {
    changes(|it| it.network_id(9), result_of("net_version"), "1337", "9");
}

#[test]
fn hardfork() {
    forbids(|it| it.hardfork(Hardfork::London), "eth_call", json!([{ "data": "0x5f" }]), "invalid opcode");
}

#[test]
fn time() {
    changes(|it| it.time(1000), |bench| bench.node.timestamp().into(), START, 1000);
}

#[test]
fn genesis_number() {
    changes(|it| it.genesis_number(7), result_of("eth_blockNumber"), "0x0", "0x7");
}

#[test]
fn genesis_file() {
    let genesis = file(r#"{"config":{"chainId":77},"alloc":{}}"#);
    changes(|it| it.genesis_file(&genesis), result_of("eth_chainId"), "0x539", "0x4d");
}

#[test]
fn import() {
    let source = usual();
    let hash = source.send(json!({}));
    let blocks = file(source.node.request::<devnode::Bytes>("devnode_exportChain", ()).unwrap());
    changes(|it| it.import(&blocks), |bench| bench.receipt(&hash)["status"].clone(), Value::Null, "0x1");
}

#[test]
fn code_size_limit() {
    forbids(|it| it.code_size_limit(100), "eth_call", deployment(101), "max code size");
}

#[test]
fn unlimited_code_size() {
    allows(|it| it.unlimited_code_size(true), "eth_call", deployment(24_577), "max code size");
}

#[test]
fn unlimited_init_code_size() {
    allows(
        |it| it.unlimited_init_code_size(true),
        "eth_call",
        json!([{ "data": format!("0x{}", "00".repeat(49_153)) }]),
        "max initcode size",
    );
}

#[test]
fn transaction_gas_cap() {
    allows(
        |it| it.transaction_gas_cap(false),
        "eth_sendTransaction",
        transfer(json!({ "gas": (1 << 24) + 1 })),
        "EIP-7825",
    );
}

#[test]
fn failed_sends_are_errors() {
    forbids(
        |it| it.failed_sends_are_errors(true),
        "eth_sendTransaction",
        json!([{ "from": ALICE, "data": "0x5f5ffd" }]),
        "execution reverted",
    );
}

#[test]
fn safe_lag() {
    let safe = |bench: &Bench| {
        bench.node.mine(5).unwrap();
        bench.block("safe")["number"].clone()
    };
    changes(|it| it.safe_lag(2), safe, "0x5", "0x3");
}

#[test]
fn prune_history() {
    let [whole, pruned] = [usual(), with(|it| it.prune_history(2))];
    for bench in [&whole, &pruned] {
        bench.node.mine(5).unwrap();
        bench.ask("eth_getBalance", json!([ALICE, 3]));
    }
    whole.ask("eth_getBalance", json!([ALICE, 2]));
    pruned.refuses("eth_getBalance", json!([ALICE, 2]), "pruned");
}

#[test]
fn create2_deployer() {
    let has_code = |bench: &Bench| {
        (bench.ask("eth_getCode", json!(["0x4e59b44847b379578588920ca78fbf26c0b4956c"])) != "0x").into()
    };
    changes(|it| it.create2_deployer(false), has_code, true, false);
}

#[test]
fn kind() {
    let has_l1_fee = |bench: &Bench| bench.receipt(&bench.send(json!({})))["l1Fee"].is_string().into();
    changes(|it| it.kind(ChainKind::Optimism), has_l1_fee, false, true);
}

#[test]
fn failed_calls_are_errors() {
    // The init code reverts with the one byte 0x2a.
    let params = json!([{ "data": "0x602a5f5360015ffd" }]);
    let call =
        |on| Devnode::builder().failed_calls_are_errors(on).start().unwrap().request::<Value>("eth_call", &params);
    assert!(call(true).is_err());
    assert_eq!(call(false).unwrap(), "0x2a");
}
