//! Requests of one connection: writes keep their order, and nothing slow holds up the rest.

use std::io::{BufRead, BufReader, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::process::{ALICE, Node, PATIENCE, devnode};

/// With these, endless code runs for longer than any test does.
const NO_LIMITS: &str = "--hardfork cancun --disable-block-gas-limit --limits.callTime 600";

struct Client {
    node: Node,
    socket: BufReader<UnixStream>,
    folder: tempfile::TempDir,
}

fn endless() -> Value {
    json!([{ "from": ALICE, "data": "0x5b5f56", "gas": 1u64 << 37 }])
}

fn transfer() -> Value {
    json!([{ "from": ALICE, "to": ALICE }])
}

impl Client {
    fn start(flags: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let node = Node::spawn(devnode(&format!("--quiet {flags} --ipc ipc")).current_dir(&folder));
        let socket = UnixStream::connect(folder.path().join("ipc")).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        Self { node, socket: BufReader::new(socket), folder }
    }

    fn send(&mut self, id: u64, method: &str, params: Value) {
        self.socket
            .get_mut()
            .write_all(json!({ "id": id, "method": method, "params": params }).to_string().as_bytes())
            .unwrap();
    }

    fn next(&mut self) -> Value {
        (&mut self.socket).lines().next().unwrap().unwrap().parse().unwrap()
    }

    /// The next `count` replies, by id.
    fn replies(&mut self, count: usize) -> Vec<Value> {
        let mut replies: Vec<_> = (0..count).map(|_| self.next()).collect();
        replies.sort_by_key(|reply| reply["id"].as_u64());
        replies
    }
}

#[test]
fn sends_that_wait_for_their_receipts_let_the_mine_behind_them_pass() {
    let mut client = Client::start("--no-mining");
    // These are more than the connection queues at once.
    let count = 1200;
    for id in 0..count {
        client.send(id, "eth_sendTransactionSync", json!([transfer()[0], 60_000]));
    }
    client.send(count, "evm_mine", json!([]));
    for (index, reply) in client.replies(count as usize + 1)[..count as usize].iter().enumerate() {
        assert_eq!(reply["result"]["transactionIndex"], format!("{index:#x}"), "{reply}");
    }
}

#[test]
fn a_batch_can_mine_the_send_that_it_waits_for() {
    let node = Node::start("--no-mining");
    let send = json!({ "method": "eth_sendTransactionSync", "params": transfer() });
    let replies: Value = node.post("", &json!([send, send, { "method": "evm_mine" }]).to_string()).1.parse().unwrap();
    let results =
        [&replies[0]["result"]["transactionIndex"], &replies[1]["result"]["transactionIndex"], &replies[2]["result"]];
    assert_eq!(results, ["0x0", "0x1", "0x0"]);
}

#[test]
fn reads_and_writes_pass_slow_calls() {
    let mut client = Client::start(NO_LIMITS);
    client.send(0, "eth_call", endless());
    client.send(1, "eth_estimateGas", endless());
    client.send(2, "evm_mine", json!([]));
    client.send(3, "eth_blockNumber", json!([]));
    assert_eq!(client.next()["id"], 2);
    assert_eq!(client.next(), json!({ "jsonrpc": "2.0", "id": 3, "result": "0x1" }));
}

#[test]
fn a_read_passes_a_slow_write_and_a_write_does_not() {
    let mut client = Client::start(NO_LIMITS);
    client.send(0, "eth_sendTransaction", endless());
    // This write needs no lock, so only the connection's order holds it back.
    client.send(1, "eth_newBlockFilter", json!([]));
    for id in [2, 3] {
        client.send(id, "eth_blockNumber", json!([]));
        assert_eq!(client.next(), json!({ "jsonrpc": "2.0", "id": id, "result": "0x0" }));
    }
}

#[test]
fn writes_keep_their_order_and_each_read_sees_those_before_it() {
    let mut client = Client::start("");
    for value in 0..200 {
        client.send(2 * value, "anvil_setBalance", json!([ALICE, value]));
        client.send(2 * value + 1, "eth_getBalance", json!([ALICE]));
    }
    for (value, pair) in client.replies(400).chunks(2).enumerate() {
        // On a stalled machine a read counts as slow, and may then see later writes too.
        let seen = usize::from_str_radix(&pair[1]["result"].as_str().unwrap()[2..], 16).unwrap();
        assert!(seen >= value, "{seen} after {value} was set");
    }
    assert_eq!(client.node.ask("eth_getBalance", json!([ALICE])), "0xc7");
}

#[test]
fn a_client_that_has_finished_sending_still_gets_its_replies() {
    let mut client = Client::start("--block-time 0.05");
    client.send(0, "eth_sendTransactionSync", transfer());
    client.socket.get_ref().shutdown(Shutdown::Write).unwrap();
    assert_eq!(client.next()["result"]["status"], "0x1");
    assert!(client.socket.lines().next().is_none());
}

#[test]
fn a_stop_saves_and_ends_while_a_call_still_runs() {
    let mut client = Client::start(&format!("{NO_LIMITS} --dump-state dump"));
    client.send(0, "eth_call", endless());
    client.send(1, "evm_mine", json!([]));
    assert_eq!(client.next()["id"], 1);
    assert!(client.node.end_with(Signal::TERM).success());
    let dump: Value = std::fs::read_to_string(client.folder.path().join("dump")).unwrap().parse().unwrap();
    assert_eq!(dump["best_block_number"], 1);
}
