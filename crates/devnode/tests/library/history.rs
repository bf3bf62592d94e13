use devnode::{Address, Bytes, Devnode, U256};
use serde_json::{Value, json};

use crate::bench::{ALICE, Bench, Counter, builder, transfer, with_counter};

/// Mines for real, as longer runs are spans.
fn mine(chain: &Devnode, blocks: u64) {
    (0..blocks).step_by(200).for_each(|done| chain.mine((blocks - done).min(200)).unwrap());
}

#[test]
fn every_old_state_has_the_root_and_the_values_that_it_had() {
    let (chain, alice, counter) = with_counter(Devnode::builder());
    for _ in 0..40 {
        chain.write(alice, counter, Counter::addCall { amount: U256::ONE }).unwrap();
    }
    for number in 1..=41 {
        let proof: Value = chain.request("eth_getProof", (counter, ["0x0"], number)).unwrap();
        let block: Value = chain.request("eth_getBlockByNumber", (number, false)).unwrap();
        let top: Bytes = serde_json::from_value(proof["accountProof"][0].clone()).unwrap();
        assert_eq!(json!(alloy_primitives::keccak256(top)), block["stateRoot"]);
        assert_eq!(proof["storageProof"][0]["value"], json!(U256::from(number)));
    }
}

#[test]
fn what_is_pruned_is_refused_and_the_rest_is_whole() {
    let bench = Bench::new("prune-history 10");
    let (counter, early) = (bench.deploy("Counter", 1), bench.node.snapshot());
    let hash = bench.send(json!({}));
    mine(&bench.node, 1398);

    assert_eq!(bench.ask("eth_getTransactionCount", json!([ALICE, 1390])), "0x2");
    bench.refuses("eth_getTransactionCount", json!([ALICE, 1389]), "the oldest is 1390");
    bench.refuses("anvil_rollback", json!([11]), "--prune-history");
    assert_eq!([bench.block(255), bench.receipt(&hash)], [Value::Null, Value::Null]);
    assert_eq!([&bench.block(0)["number"], &bench.block(256)["number"]], ["0x0", "0x100"]);
    bench.refuses("eth_getLogs", json!([{ "fromBlock": 0 }]), "pruned history unavailable");
    bench.refuses("devnode_exportChain", json!([]), "pruned history unavailable");
    assert_eq!(bench.ask("eth_getLogs", json!([{ "fromBlock": "earliest" }])), json!([]));
    assert_eq!(bench.ask("eth_capabilities", json!([]))["blocks"]["oldestBlock"], "0x100");
    assert_eq!(bench.ask("devnode_contractState", json!([counter]))["variables"], Value::Null);

    assert!(bench.node.restore(early).unwrap());
    assert_eq!(bench.block(1)["transactions"].as_array().unwrap().len(), 1);
}

#[test]
fn with_no_old_states_a_chain_still_sends_traces_and_sees_block_hashes() {
    let bench = Bench::new("prune-history 0");
    bench.node.mine(1_000_000).unwrap();
    mine(&bench.node, 1300);
    let reader = Address::repeat_byte(0x77);
    // Returns BLOCKHASH(NUMBER - 256).
    bench.node.set_code(reader, [0x61, 1, 0, 0x43, 0x03, 0x40, 0x5f, 0x52, 0x60, 32, 0x5f, 0xf3]).unwrap();
    let hash = bench.ask("eth_sendTransaction", transfer(json!({ "to": reader })));
    assert_eq!(bench.ask("debug_traceTransaction", json!([hash]))["returnValue"], bench.block(1_001_301 - 256)["hash"]);
    assert_eq!(bench.block(500_000), Value::Null);
}

#[test]
fn a_pruned_chain_is_stored_through_any_steps() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(8));
    let open = || builder("prune-history 3 hardfork shanghai").database(folder.path()).start().unwrap();
    let outline = |chain: &Devnode| {
        let oldest = chain.request::<Value>("eth_capabilities", ()).unwrap()["blocks"]["oldestBlock"].clone();
        [oldest, json!("latest")].map(|id| chain.request::<Value>("eth_getBlockByNumber", [id]).unwrap())
    };
    let mut chain = open();
    for _ in 0..12 {
        let snapshot = chain.snapshot();
        for _ in 0..4 {
            match random.u8(..5) {
                0 => chain.mine(random.u64(300..5000)).unwrap(),
                1 => _ = chain.request::<Value>("eth_sendTransaction", transfer(json!({}))).unwrap(),
                2 => assert!(chain.restore(snapshot).unwrap()),
                _ => mine(&chain, random.u64(..700)),
            }
        }
        let (before, copy) = (outline(&chain), Devnode::new());
        copy.request::<bool>("anvil_loadState", [chain.request::<Bytes>("anvil_dumpState", ()).unwrap()]).unwrap();
        drop(chain);
        chain = open();
        assert_eq!([outline(&chain), outline(&copy)], [before.clone(), before]);
    }
    assert_ne!(outline(&chain)[0]["number"], "0x0");
}
