//! What a start reports, and what a started chain offers for signing.

use alloy_provider::network::TransactionBuilder;
use alloy_provider::{Provider, ProviderBuilder};
use devnode::{Address, Devnode, Error, StartError, TransactionRequest, U256};

#[test]
fn a_start_error_names_its_kind_and_reads_as_the_plain_error_does() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing.json");
    let _holder = Devnode::builder().database(&folder).start().unwrap();
    let refusal = |builder: &dyn Fn() -> devnode::Builder| {
        let typed = builder().try_start().unwrap_err();
        assert!(matches!(builder().start(), Err(Error::Start(message)) if message == typed.to_string()));
        typed
    };

    assert!(matches!(refusal(&|| Devnode::builder().option("no-such", 1)), StartError::UnknownOption { .. }));
    let invalid = refusal(&|| Devnode::builder().option("gas-limit", "lots"));
    assert!(matches!(invalid, StartError::InvalidOption { option: Some("miner.blockGasLimit"), .. }));
    let conflict = refusal(&|| Devnode::builder().seed("a").deterministic(true));
    assert!(matches!(conflict, StartError::InvalidOption { option: None, .. }));
    assert!(
        matches!(refusal(&|| Devnode::builder().genesis_file(&missing)), StartError::File { path, .. } if path == missing)
    );
    let in_use = refusal(&|| Devnode::builder().database(&folder));
    assert!(matches!(in_use, StartError::DatabaseInUse { path, .. } if path == folder.path()));
    assert!(matches!(refusal(&|| Devnode::builder().fork("no url")), StartError::Fork { .. }));
}

#[test]
fn debug_output_names_the_chain_and_no_secret() {
    let builder = Devnode::builder().chain_id(5).passphrase("hunter2");
    let described = format!("{builder:?}");
    assert!(described.contains("wallet.passphrase") && !described.contains("hunter2"), "{described}");
    assert_eq!(
        format!("{:?}", builder.start().unwrap()),
        "Devnode { chain_id: 5, hardfork: Osaka, block_number: 0, .. }"
    );
}

#[tokio::test]
async fn the_wallet_signs_for_every_account_outside_the_node() {
    let chain = Devnode::builder().accounts(3).start().unwrap();
    let accounts = chain.accounts().unwrap();
    let provider = ProviderBuilder::new().wallet(chain.wallet().unwrap()).connect_provider(chain.provider().await);
    for &from in &accounts {
        // The node can no longer sign for the account, so the signature is the wallet's.
        assert!(chain.request::<bool>("personal_lockAccount", [from]).unwrap());
        let payment = TransactionRequest::default().with_from(from).with_to(Address::ZERO).with_value(U256::ONE);
        let hash = *provider.send_transaction(payment).await.unwrap().tx_hash();
        assert_eq!(provider.get_transaction_receipt(hash).await.unwrap().unwrap().from, from);
    }
    assert!(chain.signer(accounts[0]).unwrap_err().to_string().contains("is locked"));
}

/// Cargo unifies features, so one that a dependency turns on changes serde_json for the embedding program too.
#[test]
fn embedding_leaves_json_numbers_as_they_are() {
    assert_eq!(serde_json::from_str::<serde_json::Value>("1.50").unwrap().to_string(), "1.5");
}
