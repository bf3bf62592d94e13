//! The options, as one table that gives the flags, the `DEVNODE_*` variables and `devnode.toml`, and the node that they
//! describe.
//!
//! Errors here are sentences for the person who set the option. This crate is internal to devnode, with no stable
//! interface.

mod accounts;
mod first_draft;
#[cfg_attr(not(feature = "fork"), path = "forking/absent.rs")]
mod forking;
mod genesis;
mod key_files;
mod launch;
mod options;
#[cfg(feature = "server")]
mod serving;
mod sources;
#[cfg_attr(not(feature = "database"), path = "stored/absent.rs")]
mod stored;
mod table;
mod values;

pub use accounts::Accounts;
pub use first_draft::Progress;
pub use launch::{Hooks, Launched};
pub use options::Options;
pub use sources::Given;
pub use table::{GROUPS, Kind, OptionSpec, find};
