use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use fastrand::Rng;
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::process::{ALICE, Node, PATIENCE, devnode, limited, try_ask, until};

fn number(value: &Value) -> u64 {
    u64::from_str_radix(&value.as_str().unwrap()[2..], 16).unwrap()
}

/// Sends from each account until the node is gone or refuses. Once `count` sends have been acknowledged, and after a
/// random pause, `signal` ends the node. Returns the hashes that it acknowledged.
fn end_under_load(node: &mut Node, signal: Signal, count: usize, rng: &mut Rng) -> Vec<Value> {
    let port = node.port;
    let senders = node.ask("eth_accounts", json!([]));
    let acknowledged = Mutex::new(Vec::new());
    let send_until_refused = |from: &Value, mut rng: Rng| {
        let mut transfer = || json!([{ "from": from, "to": ALICE, "data": format!("0x{}", "ab".repeat(rng.choice([0, 0, 100, 40_000]).unwrap())) }]);
        while let Ok(reply) = try_ask(port, "/", "eth_sendTransaction", transfer()) {
            match reply.get("result") {
                Some(hash) => acknowledged.lock().unwrap().push(hash.clone()),
                None => return assert!(signal != Signal::KILL && reply.to_string().contains("is stopping"), "{reply}"),
            }
        }
    };
    std::thread::scope(|scope| {
        for from in senders.as_array().unwrap() {
            let rng = rng.fork();
            scope.spawn(move || send_until_refused(from, rng));
        }
        until(|| acknowledged.lock().unwrap().len() >= count);
        std::thread::sleep(Duration::from_micros(rng.u64(..20_000)));
        assert_eq!(node.end_with(signal).success(), signal != Signal::KILL);
    });
    acknowledged.into_inner().unwrap()
}

#[test]
fn a_stop_under_load_saves_exactly_the_sends_that_were_acknowledged() {
    let mut rng = Rng::with_seed(12);
    for round in 0..20 {
        let folder = tempfile::tempdir().unwrap();
        let start = || Node::spawn(devnode("--quiet --accounts 8 --state").arg(folder.path()));
        let acknowledged = end_under_load(&mut start(), [Signal::TERM, Signal::INT][round % 2], 10, &mut rng);

        let saved = start();
        assert_eq!(number(&saved.ask("eth_blockNumber", json!([]))), acknowledged.len() as u64, "round {round}");
        for hash in acknowledged {
            assert_eq!(saved.ask("eth_getTransactionReceipt", json!([hash]))["status"], "0x1", "round {round}");
        }
    }
}

/// `KILLS` sets the number of rounds. With so few recent blocks, many kills come during a move to the history file.
#[test]
fn a_kill_at_any_moment_loses_nothing_that_was_acknowledged() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(9));
    let rounds = std::env::var("KILLS").map_or(20, |count| count.parse().unwrap());
    let (mut acknowledged, mut checked) = (Vec::new(), 0);
    for round in 0..=rounds {
        let mut node = Node::spawn(devnode("--quiet --accounts 3 --chain.recentBlocks 4 --db").arg(folder.path()));
        for hash in &acknowledged[if round == rounds { 0 } else { checked }..] {
            assert_eq!(node.ask("eth_getTransactionReceipt", json!([hash]))["status"], "0x1", "round {round}");
        }
        checked = acknowledged.len();
        // A kill may come between a write and its reply, once for each of the three senders.
        let mined = number(&node.ask("eth_blockNumber", json!([]))) as usize;
        assert!((checked..=checked + 3 * round).contains(&mined) && checked >= 3 * round, "round {round}");

        // Each block has one transaction, and the state is the one that the head commits to.
        let (head, senders) =
            (node.ask("eth_getBlockByNumber", json!(["latest"])), node.ask("eth_accounts", json!([])));
        let senders = senders.as_array().unwrap();
        let sent = senders.iter().map(|sender| number(&node.ask("eth_getTransactionCount", json!([sender]))));
        assert_eq!(sent.sum::<u64>(), number(&head["number"]), "round {round}");
        let root: alloy_primitives::Bytes =
            serde_json::from_value(node.ask("eth_getProof", json!([ALICE]))["accountProof"][0].take()).unwrap();
        assert_eq!(json!(alloy_primitives::keccak256(root)), head["stateRoot"], "round {round}");

        acknowledged.extend(end_under_load(&mut node, Signal::KILL, 3, &mut rng));
    }
}

#[test]
fn a_kill_during_the_migration_from_version_1_loses_nothing() {
    const FLAGS: &str = "--chain.recentBlocks 0 --db";
    let version_1 = || {
        let folder = tempfile::tempdir().unwrap();
        let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/database-v1/devnode.db");
        fs::copy(fixture, folder.path().join("devnode.db")).unwrap();
        folder
    };
    let observe = |folder: &Path| {
        let node = Node::spawn(devnode(FLAGS).arg(folder));
        let answers = ["0x1", "0x3", "0x1f4", "latest"].map(|block| {
            [node.ask("eth_getBlockReceipts", json!([block])), node.ask("eth_getProof", json!([ALICE, [], block]))]
        });
        (answers, node.ask("eth_getBlockByNumber", json!(["latest", true])), folder.read_dir().unwrap().count())
    };
    let (expected, mut rng) = (observe(version_1().path()), Rng::with_seed(5));

    // The migration begins with the history file, and ends when the journal has the new version.
    let is_killed_midway = |_: &u32| {
        let (folder, began) = (version_1(), Instant::now());
        let mut node = devnode(FLAGS).arg(folder.path()).args(["--port", "0"]).stdout(Stdio::null()).spawn().unwrap();
        while !folder.path().join("devnode.history").exists() && began.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_micros(50));
        }
        std::thread::sleep(Duration::from_micros(1 << rng.u8(..13)));
        node.kill().unwrap();
        node.wait().unwrap();
        assert!(folder.path().join("devnode.history").exists());
        let is_midway = fs::read(folder.path().join("devnode.db")).unwrap()[8] == 1;
        assert_eq!(observe(folder.path()), expected);
        is_midway
    };
    assert_eq!((0..500).filter(is_killed_midway).take(8).count(), 8);
}

#[test]
fn a_full_disk_fails_the_request_and_memory_and_disk_agree() {
    let folder = tempfile::tempdir().unwrap();
    let mut node = Node::spawn(limited("-f 64", "--quiet --db").arg(folder.path()));
    let balance = node.ask("eth_getBalance", json!([ALICE]));
    let large = json!([{ "from": ALICE, "to": ALICE, "data": format!("0x{}", "ab".repeat(100_000)) }]);
    let error = node.reply("eth_sendTransaction", large)["error"]["message"].to_string();
    assert!(error.contains("nothing was changed, as it could not be stored"), "{error}");
    assert_eq!(node.ask("eth_getBalance", json!([ALICE, "pending"])), balance);

    let hash = node.ask("eth_sendTransaction", json!([{ "from": ALICE, "to": ALICE }]));
    let head = node.ask("eth_getBlockByNumber", json!(["latest"]));
    assert_eq!((&head["number"], &head["transactions"]), (&json!("0x1"), &json!([hash])));
    node.end_with(Signal::KILL);
    assert_eq!(Node::spawn(devnode("--db").arg(folder.path())).ask("eth_getBlockByNumber", json!(["latest"])), head);
}

#[test]
fn a_full_history_file_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut node = Node::spawn(limited("-f 256", "--quiet --chain.recentBlocks 2 --db").arg(folder.path()));
    let mut rng = Rng::with_seed(4);
    let mut transfer = || {
        let data: alloy_primitives::Bytes = (0..1000).map(|_| rng.u8(..)).collect();
        json!([{ "from": ALICE, "to": ALICE, "data": data }])
    };
    // The journal may fill first, while the thread that packs eras lags. It has room again once that has caught up.
    let is_history_full = || fs::metadata(folder.path().join("devnode.history")).is_ok_and(|it| it.len() > 100_000);
    let mut acknowledged = Vec::new();
    until(|| {
        let hash = node.reply("eth_sendTransaction", transfer()).get("result").cloned();
        acknowledged.extend(hash.clone());
        hash.is_none() && is_history_full()
    });
    node.end_with(Signal::KILL);

    let node = Node::spawn(devnode("--quiet --db").arg(folder.path()));
    assert_eq!(number(&node.ask("eth_blockNumber", json!([]))), acknowledged.len() as u64);
    for hash in acknowledged {
        assert_eq!(node.ask("eth_getTransactionReceipt", json!([hash]))["status"], "0x1");
    }
}

#[test]
fn state_is_dumped_at_the_end_and_loaded_at_the_next_start() {
    let folder = tempfile::tempdir().unwrap();
    let mut node = Node::spawn(devnode("--chain-id 9 --state").arg(folder.path()));
    let hash = node.ask("eth_sendTransaction", json!([{ "from": ALICE, "to": ALICE }]));
    assert!(node.end_with(Signal::TERM).success());
    let node = Node::spawn(devnode("--state").arg(folder.path().join("state.json")));
    assert_eq!(node.ask("eth_getTransactionByHash", json!([hash]))["blockNumber"], "0x1");
    assert_eq!(node.ask("eth_chainId", json!([])), "0x9");
}
