//! A stop loses nothing, and a panic stops nothing.

use std::sync::Mutex;
use std::time::Duration;

use devnode::{Address, B256, Devnode, Error, TransactionRequest};
use serde_json::{Value, json};

use crate::bench::{ALICE, Bench, CAROL, STRANGER};
use crate::options::eventually;

#[test]
fn a_stop_under_load_saves_exactly_the_sends_that_succeeded() {
    for round in 0..20 {
        let folder = tempfile::tempdir().unwrap();
        let dump = folder.path().join("dump");
        let chain = Devnode::builder().accounts(4).database(&folder).dump_state(&dump).start().unwrap();
        let acknowledged = Mutex::new(Vec::<B256>::new());
        let send_until_refused = |from: Address| loop {
            match chain.send(TransactionRequest::default().from(from).to(from)) {
                Ok(receipt) => acknowledged.lock().unwrap().push(receipt.transaction_hash),
                Err(error) => return assert!(error.to_string().contains("the node is stopping"), "{error}"),
            }
        };
        std::thread::scope(|scope| {
            for from in chain.accounts().unwrap() {
                scope.spawn(move || send_until_refused(from));
            }
            eventually(|| acknowledged.lock().unwrap().len() > 10 + round);
            chain.stop().unwrap();
        });

        // The database is free although the stopped chain still exists.
        let acknowledged = acknowledged.into_inner().unwrap();
        for saved in [Devnode::builder().load_state(&dump), Devnode::builder().database(&folder)] {
            let saved = saved.start().unwrap();
            assert_eq!(saved.block_number().unwrap(), acknowledged.len() as u64, "round {round}");
            for hash in &acknowledged {
                assert_eq!(saved.request::<Value>("eth_getTransactionReceipt", [hash]).unwrap()["status"], "0x1");
            }
        }
    }
}

#[test]
fn a_stop_ends_the_wait_for_a_receipt_and_saves_the_pool() {
    let folder = tempfile::tempdir().unwrap();
    let chain = Devnode::builder().manual_mining(true).state(&folder).start().unwrap();
    let pooled = |chain: &Devnode| chain.request::<Value>("txpool_status", ()).unwrap()["pending"] == "0x1";
    let error = std::thread::scope(|scope| {
        let send =
            scope.spawn(|| chain.request::<Value>("eth_sendTransactionSync", [json!({ "from": ALICE, "to": ALICE })]));
        eventually(|| pooled(&chain));
        chain.stop().unwrap();
        send.join().unwrap().unwrap_err()
    });
    assert!(error.to_string().contains("the node stopped before it was mined"), "{error}");
    assert!(pooled(&Devnode::builder().state(&folder).start().unwrap()));
}

#[test]
fn a_stop_that_cannot_save_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let chain = Devnode::builder().dump_state(folder.path().join("dump")).start().unwrap();
    folder.close().unwrap();
    assert!(matches!(chain.stop(), Err(Error::Save(cause)) if cause.to_string().starts_with("cannot write")));
}

#[test]
fn a_panic_in_an_interval_block_drops_its_transaction_and_mining_goes_on() {
    let builder =
        Devnode::builder().manual_mining(true).precompile(STRANGER.parse().unwrap(), |_| panic!("on purpose"));
    let bench = Bench::of(builder);
    let fatal = bench.send(json!({ "to": STRANGER, "gas": 50_000 }));
    let harmless = bench.send(json!({ "from": CAROL, "gas": 21_000 }));
    bench.ask("evm_setIntervalMining", json!([0.001]));

    eventually(|| bench.node.block_number().unwrap() > 2);
    assert_eq!(bench.receipt(&harmless)["status"], "0x1");
    assert_eq!(bench.ask("eth_getTransactionByHash", json!([fatal])), Value::Null);
}

#[test]
fn a_panic_in_a_hook_does_not_end_interval_mining() {
    let builder = Devnode::builder().block_time(Duration::from_millis(1)).on_step(|_| panic!("on purpose"));
    let bench = Bench::of(builder);
    for _ in 0..2 {
        let hash = bench.send(json!({ "to": null, "data": "0x00" }));
        eventually(|| !bench.receipt(&hash).is_null());
    }
}
