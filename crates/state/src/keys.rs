//! The Keccak-256 hashes of addresses and slot keys, which are the keys of the tries. A block hashes the same few
//! repeatedly, so each thread has a small cache.

use std::cell::RefCell;

use alloy_primitives::{Address, B256, U256, keccak256};

const CACHE_SIZE: usize = 128;

type Table<K> = RefCell<Vec<Option<(K, B256)>>>;

thread_local! {
    static ADDRESSES: Table<Address> = RefCell::new(vec![None; CACHE_SIZE]);
    static SLOTS: Table<U256> = RefCell::new(vec![None; CACHE_SIZE]);
}

pub(crate) fn of_address(address: Address) -> B256 {
    ADDRESSES.with(|table| {
        cached_hash(table, address, (address[0] ^ address[10] ^ address[19]).into(), || keccak256(address))
    })
}

pub(crate) fn of_slot(key: U256) -> B256 {
    SLOTS.with(|table| cached_hash(table, key, key.byte(0).into(), || keccak256(key.to_be_bytes::<32>())))
}

fn cached_hash<K: PartialEq + Copy>(table: &Table<K>, key: K, place: usize, hash: impl FnOnce() -> B256) -> B256 {
    match &mut table.borrow_mut()[place % CACHE_SIZE] {
        Some((known, hash)) if *known == key => *hash,
        entry => entry.insert((key, hash())).1,
    }
}
