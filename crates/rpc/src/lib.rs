//! The JSON-RPC layer: envelopes, method handlers, lenient parameter parsing, response formats and error codes.
//!
//! A handler parses, calls the node, and shapes the reply. This crate knows nothing of sockets. A transport hands bytes
//! to a [`Session`], or to a [`Dispatcher`] if its client may have several requests under way. It is internal to
//! devnode, with no stable interface.

mod context;
mod dispatcher;
mod envelope;
mod error;
#[cfg(feature = "fork")]
mod forward;
mod methods;
mod outbox;
mod params;
mod polling;
mod registry;
mod reply;
mod session;
mod standard;
mod views;
mod wording;
mod workers;

pub use dispatcher::Dispatcher;
pub use envelope::refusal;
pub use error::RpcError;
pub use methods::method_names;
pub use outbox::Outbox;
pub use polling::poll_until;
pub use registry::CHEAT_PREFIXES;
pub use session::Session;
pub use workers::WorkerPool;
