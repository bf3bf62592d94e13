//! A node and its operations: sending, calling, tracing, mining, cheat methods, resets, branches and filters.
//!
//! A [`Node`] holds a chain, a keyring, filters and hooks. Each `…Api` type borrows a node and offers one group of
//! operations as typed methods. JSON-RPC and the Rust library both call these.
//!
//! This crate knows nothing of JSON or of sockets. It is internal to devnode, with no stable interface.

mod activity;
mod api;
mod error;
mod executions;
mod failure;
mod filters;
mod gate;
mod hooks;
mod keyring;
mod measurements;
mod node;
mod recordings;
mod signal;

pub use activity::{Activity, ActivityLog, CallReport, Observer};
pub use api::branches::BranchApi;
pub use api::calls::{CallApi, Overrides};
pub use api::cheats::{AccountCheat, CheatApi};
pub use api::debugging::{DebugApi, DebugTarget};
pub use api::decoding::{BalanceChange, DecodeApi, DecodedFrame, Explanation, StorageChange};
#[cfg(feature = "fork")]
pub use api::forks::ForkApi;
pub use api::hardforks::{HardforkApi, HardforkConfig, HardforkConfigs};
pub use api::inspection::InspectApi;
pub use api::listings::{Cursor, ListedEvent, ListedTransaction, ListingApi, Page, PooledTransaction};
pub use api::logs::LogApi;
pub use api::mining::{MineOptions, MiningApi};
pub use api::parity::ParityTraceApi;
pub use api::resets::{ForkTarget, ResetApi};
pub use api::search::{SearchApi, TransactionPosition};
pub use api::sources::SourceApi;
pub use api::tokens::{TokenApi, TokenValue};
pub use api::traces::{CallPosition, TraceApi};
pub use api::transactions::{PendingReceipt, ReorgTransaction, SigningMode, TransactionApi, TransactionArgs};
#[cfg(feature = "fork")]
pub use devnode_fork::Fork;
pub use error::NodeError;
pub use executions::{Execution, ExecutionKind, FailureLinks};
pub use failure::{ExecutionFailure, RunKind};
pub use filters::{FilterChange, FilterKind, Filters, LogQuery, Notification, Subscriber};
pub use gate::WritePermit;
pub use hooks::{Replay, RunHook, RunHooks};
pub use keyring::{Keyring, WalletStore};
pub use measurements::Measurements;
pub use node::{ChainFactory, Node, NodeConfig, TrustLevel};
pub use recordings::{Recorded, Recordings};
pub use signal::ChangeSignal;
