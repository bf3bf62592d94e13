//! An account, with its code and storage.

use alloy_primitives::{Address, B256, Bytes, KECCAK256_EMPTY, U256, keccak256};
use alloy_rlp::{Encodable, Header};
use revm::bytecode::Bytecode;

use crate::trie::{Trie, Value};

#[derive(Clone)]
pub struct Account {
    /// The preimage of the account's key in the trie.
    pub address: Address,
    pub nonce: u64,
    pub balance: U256,
    pub code: Option<Code>,
    storage: Trie<B256, Slot>,
}

/// Code that has been analysed once, for every later call. It is never empty.
#[derive(Clone)]
pub struct Code {
    pub hash: B256,
    pub bytecode: Bytecode,
}

/// A storage slot that is not zero.
#[derive(Clone)]
pub struct Slot {
    /// The preimage of the slot's key in the trie.
    pub key: U256,
    pub value: U256,
}

impl Account {
    pub fn new(address: Address) -> Self {
        Self { address, nonce: 0, balance: U256::ZERO, code: None, storage: Trie::default() }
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
            // Bytes that only begin like an EIP-7702 delegation are plain code, whose first opcode is invalid.
            bytecode: Bytecode::new_raw_checked(bytes.clone()).unwrap_or_else(|_| Bytecode::new_legacy(bytes)),
        });
    }

    pub fn slot(&self, key: U256) -> U256 {
        if self.storage.is_empty() {
            return U256::ZERO;
        }
        self.storage.get(hash_key(key).as_slice()).map_or(U256::ZERO, |slot| slot.value)
    }

    pub fn set_slot(&mut self, key: U256, value: U256) {
        if value.is_zero() {
            self.storage.remove(hash_key(key).as_slice());
        } else {
            self.storage.insert(hash_key(key), Slot { key, value });
        }
    }

    pub fn clear_storage(&mut self) {
        self.storage = Trie::default();
    }

    /// The slots by the hashes of their keys.
    pub fn storage(&self) -> &Trie<B256, Slot> {
        &self.storage
    }

    pub fn slot_proof(&self, key: U256) -> Vec<Bytes> {
        self.storage.proof(hash_key(key).as_slice())
    }
}

fn hash_key(key: U256) -> B256 {
    keccak256(key.to_be_bytes::<32>())
}

impl Value for Account {
    fn write(&self, out: &mut Vec<u8>) {
        Header { list: true, payload_length: self.nonce.length() + self.balance.length() + 2 * 33 }.encode(out);
        self.nonce.encode(out);
        self.balance.encode(out);
        self.storage.root().encode(out);
        self.code_hash().encode(out);
    }
}

impl Value for Slot {
    fn write(&self, out: &mut Vec<u8>) {
        self.value.encode(out);
    }
}
