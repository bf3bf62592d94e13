#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

mod builder;
mod cheats;
mod contracts;
mod error;
mod node;
mod options;
#[cfg(feature = "provider")]
mod provider;
mod reads;
#[cfg(feature = "server")]
mod server;
mod snapshots;
mod steps;

pub use alloy_primitives::{Address, B256, Bytes, U256};
pub use alloy_rpc_types_eth::{TransactionReceipt, TransactionRequest};
pub use builder::Builder;
pub use devnode_evm::trace::Step;
pub use devnode_evm::{Hardfork, PrecompileCall};
pub use error::Error;
pub use node::Devnode;
pub use options::Compat;
#[cfg(feature = "server")]
pub use server::Server;
pub use snapshots::{Checkpoint, Snapshot};
pub use steps::Recording;
