//! Databases and dumps.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::bench::{ALICE, BOB, Bench, CAROL, STRANGER, builder, calldata, number};
use crate::files::{file, savings};
use crate::snapshots::{act, observe};

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

fn on(folder: &Path) -> Bench {
    Bench::new(&format!("db {}", folder.display()))
}

pub(crate) fn contents(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files.into_iter().map(|path| (path.clone(), std::fs::read(path).unwrap())).collect()
}

#[test]
fn any_mix_of_actions_answers_as_before_once_reopened_or_loaded() {
    for seed in 0..6 {
        let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(seed));
        let mut bench = on(folder.path());
        let (counter, mut hashes) = (bench.deploy("Counter", 0), Vec::new());
        for _ in 0..4 {
            let mut snapshots = Vec::new();
            for _ in 0..25 {
                act(&bench, &mut rng, &counter, &mut hashes);
                match rng.u8(..12) {
                    0 | 1 => snapshots.push(bench.ask("evm_snapshot", json!([]))),
                    2 => _ = bench.reply("evm_revert", json!([rng.choice(&snapshots)])),
                    3 => _ = bench.reply("anvil_rollback", json!([rng.choice([1, 500])])),
                    _ => {}
                }
            }
            let (before, loaded) = (observe(&bench, &counter, &hashes), Bench::new(""));
            loaded.ask("anvil_loadState", json!([bench.ask("anvil_dumpState", json!([]))]));
            drop(bench);
            bench = on(folder.path());
            for copy in [&bench, &loaded] {
                before
                    .iter()
                    .zip(observe(copy, &counter, &hashes))
                    .for_each(|(was, is)| assert_eq!(*was, is, "seed {seed}"));
            }
        }
    }
}

#[test]
fn added_accounts_come_back_locked_and_are_not_stored_in_the_clear() {
    let (folder, key) = (tempfile::tempdir().unwrap(), "42".repeat(32));
    let bench = on(folder.path());
    let added = bench.ask("personal_importRawKey", json!([key, "open sesame"]));
    let signature = bench.ask("personal_sign", json!(["0x01", added, "open sesame"]));
    bench.ask("hardhat_impersonateAccount", json!([STRANGER]));
    bench.ask("hardhat_setBalance", json!([STRANGER, u64::MAX]));
    drop(bench);

    let stored = String::from_utf8_lossy(&contents(folder.path())[0].1).into_owned();
    assert!(!stored.contains("open sesame") && !stored.contains(&key) && !stored.contains(&"B".repeat(32)));
    let bench = on(folder.path());
    bench.refuses("eth_sign", json!([added, "0x01"]), "authentication needed");
    bench.refuses("personal_unlockAccount", json!([added, "guess"]), "could not decrypt");
    bench.ask("personal_unlockAccount", json!([added, "open sesame"]));
    assert_eq!(bench.ask("eth_sign", json!([added, "0x01"])), signature);
    assert_eq!(bench.receipt(&bench.send(json!({ "from": STRANGER })))["from"], STRANGER);
}

#[test]
fn what_ganache_makes_up_stays_and_so_does_a_reset() {
    let folder = tempfile::tempdir().unwrap();
    let start = || builder(&format!("compat ganache db {}", folder.path().display())).start().unwrap();
    let identity =
        |node: &devnode::Devnode| ["eth_accounts", "net_version"].map(|it| node.request::<Value>(it, ()).unwrap());
    let first = start();
    first.mine(3).unwrap();
    let before = identity(&first);
    drop(first);
    start().request::<Value>("hardhat_reset", ()).unwrap();
    assert_eq!(identity(&start()), before);
    assert_eq!(start().block_number().unwrap(), 0);
}

#[test]
fn a_database_that_cannot_be_used_is_explained_and_left_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let refuses = |flags: &str, words: &str| {
        let before = contents(folder.path());
        let error = builder(&format!("db {} {flags}", folder.path().display())).start().expect_err(words).to_string();
        assert!(error.contains(words), "{error}");
        assert!(contents(folder.path()) == before, "{words}");
    };
    let bench = on(folder.path());
    (0..3).for_each(|_| _ = bench.send(json!({})));
    refuses("", "in use by another node");
    drop(bench);
    refuses("chainId 5 accounts 20", "--chain.chainId says 5, but the stored chain has 1337");
    refuses("hardfork london", "the stored chain has osaka");
    refuses("fork.offline true", "is not a fork");

    let (path, whole) = contents(folder.path()).remove(0);
    let with = |place: usize, byte: u8| [&whole[..place], &[byte], &whole[place + 1..]].concat();
    for (bytes, words) in [
        (with(8, 3), "format version 3"),
        (with(0, 0), "is not devnode's"),
        (Vec::new(), "is not devnode's"),
        (with(100, !whole[100]), "is damaged at byte 24"),
        (whole[..whole.len() - 1].to_vec(), "--database.repair opens it as it was before that, at block 2"),
    ] {
        std::fs::write(&path, bytes).unwrap();
        refuses("", words);
    }
    assert_eq!(
        Bench::new(&format!("db {} database.repair true", folder.path().display())).block("latest")["number"],
        "0x2"
    );
    assert_eq!(contents(folder.path())[1].1, whole[..whole.len() - 1]);
    std::fs::write(folder.path().join("CURRENT"), "MANIFEST-000002\n").unwrap();
    refuses("", "holds a Ganache database");
}

#[test]
fn a_database_that_was_written_at_one_go_is_repaired_to_a_whole_block() {
    let (folder, first, code) = (tempfile::tempdir().unwrap(), Bench::new(""), format!("0x{}", "5b".repeat(600_000)));
    for address in [ALICE, BOB, STRANGER] {
        first.ask("anvil_setCode", json!([address, code]));
        first.mine();
    }
    first.ask("anvil_setCode", json!([CAROL, "0x5b"]));
    let dump = file(first.ask("anvil_dumpState", json!([])).as_str().unwrap());
    drop(Bench::new(&format!("db {} load-state {}", folder.path().display(), dump.path().display())));
    let (path, whole) = contents(folder.path()).remove(0);
    std::fs::write(path, &whole[..whole.len() - 1]).unwrap();

    let repaired = Bench::new(&format!("db {} database.repair true", folder.path().display()));
    assert_eq!(repaired.block("latest")["hash"], first.block(2)["hash"]);
    assert_eq!([STRANGER, CAROL].map(|it| repaired.ask("eth_getCode", json!([it]))), [json!(code), json!("0x")]);
    assert_eq!(repaired.mine()["number"], "0x3");
}

#[test]
fn a_flag_of_the_wallet_lasts_for_its_run_and_a_removal_for_good() {
    let folder = tempfile::tempdir().unwrap();
    let first = Bench::new(&format!("db {} auto-impersonate true", folder.path().display()));
    first.ask("evm_removeAccount", json!([BOB, ""]));
    let accounts = first.ask("eth_accounts", json!([]));
    drop(first);
    let second = on(folder.path());
    assert_eq!((second.ask("eth_accounts", json!([])), accounts.as_array().unwrap().len()), (accounts.clone(), 9));
    second.refuses("eth_sendTransaction", json!([{ "from": STRANGER }]), "account");
}

#[test]
fn nodes_that_dump_to_one_file_leave_it_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dump.json");
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                for _ in 0..10 {
                    drop(builder(&format!("dump-state {}", path.display())).start().unwrap());
                    assert!(std::fs::read_to_string(&path).unwrap().parse::<Value>().unwrap()["accounts"].is_object());
                }
            });
        }
    });
}

#[test]
fn a_step_that_was_cut_short_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    on(folder.path()).mine();
    let (path, before) = contents(folder.path()).remove(0);
    on(folder.path()).mine();
    let after = std::fs::read(&path).unwrap();
    std::fs::write(&path, [&before[..], &after[before.len()..after.len() - 9]].concat()).unwrap();
    assert_eq!(on(folder.path()).mine()["number"], "0x2");
    assert_eq!(on(folder.path()).block("latest")["number"], "0x2");
}

/// `fixtures/README.md` says what was done to this chain.
pub(crate) fn check_version_1(bench: &Bench) {
    let counter = "0x5fbdb2315678afecb367f032d93f642f64180aa3";
    let count = |block: Value| {
        number(&bench.ask("eth_call", json!([{ "to": counter, "data": calldata("count()", &[]) }, block])))
    };
    assert_eq!([count(json!(1)), count(json!(2)), count(json!(500)), count(json!("latest"))], [1, 3, 3, 9]);
    assert_eq!(bench.ask("eth_getLogs", json!([{ "fromBlock": 0 }]))[0]["blockNumber"], "0x2");
    let failed = &bench.block(3)["transactions"][0];
    assert_eq!(
        bench.ask("debug_traceTransaction", json!([failed, { "tracer": "callTracer" }]))["revertReason"],
        "counter says no"
    );
    assert_eq!(bench.block(1003)["parentHash"], bench.block(1002)["hash"]);
    let mined = bench.mine();
    assert_eq!((number(&mined["number"]), number(&mined["timestamp"])), (1004, 4_000_000_000));
    assert_eq!(bench.receipt(&mined["transactions"][0])["to"], BOB);
}

#[test]
fn a_version_1_database_opens() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(fixture("database-v1/devnode.db"), folder.path().join("devnode.db")).unwrap();
    let bench = on(folder.path());
    check_version_1(&bench);
    assert_eq!(
        bench.ask("personal_unlockAccount", json!(["0x17c5185167401ed00cf5f5b2fc97d9bbfdb7d025", "open sesame"])),
        true
    );
}

#[test]
fn a_version_1_dump_opens_however_it_is_saved() {
    let text = std::fs::read_to_string(fixture("dump-v1.json")).unwrap();
    for saved in savings(&text).into_iter().chain([file(&text)]) {
        check_version_1(&Bench::new(&format!("load-state {}", saved.path().display())));
    }
}

#[test]
fn a_version_1_fork_cache_opens() {
    let bench = Bench::new(&format!("fork.offline true fork.cacheDir {}", fixture("fork-cache-v1").display()));
    assert_eq!(number(&bench.ask("eth_getStorageAt", json!(["0x5fbdb2315678afecb367f032d93f642f64180aa3", 0]))), 9);
    bench.refuses("eth_getBalance", json!([STRANGER]), &format!("its cache lacks eth_getBalance [\"{STRANGER}\""));
}

#[test]
fn edits_to_a_dumps_accounts_count_and_a_wrong_dump_changes_nothing() {
    let mut dump: Value = std::fs::read_to_string(fixture("dump-v1.json")).unwrap().parse().unwrap();
    dump["accounts"][ALICE]["balance"] = json!("0x7");
    let bench = Bench::new("");
    bench.ask("anvil_loadState", json!([dump]));
    assert_eq!(bench.ask("eth_getBalance", json!([ALICE])), "0x7");

    let journal = dump["devnode"]["journal"].as_str().unwrap().to_owned();
    let bench = Bench::new("");
    for (own, words) in [
        (json!({ "version": 2 }), "format version 2"),
        (json!({ "version": 1, "journal": journal[..journal.len() - 2] }), "is damaged"),
    ] {
        dump["devnode"] = own;
        bench.refuses("anvil_loadState", json!([dump]), words);
    }
    bench.refuses("anvil_loadState", json!(["0x1f8b00"]), "is not a valid dump");
    assert_eq!(bench.block("latest")["number"], "0x0");
}

#[test]
fn a_precompiles_own_words_are_not_stored() {
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench::new(&format!("db {}", folder.path().display()));
    // BLAKE2F refuses an input of one byte.
    let failing = json!({ "to": format!("0x{:040x}", 9), "data": "0x00", "gas": 100_000 });
    bench.refuses("eth_call", json!([failing]), "precompile failed: wrong input length");
    bench.send(failing);
    drop(bench);
    let stored = String::from_utf8_lossy(&std::fs::read(folder.path().join("devnode.db")).unwrap()).into_owned();
    assert!(stored.contains("precompile failed") && !stored.contains("wrong input length"));
}
