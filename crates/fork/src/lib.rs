//! The JSON-RPC client for the upstream chain of a forked node: transports, retries, batches and the cache.
//!
//! The URL and the headers may contain secrets. [`Endpoint`] holds them, and redacts them from upstream error messages.
//! This crate is internal to devnode, with no stable interface.

mod cache;
mod client;
mod connect;
mod convert;
mod endpoint;
mod error;
mod exchange;
mod fault;
mod fork;
mod hints;
mod link;
mod logs;
mod options;
mod prestate;
mod request;
mod rules;
mod source;
mod throttle;
mod transport;

pub use endpoint::{Credentials, CustomTransport, Endpoint};
pub use error::ForkError;
pub use fork::Fork;
pub use options::{ForkBlock, ForkOptions};
pub use transport::fetch;
