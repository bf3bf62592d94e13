//! A local Ethereum chain to embed in Rust tests. It needs no socket and no async runtime.
//!
//! ```
//! use devnode::{Devnode, TransactionRequest, U256};
//!
//! let chain = Devnode::new();
//! let accounts = chain.accounts()?;
//! let payment = TransactionRequest::default().from(accounts[0]).to(accounts[1]).value(U256::from(5));
//!
//! assert!(chain.send(payment)?.status());
//! assert_eq!(chain.request::<String>("eth_blockNumber", ())?, "0x1");
//! # Ok::<(), devnode::Error>(())
//! ```
#![warn(missing_docs)]

mod builder;
mod error;
mod node;
mod server;

pub use alloy_primitives::{Address, B256, Bytes, U256};
pub use alloy_rpc_types_eth::{TransactionReceipt, TransactionRequest};
pub use builder::Builder;
pub use error::Error;
pub use node::{Devnode, Snapshot};
pub use server::Server;
