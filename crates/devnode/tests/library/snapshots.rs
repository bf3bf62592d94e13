use fastrand::Rng;
use serde_json::{Value, json};

use crate::bench::{ALICE, BOB, Bench, CAROL, GWEI, START, STRANGER, calldata, number};

const PEOPLE: [&str; 4] = [ALICE, BOB, CAROL, STRANGER];

/// Does one thing at random. It may well be refused.
pub(crate) fn act(bench: &Bench, rng: &mut Rng, counter: &Value, hashes: &mut Vec<Value>) {
    let (from, to, small) = (PEOPLE[rng.usize(..3)], PEOPLE[rng.usize(..4)], rng.u64(1..50));
    let nonce = number(&bench.ask("eth_getTransactionCount", json!([from, "pending"])));
    let (method, params) = match rng.u8(..19) {
        0..3 => {
            ("eth_sendTransaction", json!([{ "from": from, "to": to, "value": small, "maxPriorityFeePerGas": small }]))
        }
        3..6 => (
            "eth_sendTransaction",
            json!([{ "from": from, "to": counter, "data": calldata("add(uint256)", &[&json!(small)]) }]),
        ),
        6 => {
            ("eth_sendTransaction", json!([{ "from": from, "to": counter, "data": calldata("failWithReason()", &[]) }]))
        }
        7 => ("eth_sendTransaction", json!([{ "from": from, "to": to, "nonce": nonce + 1 }])),
        8 => ("hardhat_setBalance", json!([STRANGER, small])),
        9 => ("hardhat_setStorageAt", json!([counter, 0, small])),
        10 => ("hardhat_setCode", json!([STRANGER, format!("0x60{small:02x}")])),
        11 => ("hardhat_setNonce", json!([from, nonce + 1])),
        12 => ("evm_increaseTime", json!([small])),
        13 => ("hardhat_setNextBlockBaseFeePerGas", json!([small * GWEI / 50])),
        14 => ("hardhat_setCoinbase", json!([to])),
        15 => ("hardhat_mine", json!([rng.choice([1, 3, 1000]), small])),
        16 => ("evm_setAutomine", json!([rng.bool()])),
        17 => ("anvil_reorg", json!([1, []])),
        _ => ("hardhat_dropTransaction", json!([hashes.last()])),
    };
    hashes.extend(bench.reply(method, params).ok().filter(|_| method == "eth_sendTransaction"));
}

/// Every answer that the chain gives. `hashes` are transactions' and blocks'.
pub(crate) fn observe(bench: &Bench, counter: &Value, hashes: &[Value]) -> Vec<(String, Value)> {
    let height = number(&bench.ask("eth_blockNumber", json!([])));
    let mut questions = vec![
        ("txpool_content", json!([])),
        ("eth_gasPrice", json!([])),
        ("eth_getLogs", json!([{ "fromBlock": 0, "address": counter }])),
        ("eth_feeHistory", json!([4, "latest", [50]])),
    ];
    for id in [json!("pending"), json!(height), json!(height / 2), json!(height + 1)] {
        questions.push(("eth_getBlockByNumber", json!([id, true])));
        questions.push(("eth_getProof", json!([counter, [0], id])));
        questions.extend(PEOPLE.map(|address| ("eth_getAccountInfo", json!([address, id]))));
    }
    for hash in hashes {
        let methods = ["eth_getTransactionByHash", "eth_getTransactionReceipt", "eth_getBlockByHash"];
        questions.extend(methods.map(|method| (method, json!([hash]))));
    }
    let answer = |(method, params): (&str, Value)| (format!("{method} {params}"), json!(bench.reply(method, params)));
    questions.into_iter().map(answer).collect()
}

#[test]
fn any_mix_of_actions_once_reverted_answers_as_before() {
    for seed in 0..12 {
        let (bench, mut rng) = (Bench::new(""), Rng::with_seed(seed));
        let (counter, mut hashes, mut open) = (bench.deploy("Counter", 0), Vec::new(), Vec::new());
        for step in 0..90 {
            if open.is_empty() || rng.u8(..8) == 0 {
                open.push((bench.ask("evm_snapshot", json!([])), observe(&bench, &counter, &hashes), hashes.len()));
            }
            act(&bench, &mut rng, &counter, &mut hashes);
            hashes.push(bench.block("latest")["hash"].clone());
            if rng.u8(..10) > 0 && step < 89 {
                continue;
            }
            let (id, before, known) = open.drain(rng.usize(..open.len())..).next().unwrap();
            assert_eq!(bench.ask("evm_revert", json!([id])), true);
            let later: Vec<_> = hashes.split_off(known).into_iter().filter(|hash| !hashes.contains(hash)).collect();
            for (was, is) in before.iter().zip(observe(&bench, &counter, &hashes)) {
                assert_eq!(*was, is, "seed {seed}, step {step}");
            }
            for hash in later {
                assert_eq!(bench.ask("eth_getTransactionByHash", json!([hash])), Value::Null, "seed {seed}");
            }
        }
    }
}

#[test]
fn a_restore_keeps_its_snapshot_and_spends_later_ones() {
    let bench = Bench::new("");
    let [first, second] = [(); 2].map(|()| bench.ask("evm_snapshot", json!([])));
    for _ in 0..2 {
        bench.mine();
        assert_eq!(bench.ask("devnode_restore", json!([first])), true);
        assert_eq!(bench.block("latest")["number"], "0x0");
    }
    assert_eq!(bench.ask("devnode_restore", json!([second])), false);
    assert_eq!(bench.ask("evm_snapshot", json!([])), "0x3");
}

#[test]
fn each_dialect_resumes_its_clock_as_its_peer_does() {
    for (dialect, resumes_at) in [("devnode", 110), ("ganache", 110), ("hardhat", 10), ("anvil", 0)] {
        let bench = Bench::new(&format!("compat {dialect}"));
        bench.wait(10);
        let id = bench.ask("evm_snapshot", json!([]));
        bench.wait(100);
        bench.ask("evm_revert", json!([id]));
        assert_eq!(number(&bench.mine()["timestamp"]), START + resumes_at, "{dialect}");
    }
}
