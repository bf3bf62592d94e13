//! Old blocks, which are packed into eras and which a database moves to its history file.

use std::path::Path;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::bench::{ALICE, BOB, Bench, CAROL, STRANGER, builder, calldata, number, until};
use crate::snapshots::{act, observe};
use crate::stored::{check_version_1, contents, fixture};

fn packing(folder: &Path) -> String {
    format!("db {} chain.recentBlocks 2", folder.display())
}

/// Adds to [`observe`] what is read from an era's indexes and states.
fn observe_history(bench: &Bench, counter: &Value, hashes: &[Value]) -> Vec<(String, Value)> {
    let height = number(&bench.ask("eth_blockNumber", json!([])));
    let mut questions = vec![
        ("trace_filter", json!([{ "fromBlock": "0x0", "toAddress": [counter, STRANGER] }])),
        ("ots_searchTransactionsBefore", json!([BOB, 0, 25])),
        ("ots_searchTransactionsAfter", json!([counter, 0, 25])),
        ("ots_getContractCreator", json!([counter])),
        ("eth_getTransactionBySenderAndNonce", json!([ALICE, "0x1"])),
        ("eth_getLogs", json!([{ "fromBlock": 2, "toBlock": height / 2 }])),
    ];
    questions
        .extend(hashes.iter().map(|hash| ("debug_traceTransaction", json!([hash, { "tracer": "prestateTracer" }]))));
    let mined = hashes.iter().map(|hash| bench.ask("eth_getTransactionByHash", json!([hash]))["blockNumber"].take());
    for block in mined.filter(Value::is_string) {
        let block = number(&block);
        questions.push(("eth_getBlockByNumber", json!([block - 1, true])));
        questions.push(("eth_getProof", json!([counter, [0], block])));
        questions.push(("eth_getAccountInfo", json!([STRANGER, block - 1])));
    }
    let answer = |(method, params): (&str, Value)| (format!("{method} {params}"), json!(bench.reply(method, params)));
    observe(bench, counter, hashes).into_iter().chain(questions.into_iter().map(answer)).collect()
}

#[test]
fn a_packed_chain_answers_as_an_unpacked_one() {
    for seed in 0..6 {
        let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(seed));
        let flags = [String::new(), "chain.recentBlocks 5".into(), packing(folder.path())];
        let mut benches = Vec::from(flags.each_ref().map(|flags| Bench::new(flags)));
        let [counter, ..] = [0, 1, 2].map(|index| benches[index].deploy("Counter", 0));
        let mut hashes = vec![Vec::new(); benches.len()];
        for round in 0..4 {
            let round_rng = rng.fork();
            for (bench, hashes) in benches.iter().zip(&mut hashes) {
                let (mut rng, mut snapshots) = (round_rng.clone(), Vec::new());
                for _ in 0..60 {
                    act(bench, &mut rng, &counter, hashes);
                    match rng.u8(..40) {
                        0..3 => snapshots.push(bench.ask("evm_snapshot", json!([]))),
                        3 => _ = bench.reply("evm_revert", json!([rng.choice(&snapshots)])),
                        4 => _ = bench.reply("anvil_rollback", json!([rng.choice([1, 9, 500])])),
                        5..15 => _ = bench.mine(),
                        _ => {}
                    }
                }
                // A load drops pooled transactions whose nonces a cheat has used up, and so does a block.
                bench.mine();
            }
            benches.pop();
            benches.push(Bench::new(&flags[2]));
            let loaded = Bench::new(&format!("{} no-mining true", flags[1]));
            loaded.ask("anvil_loadState", json!([benches[2].ask("anvil_dumpState", json!([]))]));
            let expected = observe_history(&benches[0], &counter, &hashes[0]);
            for (index, bench) in benches[1..].iter().chain([&loaded]).enumerate() {
                for (expected, found) in expected.iter().zip(observe_history(bench, &counter, &hashes[0])) {
                    assert_eq!(*expected, found, "seed {seed}, round {round}, node {index}");
                }
            }
            // A restart brings back the flags' way of mining.
            benches.iter().for_each(|bench| _ = bench.ask("evm_setAutomine", json!([true])));
        }
        assert!(folder.path().join("devnode.history").exists(), "seed {seed}");
    }
}

/// Block `n` sets the count to `n`.
fn count_to(last: u64, folder: &Path) -> Value {
    let bench = Bench::new(&format!("db {}", folder.display()));
    let counter = bench.deploy("Counter", 1);
    (1..last).for_each(|_| _ = bench.send(json!({ "to": counter, "data": calldata("add(uint256)", &[&json!(1)]) })));
    // A start packs a chain without eras all at once, so the files do not depend on the pace of a thread.
    drop(bench);
    drop(Bench::new(&packing(folder)));
    counter
}

#[test]
fn a_revert_reaches_back_into_the_history_file() {
    let folder = tempfile::tempdir().unwrap();
    let counter = count_to(100, folder.path());
    let bench = Bench::new(&packing(folder.path()));
    let (snapshot, head) = (bench.ask("evm_snapshot", json!([])), bench.block("latest"));
    bench.ask("anvil_rollback", json!([90]));
    (0..100).for_each(|_| _ = bench.send(json!({})));
    assert_eq!(number(&bench.ask("eth_getStorageAt", json!([counter, 0, 50]))), 10);
    assert_eq!(bench.ask("evm_revert", json!([snapshot])), true);
    drop(bench);

    let bench = Bench::new(&packing(folder.path()));
    assert_eq!(bench.block("latest"), head);
    (1..=100).for_each(|block| assert_eq!(number(&bench.ask("eth_getStorageAt", json!([counter, 0, block]))), block));
}

#[test]
fn each_old_state_is_read_in_any_order_among_full_and_empty_eras() {
    let (bench, mut rng) = (Bench::new("chain.recentBlocks 300"), Rng::with_seed(3));
    let counter = bench.deploy("Counter", 0);
    for count in 2..1500 {
        if (200..1100).contains(&count) {
            bench.mine();
            bench.ask("hardhat_setStorageAt", json!([counter, 0, count]));
        } else {
            let step = if count == 2 { 2 } else { 1 };
            bench.send(json!({ "to": counter, "data": calldata("add(uint256)", &[&json!(step)]) }));
        }
    }
    for block in std::iter::repeat_with(|| rng.u64(2..1500)).take(600) {
        assert_eq!(number(&bench.ask("eth_getStorageAt", json!([counter, 0, block]))), block);
    }
}

#[test]
fn the_blocks_of_one_large_change_move_to_the_history_file() {
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench::new(&format!("db {} chain.recentBlocks 16 miner.mineEveryBlock true", folder.path().display()));
    bench.ask("anvil_mine", json!([1000]));
    until(|| folder.path().join("devnode.history").exists());
}

#[test]
fn large_transactions_leave_the_recent_blocks_sooner() {
    let folder = tempfile::tempdir().unwrap();
    let flags = format!("db {} chain.recentBlocks 100", folder.path().display());
    let bench = Bench::new(&flags);
    (0..20).for_each(|_| _ = bench.send(json!({ "data": format!("0x{}", "ab".repeat(100_000)) })));
    drop(bench);
    drop(Bench::new(&flags));
    assert!(folder.path().join("devnode.history").exists());
}

#[test]
fn a_transaction_that_was_mined_twice_is_found_in_its_later_block() {
    let bench = Bench::new("chain.recentBlocks 8");
    let send = || bench.send(json!({ "gas": "0x5208", "gasPrice": "0x77359400" }));
    let hash = send();
    (0..6).for_each(|_| _ = bench.mine());
    bench.ask("anvil_setNonce", json!([ALICE, 0]));
    assert_eq!(send(), hash);
    for _ in 0..20 {
        bench.mine();
        // A load packs all that is due before it answers.
        bench.ask("anvil_loadState", json!([bench.ask("anvil_dumpState", json!([]))]));
        assert_eq!(bench.receipt(&hash)["blockNumber"], "0x8");
    }
}

#[test]
fn a_search_of_a_dumps_blocks_finds_code_that_used_less_gas_than_a_transfer() {
    let bench = Bench::new("hardfork berlin");
    bench.ask("anvil_setCode", json!([STRANGER, format!("0x73{}ff", &CAROL[2..])]));
    let destruction = bench.send(json!({ "to": STRANGER, "gas": "0x20000" }));
    assert!(number(&bench.receipt(&destruction)["gasUsed"]) < 21_000);
    bench.ask("anvil_loadState", json!([bench.ask("anvil_dumpState", json!([]))]));
    let found = bench.ask("trace_filter", json!([{ "fromBlock": "0x0", "toAddress": [CAROL] }]));
    assert_eq!(found[0]["transactionHash"], destruction);
}

#[test]
fn a_contracts_creator_is_found_among_many_blocks_of_a_dump() {
    for flags in ["hardfork shanghai", ""] {
        let bench = Bench::new(flags);
        let counters: Vec<_> = (0..30).map(|_| bench.deploy("Counter", 0)).collect();
        let creators =
            || counters.iter().map(|it| bench.ask("ots_getContractCreator", json!([it]))).collect::<Vec<_>>();
        let expected = creators();
        assert!(expected.iter().all(|found| found["creator"] == ALICE));
        bench.ask("anvil_loadState", json!([bench.ask("anvil_dumpState", json!([]))]));
        assert_eq!(creators(), expected);
    }
}

#[test]
fn a_repair_keeps_the_history_when_a_rewritten_journals_later_blocks_are_damaged() {
    let folder = tempfile::tempdir().unwrap();
    let flags = |recent: u64| format!("db {} chain.recentBlocks {recent}", folder.path().display());
    let bench = Bench::new(&flags(4096));
    (0..100).for_each(|_| _ = bench.send(json!({})));
    drop(bench);
    // This start packs all but some forty blocks, and writes the journal anew.
    drop(Bench::new(&flags(40)));
    let path = folder.path().join("devnode.db");
    let mut journal = std::fs::read(&path).unwrap();
    let place = journal.len() - 2000;
    journal[place] ^= 1;
    std::fs::write(&path, journal).unwrap();
    let bench = Bench::new(&format!("{} database.repair true", flags(40)));
    assert!((50..100).contains(&number(&bench.block("latest")["number"])));
}

#[test]
fn damage_that_a_stored_rollback_meets_is_laid_to_the_history_file() {
    let folder = tempfile::tempdir().unwrap();
    count_to(100, folder.path());
    // With so many recent blocks the journal is not written anew, and the next start has to roll back again.
    let flags = format!("db {}", folder.path().display());
    Bench::new(&flags).ask("anvil_rollback", json!([97]));
    let path = folder.path().join("devnode.history");
    let whole = std::fs::read(&path).unwrap();
    let errors: Vec<_> = (0..whole.len() / 10)
        .step_by(97)
        .filter_map(|place| {
            std::fs::write(&path, [&whole[..place], &[!whole[place]], &whole[place + 1..]].concat()).unwrap();
            builder(&flags).start().err().map(|error| error.to_string())
        })
        .collect();
    assert!(!errors.is_empty() && errors.iter().all(|error| error.contains("devnode.history")), "{errors:?}");
}

#[test]
fn pruning_takes_a_database_with_eras() {
    let folder = tempfile::tempdir().unwrap();
    let counter = count_to(100, folder.path());
    let flags = format!("db {} prune-history 2", folder.path().display());
    let bench = Bench::new(&flags);
    (0..1400).for_each(|_| _ = bench.mine());
    drop(bench);
    let bench = Bench::new(&flags);
    bench.refuses("eth_getStorageAt", json!([counter, 0, 50]), "pruned");
    assert_eq!(number(&bench.ask("eth_getStorageAt", json!([counter, 0, 1499]))), 100);
}

#[test]
fn a_pruned_chains_database_levels_off() {
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench::new(&format!("{} prune-history 2", packing(folder.path())));
    let size_after_a_block = || {
        bench.mine();
        folder.path().read_dir().unwrap().map(|file| file.unwrap().metadata().unwrap().len()).sum::<u64>()
    };
    // The journal doubles between two rewrites, so each stretch is long enough to see it at its largest.
    let [_, early, _, late] = [(); 4].map(|()| (0..2500).map(|_| size_after_a_block()).max().unwrap());
    assert!(late < early * 3 / 2, "{early} bytes, and then {late}");
}

#[test]
fn damage_to_the_history_file_is_named_and_never_answered_from() {
    let folder = tempfile::tempdir().unwrap();
    let (counter, path) = (count_to(100, folder.path()), folder.path().join("devnode.history"));
    let whole = std::fs::read(&path).unwrap();
    let start = || builder(&packing(folder.path())).start();
    let refuses = || {
        let before = contents(folder.path());
        let error = start().expect_err("the history is not whole").to_string();
        assert!(error.contains("devnode.history cannot be read"), "{error}");
        assert!(contents(folder.path()) == before);
    };
    std::fs::remove_file(&path).unwrap();
    refuses();
    std::fs::write(&path, &whole[..whole.len() / 2]).unwrap();
    refuses();

    let mut errors = 0;
    for place in (0..whole.len()).step_by(whole.len() / 20) {
        std::fs::write(&path, [&whole[..place], &[!whole[place]], &whole[place + 1..]].concat()).unwrap();
        let Ok(node) = start() else {
            refuses();
            continue;
        };
        for block in 1..=100 {
            match node.request::<Value>("eth_getStorageAt", json!([counter, 0, block])) {
                Ok(count) => assert_eq!(number(&count), block),
                Err(error) => errors += usize::from(error.to_string().contains("is damaged at byte")),
            }
        }
    }
    assert!(errors > 0);
}

#[test]
fn a_version_1_database_is_migrated_whatever_an_interrupted_try_has_left() {
    let [done, folder] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let copy = |folder: &Path| std::fs::copy(fixture("database-v1/devnode.db"), folder.join("devnode.db")).unwrap();
    let flags = |folder: &Path| format!("db {} chain.recentBlocks 0", folder.display());
    copy(done.path());
    drop(Bench::new(&flags(done.path())));
    // The history file is written first, and the journal is then replaced in one step.
    let history = std::fs::read(done.path().join("devnode.history")).unwrap();
    for length in [0, history.len() / 2, history.len()] {
        copy(folder.path());
        std::fs::write(folder.path().join("devnode.history"), &history[..length]).unwrap();
        drop(Bench::new(&flags(folder.path())));
        assert_eq!(std::fs::read(folder.path().join("devnode.db")).unwrap()[8], 2);
        check_version_1(&Bench::new(&flags(folder.path())));
    }
}

#[test]
fn a_version_2_database_opens() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["devnode.db", "devnode.history"] {
        std::fs::copy(fixture("database-v2").join(name), folder.path().join(name)).unwrap();
    }
    check_version_1(&Bench::new(&format!("db {}", folder.path().display())));
}
