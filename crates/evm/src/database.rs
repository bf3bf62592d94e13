//! Adapts [`State`] to revm's database traits, and commits revm's changes to it.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use alloy_primitives::{Address, B256, KECCAK256_EMPTY, U256};
use devnode_state::{Account, Code, FetchError, State, StateKey};
use revm::bytecode::Bytecode;
use revm::database_interface::DBErrorMarker;
use revm::state::{AccountInfo, EvmState};
use revm::{Database, DatabaseRef};

use crate::ExecutionContext;
use crate::collision::has_bare_storage;
use crate::kind::l1_block_hash;

/// The most keys that one dry run collects. A run on placeholder values may read far more than the real one will.
const MAX_MISSING_KEYS: usize = 512;

#[derive(Clone)]
pub(crate) struct StateDatabase<'a> {
    pub(crate) state: State,
    pub(crate) context: ExecutionContext<'a>,
    /// The hashes that a block override gives.
    pub(crate) block_hashes: Option<Rc<BTreeMap<u64, B256>>>,
    /// Whether BLOCKHASH is asked for blocks of a parent chain, whose hashes are unknown.
    counts_l1_blocks: bool,
    /// Whether an account was read that has storage, but neither code nor a nonce (EIP-7610).
    pub(crate) saw_bare_storage: Cell<bool>,
    /// The deadline of the execution under way, if the engine watches one.
    pub(crate) deadline: Option<crate::Deadline>,
    /// The account whose storage was read last. It is cached because consecutive reads are mostly of one account.
    last_account: Option<Account>,
    /// During a dry run, the keys that would have had to be fetched. A clone adds to the same list.
    missing_keys: Option<Rc<RefCell<Vec<StateKey>>>>,
}

/// Wraps a failed fetch in an error type that revm accepts from a database.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(crate) struct DatabaseError(#[from] pub(crate) FetchError);

impl DBErrorMarker for DatabaseError {}

impl<'a> StateDatabase<'a> {
    pub(crate) fn new(state: State, context: ExecutionContext<'a>, counts_l1_blocks: bool) -> Self {
        Self {
            state,
            context,
            counts_l1_blocks,
            block_hashes: None,
            saw_bare_storage: Cell::new(false),
            deadline: None,
            last_account: None,
            missing_keys: None,
        }
    }

    pub(crate) fn state_mut(&mut self) -> &mut State {
        self.last_account = None;
        &mut self.state
    }

    /// Starts a dry run, in which a key that is not cached is recorded and reads as empty, instead of being fetched.
    pub(crate) fn begin_dry_run(&mut self) {
        self.missing_keys = Some(Rc::default());
    }

    /// Ends the dry run and returns the keys that it missed. Its result is valid only if there are none.
    pub(crate) fn end_dry_run(&mut self) -> Vec<StateKey> {
        self.last_account = None;
        self.missing_keys.take().map(|keys| keys.take()).unwrap_or_default()
    }

    /// Returns the hash of one of this chain's own blocks.
    pub(crate) fn chain_block_hash(&self, number: u64) -> Result<B256, DatabaseError> {
        Ok(self.context.block_hashes.block_hash(number)?.unwrap_or_default())
    }

    pub(crate) fn commit(&mut self, changes: EvmState) -> Result<(), FetchError> {
        let state = self.state_mut();
        for (address, changed) in changes.into_iter().filter(|(_, changed)| changed.is_touched()) {
            // A touched account that is empty is deleted (EIP-161). Before that hardfork, revm marks the empty accounts
            // that stay as created.
            if changed.is_selfdestructed() || (changed.is_empty() && !changed.is_created()) {
                state.remove(address)?;
                continue;
            }
            let info = &changed.info;
            let same =
                |old: &Account| (old.nonce, old.balance, old.code_hash()) == (info.nonce, info.balance, info.code_hash);
            let untouched_storage = !changed.is_created() && changed.changed_storage_slots().next().is_none();
            if untouched_storage && state.account(address)?.as_deref().is_some_and(same) {
                continue;
            }
            state.update(address, |account| {
                if changed.is_created() {
                    account.clear_storage();
                }
                account.nonce = info.nonce;
                account.balance = info.balance;
                if account.code_hash() != info.code_hash {
                    let bytecode = info.code.clone().filter(|_| info.code_hash != KECCAK256_EMPTY);
                    account.code = bytecode.map(|bytecode| Code { hash: info.code_hash, bytecode });
                }
                for (key, slot) in changed.changed_storage_slots() {
                    account.set_slot(*key, slot.present_value);
                }
            })?;
        }
        Ok(())
    }

    fn account(&self, address: Address) -> Result<Option<Cow<'_, Account>>, FetchError> {
        let Some(missing) = &self.missing_keys else { return self.state.account(address) };
        Ok(self.state.cached_account(address).unwrap_or_else(|| record_miss(missing, StateKey::Account(address))))
    }

    fn slot(&self, account: Option<&Account>, key: U256) -> Result<U256, FetchError> {
        let Some(account) = account else { return Ok(U256::ZERO) };
        let Some(missing) = &self.missing_keys else { return account.slot(key) };
        Ok(account.cached_slot(key).unwrap_or_else(|| record_miss(missing, StateKey::Slot(account.address, key))))
    }
}

/// Adds `key` to a dry run's list, and returns the empty value that stands in for it.
fn record_miss<T: Default>(missing: &RefCell<Vec<StateKey>>, key: StateKey) -> T {
    let mut missing = missing.borrow_mut();
    if missing.len() < MAX_MISSING_KEYS && !missing.contains(&key) {
        missing.push(key);
    }
    T::default()
}

pub(crate) fn info(account: &Account) -> AccountInfo {
    let bytecode = account.code.as_ref().map(|code| code.bytecode.clone()).unwrap_or_default();
    AccountInfo::new(account.balance, account.nonce, account.code_hash(), bytecode)
}

impl DatabaseRef for StateDatabase<'_> {
    type Error = DatabaseError;

    fn basic_ref(&self, address: Address) -> Result<Option<AccountInfo>, DatabaseError> {
        let account = self.account(address)?;
        if account.as_deref().is_some_and(has_bare_storage) {
            self.saw_bare_storage.set(true);
        }
        Ok(account.as_deref().map(info))
    }

    /// `basic_ref` returns every account with its code, so revm looks up only empty code by hash.
    fn code_by_hash_ref(&self, _: B256) -> Result<Bytecode, DatabaseError> {
        Ok(Bytecode::default())
    }

    fn storage_ref(&self, address: Address, key: U256) -> Result<U256, DatabaseError> {
        Ok(self.slot(self.account(address)?.as_deref(), key)?)
    }

    fn block_hash_ref(&self, number: u64) -> Result<B256, DatabaseError> {
        if let Some(&hash) = self.block_hashes.as_ref().and_then(|hashes| hashes.get(&number)) {
            return Ok(hash);
        }
        if self.counts_l1_blocks { l1_block_hash(self, number) } else { self.chain_block_hash(number) }
    }
}

impl Database for StateDatabase<'_> {
    type Error = DatabaseError;

    fn basic(&mut self, address: Address) -> Result<Option<AccountInfo>, DatabaseError> {
        self.basic_ref(address)
    }

    fn code_by_hash(&mut self, hash: B256) -> Result<Bytecode, DatabaseError> {
        self.code_by_hash_ref(hash)
    }

    fn storage(&mut self, address: Address, key: U256) -> Result<U256, DatabaseError> {
        if self.last_account.as_ref().is_none_or(|last| last.address != address) {
            self.last_account =
                self.account(address)?.or_else(|| self.state.bare_storage(address)).map(Cow::into_owned);
        }
        Ok(self.slot(self.last_account.as_ref(), key)?)
    }

    fn block_hash(&mut self, number: u64) -> Result<B256, DatabaseError> {
        self.block_hash_ref(number)
    }
}
