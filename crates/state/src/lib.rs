//! The world state as a value: accounts and storage in a shared Merkle Patricia trie.
//!
//! A copy costs one reference count, a write copies one path, and a root hashes only what changed.
//! This crate knows nothing of blocks or execution. It is internal to devnode, with no stable interface.

mod account;
mod change;
mod historical;
mod keys;
mod remote;
mod state;
mod trie;

pub use account::{Account, Code, Slot};
pub use change::{AccountChange, AccountUpdate};
pub use historical::HistoricalState;
pub use remote::{CallHint, FetchError, Remote, StateKey, StateSource, StateValue, time_waited, waiting};
pub use state::State;
pub use trie::{Trie, Value};
