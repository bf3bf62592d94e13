use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv6Addr, TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;

use serde_json::{Value, json};

use crate::process::{Node, devnode, error_of};

#[test]
fn a_bare_request_runs_and_a_batch_runs_in_order() {
    let node = Node::start("");
    let reply = |body| serde_json::from_str::<Value>(&node.post("", body).1).unwrap();
    assert_eq!(reply(r#"{"method":"eth_chainId"}"#), json!({ "jsonrpc": "2.0", "id": null, "result": "0x539" }));
    let batch = reply(r#"[{"method":"evm_mine"},7,{"id":"x","method":"eth_blockNumber"}]"#);
    assert_eq!(
        (&batch[1]["error"]["code"], &batch[2]["id"], &batch[2]["result"]),
        (&json!(-32600), &json!("x"), &json!("0x1"))
    );
    assert_eq!([reply("{")["error"]["code"].clone(), reply("[]")["error"]["code"].clone()], [-32700, -32600]);
}

#[test]
fn it_listens_on_ipv6_loopback_wherever_there_is_one() {
    let node = Node::start("");
    assert_eq!(
        TcpStream::connect((Ipv6Addr::LOCALHOST, node.port)).is_ok(),
        TcpListener::bind((Ipv6Addr::LOCALHOST, 0)).is_ok()
    );
}

#[test]
fn a_foreign_origin_is_refused_on_post_and_websocket() {
    let mut node = Node::start("--allow-origin https://friend.test");
    let mine = |origin| node.post(&format!("Origin: {origin}\r\n"), r#"{"method":"evm_mine"}"#).0;
    assert!(mine("https://foe.test").starts_with("HTTP/1.1 403"));
    assert!(mine("https://friend.test").contains("access-control-allow-origin: https://friend.test"));
    assert_eq!(node.ask("eth_blockNumber", json!([])), "0x1");

    for (origin, status) in [("https://foe.test", "403"), ("http://localhost:3000", "101")] {
        let mut socket = TcpStream::connect(("127.0.0.1", node.port)).unwrap();
        let upgrade = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==";
        write!(socket, "GET / HTTP/1.1\r\nHost: localhost\r\nOrigin: {origin}\r\n{upgrade}\r\n\r\n").unwrap();
        assert!(BufReader::new(socket).lines().next().unwrap().unwrap().contains(status), "{origin}");
    }
    assert!(node.read_until("Refused").contains("--allow-origin https://foe.test"));
}

#[test]
fn ipc_is_private_and_takes_messages_with_or_without_newlines() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("node.ipc");
    let _node = Node::spawn(devnode("--ipc").arg(&path));
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert!(error_of(devnode("--port 0 --ipc").arg(&path)).contains("another node listens there"));

    let mut socket = UnixStream::connect(&path).unwrap();
    for part in [r#"{"id":"}\"","method":"eth_subscribe","params":["newHeads"]}{"id":2,"meth"#, "od\":\"evm_mine\"}\n"]
    {
        socket.write_all(part.as_bytes()).unwrap();
    }
    let messages: Vec<Value> =
        BufReader::new(socket).lines().take(3).map(|line| line.unwrap().parse().unwrap()).collect();
    assert_eq!([&messages[0]["id"], &messages[1]["id"]], [&json!("}\""), &json!(2)]);
    assert_eq!(messages[2]["params"]["result"]["number"], "0x1");
}
