//! The node's accounts, with the locking and impersonation rules that decide which can send and sign.

use std::time::Duration;

use alloy_primitives::Address;
use alloy_primitives::map::{AddressMap, AddressSet};

use crate::stored::EncryptedKey;
use crate::{Key, WalletError, decrypt_keystore};

/// The accounts that the node manages. Methods that depend on time take `now`, as a duration since any fixed moment.
#[derive(Clone, Default)]
pub struct Wallet {
    pub(crate) order: Vec<Address>,
    pub(crate) entries: AddressMap<WalletAccount>,
    impersonated: AddressSet,
    pub impersonate_all: bool,
    pub(crate) impersonates_all_from_start: bool,
    /// The accounts from the startup options that have since been removed.
    pub(crate) removed: Vec<Address>,
}

#[derive(Clone)]
pub(crate) struct WalletAccount {
    /// The private key. An account without one sends transactions as if it were impersonated.
    pub(crate) key: Option<Key>,
    /// The passphrase. An account restored from a database has neither this nor `key` until it is unlocked.
    pub(crate) passphrase: Option<String>,
    pub(crate) sealed: Option<EncryptedKey>,
    pub(crate) is_initial: bool,
    unlocked_until: Duration,
    began_unlocked: bool,
}

/// How an account's transaction gets its signature.
#[derive(Clone, Copy)]
pub enum Signer {
    Key(Key),
    Impersonated,
}

impl Wallet {
    /// Adds an account, and returns whether it is new. An existing account only gains the key, if it had none.
    pub fn add(&mut self, address: Address, key: Option<Key>, passphrase: &str, unlocked: bool) -> bool {
        if let Some(entry) = self.entries.get_mut(&address) {
            // An address that the options merely unlock is not yet a personal account, as in Ganache.
            if key.is_none() && entry.key.is_none() && entry.is_initial {
                entry.is_initial = false;
                entry.passphrase = Some(passphrase.into());
                return true;
            }
            if entry.key.is_none() && key.is_some() {
                (entry.key, entry.sealed) = (key, None);
                entry.passphrase.get_or_insert(passphrase.into());
            }
            return false;
        }
        let unlocked_until = if unlocked { Duration::MAX } else { Duration::ZERO };
        self.order.push(address);
        self.entries.insert(
            address,
            WalletAccount {
                key,
                passphrase: Some(passphrase.into()),
                sealed: None,
                is_initial: false,
                unlocked_until,
                began_unlocked: unlocked,
            },
        );
        true
    }

    pub fn remove(&mut self, address: Address, passphrase: &str) -> Result<(), WalletError> {
        self.open(address, passphrase)?;
        if self.remove_entry(address).is_some_and(|entry| entry.is_initial) {
            self.removed.push(address);
        }
        Ok(())
    }

    pub(crate) fn remove_entry(&mut self, address: Address) -> Option<WalletAccount> {
        self.order.retain(|listed| *listed != address);
        self.entries.remove(&address)
    }

    pub fn accounts(&self) -> &[Address] {
        &self.order
    }

    /// Unlocks an account until the given time.
    pub fn unlock(&mut self, address: Address, passphrase: &str, until: Duration) -> Result<(), WalletError> {
        let key = self.open(address, passphrase)?;
        let unlock = |entry: &mut WalletAccount| {
            (entry.key, entry.passphrase, entry.unlocked_until) = (key, Some(passphrase.into()), until)
        };
        self.entries.entry(address).and_modify(unlock);
        Ok(())
    }

    /// Locks an account, and returns whether it was unlocked.
    pub fn lock(&mut self, address: Address, now: Duration) -> bool {
        self.entries.get_mut(&address).is_some_and(|entry| std::mem::take(&mut entry.unlocked_until) > now)
    }

    /// Whether the account was added unlocked and with an empty passphrase, so was never meant to be protected.
    pub fn is_unprotected(&self, address: Address) -> bool {
        self.entries.get(&address).is_some_and(|entry| entry.began_unlocked && entry.passphrase.as_deref() == Some(""))
    }

    /// Starts or stops impersonating an account, and returns whether that changed anything.
    pub fn impersonate(&mut self, address: Address, on: bool) -> bool {
        if on { self.impersonated.insert(address) } else { self.impersonated.remove(&address) }
    }

    pub fn stop_impersonating(&mut self) {
        self.impersonated.clear();
    }

    pub fn impersonated(&self) -> impl Iterator<Item = Address> {
        self.impersonated.iter().copied()
    }

    /// The signer for an account that is unlocked or impersonated, or whose passphrase is given.
    pub fn signer(&self, address: Address, passphrase: Option<&str>, now: Duration) -> Result<Signer, WalletError> {
        let key = match (passphrase, self.entries.get(&address)) {
            (Some(passphrase), _) => self.open(address, passphrase)?,
            (None, Some(entry)) if entry.unlocked_until > now => entry.key,
            _ if self.impersonate_all || self.impersonated.contains(&address) => return Ok(Signer::Impersonated),
            (None, Some(_)) => return Err(WalletError::Locked(address)),
            (None, None) => return Err(WalletError::Unknown(address)),
        };
        Ok(key.map_or(Signer::Impersonated, Signer::Key))
    }

    /// Like [`Self::signer`], but fails for an impersonated account, because the caller needs a real signature.
    pub fn key(&self, address: Address, passphrase: Option<&str>, now: Duration) -> Result<Key, WalletError> {
        match self.signer(address, passphrase, now)? {
            Signer::Key(key) => Ok(key),
            Signer::Impersonated => Err(WalletError::NoKey(address)),
        }
    }

    /// Checks the passphrase, and gives the account's key if it has one.
    fn open(&self, address: Address, passphrase: &str) -> Result<Option<Key>, WalletError> {
        match self.entries.get(&address).ok_or(WalletError::Unknown(address))? {
            WalletAccount { passphrase: Some(own), key, .. } if own == passphrase => Ok(*key),
            WalletAccount { passphrase: None, sealed: Some(EncryptedKey { keystore, has_key }), .. } => {
                decrypt_keystore(keystore, passphrase).map(|key| has_key.then_some(key))
            }
            _ => Err(WalletError::WrongPassphrase),
        }
    }
}
