use std::net::TcpListener;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use devnode::{B256, Builder, Devnode, StartError};
use devnode_config::OptionValues;
use devnode_node::TrustLevel;
use devnode_rpc::Session;
use serde_json::{Value, json};

use super::upstream::Upstream;
use crate::bench::{ALICE, STRANGER, transfer};

fn height(configure: impl FnOnce(Builder) -> Builder) -> u64 {
    configure(Upstream::start().builder().fork_cache(false)).start().unwrap().block_number().unwrap()
}

/// What upstream is asked by a start with the options.
fn requests(configure: impl FnOnce(Builder) -> Builder) -> Vec<String> {
    let upstream = Upstream::start();
    configure(upstream.builder()).start().unwrap();
    let requests = upstream.take_requests();
    assert!(!requests.is_empty());
    requests
}

fn largest_batch(requests: Vec<String>) -> usize {
    requests.iter().map(|request| request.matches("jsonrpc").count()).max().unwrap()
}

#[track_caller]
fn assert_header(configure: impl FnOnce(Builder) -> Builder, line: &str) {
    for request in requests(configure) {
        assert!(request.contains(&format!("\r\n{line}\r\n")), "{request}");
    }
}

#[test]
fn fork() {
    let upstream = Upstream::start();
    let chain = Devnode::builder().fork(&upstream.url).fork_cache(false).start().unwrap();
    assert_eq!((chain.chain_id(), chain.block_number().unwrap()), (77, 10));
}

#[test]
fn fork_block() {
    assert_eq!(height(|it| it.fork_block(4)), 4);
}

#[test]
fn fork_transaction() {
    let upstream = Upstream::start();
    let send = || upstream.chain.request::<B256>("eth_sendTransaction", transfer(json!({}))).unwrap();
    let [first, _] = [send(), send()];
    let chain = upstream.builder().fork_transaction(first).start().unwrap();
    assert_eq!(chain.block_number().unwrap(), 11);
    assert_eq!(chain.request::<Value>("eth_getTransactionCount", (ALICE, "latest")).unwrap(), "0x1");
}

#[test]
fn fork_fallback() {
    let [broken, working] = [Upstream::start(), Upstream::start()];
    broken.failures.store(usize::MAX, Relaxed);
    let builder = || broken.builder().fork_retry_backoff(Duration::ZERO);
    assert!(builder().start().is_err());
    assert_eq!(builder().fork_fallback(&working.url).start().unwrap().block_number().unwrap(), 10);
}

#[test]
fn fork_prefetch() {
    // The code reads the balance of an account that the fork has not fetched.
    for on in [true, false] {
        let upstream = Upstream::start();
        let chain = upstream.builder().fork_prefetch(on).start().unwrap();
        chain
            .request::<Value>("eth_call", json!([{ "data": format!("0x73{}3100c0ffee0123456789", &STRANGER[2..]) }]))
            .unwrap();
        assert_eq!(upstream.take_requests().concat().contains("c0ffee0123456789"), on);
    }
}

#[test]
fn fork_batch_size() {
    assert!(largest_batch(requests(|it| it)) > 7);
    assert_eq!(largest_batch(requests(|it| it.fork_batch_size(7))), 7);
}

#[test]
fn fork_confirmations() {
    assert_eq!(height(|it| it.fork_confirmations(3)), 7);
}

#[test]
fn fork_chain_id() {
    assert!(requests(|it| it).concat().contains("eth_chainId"));
    assert!(!requests(|it| it.fork_chain_id(77)).concat().contains("eth_chainId"));
}

#[test]
fn fork_username() {
    // The base64 of "user:".
    assert_header(|it| it.fork_username("user"), "authorization: Basic dXNlcjo=");
}

#[test]
fn fork_password() {
    // The base64 of ":pass".
    assert_header(|it| it.fork_password("pass"), "authorization: Basic OnBhc3M=");
}

#[test]
fn fork_jwt() {
    assert_header(|it| it.fork_jwt("token"), "authorization: Bearer token");
}

#[test]
fn fork_header() {
    assert_header(|it| it.fork_header("X-Team", "blue"), "x-team: blue");
}

#[test]
fn fork_requests_per_second() {
    // No batch holds more than one second's requests.

    assert!(largest_batch(requests(|it| it)) > 40);
    assert_eq!(largest_batch(requests(|it| it.fork_requests_per_second(40))), 40);
}

#[test]
fn fork_retries() {
    let upstream = Upstream::start();
    upstream.failures.store(usize::MAX, Relaxed);
    let error = upstream.builder().fork_retries(2).fork_retry_backoff(Duration::ZERO).try_start().unwrap_err();
    assert!(matches!(error, StartError::Fork { .. }), "{error:?}");
    assert_eq!(upstream.take_requests().len(), 3);
}

#[test]
fn fork_retry_backoff() {
    let upstream = Upstream::start();
    let chain = upstream.builder().fork_retry_backoff(Duration::from_millis(3)).start().unwrap();
    assert_eq!(chain.request::<Value>("anvil_nodeInfo", ()).unwrap()["forkConfig"]["forkRetryBackoff"], 3);
}

#[test]
fn fork_timeout() {
    // Its backlog takes the connection, and it never answers. The usual timeout would end the wait too, after 20 s.
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", silent.local_addr().unwrap());
    let began = std::time::Instant::now();
    let error =
        Devnode::builder().fork(&url).fork_retries(0).fork_timeout(Duration::from_millis(20)).start().unwrap_err();
    assert!(error.to_string().contains("timeout") && began.elapsed() < Duration::from_secs(15), "{error}");
}

#[test]
fn fork_cache_folder() {
    let upstream = Upstream::start();
    let other = tempfile::tempdir().unwrap();
    upstream.builder().fork_cache_folder(&other).start().unwrap();
    assert_eq!((upstream.cached_files(), other.path().read_dir().unwrap().count()), (0, 1));
}

#[test]
fn fork_cache() {
    let upstream = Upstream::start();
    for on in [false, true] {
        upstream.builder().fork_cache(on).start().unwrap();
        assert_eq!(upstream.cached_files(), usize::from(on));
    }
}

#[test]
fn delete_fork_cache() {
    let upstream = Upstream::start();
    for (block, deletes, files) in [(1, false, 1), (2, false, 2), (3, true, 1)] {
        upstream.builder().fork_block(block).delete_fork_cache(deletes).start().unwrap();
        assert_eq!(upstream.cached_files(), files);
    }
}

#[test]
fn fork_offline() {
    let upstream = Upstream::start();
    upstream.builder().start().unwrap();
    upstream.take_requests();
    assert_eq!(upstream.builder().fork_offline(true).start().unwrap().block_number().unwrap(), 10);
    assert_eq!(upstream.take_requests(), [""; 0]);
}

#[test]
fn allow_fork_urls() {
    let builder = Devnode::builder().allow_fork_urls(true);
    assert!(format!("{builder:?}").contains("fork.allowRpcUrls"));

    // The option matters only to clients from beyond loopback, so the test makes such a client's session itself.
    let upstream = Upstream::start();
    let params = json!([{ "forking": { "jsonRpcUrl": upstream.url } }]).to_string();
    let reset = |allowed: bool| {
        let mut values = OptionValues::default();
        values.add("fork.disableCache", true.to_string()).unwrap();
        values.add("fork.allowRpcUrls", allowed.to_string()).unwrap();
        let prepared = devnode_launch::prepare(values.into_options().unwrap(), Default::default()).unwrap();
        let running = prepared.start().unwrap();
        Session::new(running.node().clone(), TrustLevel::Remote).request("anvil_reset", params.as_bytes())
    };
    assert!(reset(false).unwrap_err().message.contains("--fork.allowRpcUrls"));
    assert_eq!(reset(true).unwrap(), b"null");
}
