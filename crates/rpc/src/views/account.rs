use alloy_primitives::B256;
use devnode_state::Account;
use serde_json::{Value, json};

use crate::views::fields::hex;

/// The result of `eth_getAccount`.
pub(crate) fn account_view(account: &Account, storage_root: B256) -> Value {
    json!({ "nonce": hex(account.nonce), "balance": account.balance, "storageRoot": storage_root, "codeHash": account.code_hash() })
}
