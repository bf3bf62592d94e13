use std::process::Command;

use devnode::{Builder, Devnode};
use serde_json::{Value, json};

use super::{changes, with};
use crate::bench::{Bench, calldata};

const CONSOLE: &str = "0x000000000000000000636f6e736f6c652e6c6f67";

/// What the log file holds after a block, and a call that prints 77.
fn logged(configure: impl FnOnce(Builder) -> Builder) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    let bench = with(|it| configure(it.log_file(&file)));
    bench.node.mine(1).unwrap();
    bench.ask("eth_call", json!([{ "to": CONSOLE, "data": calldata("log(uint256)", &[&json!(77)]) }]));
    drop(bench);
    std::fs::read_to_string(file).unwrap()
}

#[test]
fn artifacts() {
    let build = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/contracts/Counter.json");
    let name =
        |bench: &Bench| bench.ask("devnode_contractState", json!([bench.deploy("Counter", 1)]))["contract"].clone();
    changes(|it| it.artifacts(build), name, Value::Null, "Counter");
}

#[test]
fn log() {
    // The test runs itself again, to see what it prints.
    if let Ok(on) = std::env::var("LOG_IS_ON") {
        return Devnode::builder().log(on == "true").start().unwrap().mine(1).unwrap();
    }
    for on in [false, true] {
        let mut again = Command::new(std::env::current_exe().unwrap());
        let output = again
            .args(["--exact", "options::logging::log", "--nocapture"])
            .env("LOG_IS_ON", on.to_string())
            .output()
            .unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(printed.contains("1 passed") && printed.contains("Block 1") == on, "{printed}");
    }
}

#[test]
fn log_requests() {
    assert!(!logged(|it| it).contains("anvil_mine"));
    assert!(logged(|it| it.log_requests(true)).contains("anvil_mine [1]"));
}

#[test]
fn log_file() {
    let file = crate::files::file("earlier\n");
    with(|it| it.log_file(&file)).node.mine(1).unwrap();
    assert!(std::fs::read_to_string(file).unwrap().starts_with("earlier\nBlock 1"));
}

#[test]
fn console_log() {
    assert!(logged(|it| it).contains("console.log: 77"));
    assert!(!logged(|it| it.console_log(false)).contains("console.log: 77"));
}
