use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use devnode::{Address, Devnode, Recording, U256};
use serde_json::{Value, json};

use crate::bench::{Bench, Counter, calldata, with_counter};

fn count(recording: &Recording, name: &str) -> usize {
    let mut count = 0;
    recording.steps(|step| count += usize::from(step.name == name));
    count
}

#[test]
fn steps_are_those_of_the_struct_logs() {
    let bench = Bench::new("");
    let (counter, calls) = (bench.deploy("Counter", 1), bench.deploy("Calls", 0));
    let recording = bench.node.record();
    let hash = bench.send(json!({ "to": calls, "data": calldata("nested(address)", &[&counter]) }));

    let (mut steps, mut delegated) = (Vec::new(), Vec::<(Address, Address)>::new());
    recording.steps(|step| {
        let memory: Vec<_> = step.memory.chunks(32).map(alloy_primitives::hex::encode_prefixed).collect();
        steps.push(json!([
            step.pc,
            step.name,
            step.gas_left,
            step.depth + 1,
            step.stack,
            (!memory.is_empty()).then_some(memory)
        ]));
        delegated.extend((step.address != step.code_address).then_some((step.address, step.code_address)));
    });
    let trace = bench.ask("debug_traceTransaction", json!([hash, { "enableMemory": true }]));
    let logged = |log: &Value| json!(["pc", "op", "gas", "depth", "stack", "memory"].map(|key| &log[key]));
    assert_eq!(steps, trace["structLogs"].as_array().unwrap().iter().map(logged).collect::<Vec<_>>());
    assert_eq!(json!(delegated[0]), json!([calls, counter]));
}

#[test]
fn a_send_counts_once_and_an_estimate_not_at_all() {
    let (chain, alice, counter) = with_counter(Devnode::builder());
    let (before, recording) = (chain.branch(), chain.record());
    let add = || Counter::addCall { amount: U256::ONE };
    let hash = chain.write(alice, counter, add()).unwrap().transaction_hash;
    assert_eq!(count(&recording, "SSTORE"), 1);

    chain.read(counter, add()).unwrap();
    chain.request::<Value>("debug_traceTransaction", [hash]).unwrap();
    chain.branch().write(alice, counter, add()).unwrap();
    before.write(alice, counter, add()).unwrap();
    assert_eq!(count(&recording, "SSTORE"), 3);
}

#[test]
fn a_hook_of_the_builder_sees_branches_too() {
    let stores = Arc::new(AtomicUsize::new(0));
    let own = stores.clone();
    let builder = Devnode::builder().on_step(move |step| _ = own.fetch_add(usize::from(step.opcode == 0x55), Relaxed));
    let (chain, alice, counter) = with_counter(builder);
    chain.branch().write(alice, counter, Counter::addCall { amount: U256::ONE }).unwrap();
    assert_eq!(stores.load(Relaxed), 2);
}
