//! Files as people really save them.

use serde_json::json;
use tempfile::NamedTempFile;

use crate::bench::{Bench, STRANGER, builder};

const GENESIS: &str = r#"{
  "config": { "chainId": 77, "homesteadBlock": 0 },
  "gasLimit": "0x1c9c380",
  "difficulty": "0x1",
  "alloc": { "0x5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e": { "balance": "0xabc", "code": "0x60fe", "storage": { "0x0a": "0xbe" } } }
}"#;
/// Made by ethers, of the key 0x4242…42 and the password "open sesame".
const KEYSTORE: &str = include_str!("../../../../fixtures/keystore.json");

pub(crate) fn file(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    file
}

pub(crate) fn savings(text: &str) -> Vec<NamedTempFile> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let shout = |part: &str| {
        if part.bytes().all(|it| it.is_ascii_hexdigit() || it == b'x') { part.to_uppercase() } else { part.into() }
    };
    vec![
        file(&marked),
        file(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
        file(marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()),
        file(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
        file(text.split('"').map(shout).collect::<Vec<_>>().join("\"")),
        file(text.replace("\"0x", "\" 0x").replace("chainId", "chainID ")),
    ]
}

#[test]
fn a_genesis_reads_the_same_however_it_is_saved() {
    let read = |file: &NamedTempFile| {
        let bench = Bench::new(&format!("init {}", file.path().display()));
        (bench.block(0), bench.ask("eth_chainId", json!([])), bench.ask("eth_getStorageAt", json!([STRANGER, 10])))
    };
    let clean = read(&file(GENESIS));
    assert_eq!((&clean.1, &clean.2), (&json!("0x4d"), &json!(format!("0x{:064x}", 0xbe))));
    savings(GENESIS).iter().for_each(|saved| assert_eq!(read(saved), clean));
}

#[test]
fn a_keystore_reads_the_same_however_it_is_saved() {
    for saved in savings(KEYSTORE) {
        let node = builder("accounts 0")
            .option("keystore", saved.path().display())
            .option("passphrase", "open sesame")
            .start()
            .unwrap();
        assert_eq!(
            node.accounts().unwrap(),
            [alloy_primitives::address!("0x17c5185167401ed00cf5f5b2fc97d9bbfdb7d025")]
        );
    }
}

#[test]
fn a_wrong_file_or_option_is_named_with_its_cause() {
    let (genesis, keystore) = (file(GENESIS.replace("0xabc", "lots")), file(KEYSTORE));
    for (flags, words) in [
        (format!("init {}", genesis.path().display()), "is not a valid genesis"),
        (format!("init {}", keystore.path().display()), "neither \"config\" nor \"alloc\""),
        (format!("keystore {}", keystore.path().display()), "could not decrypt key"),
        ("init no-such-file".into(), "cannot read no-such-file"),
        ("hardfork tokyo".into(), "unknown hardfork \"tokyo\""),
        ("unlock 10".into(), "there is no account 10"),
        ("prot 1".into(), "unknown option \"prot\""),
    ] {
        let error = builder(&flags).start().err().unwrap().to_string();
        assert!(error.contains(words), "{error}");
    }
}
