//! The node's log: blocks, calls and rejected requests, decoded with the contracts' ABIs.
//!
//! The program that embeds the node decides where it is printed. This crate is internal to devnode, with no stable
//! interface.

mod entry;
mod formatter;
mod thread;
mod writer;

pub use entry::{LogEntry, ether, plain};
pub use thread::Reporter;
pub use writer::{LogWriter, Print, unstyled};
