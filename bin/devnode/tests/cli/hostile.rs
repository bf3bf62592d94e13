use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::process::{ALICE, Node, limited};

const KEYS: &str = "from to value gas gasPrice maxFeePerGas maxPriorityFeePerGas maxFeePerBlobGas nonce type chainId data accessList blobs \
    blobVersionedHashes authorizationList fromBlock toBlock blockHash blockNumber address topics timestamp blocks tracer tracerConfig \
    txIndex limit stateOverrides blockOverrides blockStateCalls calls number time gasLimit baseFeePerGas balance code state depth \
    after count types domain primaryType message accounts best_block_number force";

/// No value is a URL, so that the node reaches for nothing.
fn value(rng: &mut Rng, known: &[Value], depth: u8) -> Value {
    match rng.u8(..if depth < 3 { 10 } else { 7 }) {
        0..3 => rng.choice(known).unwrap().clone(),
        3 => json!(rng.choice([0, 1, 2, 300, u64::from(u32::MAX), u64::MAX / 2, u64::MAX])),
        4 => json!(format!("0x{}", "f".repeat(rng.choice([0, 1, 15, 16, 32, 40, 64, 65, 130, 100_000]).unwrap()))),
        5 => json!(rng.choice([
            "",
            "latest",
            "pending",
            "earliest",
            "callTracer",
            "\u{0}\u{1b}é",
            "-1",
            "1e999",
            "0x60006000fd"
        ])),
        6 => rng.choice([json!(null), json!(true), json!(-1), json!(0.5), json!(1e300), json!([]), json!({})]).unwrap(),
        7 => (0..rng.u8(1..4)).map(|_| value(rng, known, depth + 1)).collect(),
        _ => {
            let mut object = if rng.bool() { json!({ "from": ALICE, "to": known[1] }) } else { json!({}) };
            for _ in 0..rng.u8(1..4) {
                let key = rng.choice(KEYS.split(' ').chain([ALICE]).collect::<Vec<_>>()).unwrap();
                object[key] = value(rng, known, depth + 1);
            }
            object
        }
    }
}

#[test]
fn no_parameters_make_a_method_panic_hang_or_change_state_with_an_error() {
    // 4 GiB of address space. Timestamps by steps make the pending block a summary of state, pool and clock.
    let node = Node::spawn(&mut limited(
        "-v 4194304",
        "--quiet --miner.timestampIncrement 1 --limits.callTime 1 --limits.replySize 50000000",
    ));
    // It deploys a contract that logs and stores.
    let hash = node.ask("eth_sendTransaction", json!([{ "from": ALICE, "data": "0x655f5fa0435f555f526006601af3" }]));
    let receipt = node.ask("eth_getTransactionReceipt", json!([hash]));
    let known = [
        json!(ALICE),
        receipt["contractAddress"].clone(),
        hash,
        receipt["blockHash"].clone(),
        json!("0x1"),
        json!(["trace"]),
    ];
    let summary = json!([
        ["eth_getBlockByNumber", ["pending"]],
        ["txpool_status", []],
        ["eth_accounts", []],
        ["eth_chainId", []]
    ]);
    let summary: Vec<_> =
        summary.as_array().unwrap().iter().map(|it| json!({ "method": it[0], "params": it[1] })).collect();
    let restore = [
        json!({ "method": "evm_setAutomine", "params": [true] }),
        json!({ "method": "devnode_restore", "params": [1] }),
    ];
    node.ask("evm_snapshot", json!([]));

    // A reset spends the snapshot, so those come last.
    let mut methods: Vec<_> = devnode_rpc::method_names().collect();
    let spends_snapshots = |method: &str| method.ends_with("_reset") || method.ends_with("_revert");
    methods.sort_by_key(|method| (spends_snapshots(method), *method));
    let seed = std::env::var("SEED").map_or(5, |seed| seed.parse().unwrap());
    let mut rng = Rng::with_seed(seed);
    let mut answered = BTreeSet::new();
    let mut refused_after_parsing = BTreeSet::<&&str>::new();
    for method in &methods {
        for _ in 0..if method.starts_with("ganache_") { 2 } else { 12 } {
            let params: Value = (0..rng.u8(..5)).map(|_| value(&mut rng, &known, 0)).collect();
            let request = json!({ "method": method, "params": params });
            let batch = [&restore[..], &summary, std::slice::from_ref(&request), &summary].concat();
            let replies: Vec<Value> = serde_json::from_str(&node.post("", &json!(batch).to_string()).1).unwrap();
            let (before, rest) = replies[restore.len()..].split_at(summary.len());
            let shown = format!("{:.600}", request.to_string());
            assert!(
                !replies.iter().any(|reply| reply["error"]["message"].to_string().contains("internal error")),
                "{shown}"
            );
            // Without these, the comparison below would pass on a chain that no longer answers.
            assert!(before.iter().all(|reply| reply.get("result").is_some()), "before {shown}: {before:?}");
            assert!(replies[1]["result"] == true || spends_snapshots(method), "before {shown}: {}", replies[1]);
            match (rest[0].get("result"), rest[0]["error"]["code"].as_i64()) {
                (Some(_), None) => _ = answered.insert(method),
                // A send that timed out waiting for its receipt stays in the pool.
                (None, Some(4)) => {}
                (None, Some(code)) => {
                    assert_eq!(before, &rest[1..], "{shown}");
                    refused_after_parsing.extend((code != -32602).then_some(method));
                }
                _ => panic!("{shown} has neither a result nor an error: {}", rest[0]),
            }
        }
    }
    // Parameters that never got past parsing would try none of the node.
    assert!(answered.len() > methods.len() / 2, "{} of {}", answered.len(), methods.len());
    assert!(refused_after_parsing.len() > 20, "{}", refused_after_parsing.len());
}

/// Random parameters seldom get past parsing. These do, and ordinary work must go on after each.
#[test]
fn no_extreme_value_breaks_the_requests_after_it() {
    let node = Node::spawn(&mut limited("-v 4194304", "--quiet --limits.callTime 1"));
    let (word, wide, most) = (format!("0x{}", "f".repeat(64)), format!("0x{}", "f".repeat(32)), u64::MAX);
    let other = "0x000000000000000000000000000000000000dead";
    let mut extremes = vec![
        json!(["hardhat_setBalance", [other, word]]),
        json!(["hardhat_setBalance", ["0x0000000000000000000000000000000000000000", word]]),
        json!(["hardhat_setNonce", [ALICE, most]]),
        json!(["hardhat_setNonce", [ALICE, most - 1]]),
        json!(["hardhat_setCode", [other, "0xef0100"]]),
        json!(["hardhat_setCode", [other, format!("0xef0100{}", &other[2..])]]),
        json!(["hardhat_setCode", ["0x00000961Ef480Eb55e80D19ad83579A64c007002", "0x5b5f56"]]),
        json!(["hardhat_setCode", ["0x000F3df6D732807Ef1319fB7B8bB8522d0Beac02", "0xfe"]]),
        json!(["hardhat_setNextBlockBaseFeePerGas", [most]]),
        json!(["hardhat_mine", [999_999_999_999u64, 9_000_000]]),
        json!(["evm_setBlockGasLimit", [most]]),
        json!(["evm_setBlockGasLimit", [1]]),
        json!(["evm_setNextBlockTimestamp", [most / 2]]),
        json!(["evm_increaseTime", [most / 4]]),
        json!(["evm_increaseTime", [-1e18]]),
        json!(["evm_setTime", [0]]),
        json!(["evm_setIntervalMining", [1e19]]),
        json!(["anvil_setBlockTimestampInterval", [u32::MAX]]),
        json!(["anvil_setChainId", [most]]),
        json!(["miner_setGasPrice", [wide]]),
    ];
    for field in ["number", "time", "gasLimit", "baseFeePerGas", "blobBaseFee", "difficulty"] {
        for block in [json!({ field: 0 }), json!({ field: most })] {
            // Reads BLOCKHASH, BASEFEE and BLOBBASEFEE.
            let call = json!({ "data": "0x5f40484a" });
            extremes.push(json!(["eth_estimateGas", [call, "latest", null, block]]));
            extremes.push(json!(["eth_simulateV1", [{ "blockStateCalls": [{ "blockOverrides": block, "calls": [call] }, {}], "validation": true }]]));
        }
    }
    for (field, value) in [
        ("gas", json!(most)),
        ("gasPrice", json!(wide)),
        ("maxFeePerGas", json!(wide)),
        ("maxPriorityFeePerGas", json!(wide)),
    ] {
        let tx = json!({ "from": ALICE, "to": other, field: value });
        extremes.extend(
            ["eth_sendTransaction", "eth_call", "eth_createAccessList", "debug_traceCall"].map(|it| json!([it, [tx]])),
        );
    }
    let work = json!([
        ["eth_sendTransaction", [{ "from": ALICE, "to": other, "value": 1 }]],
        ["eth_sendTransaction", [{ "from": ALICE, "to": other, "type": 0, "gas": 30_000 }]],
        ["eth_getBlockByNumber", ["pending", true]],
        ["hardhat_mine", [2]],
        ["hardhat_mine", [300]],
        ["eth_feeHistory", [3, "pending", [50]]],
        ["trace_filter", [{}]],
        ["ots_getBlockDetails", [1]],
        ["eth_simulateV1", [{ "blockStateCalls": [{}] }]],
        ["devnode_transactions", []],
        ["anvil_dumpState", []],
    ]);
    node.ask("evm_snapshot", json!([]));
    let start_again = || {
        assert_eq!(node.ask("devnode_restore", json!([1])), true);
        node.ask("evm_setAutomine", json!([true]));
        node.ask("hardhat_setBalance", json!([ALICE, word]));
    };
    let send = |request: &Value| node.reply(request[0].as_str().unwrap(), request[1].clone());
    let work = work.as_array().unwrap();
    for extreme in &extremes {
        start_again();
        let reply = send(extreme);
        // A cheat that was refused would leave the work after it untried.
        let is_cheat = !["eth_", "debug_"].iter().any(|prefix| extreme[0].as_str().unwrap().starts_with(prefix));
        assert!(reply.get("result").is_some() || (!is_cheat && reply["error"]["code"] != -32603), "{extreme}: {reply}");
        for request in work {
            let reply = send(request);
            // A call changes nothing, so all work succeeds after one. A cheat or a send may make some of it impossible.
            let may_fail = is_cheat || extreme[0] == "eth_sendTransaction";
            assert!(
                reply.get("result").is_some() || (may_fail && reply["error"]["code"] != -32603),
                "{request} after {extreme}: {reply}"
            );
        }
    }
    start_again();
    for request in work {
        assert!(send(request).get("result").is_some(), "{request}");
    }
}
