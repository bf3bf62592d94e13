//! All accounts at one moment.

use alloy_primitives::{Address, B256, Bytes, U256, keccak256};

use crate::{Account, Trie};

#[derive(Clone, Default)]
pub struct State {
    accounts: Trie<B256, Account>,
}

impl State {
    pub fn account(&self, address: Address) -> Option<&Account> {
        self.accounts.get(keccak256(address).as_slice())
    }

    pub fn balance(&self, address: Address) -> U256 {
        self.account(address).map_or(U256::ZERO, |account| account.balance)
    }

    pub fn nonce(&self, address: Address) -> u64 {
        self.account(address).map_or(0, |account| account.nonce)
    }

    pub fn code(&self, address: Address) -> Bytes {
        self.account(address).map(Account::code_bytes).unwrap_or_default()
    }

    pub fn slot(&self, address: Address, key: U256) -> U256 {
        self.account(address).map_or(U256::ZERO, |account| account.slot(key))
    }

    /// Changes an account, which is created if there is none.
    pub fn update(&mut self, address: Address, change: impl FnOnce(&mut Account)) {
        let key = keccak256(address);
        let mut account = self.accounts.get(key.as_slice()).cloned().unwrap_or_else(|| Account::new(address));
        change(&mut account);
        self.accounts.insert(key, account);
    }

    pub fn remove(&mut self, address: Address) {
        self.accounts.remove(keccak256(address).as_slice());
    }

    pub fn root(&self) -> B256 {
        self.accounts.root()
    }

    pub fn proof(&self, address: Address) -> Vec<Bytes> {
        self.accounts.proof(keccak256(address).as_slice())
    }
}
