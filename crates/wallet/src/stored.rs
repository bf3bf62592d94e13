//! What a database keeps of a wallet: the accounts that were added or removed as it ran, and who is impersonated.

use alloy_primitives::Address;
use serde::{Deserialize, Serialize};

use crate::keystore::encrypt_keystore;
use crate::wallet::WalletAccount;
use crate::{Key, Wallet, WalletError};

#[derive(Deserialize, Serialize)]
struct Stored {
    accounts: Vec<(Address, Sealed)>,
    #[serde(default)]
    removed: Vec<Address>,
    impersonated: Vec<Address>,
    impersonate_all: bool,
}

/// Neither a key nor a passphrase is stored in the clear. An account without a key has a made-up one, by which its
/// passphrase is checked.
#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct Sealed {
    pub(crate) keystore: String,
    pub(crate) has_key: bool,
}

impl Wallet {
    /// All so far comes from the options, and is not stored.
    pub fn end_start(&mut self) {
        self.entries.values_mut().for_each(|entry| entry.is_from_start = true);
        self.impersonates_all_from_start = self.impersonate_all;
    }

    pub fn store(&mut self) -> String {
        let mut accounts = Vec::new();
        for address in &self.order {
            let Some(WalletAccount { key, passphrase, sealed, is_from_start: false, .. }) =
                self.entries.get_mut(address)
            else {
                continue;
            };
            let seal = || {
                let keystore =
                    encrypt_keystore(key.unwrap_or_else(Key::random), passphrase.as_deref().unwrap_or_default());
                Sealed { keystore, has_key: key.is_some() }
            };
            accounts.push((*address, sealed.get_or_insert_with(seal).clone()));
        }
        let mut impersonated: Vec<_> = self.impersonated().collect();
        impersonated.sort();
        let impersonate_all = self.impersonate_all && !self.impersonates_all_from_start;
        serde_json::json!(Stored { accounts, removed: self.removed.clone(), impersonated, impersonate_all }).to_string()
    }

    /// The accounts come back locked.
    pub fn restore(&mut self, stored: &str) -> Result<(), WalletError> {
        let stored: Stored =
            serde_json::from_str(stored).map_err(|error| WalletError::InvalidKeystore(error.to_string()))?;
        stored.removed.iter().for_each(|&address| _ = self.unlist(address));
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
