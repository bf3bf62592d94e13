//! Compact storage of historical states in memory.
//!
//! Consecutive states share all trie nodes except those on changed paths, but these still take about a kilobyte per
//! change. So in a series of similar states only some are kept as full tries, and the others as edits to one of those.

use std::sync::Arc;

use alloy_primitives::{Address, U256};

use crate::{Account, FetchError, Remote, State, StateKey, StateSource, StateValue, keys};

/// The most edits that a state may be stored as. It bounds the work of rebuilding the state.
const MAX_EDITS: usize = 24;

#[derive(Clone)]
pub struct HistoricalState(Form);

#[derive(Clone)]
enum Form {
    Edited {
        whole: State,
        edits: Arc<[Edit]>,
    },
    /// That of an archived block, which is rebuilt only if it is asked for.
    Deferred(Arc<dyn Fn() -> Result<State, FetchError> + Send + Sync>),
}

/// The remote of a state that could not be rebuilt.
struct Unreadable(FetchError);

impl StateSource for Unreadable {
    fn fetch(&self, _: &[StateKey]) -> Result<Vec<StateValue>, FetchError> {
        Err(self.0.clone())
    }
}

enum Edit {
    Account {
        address: Address,
        nonce: u64,
        balance: U256,
    },
    /// A storage write to the account of the nearest preceding `Edit::Account`.
    Slot {
        key: U256,
        value: U256,
    },
}

impl From<State> for HistoricalState {
    fn from(whole: State) -> Self {
        Self(Form::Edited { whole, edits: Arc::default() })
    }
}

impl HistoricalState {
    pub fn deferred(rebuild: impl Fn() -> Result<State, FetchError> + Send + Sync + 'static) -> Self {
        Self(Form::Deferred(Arc::new(rebuild)))
    }

    /// If the state cannot be rebuilt, each read of an account fails. Its root and its list of accounts would be wrong,
    /// so whoever needs those uses [`Self::try_state`].
    pub fn state(&self) -> State {
        self.try_state().unwrap_or_else(|error| State::over(Some(Remote::new(Unreadable(error)))))
    }

    pub fn try_state(&self) -> Result<State, FetchError> {
        let (mut state, edits) = match &self.0 {
            Form::Edited { whole, edits } => (whole.clone(), edits),
            Form::Deferred(rebuild) => return rebuild(),
        };
        for edits in edits.chunk_by(|_, next| matches!(next, Edit::Slot { .. })) {
            let Edit::Account { address, nonce, balance } = edits[0] else { continue };
            let hash = keys::of_address(address);
            let mut account = state.accounts.get(hash.as_slice()).cloned().unwrap_or_else(|| Account::new(address));
            (account.nonce, account.balance) = (nonce, balance);
            for edit in edits {
                if let &Edit::Slot { key, value } = edit {
                    account.set_slot(key, value);
                }
            }
            state.accounts.insert(hash, account);
        }
        Ok(state)
    }

    /// Stores a later `state` as edits to this one's full trie if the difference is small, and in full otherwise.
    pub fn delta_encode(&self, state: State) -> Self {
        let Form::Edited { whole, .. } = &self.0 else { return state.into() };
        match edits(whole, &state) {
            Some(edits) => Self(Form::Edited { whole: whole.clone(), edits: edits.into() }),
            None => state.into(),
        }
    }
}

/// Returns the edits that turn `old` into `new`, or `None` if there are too many or if anything other than nonces,
/// balances and slots differs.
fn edits(old: &State, new: &State) -> Option<Vec<Edit>> {
    let remote = |account: &Account| account.remote.as_ref().map(Arc::as_ptr);
    let mut edits = Vec::with_capacity(MAX_EDITS + 1);
    let mut note = |old: Option<&Account>, new: Option<&Account>| {
        let Some(new) = new else { return false };
        let blank = Account::new(new.address);
        let before = old.unwrap_or(&blank);
        let start = edits.len();
        edits.push(Edit::Account { address: new.address, nonce: new.nonce, balance: new.balance });
        let slots_fit = new.storage.diff_while(&before.storage, &mut |old, now| {
            let value = now.map(|slot| slot.value);
            let changed = now.or(old).filter(|_| old.map(|slot| slot.value) != value);
            edits.extend(changed.map(|slot| Edit::Slot { key: slot.key, value: value.unwrap_or_default() }));
            // With remote storage, writing zero keeps the slot in the trie, so an edit cannot express its removal.
            edits.len() <= MAX_EDITS && (value.is_some() || new.remote.is_none())
        });
        if edits.len() == start + 1 && old.is_some_and(|old| (old.nonce, old.balance) == (new.nonce, new.balance)) {
            edits.pop();
        }
        slots_fit && edits.len() <= MAX_EDITS && (before.code_hash(), remote(before)) == (new.code_hash(), remote(new))
    };
    let has_same_remote = old.remote().map(Arc::as_ptr) == new.remote().map(Arc::as_ptr);
    (has_same_remote && new.accounts.diff_while(&old.accounts, &mut note)).then_some(edits)
}
