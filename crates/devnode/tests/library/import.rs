use std::io::Write;

use devnode::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;
use tempfile::NamedTempFile;

use crate::bench::{ALICE, Bench, START, STRANGER, builder, calldata};
use crate::files::file;

fn export(bench: &Bench) -> Vec<u8> {
    serde_json::from_value::<Bytes>(bench.ask("devnode_exportChain", json!([]))).unwrap().into()
}

fn busy(flags: &str) -> Bench {
    let bench = Bench::new(flags);
    bench.send(json!({ "to": bench.deploy("Counter", 0), "data": calldata("add(uint256)", &[&json!(1)]) }));
    bench.mine();
    bench
}

fn import_error(flags: &str, chain: &NamedTempFile) -> String {
    builder(&format!("time {START} {flags} import {}", chain.path().display())).start().err().unwrap().to_string()
}

#[test]
fn an_export_imports_to_the_same_head_gzipped_or_not() {
    let original = busy("");
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(&export(&original)).unwrap();
    for chain in [file(export(&original)), file(gzip.finish().unwrap())] {
        let copy = Bench::new(&format!("import {}", chain.path().display()));
        assert_eq!(copy.block("latest"), original.block("latest"));
        assert_eq!(copy.receipt(&copy.send(json!({})))["blockNumber"], "0x4");
    }
}

#[test]
fn a_mismatch_names_the_block_and_the_field() {
    let original = busy("");
    let (mut bytes, root) =
        (export(&original), serde_json::from_value::<Bytes>(original.block(2)["stateRoot"].clone()).unwrap());
    let place = bytes.windows(32).position(|window| window == &root[..]).unwrap();
    bytes[place] ^= 1;
    assert!(import_error("", &file(&bytes)).contains("block 2: stateRoot is"));
    assert!(import_error("accounts 3", &file(&bytes)).contains("block 1: parentHash is"));
    assert!(import_error("", &file(&bytes[..100])).contains("the file ends in the middle"));
    assert!(import_error("", &file("{}")).contains("is not an RLP block"));
}

#[test]
fn an_export_says_when_a_cheat_makes_it_unreplayable() {
    let bench = busy("");
    bench.ask("hardhat_setBalance", json!([STRANGER, 1]));
    let before = export(&bench);
    bench.mine();
    bench.refuses("devnode_exportChain", json!([]), "from block 4 on: a cheat changed the state");
    let forced = bench.ask("devnode_exportChain", json!([{ "force": true, "fromBlock": 4 }]));
    assert_eq!(forced, bench.ask("debug_getRawBlock", json!([4])));
    assert_eq!(bench.ask("devnode_exportChain", json!([{ "toBlock": 3 }])), json!(Bytes::from(before)));
}

#[test]
fn a_genesis_gets_nothing_of_ours_and_its_schedule_holds_for_mined_blocks() {
    let config = json!({ "chainId": 7, "homesteadBlock": 0, "eip150Block": 0, "eip155Block": 0, "eip158Block": 0, "londonBlock": 500 });
    let genesis =
        file(json!({ "config": config, "gasLimit": "0x989680", "difficulty": "0x1", "alloc": {} }).to_string());
    let bench = Bench::new(&format!("init {}", genesis.path().display()));
    assert_eq!(bench.block(0)["stateRoot"], "0x56e81f171bcc55a6ff8345e692c0f86e5b48e01b996cadc001622fb5e363b421");
    assert_eq!(bench.ask("eth_getBalance", json!([ALICE])), "0x3635c9adc5dea00000");
    bench.ask("hardhat_mine", json!([1000]));
    assert_eq!(
        [499, 500].map(|height| bench.block(height)["baseFeePerGas"].clone()),
        [json!(null), json!("0x3b9aca00")]
    );
}
