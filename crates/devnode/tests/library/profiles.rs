//! A gas profile's parts add up to the receipt, and each part is what the protocol says it is.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::bench::{Bench, number};
use crate::ladder::Ladder;

const CONTRACTS: u8 = 4;

fn address(index: u8) -> String {
    format!("0x{:040x}", 0xc0de00 + u32::from(index))
}

/// Writes and clears slots, calls later contracts and precompiles, creates, and ends in any way.
fn program(rng: &mut Rng, own: u8) -> String {
    let mut statement = || {
        let callee = if own + 1 < CONTRACTS && rng.u8(..4) > 0 {
            address(rng.u8(own + 1..CONTRACTS))
        } else {
            format!("0x{:040x}", rng.u8(1..12))
        };
        let (callee, gas) = (&callee[2..], rng.choice([0, 3000, 30_000, 200_000]).unwrap());
        match rng.u8(..7) {
            0 | 1 => format!("60{:02x}60{:02x}55", rng.u8(..2), rng.u8(..3)),
            2 | 3 => format!("5f5f60205f60{:02x}73{callee}62{gas:06x}f150", rng.u8(..2)),
            4 => format!("5f5f5f5f73{callee}62{gas:06x}{}50", rng.choice(["f4", "fa"]).unwrap()),
            5 => format!("6360{:02x}5f{}5f526004601c5ff050", rng.u8(..), rng.choice(["f3", "fd", "fe"]).unwrap()),
            _ => format!("61{:04x}5fa0", rng.u16(..2000)),
        }
    };
    let body: String = (0..5).map(|_| statement()).collect();
    format!("0x{body}{}", rng.choice(["00", "00", "00", "5f5ffd", "fe", "33ff"]).unwrap())
}

fn checked_total(node: &Value) -> u64 {
    let children: u64 = node["children"].as_array().unwrap().iter().map(checked_total).sum();
    assert_eq!(number(&node["gas"]), number(&node["self"]) + children, "{node}");
    number(&node["gas"])
}

/// Returns the intrinsic gas, the execution's, the refund and the floor.
fn checked_parts(bench: &Bench, hash: &Value) -> [u64; 4] {
    let profile = bench.ask("devnode_gasProfile", json!([hash]));
    let parts @ [intrinsic, execution, refund, floor] =
        ["intrinsic", "execution", "refund", "floor"].map(|it| number(&profile[it]));
    let lines: u64 = profile["lines"].as_array().unwrap().iter().map(|line| number(&line["gas"])).sum();
    assert_eq!([checked_total(&profile["root"]), lines + number(&profile["unattributed"])], [execution; 2]);
    assert_eq!(intrinsic + execution + floor - refund, number(&bench.receipt(hash)["gasUsed"]));
    parts
}

#[test]
fn profiles_of_random_programs_sum_to_their_receipts() {
    let bench = Bench::new("");
    let (mut refunds, mut floors, mut failures) = (0, 0, 0);
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        for index in 0..CONTRACTS {
            bench.ask("anvil_setCode", json!([address(index), program(&mut rng, index)]));
        }
        let bytes = rng.choice([0, 0, 4, 3000, 6000]).unwrap();
        let request = json!({ "to": address(0), "value": 5, "gas": rng.u64(270_000..600_000), "data": format!("0x{}", "ff".repeat(bytes)) });
        let hash = bench.send(request);
        let [intrinsic, execution, refund, floor] = checked_parts(&bench, &hash);

        // The refund and the floor are checked against the struct logs and the EIPs.
        let trace =
            bench.ask("debug_traceTransaction", json!([hash, { "disableStack": true, "disableStorage": true }]));
        let counter = trace["structLogs"].as_array().unwrap().last().unwrap()["refund"]
            .as_u64()
            .filter(|_| trace["failed"] == false);
        let spent = intrinsic + execution;
        assert_eq!(refund, counter.unwrap_or(0).min(spent / 5), "seed {seed}");
        let charged = (spent - refund).max(21_000 + 40 * bytes as u64);
        assert_eq!((intrinsic, spent + floor - refund), (21_000 + 16 * bytes as u64, charged), "seed {seed}");
        (refunds, floors, failures) = (
            refunds + u32::from(refund > 0),
            floors + u32::from(floor > 0),
            failures + u32::from(trace["failed"] == true),
        );
    }
    assert!(refunds > 5 && floors > 5 && failures > 5, "{refunds} {floors} {failures}");
}

#[test]
fn a_profile_has_functions_and_lines() {
    let ladder = Ladder::deploy(|it| it);
    let hash = ladder.climb(3);
    assert_eq!(checked_parts(&ladder.bench, &hash)[2..], [0, 0]);
    let profile = ladder.bench.ask("devnode_gasProfile", json!([hash]));
    let inner = &profile["root"]["children"][0];
    assert_eq!(
        json!([profile["root"]["name"], inner["name"], inner["calls"]]),
        json!(["Ladder.climb", "Ladder.above", 3])
    );
    let dearest = profile["lines"].as_array().unwrap().iter().max_by_key(|line| number(&line["gas"])).unwrap();
    assert!(dearest["line"] == 10 && number(&dearest["gas"]) > 22_100, "{dearest}");
    assert_eq!(checked_parts(&ladder.bench, &ladder.climb(0))[2..], [4800, 0]);
}
