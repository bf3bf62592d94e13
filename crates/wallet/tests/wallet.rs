use std::time::Duration;

use alloy_primitives::{Address, B256, address, b256};
use devnode_wallet::{Key, Mnemonic, Signer, Wallet, WalletError};

const PATH: &str = "m/44'/60'/0'/0";
const PHRASE: &str = "test test test test test test test test test test test junk";

fn first(mnemonic: &Mnemonic) -> Address {
    mnemonic.keys(PATH, 1).unwrap()[0].address()
}

#[test]
fn the_usual_phrase_gives_hardhats_accounts() {
    let keys = Mnemonic::parse(PHRASE).unwrap().keys(PATH, 2).unwrap();
    assert_eq!(keys[0].secret(), b256!("ac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80"));
    assert_eq!(keys[1].address(), address!("70997970c51812dc3a010c7d01b50e0d17dc79c8"));
}

#[test]
fn seeds_give_ganaches_accounts() {
    assert_eq!(
        first(&Mnemonic::from_seed("TestRPC is awesome!")),
        address!("90f8bf6a479f320ead074411a4b0e7944ea8c9c1")
    );
    assert_eq!(first(&Mnemonic::from_seed("temet nosce")), address!("59ef313e6ee26bab6bcb1b5694e59613debd88da"));
}

#[test]
fn a_phrase_reads_the_same_in_any_case_and_spacing() {
    let untidy = format!("  {}\r\n", PHRASE.to_uppercase().replace(' ', " \t"));
    assert_eq!(Mnemonic::parse(&untidy), Mnemonic::parse(PHRASE));
}

#[test]
fn a_wrong_word_and_a_wrong_path_are_named() {
    let error = Mnemonic::parse(&PHRASE.replace("junk", "junkk")).unwrap_err();
    assert!(error.to_string().contains("word 12 (\"junkk\")"), "{error}");
    let error = Mnemonic::parse(PHRASE).unwrap().keys("m/44'/x", 1).err();
    assert_eq!(error, Some(WalletError::InvalidPath("m/44'/x".into())));
}

#[test]
fn a_signature_recovers_to_its_key() {
    let (key, hash) = (Key::random(), B256::repeat_byte(7));
    assert_eq!(key.sign(hash).recover_address_from_prehash(&hash).unwrap(), key.address());
}

#[test]
fn an_unlock_runs_out() {
    let (key, mut wallet, at) = (Key::random(), Wallet::default(), Duration::from_secs);
    let address = key.address();
    wallet.add(address, Some(key), "open", false);
    assert_eq!(wallet.unlock(address, "shut", at(10)), Err(WalletError::WrongPassphrase));
    wallet.unlock(address, "open", at(10)).unwrap();
    assert!(matches!(wallet.signer(address, None, at(9)), Ok(Signer::Key(_))));
    assert_eq!(wallet.signer(address, None, at(10)).err(), Some(WalletError::Locked(address)));
    assert!(matches!(wallet.signer(address, Some("open"), at(10)), Ok(Signer::Key(_))));
}

#[test]
fn an_impersonated_account_sends_but_cannot_sign() {
    let (address, mut wallet) = (Address::repeat_byte(1), Wallet::default());
    wallet.impersonate(address, true);
    assert!(matches!(wallet.signer(address, None, Duration::ZERO), Ok(Signer::Impersonated)));
    assert_eq!(wallet.key(address, None, Duration::ZERO).err(), Some(WalletError::NoKey(address)));
    wallet.impersonate(address, false);
    assert_eq!(wallet.signer(address, None, Duration::ZERO).err(), Some(WalletError::Unknown(address)));
}
