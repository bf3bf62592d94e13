use rustix::process::Signal;
use serde_json::json;

use crate::process::{ALICE, Node, devnode, error_of, try_post};

#[test]
fn a_busy_port_is_one_line() {
    let node = Node::start("");
    let error = error_of(&mut devnode(&format!("--port {}", node.port)));
    assert!(
        error.starts_with(&format!("error: port {} is already in use", node.port)) && error.lines().count() == 1,
        "{error}"
    );
}

#[test]
fn signals_stop_it_cleanly() {
    for signal in [Signal::INT, Signal::TERM] {
        let socket = tempfile::tempdir().unwrap();
        let mut node = Node::spawn(devnode("--ipc").arg(socket.path().join("node.ipc")));
        assert!(node.end_with(signal).success());
        assert_eq!(socket.path().read_dir().unwrap().count(), 0);
    }
}

#[test]
fn a_detached_node_is_listed_and_stopped() {
    let home = tempfile::tempdir().unwrap();
    let run = |flags: &str| {
        String::from_utf8(devnode(flags).env("XDG_STATE_HOME", home.path()).output().unwrap().stdout).unwrap()
    };
    let name = run("--detach --port 0");
    let list = run("instances list");
    let port = list.split("127.0.0.1:").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok()).expect(&list);
    let answered = try_post(port, "/", "", r#"{"method":"evm_mine"}"#);
    assert_eq!(run(&format!("instances stop {name}")), "Instance stopped\n");
    assert!(list.contains(name.trim()) && answered.unwrap().1.contains("result"));
    assert!(try_post(port, "/", "", "").is_err());
    assert_eq!(run("instances list"), "No detached instances found\n");
    assert!(
        error_of(devnode("--detach --init none").env("XDG_STATE_HOME", home.path()))
            .starts_with("error: cannot read none")
    );
}

#[test]
fn a_revert_reason_cannot_steer_the_terminal() {
    let mut node = Node::start("");
    let reason = alloy_primitives::hex::encode("\x1b[2J\nBlock 9");
    let data = format!("08c379a0{:064x}{:064x}{reason:0<64}", 32, reason.len() / 2);
    // Copies the 100 bytes after itself to memory, and reverts with them.
    node.ask("eth_sendTransaction", json!([{ "from": ALICE, "data": format!("0x6064600a5f3960645ffd{data}") }]));
    assert!(node.read_until("Error(").ends_with("Error(\"\\u{1b}[2J\\nBlock 9\")\n"));
}

#[test]
fn a_nonce_from_before_a_restart_gets_advice() {
    let mut node = Node::start("");
    let raw = node.ask("eth_signTransaction", json!([{ "from": ALICE, "to": ALICE, "nonce": 7 }]));
    node.ask("eth_sendRawTransaction", json!([raw]));
    assert!(node.read_until("MetaMask").contains("sent nonce 7, but its next is 0"));
}

#[test]
fn a_log_that_nobody_reads_holds_nothing_up_and_the_file_gets_it() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut unread = Node::start("--miner.mineEveryBlock");
    unread.ask("hardhat_mine", json!([3000]));
    assert_eq!(unread.ask("eth_blockNumber", json!([])), "0xbb8");
    assert!(unread.end_with(Signal::TERM).success());

    let mut quiet = Node::spawn(devnode("--quiet --logging.file").arg(file.path()));
    let hash = quiet.ask("eth_sendTransaction", json!([{ "from": ALICE, "to": ALICE }]));
    quiet.end_with(Signal::TERM);
    assert_eq!(quiet.banner.lines().count(), 1);
    assert!(
        std::fs::read_to_string(file).unwrap().contains(&format!(
            "  ok transfer to account 0\n    from account 0, 21000 gas, {}\n",
            hash.as_str().unwrap()
        ))
    );
}

#[test]
fn rust_log_selects_diagnostics() {
    for (filter, is_shown) in [("", false), ("devnode_launch=debug", true), ("devnode_fork=trace", false)] {
        let file = tempfile::NamedTempFile::new().unwrap();
        Node::spawn(devnode("").env("RUST_LOG", filter).stderr(file.reopen().unwrap())).end_with(Signal::TERM);
        assert_eq!(std::fs::read_to_string(file).unwrap().contains("the chain is ready"), is_shown, "{filter}");
    }
}

#[test]
fn a_second_node_on_a_busy_port_leaves_the_dump_alone() {
    let folder = tempfile::tempdir().unwrap();
    let node = Node::start("");
    error_of(devnode(&format!("--port {} --dump-state", node.port)).arg(folder.path()));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
