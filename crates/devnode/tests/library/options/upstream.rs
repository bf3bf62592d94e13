//! An HTTP upstream that records what it is asked, and can be made to fail.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use devnode::{Builder, Devnode};
use serde_json::{Value, json};

/// Its chain has the id 77, and 10 blocks.
pub(super) struct Upstream {
    pub(super) url: String,
    pub(super) chain: Devnode,
    /// The headers and the body of each request.
    requests: Arc<Mutex<Vec<String>>>,
    /// How many more requests are answered with HTTP 503.
    pub(super) failures: Arc<AtomicUsize>,
    pub(super) cache: tempfile::TempDir,
}

impl Upstream {
    pub(super) fn start() -> Self {
        let chain = Devnode::builder().chain_id(77).start().unwrap();
        chain.mine(10).unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let upstream = Self {
            url: format!("http://{}", listener.local_addr().unwrap()),
            chain: chain.clone(),
            requests: Arc::default(),
            failures: Arc::default(),
            cache: tempfile::tempdir().unwrap(),
        };
        let requests = upstream.requests.clone();
        let failures = upstream.failures.clone();
        std::thread::spawn(move || {
            for mut stream in listener.incoming().map(Result::unwrap) {
                let (head, body) = read_request(&stream);
                requests.lock().unwrap().push(format!("{head}{body}"));
                let fails = failures.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_ok();
                let (status, reply) =
                    if fails { (503, String::new()) } else { (200, answer(&chain, &body).to_string()) };
                _ = write!(
                    stream,
                    "HTTP/1.1 {status} X\r\nconnection: close\r\ncontent-length: {}\r\n\r\n{reply}",
                    reply.len()
                );
            }
        });
        upstream
    }

    /// A fork of this upstream, with a cache of its own.
    pub(super) fn builder(&self) -> Builder {
        Devnode::builder().fork(&self.url).fork_cache_folder(&self.cache)
    }

    pub(super) fn take_requests(&self) -> Vec<String> {
        std::mem::take(&mut self.requests.lock().unwrap())
    }

    pub(super) fn cached_files(&self) -> usize {
        self.cache.path().read_dir().unwrap().count()
    }
}

fn read_request(stream: &TcpStream) -> (String, Value) {
    let mut reader = BufReader::new(stream);
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        assert_ne!(reader.read_line(&mut head).unwrap(), 0);
    }
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")).unwrap();
    (head.clone(), serde_json::from_reader(reader.take(length.parse().unwrap())).unwrap())
}

fn answer(chain: &Devnode, request: &Value) -> Value {
    match request {
        Value::Array(batch) => batch.iter().map(|request| answer(chain, request)).collect(),
        _ => {
            json!({ "id": request["id"], "result": chain.request::<Value>(request["method"].as_str().unwrap(), &request["params"]).unwrap() })
        }
    }
}
