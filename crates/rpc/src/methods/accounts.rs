//! The wallet's accounts: listing, adding, locking and impersonating them.

use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes};
use devnode_wallet::{Key, WalletError, decrypt_keystore};
use serde_json::Value;

use crate::error::{Error, Result};
use crate::registry::{Registry, RequestContext};

/// How long an unlock lasts unless it says, as in geth and Ganache.
const UNLOCK_SECONDS: u64 = 300;

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_accounts eth_requestAccounts personal_listAccounts", accounts);
    methods.add("personal_newAccount", |call: &RequestContext<'_>, passphrase: Option<String>| {
        add(call, Key::random(), &passphrase.unwrap_or_default())
    });
    methods.add("personal_importRawKey", |call: &RequestContext<'_>, secret: Bytes, passphrase: Option<String>| {
        let secret = B256::try_from(&secret[..])
            .map_err(|_| Error::Params("invalid private key: it must be 32 bytes".into()))?;
        add(call, Key::new(secret)?, &passphrase.unwrap_or_default())
    });
    methods.add("devnode_importKeystore", |call: &RequestContext<'_>, keystore: Value, passphrase: String| {
        let text = keystore.as_str().map_or_else(|| keystore.to_string(), str::to_owned);
        add(call, decrypt_keystore(&text, &passphrase)?, &passphrase)
    });
    methods.add("personal_unlockAccount", unlock);
    methods.add("personal_lockAccount", |call: &RequestContext<'_>, address| {
        Ok(call.wallet.write().lock(address, call.now))
    });
    methods.add("evm_addAccount", |call: &RequestContext<'_>, address, passphrase: Option<String>| {
        call.change_wallet(|wallet| wallet.add(address, None, &passphrase.unwrap_or_default(), false))
    });
    methods.add("evm_removeAccount", |call: &RequestContext<'_>, address, passphrase: Option<String>| {
        match call.change_wallet(|wallet| wallet.remove(address, &passphrase.unwrap_or_default()))? {
            Err(WalletError::Unknown(_)) => Ok(false),
            removed => Ok(removed.map(|()| true)?),
        }
    });
    methods.cheat("impersonateAccount", |call: &RequestContext<'_>, address| {
        call.change_wallet(|wallet| wallet.impersonate(address, true))?;
        call.done()
    });
    methods.cheat("stopImpersonatingAccount", |call: &RequestContext<'_>, address| {
        let was_on = call.change_wallet(|wallet| wallet.impersonate(address, false))?;
        Ok(call.done()?.map(|_| was_on))
    });
    methods.cheat("autoImpersonateAccount", |call: &RequestContext<'_>, on| {
        call.change_wallet(|wallet| wallet.impersonate_all = on)?;
        call.done()
    });
    methods.cheat("impersonateSignature", |call: &RequestContext<'_>, signature, address| {
        call.chain.write(|draft| draft.spec_mut().signatures.insert(signature, address))?;
        call.done()
    });
}

fn accounts(call: &RequestContext<'_>) -> Result<Vec<Address>> {
    let wallet = call.wallet.read();
    let impersonated =
        wallet.impersonated().filter(|it| call.dialect.lists_impersonated_accounts && !wallet.accounts().contains(it));
    Ok(wallet.accounts().iter().copied().chain(impersonated).collect())
}

fn add(call: &RequestContext<'_>, key: Key, passphrase: &str) -> Result<Address> {
    call.change_wallet(|wallet| wallet.add(key.address(), Some(key), passphrase, false))?;
    Ok(key.address())
}

/// Zero seconds means until the node stops.
fn unlock(
    call: &RequestContext<'_>,
    address: Address,
    passphrase: Option<String>,
    seconds: Option<u64>,
) -> Result<bool> {
    let until = match seconds.unwrap_or(UNLOCK_SECONDS) {
        0 => Duration::MAX,
        seconds => call.now.saturating_add(Duration::from_secs(seconds)),
    };
    let mut wallet = call.wallet.write();
    match wallet.unlock(address, &passphrase.unwrap_or_default(), until) {
        Ok(()) => Ok(true),
        Err(WalletError::Unknown(_)) => Err(Error::NoKeyToUnlock),
        Err(WalletError::WrongPassphrase) if wallet.is_unguarded(address) => Err(Error::PassphraseIsEmpty),
        Err(error) => Err(error.into()),
    }
}
