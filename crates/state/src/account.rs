//! An account, with its code and storage.

use std::sync::Arc;

use alloy_primitives::{Address, B256, Bytes, KECCAK256_EMPTY, U256, keccak256};
use alloy_rlp::{Encodable, Header};
use revm::bytecode::Bytecode;

use crate::{FetchError, Remote, StateKey, Trie, Value, keys};

#[derive(Clone)]
pub struct Account {
    /// The preimage of the account's key in the trie.
    pub address: Address,
    pub nonce: u64,
    pub balance: U256,
    pub code: Option<Code>,
    pub(crate) storage: Trie<B256, Slot>,
    /// The remote state that supplies the slots missing from `storage`.
    pub(crate) remote: Option<Arc<Remote>>,
}

/// Non-empty bytecode with its hash. Jump destination analysis is done once and reused by every call.
#[derive(Clone)]
pub struct Code {
    pub hash: B256,
    pub bytecode: Bytecode,
}

/// A storage slot. A zero value is stored only to hide a slot of the remote state.
#[derive(Clone)]
pub struct Slot {
    /// The preimage of the slot's key in the trie.
    pub key: U256,
    pub value: U256,
}

impl Account {
    pub fn new(address: Address) -> Self {
        Self { address, nonce: 0, balance: U256::ZERO, code: None, storage: Trie::default(), remote: None }
    }

    /// Whether the account is equivalent to a nonexistent one: it is empty (EIP-161) and also has no storage.
    pub fn is_empty_without_storage(&self) -> bool {
        self.nonce == 0 && self.balance.is_zero() && self.code.is_none() && self.has_no_storage()
    }

    pub fn has_no_storage(&self) -> bool {
        self.storage.is_empty() && self.remote.is_none()
    }

    /// Whether slots that the storage trie lacks are read from the remote state.
    pub fn has_remote_storage(&self) -> bool {
        self.remote.is_some()
    }

    pub fn code_hash(&self) -> B256 {
        self.code.as_ref().map_or(KECCAK256_EMPTY, |code| code.hash)
    }

    pub fn code_bytes(&self) -> Bytes {
        self.code.as_ref().map(|code| code.bytecode.original_bytes()).unwrap_or_default()
    }

    pub fn set_code(&mut self, bytes: Bytes) {
        self.code = (!bytes.is_empty()).then(|| Code {
            hash: keccak256(&bytes),
            // Bytes with the EIP-7702 prefix that are not a valid delegation are legacy code, whose first opcode (0xef)
            // is invalid.
            bytecode: Bytecode::new_raw_checked(bytes.clone()).unwrap_or_else(|_| Bytecode::new_legacy(bytes)),
        });
    }

    pub fn slot(&self, key: U256) -> Result<U256, FetchError> {
        if let Some(value) = self.cached_slot(key) {
            return Ok(value);
        }
        match self.remote.iter().try_for_each(|remote| remote.prefetch([StateKey::Slot(self.address, key)])) {
            // Caches of older releases have no slots of accounts without code.
            Err(FetchError::Offline(_)) if self.code.is_none() && self.nonce == 0 && self.balance.is_zero() => {
                Ok(U256::ZERO)
            }
            fetched => fetched.map(|()| self.cached_slot(key).unwrap_or_default()),
        }
    }

    /// Like [`Self::slot`], but returns `None` where that would have to fetch.
    pub fn cached_slot(&self, key: U256) -> Option<U256> {
        if self.has_no_storage() {
            return Some(U256::ZERO);
        }
        match (self.storage.get(keys::of_slot(key).as_slice()), &self.remote) {
            (Some(slot), _) => Some(slot.value),
            (None, Some(remote)) => remote.cached_slot(self.address, key),
            (None, None) => Some(U256::ZERO),
        }
    }

    pub fn set_slot(&mut self, key: U256, value: U256) {
        if value.is_zero() && self.remote.is_none() {
            self.storage.remove(keys::of_slot(key).as_slice());
        } else {
            self.storage.insert(keys::of_slot(key), Slot { key, value });
        }
    }

    pub fn clear_storage(&mut self) {
        (self.storage, self.remote) = (Trie::default(), None);
    }

    /// Returns the storage trie, which is keyed by the Keccak-256 hash of each slot's key.
    pub fn storage(&self) -> &Trie<B256, Slot> {
        &self.storage
    }

    pub fn slot_proof(&self, key: U256) -> Vec<Bytes> {
        self.storage.proof(keys::of_slot(key).as_slice())
    }
}

impl Value for Account {
    fn write(&self, out: &mut Vec<u8>) {
        Header { list: true, payload_length: self.nonce.length() + self.balance.length() + 2 * 33 }.encode(out);
        self.nonce.encode(out);
        self.balance.encode(out);
        self.storage.root().encode(out);
        self.code_hash().encode(out);
    }

    fn rehash<'a>(accounts: impl Iterator<Item = &'a Self>) {
        Trie::rehash(accounts.map(|account| &account.storage));
    }
}

impl Value for Slot {
    fn write(&self, out: &mut Vec<u8>) {
        self.value.encode(out);
    }
}
