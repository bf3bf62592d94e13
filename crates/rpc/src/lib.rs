//! JSON-RPC: the methods, their lenient parameters, the dialects, and one map from errors to codes.
//!
//! A handler parses, calls the chain or the wallet, and shapes the reply. This crate knows nothing of sockets: a
//! transport hands bytes to a [`Session`]. It is internal to devnode, with no stable interface.

mod activity;
mod branches;
mod dialect;
mod error;
#[cfg_attr(not(feature = "fork"), path = "fork/absent.rs")]
mod fork;
mod methods;
mod node;
pub mod params;
mod registry;
mod runs;
mod session;
mod views;
mod watch;
mod wording;

pub use activity::{Activity, CallReport, Observer};
pub use dialect::{Banner, Dialect};
pub use error::RpcError;
pub use node::{KeepWallet, Limits, Node, Restart, Setup};
pub use registry::{CHEAT_PREFIXES, method_names};
pub use runs::{Rerun, RunHook};
pub use session::{Outbox, STACK_SIZE, Session, TrustLevel};
