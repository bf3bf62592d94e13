//! The log: blocks, calls and refusals, in the contracts' own words.
//!
//! The program around the node says where it is printed. This crate is internal to devnode, with no stable interface.

mod entry;
mod formatter;
mod thread;
mod writer;

pub use entry::{LogEntry, ether, plain};
pub use thread::Reporter;
pub use writer::{LogWriter, Print, unstyled};
