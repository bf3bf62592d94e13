//! The wallet's accounts: listing, adding, locking and impersonating them.

use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes, Signature};
use devnode_node::CheatApi;
use devnode_wallet::{Key, decrypt_keystore};
use serde_json::Value;

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::registry::Registry;

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_accounts eth_requestAccounts personal_listAccounts", |ctx: &RequestContext<'_>| {
        Ok(ctx.node.accounts())
    });
    methods.read("devnode_privateKey", |ctx: &RequestContext<'_>, address| {
        Ok(ctx.node.private_key(address, ctx.trust)?)
    });
    methods.write("personal_newAccount", new_account);
    methods.write("personal_importRawKey", import_raw_key);
    methods.write("devnode_importKeystore", import_keystore);
    methods.write("personal_unlockAccount", unlock);
    methods.write("personal_lockAccount", |ctx: &RequestContext<'_>, address| Ok(ctx.node.keyring().lock(address)));
    methods.write("evm_addAccount", add_account);
    methods.write("evm_removeAccount", remove_account);
    methods.write("*_impersonateAccount", impersonate);
    methods.write("*_stopImpersonatingAccount", stop_impersonating);
    methods.write("*_autoImpersonateAccount", |ctx: &RequestContext<'_>, on| {
        ctx.done(ctx.node.keyring().set_auto_impersonate(on))
    });
    methods.write("*_impersonateSignature", impersonate_signature);
}

fn new_account(ctx: &RequestContext<'_>, passphrase: Option<String>) -> Result<Address> {
    Ok(ctx.node.keyring().import(Key::random(), &passphrase.unwrap_or_default())?)
}

fn import_raw_key(ctx: &RequestContext<'_>, secret: Bytes, passphrase: Option<String>) -> Result<Address> {
    let secret =
        B256::try_from(&secret[..]).map_err(|_| Error::Params("invalid private key: it must be 32 bytes".into()))?;
    Ok(ctx.node.keyring().import(Key::new(secret)?, &passphrase.unwrap_or_default())?)
}

fn import_keystore(ctx: &RequestContext<'_>, keystore: Value, passphrase: String) -> Result<Address> {
    let text = keystore.as_str().map_or_else(|| keystore.to_string(), str::to_owned);
    Ok(ctx.node.keyring().import(decrypt_keystore(&text, &passphrase)?, &passphrase)?)
}

fn unlock(
    ctx: &RequestContext<'_>,
    address: Address,
    passphrase: Option<String>,
    seconds: Option<u64>,
) -> Result<bool> {
    ctx.node.unlock(address, &passphrase.unwrap_or_default(), seconds.map(Duration::from_secs))?;
    Ok(true)
}

fn add_account(ctx: &RequestContext<'_>, address: Address, passphrase: Option<String>) -> Result<bool> {
    Ok(ctx.node.keyring().add_without_key(address, &passphrase.unwrap_or_default())?)
}

fn remove_account(ctx: &RequestContext<'_>, address: Address, passphrase: Option<String>) -> Result<bool> {
    Ok(ctx.node.keyring().remove(address, &passphrase.unwrap_or_default())?)
}

fn impersonate(ctx: &RequestContext<'_>, address: Address) -> Result<Option<bool>> {
    ctx.done(ctx.node.keyring().set_impersonated(address, true).map(drop))
}

fn stop_impersonating(ctx: &RequestContext<'_>, address: Address) -> Result<Option<bool>> {
    let was_impersonated = ctx.node.keyring().set_impersonated(address, false)?;
    Ok(ctx.prefixes_returning_true().then_some(was_impersonated))
}

fn impersonate_signature(ctx: &RequestContext<'_>, signature: Signature, signer: Address) -> Result<Option<bool>> {
    ctx.done(CheatApi(ctx.node).impersonate_signature(signature, signer))
}
