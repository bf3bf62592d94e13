use devnode::{B256, Devnode, U256};
use serde_json::{Value, json};

use super::{allows, changes, forbids, with};
use crate::bench::{ALICE, Bench, STRANGER, transfer};

const KEYSTORE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/keystore.json");
/// The address of the key 0x4242…42, which the keystore holds.
const KEYSTORE_ACCOUNT: &str = "0x17c5185167401ed00cf5f5b2fc97d9bbfdb7d025";

fn first_account(bench: &Bench) -> Value {
    json!(bench.node.accounts().unwrap()[0])
}

fn send_from_stranger() -> Value {
    transfer(json!({ "from": STRANGER, "gas": 21_000 }))
}

fn read_json(path: &std::path::Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn accounts() {
    changes(|it| it.accounts(3), |bench| bench.node.accounts().unwrap().len().into(), 10, 3);
}

#[test]
fn balance() {
    changes(
        |it| it.balance(U256::from(5)),
        |bench| bench.ask("eth_getBalance", json!([ALICE])),
        "0x3635c9adc5dea00000",
        "0x5",
    );
}

#[test]
fn mnemonic() {
    let phrase = format!("{}about", "abandon ".repeat(11));
    changes(|it| it.mnemonic(&phrase), first_account, ALICE, "0x9858effd232b4033e47d90003d41ec34ecaeda94");
}

#[test]
fn seed() {
    changes(|it| it.seed("temet nosce"), first_account, ALICE, "0x59ef313e6ee26bab6bcb1b5694e59613debd88da");
}

#[test]
fn deterministic() {
    changes(|it| it.deterministic(true), first_account, ALICE, "0x90f8bf6a479f320ead074411a4b0e7944ea8c9c1");
}

#[test]
fn random_mnemonic() {
    let [one, other] = [(); 2].map(|()| first_account(&with(|it| it.random_mnemonic(true))));
    assert_ne!(one, other);
    assert_eq!(first_account(&with(|it| it.random_mnemonic(false))), ALICE);
}

#[test]
fn derivation_path() {
    // The address is the one that ethers derives at m/44'/60'/1'/0/0.
    changes(
        |it| it.derivation_path("m/44'/60'/1'/0"),
        first_account,
        ALICE,
        "0x8c8d35429f74ec245f8ef2f4fd1e551cff97d650",
    );
}

#[test]
fn account() {
    let accounts = |bench: &Bench| json!(bench.node.accounts().unwrap());
    assert_eq!(accounts(&with(|it| it.account(B256::repeat_byte(0x42), U256::ONE))), json!([KEYSTORE_ACCOUNT]));
}

#[test]
fn keystore() {
    let last = |bench: &Bench| json!(bench.node.accounts().unwrap().get(10));
    changes(|it| it.keystore(KEYSTORE).passphrase("open sesame"), last, Value::Null, KEYSTORE_ACCOUNT);
}

#[test]
fn keystore_password() {
    assert!(Devnode::builder().keystore(KEYSTORE).start().unwrap_err().to_string().contains("could not decrypt"));
    assert_eq!(with(|it| it.keystore(KEYSTORE).keystore_password("open sesame")).node.accounts().unwrap().len(), 11);
}

#[test]
fn locked() {
    forbids(|it| it.locked(true), "eth_sendTransaction", transfer(json!({})), "is locked");
}

#[test]
fn passphrase() {
    allows(|it| it.passphrase(" pw"), "personal_unlockAccount", json!([ALICE, " pw"]), "could not decrypt");
}

#[test]
fn unlock() {
    let bench = with(|it| it.unlock(STRANGER.parse().unwrap()));
    bench.refuses("eth_sendTransaction", send_from_stranger(), "insufficient funds");
    bench.refuses("eth_sendTransaction", transfer(json!({ "from": KEYSTORE_ACCOUNT })), "unknown account");
}

#[test]
fn auto_impersonate() {
    super::usual().refuses("eth_sendTransaction", send_from_stranger(), "unknown account");
    with(|it| it.auto_impersonate(true)).refuses("eth_sendTransaction", send_from_stranger(), "insufficient funds");
}

#[test]
fn keys_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let bench = with(|it| it.keys_file(&file));
    assert_eq!(
        read_json(file.path())["private_keys"][ALICE],
        json!(bench.node.private_key(ALICE.parse().unwrap()).unwrap())
    );
}

#[test]
fn config_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    with(|it| it.config_file(&file));
    assert_eq!(read_json(file.path())["available_accounts"][0], ALICE);
}
