//! The chain: blocks, pool, miner, clock, snapshots, log index and events.
//!
//! A [`ChainView`] is the whole chain at one moment, and is as cheap to keep as a pointer. Readers take one and need no
//! lock. The one writer changes a [`ChainWriter`], which is published only if all went well.
//!
//! This crate is synchronous, and knows nothing of JSON or of keys. It is internal to devnode, with no stable interface.

mod best;
mod blocks;
mod chain;
mod cheats;
mod clock;
mod error;
mod event;
mod export;
mod fees;
mod genesis;
mod history;
mod import;
mod journal;
mod logs;
mod miner;
mod pool;
mod send;
mod settings;
mod snapshots;
mod span;
mod timer;
mod tokens;
mod upstream;
mod verify;
mod view;
mod writer;

pub use chain::Chain;
pub use clock::{Clock, WallClock, system_clock};
pub use error::ChainError;
pub use event::{Event, Listener};
pub use fees::{FeeHistory, FeeRecord};
pub use genesis::Genesis;
pub use import::ImportError;
pub use journal::{Change, Journal, Restorer, StoredBlock, unknown_state};
pub use logs::{LogFilter, LogRef};
pub use miner::BlockTemplate;
pub use pool::TxPool;
pub use settings::{ClockOnRevert, DefaultGas, FeeCap, Order, Settings};
pub use tokens::TokenValue;
pub use upstream::{ForkPoint, Upstream};
pub use view::{BlockId, ChainView, Located};
pub use writer::{ChainWriter, Mining, MiningMode};
