//! The transports: HTTP and WebSocket on one port, and IPC on a Unix socket.
//!
//! Each connection has a thread, and its requests run right there: a cheap one never changes threads, and a long one
//! holds up nobody else. This crate knows no method. It is internal to devnode, with no stable interface.

mod duplex;
mod eager;
mod http;
mod ipc;
mod listen;
mod origins;
mod server;
mod websocket;

pub use origins::Origins;
pub use server::{Server, ServerError, ServerOptions};
