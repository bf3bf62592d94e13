//! Reading accounts and storage, at any block.

use std::borrow::Cow;
use std::collections::BTreeMap;

use alloy_primitives::{Address, B256, U256};
use devnode_chain::BlockId;
use devnode_state::{Account, State};
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::params::{Json, Param, Word};
use crate::registry::{Registry, RequestContext};
use crate::views::hex;

const MAX_PROOF_KEYS: usize = 10_000;

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_getBalance", |call: &RequestContext<'_>, address, id| Ok(state(call, id)?.balance(address)));
    methods.add("eth_getCode", |call: &RequestContext<'_>, address, id| Ok(state(call, id)?.code(address)));
    methods.add("eth_getTransactionCount", |call: &RequestContext<'_>, address, id| {
        Ok(hex(call.view.nonce_at(address, id, call.now)?))
    });
    methods.add("eth_getStorageAt", |call: &RequestContext<'_>, address, Word(key), id| {
        Ok(B256::from(state(call, id)?.slot(address, key)))
    });
    methods.add("eth_getStorageValues", storage_values);
    methods.add("eth_getProof", proof);
    methods.add("eth_getAccount", |call: &RequestContext<'_>, address, id| {
        let it = account(&state(call, id)?, address);
        Ok(json!({ "nonce": hex(it.nonce), "balance": it.balance, "storageRoot": it.storage().root(), "codeHash": it.code_hash() }))
    });
    methods.add("eth_getAccountInfo", |call: &RequestContext<'_>, address, id| {
        let it = account(&state(call, id)?, address);
        Ok(json!({ "nonce": hex(it.nonce), "balance": it.balance, "code": it.code_bytes() }))
    });
}

struct SlotsByAccount(Vec<(Address, Vec<Word>)>);

/// A key, and whether it was given as a whole word. The reply repeats it in that form.
struct ProofKey(U256, bool);

impl Param for SlotsByAccount {
    fn read(json: Json<'_>) -> Result<Self, String> {
        json.object()?.entries().map(Self)
    }
}

impl Param for ProofKey {
    fn read(json: Json<'_>) -> Result<Self, String> {
        Ok(Self(json.read::<Word>()?.0, json.text().is_some_and(|text| text.len() >= 64)))
    }
}

fn state(call: &RequestContext<'_>, id: BlockId) -> Result<State> {
    Ok(call.view.state_at(id, call.now)?)
}

fn account(state: &State, address: Address) -> Account {
    state.account(address).map_or_else(|| Account::new(address), Cow::into_owned)
}

fn storage_values(
    call: &RequestContext<'_>,
    SlotsByAccount(wanted): SlotsByAccount,
    id: BlockId,
) -> Result<BTreeMap<Address, Vec<B256>>> {
    if wanted.iter().all(|(_, keys)| keys.is_empty()) {
        return Err(Error::Params("empty request: name at least one slot".into()));
    }
    let state = state(call, id)?;
    let values = |address, keys: Vec<Word>| keys.iter().map(|Word(key)| state.slot(address, *key).into()).collect();
    Ok(wanted.into_iter().map(|(address, keys)| (address, values(address, keys))).collect())
}

fn proof(call: &RequestContext<'_>, address: Address, keys: Vec<ProofKey>, id: BlockId) -> Result<Value> {
    if keys.len() > MAX_PROOF_KEYS {
        return Err(Error::Params(format!("too many storage keys: a proof takes at most {MAX_PROOF_KEYS}")));
    }
    let state = state(call, id)?;
    let account = account(&state, address);
    let slot = |&ProofKey(key, whole): &ProofKey| {
        let shown = if whole { json!(B256::from(key)) } else { json!(key) };
        json!({ "key": shown, "value": account.slot(key), "proof": account.slot_proof(key) })
    };
    Ok(json!({
        "address": address,
        "accountProof": state.proof(address),
        "balance": account.balance,
        "nonce": hex(account.nonce),
        "codeHash": account.code_hash(),
        "storageHash": account.storage().root(),
        "storageProof": keys.iter().map(slot).collect::<Vec<_>>(),
    }))
}
