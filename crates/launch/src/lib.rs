//! A node's life cycle: from options to a running node, and back to a saved one.
//!
//! The command, the Rust library and the Node addon all start with [`prepare`] and end with [`Running::stop`], so they
//! cannot differ in what they load, admit or save. This crate is internal to devnode, with no stable interface.

mod accounts;
mod error;
mod genesis;
mod key_files;
mod new_chain;
mod prepare;
mod reports;
mod rules;
mod running;
#[cfg_attr(not(feature = "database"), path = "storage/absent.rs")]
mod storage;
#[cfg_attr(not(feature = "fork"), path = "upstream/absent.rs")]
mod upstream;

pub use accounts::Accounts;
#[cfg(feature = "server")]
pub use devnode_server::{Server, ServerError};
#[cfg(feature = "database")]
pub use devnode_store::{DatabaseError, DumpError, JournalError};
pub use error::LaunchError;
pub use new_chain::ImportProgress;
pub use prepare::{Environment, LogTarget, Prepared, prepare};
pub use running::Running;
