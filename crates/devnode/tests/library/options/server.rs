use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use devnode::{Builder, Devnode, Server};
use devnode_platform::ipc::connect;
use serde_json::{Value, json};

use crate::bench::transfer;

const PATIENCE: Duration = Duration::from_secs(60);
pub(super) const CHAIN_ID: &str = r#"{"method":"eth_chainId"}"#;

pub(super) fn serve(configure: impl FnOnce(Builder) -> Builder) -> Server {
    configure(Devnode::builder()).start().unwrap().serve().unwrap()
}

/// The whole response to a POST.
pub(super) fn post(server: &Server, path: &str, headers: &str, body: &str) -> String {
    let mut stream = TcpStream::connect(("127.0.0.1", server.port())).unwrap();
    write!(
        stream,
        "POST {path} HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\ncontent-length: {}\r\n{headers}\r\n{body}",
        body.len()
    )
    .unwrap();
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    response
}

fn status(server: &Server, origin: &str) -> String {
    post(server, "/", &format!("origin: {origin}\r\n"), CHAIN_ID)[9..12].into()
}

/// Writes `requests` to a chain's IPC socket, and gives the chain and the messages that come back.
pub(super) fn over_ipc(
    configure: impl FnOnce(Builder) -> Builder,
    requests: &[Value],
) -> (Devnode, Box<dyn Iterator<Item = Value>>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ipc");
    let chain = configure(Devnode::builder().ipc(&path)).start().unwrap();
    let server = chain.serve().unwrap();
    let mut socket = connect(&path, PATIENCE).unwrap();
    socket.write_all(requests.iter().map(Value::to_string).collect::<String>().as_bytes()).unwrap();
    (
        chain,
        Box::new(BufReader::new(socket).lines().map(move |line| {
            let _served = (&server, &folder);
            line.unwrap().parse().unwrap()
        })),
    )
}

#[test]
fn port() {
    // The port is held by this test, so the refusal shows that it was the one asked for.
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let wanted = taken.local_addr().unwrap();
    let error = Devnode::builder().port(wanted.port()).start().unwrap().try_serve().unwrap_err();
    assert!(matches!(error, devnode::StartError::PortInUse { address, .. } if address == wanted), "{error:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn host() {
    let server = serve(|it| it.host("127.0.0.2"));
    assert_eq!(server.ws_url(), format!("ws://127.0.0.2:{}", server.port()));
    TcpStream::connect(("127.0.0.2", server.port())).unwrap();
}

#[test]
fn websocket() {
    let handshake = |server: Server| {
        let mut stream = TcpStream::connect(("127.0.0.1", server.port())).unwrap();
        let upgrade = "connection: upgrade\r\nupgrade: websocket\r\nsec-websocket-version: 13\r\nsec-websocket-key: AAAAAAAAAAAAAAAAAAAAAA==";
        write!(stream, "GET / HTTP/1.1\r\nhost: localhost\r\n{upgrade}\r\n\r\n").unwrap();
        BufReader::new(stream).lines().next().unwrap().unwrap()[9..12].to_owned()
    };
    assert_eq!([handshake(serve(|it| it)), handshake(serve(|it| it.websocket(false)))], ["101", "400"]);
}

#[test]
fn ipc() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("node.ipc");
    let server = serve(|it| it.ipc(&path));
    connect(&path, PATIENCE).unwrap();
    drop(server);
    assert!(!path.exists() && connect(&path, PATIENCE).is_err());
}

#[test]
fn allow_origin() {
    let origin = "https://app.test";
    assert_eq!([status(&serve(|it| it), origin), status(&serve(|it| it.allow_origin(origin)), origin)], ["403", "200"]);
}

#[test]
fn cors() {
    let origin = "http://localhost:3000";
    assert_eq!([status(&serve(|it| it), origin), status(&serve(|it| it.cors(false)), origin)], ["200", "403"]);
}

#[test]
fn max_body_size() {
    assert!(post(&serve(|it| it.max_body_size(CHAIN_ID.len())), "/", "", CHAIN_ID).contains("0x539"));
    assert!(post(&serve(|it| it.max_body_size(CHAIN_ID.len() - 1)), "/", "", CHAIN_ID).contains("--limits.bodySize"));
}

#[test]
fn max_backlog() {
    let requests = [
        json!({ "method": "eth_subscribe", "params": ["newHeads"] }),
        json!({ "method": "anvil_mine", "params": [3] }),
    ];
    let third_notification = |bytes| over_ipc(|it| it.max_backlog(bytes), &requests).1.take(5).last().unwrap();
    assert_eq!(third_notification(1 << 20)["params"]["result"]["number"], "0x3");
    assert!(third_notification(1).to_string().contains("--limits.backlog"));
}

#[test]
fn max_connections() {
    let server = serve(|it| it.max_connections(1));
    let _first = TcpStream::connect(("127.0.0.1", server.port())).unwrap();
    assert!(post(&server, "/", "", CHAIN_ID).contains("--limits.connections"));
}

#[test]
fn concurrent_requests() {
    let requests = |timeout_millis: u64| {
        [
            json!({ "id": 1, "method": "eth_sendTransactionSync", "params": [transfer(json!({}))[0], timeout_millis] }),
            json!({ "id": 2, "method": "eth_chainId" }),
        ]
    };
    let first_reply = |on, millis| {
        over_ipc(|it| it.manual_mining(true).concurrent_requests(on), &requests(millis)).1.next().unwrap()["id"].clone()
    };
    assert_eq!([first_reply(true, 1000), first_reply(false, 100)], [2, 1]);
}
