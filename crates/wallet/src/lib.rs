//! The node's accounts: mnemonics, derived and imported keys, locks, impersonation and signatures.
//!
//! This crate knows nothing of the chain. It is internal to devnode, with no stable interface.

mod error;
mod hd;
mod key;
mod keystore;
mod mnemonic;
mod seed;
mod stored;
mod wallet;

pub use error::WalletError;
pub use key::Key;
pub use keystore::decrypt_keystore;
pub use mnemonic::Mnemonic;
pub use wallet::{Signer, Wallet};
