//! A node's wallet, shared between its clients and kept in its database.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use alloy_primitives::{Address, B256, Signature};
use devnode_chain::{ChainError, WallClock};
use devnode_wallet::{Key, Signer, Wallet, WalletError};
use parking_lot::RwLock;

use crate::error::{NodeError, Result};

/// How long an account stays unlocked if the client gives no duration, as in geth and Ganache.
const DEFAULT_UNLOCK: Duration = Duration::from_secs(300);

/// Persists the serialised wallet after a change.
pub type WalletStore = Box<dyn Fn(String) -> io::Result<()> + Send + Sync>;

pub struct Keyring {
    state: RwLock<KeyringState>,
    clock: WallClock,
}

struct KeyringState {
    wallet: Wallet,
    store: Option<WalletStore>,
    is_closed: bool,
}

impl Keyring {
    pub fn new(wallet: Wallet, store: Option<WalletStore>, clock: WallClock) -> Self {
        Self { state: RwLock::new(KeyringState { wallet, store, is_closed: false }), clock }
    }

    /// Lists the accounts in the order in which they were added.
    pub fn accounts(&self, with_impersonated: bool) -> Vec<Address> {
        let wallet = &self.state.read().wallet;
        let impersonated =
            wallet.impersonated().filter(|address| with_impersonated && !wallet.accounts().contains(address));
        wallet.accounts().iter().copied().chain(impersonated).collect()
    }

    /// Adds an account, locked.
    pub fn import(&self, key: Key, passphrase: &str) -> Result<Address> {
        self.change(|wallet| wallet.add(key.address(), Some(key), passphrase, false))?;
        Ok(key.address())
    }

    /// Adds an account that can send once it is unlocked, although the node lacks its key. Returns whether it is new.
    pub fn add_without_key(&self, address: Address, passphrase: &str) -> Result<bool> {
        self.change(|wallet| wallet.add(address, None, passphrase, false))
    }

    /// Returns whether there was such an account.
    pub fn remove(&self, address: Address, passphrase: &str) -> Result<bool> {
        match self.change(|wallet| wallet.remove(address, passphrase))? {
            Err(WalletError::Unknown(_)) => Ok(false),
            removed => Ok(removed.map(|()| true)?),
        }
    }

    /// Unlocks an account. With a duration of zero, it stays unlocked until the node stops.
    pub fn unlock(&self, address: Address, passphrase: &str, duration: Option<Duration>) -> Result<()> {
        let until = match duration.unwrap_or(DEFAULT_UNLOCK) {
            Duration::ZERO => Duration::MAX,
            duration => (self.clock)().saturating_add(duration),
        };
        let wallet = &mut self.state.write().wallet;
        wallet.unlock(address, passphrase, until).map_err(|error| match error {
            WalletError::Unknown(_) => NodeError::NoKeyToUnlock,
            WalletError::WrongPassphrase if wallet.is_unprotected(address) => NodeError::PassphraseIsEmpty,
            error => error.into(),
        })
    }

    /// Returns whether the account was unlocked.
    pub fn lock(&self, address: Address) -> bool {
        self.state.write().wallet.lock(address, (self.clock)())
    }

    /// Starts or stops impersonating an account, and returns whether its status changed.
    pub fn set_impersonated(&self, address: Address, on: bool) -> Result<bool> {
        self.change(|wallet| wallet.impersonate(address, on))
    }

    pub fn set_auto_impersonate(&self, on: bool) -> Result<()> {
        self.change(|wallet| wallet.impersonate_all = on)
    }

    pub fn sign_hash(&self, signer: Address, hash: B256, passphrase: Option<&str>) -> Result<Signature> {
        Ok(self.key(signer, passphrase).map_err(NodeError::CannotSign)?.sign(hash))
    }

    /// Whether the account has a key that can be used without a passphrase.
    pub fn can_sign(&self, address: Address) -> bool {
        self.key(address, None).is_ok()
    }

    pub(crate) fn key(&self, address: Address, passphrase: Option<&str>) -> Result<Key, WalletError> {
        self.state.read().wallet.key(address, passphrase, (self.clock)())
    }

    pub(crate) fn signer(&self, address: Address, passphrase: Option<&str>) -> Result<Signer, WalletError> {
        self.state.read().wallet.signer(address, passphrase, (self.clock)())
    }

    pub(crate) fn stop_impersonating(&self) -> Result<()> {
        self.change(Wallet::stop_impersonating)
    }

    /// Returns a copy that lives in memory only.
    pub(crate) fn branch(&self) -> Self {
        Self::new(self.state.read().wallet.clone(), None, self.clock.clone())
    }

    /// Refuses all further changes that would be persisted, and releases the store.
    pub(crate) fn close(&self) {
        let mut state = self.state.write();
        state.is_closed = true;
        state.store = None;
    }

    /// Applies a change and persists it, if there is a store. If persisting fails, the wallet stays as it was.
    fn change<T>(&self, change: impl FnOnce(&mut Wallet) -> T) -> Result<T> {
        let KeyringState { wallet, store, is_closed } = &mut *self.state.write();
        if *is_closed {
            return Err(ChainError::Closed.into());
        }
        let Some(store) = store else { return Ok(change(wallet)) };
        let mut changed = wallet.clone();
        let result = change(&mut changed);
        store(changed.store()).map_err(|error| ChainError::Unsaved(Arc::new(error)))?;
        *wallet = changed;
        Ok(result)
    }
}
