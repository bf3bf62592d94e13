//! The files in which Ganache and Anvil hand their accounts to scripts.

use std::io::Write;
use std::path::Path;

use devnode_node::Node;
use devnode_platform::{Readers, files};
use serde_json::{Map, Value, json};

use crate::accounts::Accounts;
use crate::error::LaunchError;

pub(crate) fn write(node: &Node, accounts: &Accounts) -> Result<(), LaunchError> {
    let options = node.options();
    options.keys_file.iter().try_for_each(|path| save(path, &ganache(accounts)))?;
    options.config_out.iter().try_for_each(|path| save(path, &anvil(node, accounts)))
}

fn ganache(accounts: &Accounts) -> Value {
    let keys = accounts.keys.iter().map(|(key, _)| (format!("{:#x}", key.address()), key));
    json!({
        "addresses": keys.clone().map(|(address, _)| (address.clone(), json!(address))).collect::<Map<_, _>>(),
        "private_keys": keys.map(|(address, key)| (address, json!(key.secret()))).collect::<Map<_, _>>(),
    })
}

fn anvil(node: &Node, accounts: &Accounts) -> Value {
    let view = node.view();
    let keys = accounts.keys.iter().map(|(key, _)| key);
    let wallet = |phrase| json!({ "derivation_path": format!("{}/", accounts.path), "mnemonic": format!("{phrase}") });
    json!({
        "available_accounts": keys.clone().map(|key| key.address()).collect::<Vec<_>>(),
        "private_keys": keys.map(|key| key.secret()).collect::<Vec<_>>(),
        "wallet": accounts.mnemonic.as_ref().map(wallet),
        "base_fee": view.head().header.base_fee_per_gas.unwrap_or(0).to_string(),
        "gas_price": view.fees(node.now()).gas_price().to_string(),
        "gas_limit": view.template().gas_limit.to_string(),
        "genesis_timestamp": view.head().header.timestamp.to_string(),
    })
}

/// A new file is for its owner only: it holds private keys.
fn save(path: &Path, json: &Value) -> Result<(), LaunchError> {
    let file = files::writing(Readers::Owner).truncate(true).open(path);
    let written = file.and_then(|mut file| file.write_all(json.to_string().as_bytes()));
    written.map_err(|error| LaunchError::file(path, format!("cannot write {}: {error}", path.display())))
}
