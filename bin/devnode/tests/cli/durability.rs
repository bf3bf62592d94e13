use std::time::Duration;

use fastrand::Rng;
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::process::{ALICE, Node, devnode, limited, try_ask};

fn number(value: &Value) -> u64 {
    u64::from_str_radix(&value.as_str().unwrap()[2..], 16).unwrap()
}

/// Sends until the node is gone, and returns the hashes that it acknowledged.
fn load(port: u16, from: &Value, mut rng: Rng) -> Vec<Value> {
    let send = || {
        let data = format!("0x{}", "ab".repeat(rng.choice([0, 0, 100, 40_000]).unwrap()));
        let reply =
            try_ask(port, "/", "eth_sendTransaction", json!([{ "from": from, "to": ALICE, "data": data }])).ok()?;
        Some(reply.get("result").unwrap_or_else(|| panic!("{reply}")).clone())
    };
    std::iter::from_fn(send).collect()
}

/// `KILLS` sets the number of rounds.
#[test]
fn a_kill_at_any_moment_loses_nothing_that_was_acknowledged() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(9));
    let rounds = std::env::var("KILLS").map_or(20, |count| count.parse().unwrap());
    let (mut acknowledged, mut checked) = (Vec::new(), 0);
    for round in 0..=rounds {
        let mut node = Node::spawn(devnode("--quiet --accounts 3 --db").arg(folder.path()));
        for hash in &acknowledged[if round == rounds { 0 } else { checked }..] {
            assert_eq!(node.ask("eth_getTransactionReceipt", json!([hash]))["status"], "0x1", "round {round}");
        }
        checked = acknowledged.len();

        // Each block has one transaction, and the state is the one that the head commits to.
        let (head, senders) =
            (node.ask("eth_getBlockByNumber", json!(["latest"])), node.ask("eth_accounts", json!([])));
        let senders = senders.as_array().unwrap();
        let sent = senders.iter().map(|sender| number(&node.ask("eth_getTransactionCount", json!([sender]))));
        assert_eq!(sent.sum::<u64>(), number(&head["number"]), "round {round}");
        let root: alloy_primitives::Bytes =
            serde_json::from_value(node.ask("eth_getProof", json!([ALICE]))["accountProof"][0].take()).unwrap();
        assert_eq!(json!(alloy_primitives::keccak256(root)), head["stateRoot"], "round {round}");

        std::thread::scope(|scope| {
            let (port, pause) = (node.port, Duration::from_micros(rng.u64(..40_000)));
            let loads: Vec<_> = senders
                .iter()
                .map(|from| (from, rng.fork()))
                .map(|(from, rng)| scope.spawn(move || load(port, from, rng)))
                .collect();
            std::thread::sleep(pause);
            node.end_with(Signal::KILL);
            acknowledged.extend(loads.into_iter().flat_map(|load| load.join().unwrap()));
        });
    }
    assert!(checked > 0);
}

#[test]
fn a_full_disk_fails_the_request_and_memory_and_disk_agree() {
    let folder = tempfile::tempdir().unwrap();
    let mut node = Node::spawn(limited("-f 64", "--quiet --db").arg(folder.path()));
    let large = json!([{ "from": ALICE, "to": ALICE, "data": format!("0x{}", "ab".repeat(100_000)) }]);
    let error = node.reply("eth_sendTransaction", large)["error"]["message"].to_string();
    assert!(error.contains("nothing was changed, as it could not be stored"), "{error}");

    let hash = node.ask("eth_sendTransaction", json!([{ "from": ALICE, "to": ALICE }]));
    let head = node.ask("eth_getBlockByNumber", json!(["latest"]));
    assert_eq!((&head["number"], &head["transactions"]), (&json!("0x1"), &json!([hash])));
    node.end_with(Signal::KILL);
    assert_eq!(Node::spawn(devnode("--db").arg(folder.path())).ask("eth_getBlockByNumber", json!(["latest"])), head);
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
