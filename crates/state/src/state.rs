//! The world state: all accounts at one point in the chain.

use std::borrow::Cow;
use std::sync::Arc;

use alloy_primitives::{Address, B256, Bytes, U256};

use crate::{Account, FetchError, Remote, StateKey, Trie, keys};

/// The world state. With a remote, as on a forked chain, the trie holds only the accounts that were changed locally, so
/// the state root and proofs cover only those.
#[derive(Clone, Default)]
pub struct State {
    pub(crate) accounts: Trie<B256, Account>,
    pub(crate) remote: Option<Arc<Remote>>,
}

impl State {
    pub fn over(remote: Option<Arc<Remote>>) -> Self {
        Self { accounts: Trie::default(), remote }
    }

    pub fn remote(&self) -> Option<&Arc<Remote>> {
        self.remote.as_ref()
    }

    pub fn account(&self, address: Address) -> Result<Option<Cow<'_, Account>>, FetchError> {
        if let Some(account) = self.cached_account(address) {
            return Ok(account);
        }
        self.remote.iter().try_for_each(|remote| remote.prefetch([StateKey::Account(address)]))?;
        Ok(self.cached_account(address).flatten())
    }

    /// Like [`Self::account`], but returns `None` where that would have to fetch.
    pub fn cached_account(&self, address: Address) -> Option<Option<Cow<'_, Account>>> {
        Some(match (self.accounts.get(keys::of_address(address).as_slice()), &self.remote) {
            (Some(account), Some(_)) if account.is_empty_without_storage() => None,
            (Some(account), _) => Some(Cow::Borrowed(account)),
            (None, Some(remote)) => remote.cached_account(address)?.map(Cow::Owned),
            (None, None) => None,
        })
    }

    /// Whether `key` can be read without a fetch.
    pub fn is_cached(&self, key: StateKey) -> bool {
        match key {
            StateKey::Account(address) => self.cached_account(address).is_some(),
            StateKey::Slot(address, slot) => {
                let holder = self.cached_account(address).map(|account| account.or_else(|| self.bare_storage(address)));
                holder.is_some_and(|it| it.is_none_or(|it| it.cached_slot(slot).is_some()))
            }
        }
    }

    /// Fetches those of `keys` that need it, all at once.
    pub fn prefetch(&self, keys: impl IntoIterator<Item = StateKey>) -> Result<(), FetchError> {
        let Some(remote) = self.remote.as_ref().filter(|remote| !remote.is_offline()) else { return Ok(()) };
        remote.prefetch(keys.into_iter().filter(|&key| !self.is_cached(key)))
    }

    /// Returns the account, or an empty one if it does not exist.
    pub fn account_or_empty(&self, address: Address) -> Result<Account, FetchError> {
        Ok(self.account(address)?.map_or_else(|| Account::new(address), Cow::into_owned))
    }

    /// Iterates over the accounts in the local trie. Accounts that exist only in the remote state are not included.
    pub fn accounts(&self) -> impl Iterator<Item = &Account> {
        self.accounts.iter_from(&[]).map(|(_, account)| account)
    }

    /// Lists the local accounts whose hashed addresses are `start` or later, in that order, each with its hashed address.
    pub fn accounts_from<'a>(&'a self, start: &'a [u8]) -> impl Iterator<Item = (&'a B256, &'a Account)> {
        self.accounts.iter_from(start)
    }

    pub fn balance(&self, address: Address) -> Result<U256, FetchError> {
        Ok(self.account(address)?.map_or(U256::ZERO, |account| account.balance))
    }

    pub fn nonce(&self, address: Address) -> Result<u64, FetchError> {
        Ok(self.account(address)?.map_or(0, |account| account.nonce))
    }

    pub fn code(&self, address: Address) -> Result<Bytes, FetchError> {
        Ok(self.account(address)?.map(|account| account.code_bytes()).unwrap_or_default())
    }

    pub fn has_code(&self, address: Address) -> Result<bool, FetchError> {
        Ok(self.account(address)?.is_some_and(|account| account.code.is_some()))
    }

    pub fn slot(&self, address: Address, key: U256) -> Result<U256, FetchError> {
        let holder = self.account(address)?.or_else(|| self.bare_storage(address));
        holder.map_or(Ok(U256::ZERO), |account| account.slot(key))
    }

    /// Returns an account through which to read the remote storage of an address that has no balance, nonce or code
    /// there. A dev node's cheat can give such an address storage.
    pub fn bare_storage(&self, address: Address) -> Option<Cow<'_, Account>> {
        let remote =
            self.remote.clone().filter(|_| self.accounts.get(keys::of_address(address).as_slice()).is_none())?;
        Some(Cow::Owned(Account { remote: Some(remote), ..Account::new(address) }))
    }

    /// Changes an account, which is created if there is none.
    pub fn update(&mut self, address: Address, change: impl FnOnce(&mut Account)) -> Result<(), FetchError> {
        let mut account = self.account_or_empty(address)?;
        change(&mut account);
        self.insert(account);
        Ok(())
    }

    pub fn insert(&mut self, account: Account) {
        self.accounts.insert(keys::of_address(account.address), account);
    }

    /// Deletes an account. With a remote, an empty account is stored as a tombstone that hides the remote account.
    pub fn remove(&mut self, address: Address) -> Result<(), FetchError> {
        if self.remote.is_none() {
            self.accounts.remove(keys::of_address(address).as_slice());
        } else if self.account(address)?.is_some() {
            self.insert(Account::new(address));
        }
        Ok(())
    }

    pub fn root(&self) -> B256 {
        self.accounts.root()
    }

    pub fn proof(&self, address: Address) -> Vec<Bytes> {
        self.accounts.proof(keys::of_address(address).as_slice())
    }
}
