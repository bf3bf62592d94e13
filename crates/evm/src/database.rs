//! The state as revm reads and writes it.

use std::borrow::Cow;
use std::convert::Infallible;

use alloy_primitives::{Address, B256, KECCAK256_EMPTY, U256};
use devnode_state::{Account, Code, State};
use revm::bytecode::Bytecode;
use revm::state::{AccountInfo, EvmState};
use revm::{Database, DatabaseRef};

use crate::Host;

#[derive(Clone)]
pub(crate) struct Db<'a> {
    pub(crate) state: State,
    pub(crate) host: &'a dyn Host,
    /// The account whose storage was read last, as reads come in runs.
    last: Option<Account>,
}

impl<'a> Db<'a> {
    pub(crate) fn new(state: State, host: &'a dyn Host) -> Self {
        Self { state, host, last: None }
    }

    pub(crate) fn state_mut(&mut self) -> &mut State {
        self.forget();
        &mut self.state
    }

    pub(crate) fn forget(&mut self) {
        self.last = None;
    }

    pub(crate) fn commit(&mut self, changes: EvmState) {
        let state = self.state_mut();
        for (address, changed) in changes.into_iter().filter(|(_, changed)| changed.is_touched()) {
            // A touched account that is empty goes (EIP-161). Before that fork revm marks those that stay as created.
            if changed.is_selfdestructed() || (changed.is_empty() && !changed.is_created()) {
                state.remove(address);
                continue;
            }
            let info = &changed.info;
            let same =
                |old: &Account| (old.nonce, old.balance, old.code_hash()) == (info.nonce, info.balance, info.code_hash);
            let untouched_storage = !changed.is_created() && changed.changed_storage_slots().next().is_none();
            if untouched_storage && state.account(address).as_deref().is_some_and(same) {
                continue;
            }
            state.update(address, |account| {
                if changed.is_created() {
                    account.clear_storage();
                }
                (account.nonce, account.balance) = (info.nonce, info.balance);
                if account.code_hash() != info.code_hash {
                    let bytecode = info.code.clone().filter(|_| info.code_hash != KECCAK256_EMPTY);
                    account.code = bytecode.map(|bytecode| Code { hash: info.code_hash, bytecode });
                }
                for (key, slot) in changed.changed_storage_slots() {
                    account.set_slot(*key, slot.present_value);
                }
            });
        }
    }
}

pub(crate) fn info(account: &Account) -> AccountInfo {
    let bytecode = account.code.as_ref().map(|code| code.bytecode.clone()).unwrap_or_default();
    AccountInfo::new(account.balance, account.nonce, account.code_hash(), bytecode)
}

impl DatabaseRef for Db<'_> {
    type Error = Infallible;

    fn basic_ref(&self, address: Address) -> Result<Option<AccountInfo>, Infallible> {
        Ok(self.state.account(address).as_deref().map(info))
    }

    /// Every account comes with its code, so that only empty code is ever asked for by hash.
    fn code_by_hash_ref(&self, _: B256) -> Result<Bytecode, Infallible> {
        Ok(Bytecode::default())
    }

    fn storage_ref(&self, address: Address, key: U256) -> Result<U256, Infallible> {
        Ok(self.state.slot(address, key))
    }

    fn block_hash_ref(&self, number: u64) -> Result<B256, Infallible> {
        Ok(self.host.block_hash(number).unwrap_or_default())
    }
}

impl Database for Db<'_> {
    type Error = Infallible;

    fn basic(&mut self, address: Address) -> Result<Option<AccountInfo>, Infallible> {
        self.basic_ref(address)
    }

    fn code_by_hash(&mut self, hash: B256) -> Result<Bytecode, Infallible> {
        self.code_by_hash_ref(hash)
    }

    fn storage(&mut self, address: Address, key: U256) -> Result<U256, Infallible> {
        if self.last.as_ref().is_none_or(|last| last.address != address) {
            self.last = self.state.account(address).map(Cow::into_owned);
        }
        Ok(self.last.as_ref().map_or(U256::ZERO, |account| account.slot(key)))
    }

    fn block_hash(&mut self, number: u64) -> Result<B256, Infallible> {
        self.block_hash_ref(number)
    }
}
