use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;
use std::time::{Duration, Instant};

use alloy_provider::Provider;
use devnode::Devnode;

const ALONE: &str = "ALONE_IN_THE_PROCESS";

#[test]
fn nothing_is_left_behind() {
    // Other tests have threads and sockets of their own.
    if std::env::var_os(ALONE).is_none() {
        let mut again = Command::new(std::env::current_exe().unwrap());
        let output = again.args(["--exact", "ending::nothing_is_left_behind"]).env(ALONE, "1").output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        return assert!(output.status.success() && printed.contains("1 passed"), "{printed}");
    }
    let (folder, runtime) =
        (tempfile::tempdir().unwrap(), tokio::runtime::Builder::new_current_thread().enable_time().build());
    // tokio makes one pair of sockets for the whole process, with its first runtime that does I/O.
    drop(tokio::runtime::Builder::new_current_thread().enable_io().build());
    let held = || ["task", "fd"].map(|kind| std::fs::read_dir(format!("/proc/self/{kind}")).unwrap().count());
    let before = held();

    let builder = || Devnode::builder().block_time(Duration::from_secs(3600)).database(folder.path()).log(true);
    runtime.unwrap().block_on(async {
        let chain = builder().dump_state(folder.path().join("dump")).start().unwrap();
        let (server, provider, _branch) = (chain.serve().unwrap(), chain.provider().await, chain.branch());
        let (mut client, mut reply) = (TcpStream::connect(("127.0.0.1", server.port())).unwrap(), [0; 15]);
        client.write_all(b"GET /health HTTP/1.1\r\nhost: localhost\r\n\r\n").unwrap();
        client.read_exact(&mut reply).unwrap();
        assert_eq!(&reply, b"HTTP/1.1 200 OK");
        let _blocks = provider.subscribe_blocks().await.unwrap();
        // The miner, the database, the log, the server and one worker each have a thread.
        assert!(held()[0] >= before[0] + 5, "{:?}", held());

        drop(server);
        assert_ne!(client.read_to_end(&mut Vec::new()).unwrap(), 0);
    });

    // The system lists a thread for a moment after it has been joined.
    let began = Instant::now();
    while held() != before && began.elapsed() < Duration::from_secs(10) {
        std::thread::yield_now();
    }
    assert_eq!(held(), before);
    builder().start().expect("the database is free again");
}
