//! State that lies elsewhere, and is fetched when first read.
//!
//! As in geth's `StateDB`, a read that fails gives nothing and notes the failure, so that reading stays infallible for the
//! chain that has no remote. Whoever starts a piece of work calls [`take_failure`] after it, and on a failure throws its
//! result away. Nothing is cached for a read that failed.

use std::cell::RefCell;
use std::sync::Arc;

use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, Bytes, U256};
use parking_lot::RwLock;

use crate::Account;

/// The most keys that one rehearsal asks for. A run on wrong values may wander far.
const MAX_MISSES: usize = 512;

thread_local! {
    static FAILURE: RefCell<Option<String>> = const { RefCell::new(None) };
    /// During a rehearsal: the keys that were not there.
    static MISSES: RefCell<Option<Vec<StateKey>>> = const { RefCell::new(None) };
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

/// A call whose reads a source may be able to foresee.
pub struct CallHint {
    pub from: Address,
    pub to: Option<Address>,
    pub value: U256,
    pub input: Bytes,
}

pub trait StateSource: Send + Sync {
    /// One value for each key, in order.
    fn fetch(&self, keys: &[StateKey]) -> Result<Vec<StateValue>, String>;

    fn prefetch_hints(&self, _call: &CallHint) -> Vec<StateKey> {
        Vec::new()
    }
}

pub struct Remote {
    source: Box<dyn StateSource>,
    known: RwLock<HashMap<StateKey, StateValue>>,
}

/// The first failure on this thread since the last call.
pub fn take_failure() -> Option<String> {
    FAILURE.take()
}

/// Runs `attempt` and notes its failure. After one, nothing more is attempted: the work is lost already.
pub fn noting_failure<T>(attempt: impl FnOnce() -> Result<T, String>) -> Option<T> {
    if FAILURE.with_borrow(Option::is_some) {
        return None;
    }
    attempt().map_err(|cause| FAILURE.set(Some(cause))).ok()
}

/// Runs `work` without fetching, and gives the keys that it missed. They read as empty, so unless there are none its
/// result is wrong.
pub fn rehearse<T>(work: impl FnOnce() -> T) -> (T, Vec<StateKey>) {
    struct Outer(Option<Vec<StateKey>>);
    impl Drop for Outer {
        fn drop(&mut self) {
            MISSES.set(self.0.take());
        }
    }
    let _restored_even_on_a_panic = Outer(MISSES.replace(Some(Vec::new())));
    (work(), MISSES.take().unwrap_or_default())
}

impl Remote {
    pub fn new(source: impl StateSource + 'static) -> Arc<Self> {
        Arc::new(Self { source: Box::new(source), known: RwLock::default() })
    }

    /// Fetches all of `keys` at once, and says whether that worked.
    pub fn prefetch(&self, keys: impl IntoIterator<Item = StateKey>) -> bool {
        let keys: Vec<_> = keys.into_iter().filter(|key| !self.known.read().contains_key(key)).collect();
        let values = noting_failure(|| if keys.is_empty() { Ok(Vec::new()) } else { self.source.fetch(&keys) });
        values.map(|values| self.known.write().extend(keys.into_iter().zip(values))).is_some()
    }

    pub fn prefetch_hints(&self, call: &CallHint) -> Vec<StateKey> {
        self.source.prefetch_hints(call)
    }

    pub(crate) fn account(self: &Arc<Self>, address: Address) -> Option<Account> {
        let StateValue::Account(account) = self.get(StateKey::Account(address))? else { return None };
        (!account.is_void()).then(|| Account { remote: Some(self.clone()), ..account })
    }

    pub(crate) fn slot(&self, address: Address, key: U256) -> U256 {
        if let Some(StateValue::Slot(value)) = self.get(StateKey::Slot(address, key)) { value } else { U256::ZERO }
    }

    fn get(&self, key: StateKey) -> Option<StateValue> {
        let known = || self.known.read().get(&key).cloned();
        known().or_else(|| {
            let note = |misses: &mut Vec<StateKey>| {
                misses.extend((misses.len() < MAX_MISSES && !misses.contains(&key)).then_some(key))
            };
            let is_rehearsal = MISSES.with_borrow_mut(|misses| misses.as_mut().map(note).is_some());
            (!is_rehearsal && self.prefetch([key])).then(known).flatten()
        })
    }
}
