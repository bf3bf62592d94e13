//! Remote state, such as that of a fork's upstream node, which is fetched when it is first read.
//!
//! A fetch can fail, so every read that may need one returns a `Result`. Nothing is cached for a read that failed.

use std::cell::Cell;
use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, Bytes, U256};
use parking_lot::RwLock;

use crate::{Account, State};

thread_local! {
    static WAITED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// Returns the total time that this thread has spent in [`waiting`]. Time limits on execution leave it out.
pub fn time_waited() -> Duration {
    WAITED.get()
}

/// Runs `wait`, which waits for another node.
pub fn waiting<T>(wait: impl FnOnce() -> T) -> T {
    let (before, began) = (WAITED.get(), Instant::now());
    let result = wait();
    WAITED.set(before + began.elapsed());
    result
}

/// Why remote state or a remote block could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FetchError {
    /// The fork's upstream gave no usable answer. Asking again later may work.
    #[error("{0}")]
    Upstream(Arc<str>),
    #[error("the fork is offline, and its cache lacks {0}")]
    Offline(Arc<str>),
    #[error("missing trie node: the dump that this block came from had no state for it")]
    NotInDump,
    /// Old blocks could not be read back from a database's file.
    #[error("{0}")]
    Archive(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StateKey {
    Account(Address),
    Slot(Address, U256),
}

#[derive(Clone)]
pub enum StateValue {
    Account(Account),
    Slot(U256),
}

/// A call that is about to execute. A state source may be able to predict the keys that it will read.
pub struct CallHint<'a> {
    pub from: Address,
    pub to: Option<Address>,
    pub value: U256,
    pub input: Bytes,
    /// The state that the call runs on, with its local changes.
    pub state: &'a State,
}

pub trait StateSource: Send + Sync {
    /// Returns one value for each key, in the order of the keys.
    fn fetch(&self, keys: &[StateKey]) -> Result<Vec<StateValue>, FetchError>;

    /// Guesses the keys that a call will read. A wrong guess costs only time.
    fn prefetch_hints(&self, _call: &CallHint<'_>) -> Vec<StateKey> {
        Vec::new()
    }

    /// Whether the source has only what it fetched in earlier runs.
    fn is_offline(&self) -> bool {
        false
    }
}

/// A state source, with a cache of all values fetched from it so far.
pub struct Remote {
    source: Box<dyn StateSource>,
    cache: RwLock<HashMap<StateKey, StateValue>>,
}

impl Remote {
    pub fn new(source: impl StateSource + 'static) -> Arc<Self> {
        Arc::new(Self { source: Box::new(source), cache: RwLock::default() })
    }

    /// Fetches those of `keys` that are not cached yet, all at once.
    pub fn prefetch(&self, keys: impl IntoIterator<Item = StateKey>) -> Result<(), FetchError> {
        let mut seen = HashSet::new();
        let missing: Vec<_> =
            keys.into_iter().filter(|key| !self.cache.read().contains_key(key) && seen.insert(*key)).collect();
        if !missing.is_empty() {
            let values = self.source.fetch(&missing)?;
            self.cache.write().extend(missing.into_iter().zip(values));
        }
        Ok(())
    }

    pub fn prefetch_hints(&self, call: &CallHint<'_>) -> Vec<StateKey> {
        self.source.prefetch_hints(call)
    }

    pub fn is_offline(&self) -> bool {
        self.source.is_offline()
    }

    /// The outer `None` means that the account has not been fetched, and the inner that it does not exist.
    pub fn cached_account(self: &Arc<Self>, address: Address) -> Option<Option<Account>> {
        match self.cache.read().get(&StateKey::Account(address))? {
            StateValue::Account(account) if !account.is_empty_without_storage() => {
                Some(Some(Account { remote: Some(self.clone()), ..account.clone() }))
            }
            _ => Some(None),
        }
    }

    pub(crate) fn cached_slot(&self, address: Address, key: U256) -> Option<U256> {
        match self.cache.read().get(&StateKey::Slot(address, key))? {
            StateValue::Slot(value) => Some(*value),
            StateValue::Account(_) => None,
        }
    }
}
