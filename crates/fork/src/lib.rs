//! The client of the chain that a node forks: transports, retries, batches and the cache.
//!
//! The URL and the headers hold secrets. They never leave [`Endpoint`], and all text from upstream is cleared of them.
//! This crate is internal to devnode, with no stable interface.

mod cache;
mod client;
mod convert;
mod endpoint;
mod error;
mod exchange;
mod fork;
mod source;
mod transport;

pub use endpoint::{Credentials, Endpoint, Relay};
pub use error::ForkError;
pub use fork::{Fork, ForkOptions};
