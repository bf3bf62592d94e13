use serde_json::{Value, json};

use crate::bench::{ALICE, BOB, Bench, CAROL, GWEI, STRANGER, calldata, transfer};

fn offer(bench: &Bench, from: &str, tip: u64) -> Value {
    bench.send(json!({ "from": from, "maxPriorityFeePerGas": tip }))
}

#[test]
fn the_highest_tip_goes_first_then_the_earliest() {
    for (order, expected) in [("fees", [1, 0, 2]), ("fifo", [0, 1, 2])] {
        let bench = Bench::new(&format!("no-mining true order {order}"));
        let hashes = [offer(&bench, CAROL, 1), offer(&bench, BOB, 2), offer(&bench, ALICE, 1)];
        assert_eq!(bench.mine()["transactions"], json!(expected.map(|index| &hashes[index])));
    }
}

#[test]
fn a_replacement_must_raise_both_fees_by_a_tenth() {
    let bench = Bench::new("no-mining true");
    let fees = |cap: u64, tip: u64| json!({ "nonce": 0, "maxFeePerGas": cap * GWEI, "maxPriorityFeePerGas": tip });
    bench.send(fees(10, 100));
    bench.refuses("eth_sendTransaction", transfer(fees(10, 100)), "already known");
    bench.refuses("eth_sendTransaction", transfer(fees(11, 109)), "replacement transaction underpriced");
    bench.refuses("eth_sendTransaction", transfer(fees(10, 110)), "replacement transaction underpriced");
    let replacement = bench.send(fees(11, 110));
    assert_eq!(bench.mine()["transactions"], json!([replacement]));
}

#[test]
fn a_full_pool_refuses_and_keeps_what_it_has() {
    let bench = Bench::new("no-mining true limits.poolSize 2");
    bench.send(json!({}));
    bench.send(json!({ "nonce": 5 }));
    bench.refuses("eth_sendTransaction", transfer(json!({})), "txpool is full");
    assert_eq!(bench.ask("txpool_status", json!([])), json!({ "pending": "0x1", "queued": "0x1" }));
}

#[test]
fn what_does_not_fit_or_pay_waits_for_a_later_block() {
    let bench = Bench::new("no-mining true gasLimit 42000");
    let cheap = bench.send(json!({ "from": BOB, "gasPrice": 1000 }));
    let [a, b, c] = [(); 3].map(|()| bench.send(json!({})));
    assert_eq!([&bench.mine()["transactions"], &bench.mine()["transactions"]], [&json!([a, b]), &json!([c])]);
    bench.ask("hardhat_mine", json!([100_000]));
    assert_eq!(bench.receipt(&cheap)["status"], "0x1");
}

#[test]
fn one_that_can_no_longer_pay_is_dropped_and_holds_nobody_up() {
    let bench = Bench::new("no-mining true");
    let (poor, other) = (bench.send(json!({})), bench.send(json!({ "from": CAROL })));
    bench.ask("hardhat_setBalance", json!([ALICE, 0]));
    assert_eq!(bench.mine()["transactions"], json!([other]));
    assert_eq!(bench.ask("eth_getTransactionByHash", json!([poor])), Value::Null);
}

#[test]
fn an_estimate_for_a_send_sees_the_pool() {
    let bench = Bench::new("");
    let token = bench.deploy("Token", 100);
    bench.ask("evm_setAutomine", json!([false]));
    let pay = |from, to: &str| json!({ "from": from, "to": token, "data": calldata("transfer(address,uint256)", &[&json!(to), &json!(60)]) });
    bench.send(pay(ALICE, BOB));
    assert!(bench.reply("eth_estimateGas", json!([pay(BOB, CAROL)])).is_ok());
    bench.refuses("eth_estimateGas", json!([pay(BOB, CAROL), "latest"]), "balance too low");
}

#[test]
fn refusals_have_geths_words_and_change_nothing() {
    let bench = Bench::new("");
    bench.send(json!({}));
    for (fields, words) in [
        (json!({ "nonce": 0, "value": 1 }), "nonce too low"),
        (json!({ "gas": 20_999 }), "intrinsic gas too low"),
        (json!({ "gas": 16_777_217 }), "transaction gas limit too high"),
        (json!({ "gas": 60_000_001 }), "exceeds block gas limit"),
        (json!({ "value": "0x3635c9adc5dea00001" }), "insufficient funds"),
        (json!({ "maxFeePerGas": 1 }), "max fee per gas less than block base fee"),
        (json!({ "maxFeePerGas": GWEI, "maxPriorityFeePerGas": 2 * GWEI }), "max priority fee per gas higher"),
        (json!({ "chainId": 1 }), "invalid chain id"),
        (json!({ "from": STRANGER }), "unknown account"),
    ] {
        bench.refuses("eth_sendTransaction", transfer(fields), words);
    }
    assert_eq!(bench.block("pending")["number"], "0x2");
    assert_eq!(bench.block("pending")["transactions"], json!([]));
}
