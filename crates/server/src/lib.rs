//! The transports: HTTP and WebSocket on one port, and IPC on a Unix socket or a named pipe.
//!
//! A connection is a future, and has no thread of its own. One thread waits for all sockets, and a connection that has
//! something to do is polled on the node's worker pool, where it may block. This crate knows no method. It is internal to
//! devnode, with no stable interface.

mod beacon;
mod duplex;
mod error;
mod etherscan;
mod executor;
mod http;
mod ipc;
mod listen;
mod origins;
mod server;
mod shared;
mod socket;
mod sourcify;
mod websocket;

pub use error::ServerError;
pub use server::{Listeners, Server};
