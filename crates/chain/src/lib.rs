//! The chain: its blocks, pool, block builder, miner, clock, snapshots, log index and events.
//!
//! A [`ChainView`] is the whole chain at one moment, and is as cheap to keep as a pointer. Readers take one and need no
//! lock. The one writer changes a [`ChainWriter`], whose view is published only if the whole change succeeds.
//!
//! This crate is synchronous, and knows nothing of JSON or of keys. It is internal to devnode, with no stable interface.

mod admission;
mod archive;
mod best;
mod blocks;
mod builder;
mod chain;
mod clock;
mod error;
mod event;
mod export;
mod fees;
mod genesis;
mod import;
mod journal;
mod logs;
mod miner;
mod pool;
mod settings;
mod snapshots;
mod span;
mod template;
mod terms;
mod timer;
mod turn;
mod upstream;
mod verify;
mod view;
mod writer;

pub use archive::{Era, EraEntry, EraSource, Packer};
pub use blocks::BlockStore;
pub use builder::BlockBuilder;
pub use chain::Chain;
pub use clock::{Clock, WallClock, system_clock};
pub use error::ChainError;
pub use event::{ChainEvent, ChainListener};
pub use export::export_blocks;
pub use fees::{FeeHistory, FeeOracle, FeeRecord};
pub use genesis::{Genesis, GenesisError, start_fork};
pub use import::{ImportError, import_blocks};
pub use journal::{
    Change, Journal, Restorer, Since, StoredBlock, apply_state_change, blank_state, diff_views, state_changes,
    unknown_state,
};
pub use logs::{LogFilter, LogRef};
pub use miner::Miner;
pub use pool::TxPool;
pub use settings::{
    CallGasRule, ClockOnRevert, DefaultGas, FeeCap, IncreaseUnderStep, MAX_CALL_GAS, Mining, MiningMode, Order,
    Replacement, Settings,
};
pub use template::BlockTemplate;
pub use terms::Term;
pub use upstream::{ForkPoint, Prestate, Upstream, UpstreamLog};
pub use view::{BlockId, ChainView, TransactionSource};
pub use writer::ChainWriter;
