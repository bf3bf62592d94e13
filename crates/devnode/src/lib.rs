#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

mod builder;
mod cheats;
mod compat;
mod contracts;
mod error;
mod node;
#[rustfmt::skip]
mod option_methods;
#[cfg(feature = "provider")]
mod provider;
mod reads;
#[cfg(feature = "server")]
mod server;
#[cfg(feature = "provider")]
mod signers;
mod snapshots;
mod start_error;
mod steps;

pub use alloy_primitives::{Address, B256, Bytes, U256};
#[cfg(feature = "provider")]
pub use alloy_provider::network::EthereumWallet;
pub use alloy_rpc_types_eth::{TransactionReceipt, TransactionRequest};
#[cfg(feature = "provider")]
pub use alloy_signer_local::PrivateKeySigner;
pub use builder::Builder;
pub use compat::Compat;
pub use devnode_evm::trace::Step;
pub use devnode_evm::{ChainKind, Hardfork, PrecompileCall};
pub use error::Error;
pub use node::Devnode;
#[cfg(feature = "server")]
pub use server::Server;
pub use snapshots::{Checkpoint, Snapshot};
pub use start_error::StartError;
pub use steps::Recording;
