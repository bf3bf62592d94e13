use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::os::unix::net::UnixStream;

use serde_json::{Value, json};

use crate::process::{ALICE, Node, devnode, limited};

#[test]
fn each_limit_refuses_with_its_flag() {
    let limits = "bodySize 20000,batchLength 2,jsonDepth 6,replySize 9000,callTime 0.05,filters 1,blocksAtOnce 5";
    let node = Node::start(&format!("--disable-block-gas-limit --limits.{}", limits.replace(',', " --limits.")));
    let request = |method, params| json!({ "method": method, "params": params });
    let (filter, endless) =
        (request("eth_newBlockFilter", json!([])), json!({ "from": ALICE, "data": "0x5b5f56", "gas": 1u64 << 38 }));
    for (flag, body) in [
        ("bodySize", request("web3_sha3", json!(["a".repeat(20_000)]))),
        ("batchLength", json!([filter, filter, filter])),
        ("jsonDepth", request("eth_call", json!([[[[[[]]]]]]))),
        // Returns 8 KiB.
        ("replySize", request("eth_call", json!([{ "data": "0x6120005ff3" }]))),
        ("callTime", request("eth_call", json!([endless]))),
        ("filters", json!([filter, filter])),
        ("blocksAtOnce", request("hardhat_mine", json!([6]))),
    ] {
        let reply = node.post("", &body.to_string()).1;
        assert!(reply.contains(&format!("raise --limits.{flag}")), "{flag}: {reply:.300}");
    }
    assert_eq!(node.ask("eth_blockNumber", json!([])), "0x0");
}

#[test]
fn logs_count_towards_the_size_of_a_reply() {
    let node = Node::start("--limits.replySize 9000");
    // Logs 2 KiB, which is over 4,096 digits.
    let send = || node.ask("eth_sendTransaction", json!([{ "from": ALICE, "data": "0x6108005fa0" }]));
    let logs = || node.reply("eth_getLogs", json!([{ "fromBlock": "0x0" }]));
    send();
    assert_eq!(logs()["result"][0]["data"], format!("0x{}", "00".repeat(2048)));
    send();
    send();
    assert!(logs()["error"]["message"].as_str().unwrap().contains("raise --limits.replySize"));
}

#[test]
fn an_endless_transaction_is_refused_and_not_mined() {
    let node = Node::start("--hardfork cancun --disable-block-gas-limit --limits.callTime 0.05");
    let reply = node.reply("eth_sendTransaction", json!([{ "from": ALICE, "data": "0x5b5f56", "gas": 1u64 << 37 }]));
    assert!(reply.to_string().contains("--limits.callTime"), "{reply}");
    assert_eq!(node.ask("eth_getTransactionCount", json!([ALICE, "pending"])), "0x0");
}

#[test]
fn a_connection_past_the_limit_is_told_why() {
    let mut node = Node::start("--limits.connections 1");
    let _first = TcpStream::connect(("127.0.0.1", node.port)).unwrap();
    let (head, body) = node.post("", r#"{"method":"eth_chainId"}"#);
    assert!(head.starts_with("HTTP/1.1 503") && body.contains("--limits.connections"), "{head}{body}");
    assert!(node.read_until("Refused a connection").contains("--limits.connections"));
}

#[test]
fn many_open_connections_fit_in_4_gib_of_address_space() {
    let node = Node::spawn(&mut limited("-v 4194304", "--quiet"));
    let connect = |_| BufReader::new(TcpStream::connect(("127.0.0.1", node.port)).unwrap());
    let mut clients: Vec<_> = (0..600).map(connect).collect();
    for client in &mut clients {
        client.get_mut().write_all(b"GET /health HTTP/1.1\r\nhost: localhost\r\n\r\n").unwrap();
    }
    for client in &mut clients {
        assert_eq!(client.lines().next().unwrap().unwrap(), "HTTP/1.1 200 OK");
    }
}

#[test]
fn running_out_of_file_descriptors_is_logged_and_passes() {
    let mut node = Node::spawn(&mut limited("-n 40", ""));
    let clients: Vec<_> = (0..50).map(|_| TcpStream::connect(("127.0.0.1", node.port)).unwrap()).collect();
    assert!(node.read_until("Refused a connection").contains("open files"));
    drop(clients);
    assert_eq!(node.ask("eth_chainId", json!([])), "0x539");
}

#[test]
fn a_subscriber_that_stops_reading_stalls_nothing_and_is_closed_with_a_reason() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--quiet --miner.mineEveryBlock --limits.backlog 100000 --limits.subscriptions 1 --ipc";
    let node = Node::spawn(devnode(flags).arg(folder.path().join("ipc")));
    let mut socket = UnixStream::connect(folder.path().join("ipc")).unwrap();
    socket.write_all(r#"{"method":"eth_subscribe","params":["newHeads"]}"#.repeat(2).as_bytes()).unwrap();
    let mut messages = BufReader::new(socket).lines().map(|line| line.unwrap().parse::<Value>().unwrap());
    assert!(messages.nth(1).unwrap().to_string().contains("--limits.subscriptions"));

    node.ask("hardhat_mine", json!([2000]));
    let mut heads: Vec<_> = messages.collect();
    assert!(heads.pop().unwrap()["error"]["message"].as_str().unwrap().contains("notifications behind"));
    assert!((1..2000).contains(&heads.len()));
    heads
        .iter()
        .zip(1..)
        .for_each(|(head, number)| assert_eq!(head["params"]["result"]["number"], format!("{number:#x}")));
}

#[test]
fn without_cheats_only_standard_methods_answer() {
    let node = Node::start("--no-cheats");
    node.ask("eth_sendTransaction", json!([{ "from": ALICE, "to": ALICE }]));
    for method in [
        "evm_mine",
        "anvil_setBalance",
        "miner_stop",
        "eth_sendUnsignedTransaction",
        "devnode_restore",
        "personal_newAccount",
    ] {
        assert!(
            node.reply(method, json!([]))["error"]["message"].as_str().unwrap().contains("--no-cheats"),
            "{method}"
        );
    }
}
