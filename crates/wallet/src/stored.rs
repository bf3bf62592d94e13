//! The wallet data that a database stores: accounts added or removed at run time, and impersonation settings.

use alloy_primitives::Address;
use serde::{Deserialize, Serialize};

use crate::keystore::encrypt_keystore;
use crate::wallet::WalletAccount;
use crate::{Key, Wallet, WalletError};

#[derive(Deserialize, Serialize)]
struct Stored {
    accounts: Vec<(Address, EncryptedKey)>,
    #[serde(default)]
    removed: Vec<Address>,
    impersonated: Vec<Address>,
    impersonate_all: bool,
}

/// An account's key as an encrypted keystore, so that neither key nor passphrase is stored in plain text. For an
/// account without a key, a random key is encrypted, so that the passphrase can still be checked.
#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct EncryptedKey {
    pub(crate) keystore: String,
    pub(crate) has_key: bool,
}

impl Wallet {
    /// Marks the current accounts and `impersonate_all` as coming from the startup options, so they are not stored.
    pub fn mark_initial_accounts(&mut self) {
        self.entries.values_mut().for_each(|entry| entry.is_initial = true);
        self.impersonates_all_from_start = self.impersonate_all;
    }

    pub fn store(&mut self) -> String {
        let mut accounts = Vec::new();
        for address in &self.order {
            let Some(WalletAccount { key, passphrase, sealed, is_initial: false, .. }) = self.entries.get_mut(address)
            else {
                continue;
            };
            let seal = || {
                let keystore =
                    encrypt_keystore(key.unwrap_or_else(Key::random), passphrase.as_deref().unwrap_or_default());
                EncryptedKey { keystore, has_key: key.is_some() }
            };
            accounts.push((*address, sealed.get_or_insert_with(seal).clone()));
        }
        let mut impersonated: Vec<_> = self.impersonated().collect();
        impersonated.sort();
        let impersonate_all = self.impersonate_all && !self.impersonates_all_from_start;
        serde_json::json!(Stored { accounts, removed: self.removed.clone(), impersonated, impersonate_all }).to_string()
    }

    /// Applies the output of [`Self::store`]. Restored accounts are locked.
    pub fn restore(&mut self, stored: &str) -> Result<(), WalletError> {
        let stored: Stored =
            serde_json::from_str(stored).map_err(|error| WalletError::InvalidKeystore(error.to_string()))?;
        stored.removed.iter().for_each(|&address| _ = self.remove_entry(address));
        self.removed = stored.removed;
        for (address, sealed) in stored.accounts {
            if self.add(address, None, "", false) {
                self.entries.entry(address).and_modify(|entry| (entry.passphrase, entry.sealed) = (None, Some(sealed)));
            }
        }
        stored.impersonated.into_iter().for_each(|address| _ = self.impersonate(address, true));
        self.impersonate_all |= stored.impersonate_all;
        self.impersonates_all_from_start &= !stored.impersonate_all;
        Ok(())
    }
}
