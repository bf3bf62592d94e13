use alloy_primitives::{B256, keccak256};
use serde_json::{Value, json};

use crate::bench::{ALICE, BOB, Bench, STRANGER, calldata, number};

fn column(list: &Value, key: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|item| item.pointer(key).cloned().unwrap_or_default()).collect()
}

fn word(number: u8) -> B256 {
    B256::with_last_byte(number)
}

#[test]
fn struct_logs_show_each_step_before_it_runs() {
    let bench = Bench::new("");
    // Stores 42 in slot 1, and then runs into an invalid opcode.
    bench.ask("hardhat_setCode", json!([STRANGER, "0x602a600155fe"]));
    let trace = bench.ask("debug_traceTransaction", json!([bench.send(json!({ "to": STRANGER, "gas": 50_000 }))]));
    let steps = &trace["structLogs"];
    assert_eq!((&trace["failed"], &trace["gas"]), (&json!(true), &json!(50_000)));
    assert_eq!(column(steps, "/op"), ["PUSH1", "PUSH1", "SSTORE", "INVALID"]);
    assert_eq!(column(steps, "/gas"), [29_000, 28_997, 28_994, 6_894]);
    assert_eq!(column(steps, "/stack"), [json!([]), json!(["0x2a"]), json!(["0x2a", "0x1"]), json!([])]);
    assert_eq!(steps[2]["storage"], json!({ word(1).to_string(): word(42) }));
    assert_eq!(steps[3]["error"], "invalid opcode: INVALID");
}

#[test]
fn a_trace_past_the_limit_says_how_to_shrink_it() {
    let bench = Bench::new("limits.replySize 100000");
    let hash =
        bench.send(json!({ "to": bench.deploy("Counter", 0), "data": calldata("spin()", &[]), "gas": 1_000_000 }));
    bench.refuses("debug_traceTransaction", json!([hash]), "disableStack");
    assert_eq!(
        column(&bench.ask("debug_traceTransaction", json!([hash, { "limit": 3 }]))["structLogs"], "/pc"),
        [0, 2, 4]
    );
}

#[test]
fn a_replay_sees_the_cheats_sender_and_block_of_its_first_run() {
    let bench = Bench::new("wallet.autoImpersonate true");
    // Returns slot 0, the caller, the timestamp and the chain id.
    bench.ask("hardhat_setCode", json!([BOB, "0x5f545f5233602052426040524660605260805ff3"]));
    bench.ask("hardhat_setStorageAt", json!([BOB, 0, 7]));
    bench.ask("hardhat_setBalance", json!([STRANGER, u64::MAX]));
    bench.ask("evm_setNextBlockTimestamp", json!([0x8000_0000u64]));
    let hash = bench.send(json!({ "from": STRANGER }));
    bench.ask("hardhat_setStorageAt", json!([BOB, 0, 8]));
    bench.ask("anvil_setChainId", json!([5]));
    let expected = format!("0x{:064x}{:0>64}{:064x}{:064x}", 7, &STRANGER[2..], 0x8000_0000u64, 1337);
    assert_eq!(bench.ask("debug_traceTransaction", json!([hash]))["returnValue"], expected);
    assert_eq!(bench.ask("trace_replayTransaction", json!([hash, ["trace"]]))["output"], expected);
}

#[test]
fn a_call_and_a_storage_range_can_stand_between_two_transactions() {
    let bench = Bench::new("");
    let counter = bench.deploy("Counter", 1);
    bench.ask("evm_setAutomine", json!([false]));
    for amount in [10, 100] {
        bench.send(json!({ "to": counter, "data": calldata("add(uint256)", &[&json!(amount)]) }));
    }
    let (block, count) = (bench.mine()["hash"].clone(), json!({ "to": counter, "data": calldata("count()", &[]) }));
    for (index, expected) in [1, 11, 111].into_iter().enumerate() {
        let trace = bench.ask("debug_traceCall", json!([count, block, { "txIndex": index, "tracer": "callTracer" }]));
        assert_eq!(number(&trace["output"]), u64::from(expected));
        let slots = json!({ keccak256(word(0)).to_string(): { "key": word(0), "value": word(expected) } });
        assert_eq!(
            bench.ask("debug_storageRangeAt", json!([block, index, counter, "0x0", 9])),
            json!({ "storage": slots, "nextKey": null })
        );
    }
}

#[test]
fn each_tracer_reports_the_inner_calls() {
    let bench = Bench::new("");
    let (counter, calls) = (bench.deploy("Counter", 0), bench.deploy("Calls", 0));
    let hash = bench.send(json!({ "to": calls, "data": calldata("nested(address)", &[&counter]) }));
    let trace = |tracer, config| {
        bench.ask("debug_traceTransaction", json!([hash, { "tracer": tracer, "tracerConfig": config }]))
    };
    let add = format!("{}-32", &calldata("add(uint256)", &[])[..10]);

    assert_eq!(column(&trace("callTracer", json!(null))["calls"], "/type"), ["CALL", "STATICCALL", "DELEGATECALL"]);
    assert_eq!(
        column(&trace("flatCallTracer", json!({})), "/traceAddress"),
        [json!([]), json!([0]), json!([1]), json!([2])]
    );
    assert_eq!(trace("4byteTracer", json!(null))[&add], 2);
    assert_eq!(trace("noopTracer", json!(null)), json!({}));
    assert_eq!(trace("muxTracer", json!({ "4byteTracer": null }))["4byteTracer"][&add], 2);
    let diff = trace("prestateTracer", json!({ "diffMode": true }));
    assert_eq!(diff["post"][calls.as_str().unwrap()]["storage"], json!({ word(0).to_string(): word(2) }));
    bench.refuses("debug_traceTransaction", json!([hash, { "tracer": "calltracer" }]), "unknown tracer");
    bench.refuses("debug_traceTransaction", json!([hash, { "tracer": "{ step() {} }" }]), "a function result()");

    assert_eq!(bench.ask("trace_get", json!([hash, ["0x1"]]))["action"]["callType"], "staticcall");
    assert_eq!(
        column(&bench.ask("trace_filter", json!([{ "toAddress": [counter], "after": 2 }])), "/traceAddress").len(),
        2
    );
    assert_eq!(column(&bench.ask("ots_traceTransaction", json!([hash])), "/depth"), [0, 1, 1, 1]);
    assert_eq!(
        bench.ask("trace_replayBlockTransactions", json!(["latest", ["vmTrace"]]))[0]["vmTrace"]["ops"][1]["pc"],
        2
    );
}

#[test]
fn many_calls_run_one_after_another() {
    let bench = Bench::new("");
    let add =
        json!({ "from": ALICE, "to": bench.deploy("Counter", 0), "data": calldata("add(uint256)", &[&json!(3)]) });
    let results = bench.ask("trace_callMany", json!([[[add, ["trace"]], [add, ["stateDiff"]]]]));
    assert_eq!(column(&results, "/output"), [json!(word(3)), json!(word(6))]);
    let raw = bench.ask("eth_signTransaction", json!([add]));
    assert_eq!(bench.ask("trace_rawTransaction", json!([raw, ["trace"]]))["output"], json!(word(3)));
}

#[test]
fn otterscan_finds_a_contracts_creator_and_pages_its_history() {
    let bench = Bench::new("");
    let calls = bench.deploy("Calls", 0);
    let hashes = [1, 2, 3]
        .map(|start| bench.send(json!({ "to": calls, "data": calldata("create(uint256)", &[&json!(start)]) })));
    let child = bench.ask("ots_getInternalOperations", json!([hashes[1]]))[0]["to"].clone();
    assert_eq!(bench.ask("ots_getContractCreator", json!([child])), json!({ "hash": hashes[1], "creator": calls }));
    assert_eq!(bench.ask("ots_getTransactionBySenderAndNonce", json!([ALICE, 2])), hashes[1]);

    let newest = bench.ask("ots_searchTransactionsBefore", json!([calls, 0, 2]));
    assert_eq!(column(&newest["txs"], "/hash"), [hashes[2].clone(), hashes[1].clone()]);
    assert_eq!((&newest["firstPage"], &newest["lastPage"]), (&json!(true), &json!(false)));
    let oldest = bench.ask("ots_searchTransactionsBefore", json!([calls, 3, 2]));
    assert_eq!(
        (column(&oldest["txs"], "/blockNumber"), &oldest["lastPage"]),
        (vec![json!("0x2"), json!("0x1")], &json!(true))
    );
}
