//! The log: blocks, calls and refusals, in the contracts' own words.
//!
//! The program around the node says where it is printed. This crate is internal to devnode, with no stable interface.

mod entry;
mod scribe;
mod story;
mod thread;

pub use entry::{Entry, ether, plain};
pub use scribe::{Print, Scribe, unstyled};
pub use thread::Log;
