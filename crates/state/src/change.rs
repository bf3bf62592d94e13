//! The difference between two states, as plain data to store.

use alloy_primitives::{Address, Bytes, U256};

use crate::{Account, Slot, State, keys};

pub struct AccountChange {
    pub address: Address,
    /// The account's new values, or `None` if it was removed from the trie.
    pub now: Option<AccountUpdate>,
}

pub struct AccountUpdate {
    pub nonce: u64,
    pub balance: U256,
    /// The new code, or `None` if the code did not change.
    pub code: Option<Bytes>,
    /// Whether slots that are missing from the storage trie are read from the remote state.
    pub has_remote_storage: bool,
    /// The slots that changed. A value of `None` means that the slot was removed from the trie.
    pub slots: Vec<(U256, Option<U256>)>,
}

impl State {
    /// Returns the changes that turn `old` into this state. Both states must have the same remote.
    pub fn changes_since(&self, old: &Self) -> Vec<AccountChange> {
        let mut changes = Vec::new();
        self.accounts.diff(&old.accounts, &mut |old, new| match (old, new) {
            (_, Some(new)) => {
                changes.extend(update(old, new).map(|now| AccountChange { address: new.address, now: Some(now) }))
            }
            (old, None) => changes.extend(old.map(|old| AccountChange { address: old.address, now: None })),
        });
        changes
    }

    pub fn apply(&mut self, AccountChange { address, now }: AccountChange) {
        let hash = keys::of_address(address);
        let Some(now) = now else { return self.accounts.remove(hash.as_slice()) };
        let mut account = self.accounts.get(hash.as_slice()).cloned().unwrap_or_else(|| Account::new(address));
        (account.nonce, account.balance) = (now.nonce, now.balance);
        account.remote = self.remote.clone().filter(|_| now.has_remote_storage);
        now.code.into_iter().for_each(|code| account.set_code(code));
        for (key, value) in now.slots {
            match value {
                Some(value) => account.storage.insert(keys::of_slot(key), Slot { key, value }),
                None => account.storage.remove(keys::of_slot(key).as_slice()),
            }
        }
        self.accounts.insert(hash, account);
    }
}

fn update(old: Option<&Account>, new: &Account) -> Option<AccountUpdate> {
    let blank = Account::new(new.address);
    let before = old.unwrap_or(&blank);
    let mut slots = Vec::new();
    new.storage.diff(&before.storage, &mut |old, new| {
        let value = new.map(|slot| slot.value);
        slots.extend(new.or(old).filter(|_| old.map(|slot| slot.value) != value).map(|slot| (slot.key, value)));
    });
    let outline = |account: &Account| (account.nonce, account.balance, account.code_hash(), account.remote.is_some());
    (old.map(outline) != Some(outline(new)) || !slots.is_empty()).then(|| AccountUpdate {
        nonce: new.nonce,
        balance: new.balance,
        code: (before.code_hash() != new.code_hash()).then(|| new.code_bytes()),
        has_remote_storage: new.remote.is_some(),
        slots,
    })
}
