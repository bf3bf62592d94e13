//! Reading accounts and storage, at any block.

use std::collections::BTreeMap;

use alloy_primitives::{Address, B256, U256};
use devnode_chain::BlockId;
use devnode_state::State;
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::params::json::{Json, Param};
use crate::params::scalars::Word;
use crate::registry::Registry;
use crate::views::account::account_view;
use crate::views::fields::hex;

const MAX_PROOF_KEYS: usize = 10_000;

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_getBalance", |ctx: &RequestContext<'_>, address, id| Ok(state(ctx, id)?.balance(address)?));
    methods.read("eth_getCode", |ctx: &RequestContext<'_>, address, id| Ok(state(ctx, id)?.code(address)?));
    methods.read("eth_getTransactionCount", |ctx: &RequestContext<'_>, address, id| {
        Ok(hex(ctx.view.nonce_at(address, id, ctx.now)?))
    });
    methods.read("eth_getStorageAt", |ctx: &RequestContext<'_>, address, Word(key), id| {
        Ok(B256::from(state(ctx, id)?.slot(address, key)?))
    });
    methods.read("eth_getStorageValues", storage_values);
    methods.read("eth_getProof", proof);
    methods.read("eth_getAccount", |ctx: &RequestContext<'_>, address, id| {
        let account = state(ctx, id)?.account_or_empty(address)?;
        Ok(account_view(&account, account.storage().root()))
    });
    methods.read("eth_getAccountInfo", |ctx: &RequestContext<'_>, address, id| {
        let account = state(ctx, id)?.account_or_empty(address)?;
        Ok(json!({ "nonce": hex(account.nonce), "balance": account.balance, "code": account.code_bytes() }))
    });
}

struct SlotsByAccount(Vec<(Address, Vec<Word>)>);

/// A storage key, and whether it was given as all 32 bytes. The response echoes it as 32 bytes if so, and otherwise as
/// a quantity.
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

fn state(ctx: &RequestContext<'_>, id: BlockId) -> Result<State> {
    Ok(ctx.view.state_at(id, ctx.now)?)
}

fn storage_values(
    ctx: &RequestContext<'_>,
    SlotsByAccount(wanted): SlotsByAccount,
    id: BlockId,
) -> Result<BTreeMap<Address, Vec<B256>>> {
    if wanted.iter().all(|(_, keys)| keys.is_empty()) {
        return Err(Error::Params("empty request: name at least one slot".into()));
    }
    let state = state(ctx, id)?;
    let mut answer = BTreeMap::new();
    for (address, keys) in wanted {
        let values = keys.iter().map(|Word(key)| state.slot(address, *key).map(B256::from));
        answer.insert(address, values.collect::<Result<_, _>>()?);
    }
    Ok(answer)
}

fn proof(ctx: &RequestContext<'_>, address: Address, keys: Vec<ProofKey>, id: BlockId) -> Result<Value> {
    if keys.len() > MAX_PROOF_KEYS {
        return Err(Error::Params(format!("too many storage keys: a proof takes at most {MAX_PROOF_KEYS}")));
    }
    let state = state(ctx, id)?;
    let account = state.account_or_empty(address)?;
    let slot = |&ProofKey(key, whole): &ProofKey| {
        let shown = if whole { json!(B256::from(key)) } else { json!(key) };
        Ok(json!({ "key": shown, "value": account.slot(key)?, "proof": account.slot_proof(key) }))
    };
    Ok(json!({
        "address": address,
        "accountProof": state.proof(address),
        "balance": account.balance,
        "nonce": hex(account.nonce),
        "codeHash": account.code_hash(),
        "storageHash": account.storage().root(),
        "storageProof": keys.iter().map(slot).collect::<Result<Value>>()?,
    }))
}
