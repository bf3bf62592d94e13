use std::time::Duration;

use devnode::{Hardfork, U256};
use serde_json::{Value, json};

use super::{changes, eventually, result_of, usual, with};
use crate::bench::{Bench, CAROL, GWEI, START, STRANGER, number, transfer};

const HOUR: Duration = Duration::from_secs(3600);

fn is_mined_at_once(bench: &Bench) -> Value {
    (!bench.receipt(&bench.send(json!({}))).is_null()).into()
}

fn field_of_next_block(field: &str) -> impl Fn(&Bench) -> Value {
    move |bench| bench.mine()[field].clone()
}

fn seconds_to_next_block(bench: &Bench) -> Value {
    (number(&bench.mine()["timestamp"]) - START).into()
}

fn fees(gwei: u64) -> Value {
    json!({ "nonce": 0, "gasPrice": gwei * GWEI })
}

#[test]
fn block_time() {
    changes(|it| it.block_time(HOUR), is_mined_at_once, true, false);
    let bench = with(|it| it.block_time(Duration::from_millis(1)));
    eventually(|| bench.node.block_number().unwrap() > 1);
}

#[test]
fn manual_mining() {
    changes(|it| it.manual_mining(true), is_mined_at_once, true, false);
}

#[test]
fn mixed_mining() {
    let bench = with(|it| it.block_time(HOUR).mixed_mining(true));
    assert_eq!([is_mined_at_once(&bench), bench.ask("anvil_getIntervalMining", json!([]))], [json!(true), json!(3600)]);
}

#[test]
fn strict_instamine() {
    // The hook runs on the thread that mines.
    let is_mined_by_sender = |strict| {
        let (threads, seen) = std::sync::mpsc::channel();
        let bench =
            with(|it| it.strict_instamine(strict).on_step(move |_| _ = threads.send(std::thread::current().id())));
        bench.send(json!({ "to": null, "data": "0x00" }));
        seen.recv_timeout(Duration::from_secs(60)).unwrap() == std::thread::current().id()
    };
    assert_eq!([is_mined_by_sender(false), is_mined_by_sender(true)], [true, false]);
}

#[test]
fn timestamp_increment() {
    changes(|it| it.timestamp_increment(12), seconds_to_next_block, 1, 12);
}

#[test]
fn same_timestamps() {
    changes(|it| it.same_timestamps(true), seconds_to_next_block, 1, 0);
}

#[test]
fn mine_every_block() {
    let has_true_hash = |bench: &Bench| {
        bench.node.mine(300).unwrap();
        let header: devnode::Bytes = bench.node.request("debug_getRawHeader", [150]).unwrap();
        (json!(alloy_primitives::keccak256(header)) == bench.block(150)["hash"]).into()
    };
    changes(|it| it.mine_every_block(true), has_true_hash, false, true);
}

#[test]
fn block_gas_limit() {
    changes(|it| it.block_gas_limit(0x123456), field_of_next_block("gasLimit"), "0x3938700", "0x123456");
}

#[test]
fn call_gas_limit() {
    // It returns the gas that it has, which is the limit less what came before.
    let gas = |bench: &Bench| number(&bench.ask("eth_call", json!([{ "data": "0x5a5f5260205ff3" }])));
    assert_eq!(gas(&usual()) - gas(&with(|it| it.call_gas_limit(1_000_000))), 49_000_000);
}

#[test]
fn estimate_inner_calls() {
    // Each caller ignores the result of its call. The first callee fills a slot, and the second loops for ever.
    let estimate = |bench: &Bench, callee: &str| {
        let caller = format!("0x5f5f5f5f5f73{}5af100", &CAROL.to_string()[2..]);
        let code = json!({ STRANGER.to_string(): { "code": caller }, CAROL.to_string(): { "code": callee } });
        bench.node.request::<Value>("eth_estimateGas", json!([{ "to": STRANGER }, "latest", code]))
    };
    let strict = with(|it| it.estimate_inner_calls(true));
    // 21,000, a cold call and its operands, and a first store with the 1/64 that the caller keeps back.
    assert!((45_700..46_200).contains(&number(&estimate(&strict, "0x60015f55").unwrap())));
    assert!(estimate(&usual(), "0x5b5f56").is_ok());
    assert!(estimate(&strict, "0x5b5f56").unwrap_err().to_string().contains("an inner call runs out of gas"));
}

#[test]
fn transaction_gas_limit() {
    let gas =
        |bench: &Bench| number(&bench.ask("eth_getTransactionByHash", json!([bench.send(json!({}))]))["gas"]).into();
    changes(|it| it.transaction_gas_limit(77_000), gas, 21_000, 77_000);
}

#[test]
fn gas_price() {
    // The usual price is 1 gwei above the base fee, which falls by an eighth after an empty block.
    changes(|it| it.gas_price(7), |bench| number(&result_of("eth_gasPrice")(bench)).into(), GWEI / 8 * 7 + GWEI, 7);
}

#[test]
fn base_fee() {
    changes(|it| it.base_fee(800), |bench| number(&bench.block(0)["baseFeePerGas"]).into(), GWEI, 800);
}

#[test]
fn first_in_first_out() {
    let is_earlier_first = |bench: &Bench| {
        bench.node.set_automine(false).unwrap();
        let earlier = bench.send(fees(2));
        bench.send(json!({ "from": CAROL, "gasPrice": 3 * GWEI }));
        (bench.mine()["transactions"][0] == earlier).into()
    };
    changes(|it| it.first_in_first_out(true), is_earlier_first, false, true);
}

#[test]
fn price_bump() {
    let is_replaced = |bench: &Bench| {
        bench.node.set_automine(false).unwrap();
        bench.send(fees(10));
        bench.reply("eth_sendTransaction", transfer(fees(14))).is_ok().into()
    };
    changes(|it| it.price_bump(50), is_replaced, true, false);
}

#[test]
fn coinbase() {
    changes(
        |it| it.coinbase(STRANGER.parse().unwrap()),
        field_of_next_block("miner"),
        json!(devnode::Address::ZERO),
        STRANGER,
    );
}

#[test]
fn extra_data() {
    changes(|it| it.extra_data(b" \x00"), field_of_next_block("extraData"), "0x", "0x2000");
}

#[test]
fn difficulty() {
    assert_eq!(with(|it| it.hardfork(Hardfork::London)).mine()["difficulty"], "0x1");
    assert_eq!(with(|it| it.hardfork(Hardfork::London).difficulty(U256::from(9))).mine()["difficulty"], "0x9");
}
