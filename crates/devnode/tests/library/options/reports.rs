use std::path::Path;

use devnode::{Builder, Devnode};
use serde_json::{Value, json};

use crate::files::file;
use crate::ladder::Ladder;

const SAVED_REPORT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/gas-report-v1.json");

/// The records of a tracefile that begin with `tag`, without it.
fn records(path: &Path, tag: &str) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().filter_map(|line| line.strip_prefix(tag)).collect::<Vec<_>>().join(" ")
}

fn climbs(configure: impl FnOnce(Builder) -> Builder, rungs: &[u64]) -> Result<(), String> {
    let ladder = Ladder::deploy(configure);
    rungs.iter().for_each(|&rungs| drop(ladder.climb(rungs)));
    ladder.bench.node.stop().map_err(|error| error.to_string())
}

#[test]
fn coverage() {
    let lcov = file("it is replaced");
    let path: &Path = lcov.as_ref();
    let ladder = Ladder::deploy(|it| it.coverage(path));
    // A reverted block, a branch and a call count. An estimate and a trace do not.
    let snapshot = ladder.bench.ask("evm_snapshot", json!([]));
    let hash = ladder.climb(2);
    ladder.bench.ask("debug_traceTransaction", json!([hash]));
    ladder.bench.ask("evm_revert", json!([snapshot]));
    ladder.bench.node.branch().request::<Value>("eth_call", [ladder.request(1)]).unwrap();
    ladder.bench.ask("eth_estimateGas", json!([ladder.request(0)]));
    ladder.climb(10);
    drop(ladder);
    assert!(records(path, "SF:").ends_with("Ladder.sol"));
    assert_eq!(records(path, "DA:"), "7,3 8,3 9,2 10,3 12,2 13,0 17,3 18,3 19,3 22,0 23,0");
    assert_eq!(records(path, "BRDA:"), "8,0,0,2 8,0,1,1 12,0,0,0 12,0,1,2");
    assert_eq!(records(path, "FNDA:"), "3,Ladder.above 3,Ladder.climb 0,Ladder.fall");

    climbs(|it| it.coverage(path), &[0]).unwrap();
    assert_eq!(records(path, "BRDA:"), "8,0,0,3 8,0,1,1 12,0,0,1 12,0,1,2");
}

#[test]
fn append_coverage() {
    let other = file("SF:Other.sol\r\n DA:1,5\r\nend_of_record\r\n");
    climbs(|it| it.coverage(&other).append_coverage(true), &[]).unwrap();
    assert!(records(other.as_ref(), "DA:").contains("1,5") && records(other.as_ref(), "DA:").contains("7,0"));

    let notes = file("my notes");
    assert!(climbs(|it| it.coverage(&notes).append_coverage(true), &[]).unwrap_err().contains("line 1 is not LCOV"));
    assert_eq!(std::fs::read_to_string(&notes).unwrap(), "my notes");
}

#[test]
fn gas_report() {
    let written = file("");
    climbs(|it| it.gas_report(&written), &[1, 2, 3, 10]).unwrap();
    assert_eq!(
        std::fs::read_to_string(&written).unwrap(),
        std::fs::read_to_string(SAVED_REPORT).unwrap().replace('\r', "")
    );
}

#[test]
fn compare_gas_report() {
    climbs(|it| it.compare_gas_report(SAVED_REPORT), &[1, 2, 3]).unwrap();
    assert!(
        climbs(|it| it.compare_gas_report(SAVED_REPORT), &[1, 3, 4]).unwrap_err().contains("Ladder.climb(uint256): ")
    );
    let misspelt = file(std::fs::read_to_string(SAVED_REPORT).unwrap().replace("median", "Median"));
    assert!(Devnode::builder().compare_gas_report(&misspelt).start().unwrap_err().to_string().contains("`Median`"));
}

#[test]
fn gas_report_tolerance() {
    let within =
        |percent| climbs(|it| it.compare_gas_report(SAVED_REPORT).gas_report_tolerance(percent), &[1, 3, 4]).is_ok();
    assert_eq!([within(1.0), within(10.0)], [false, true]);
}
