//! Decodes contract names, arguments, state variables and source lines with a project's build artifacts.
//!
//! All work is done on demand, and none of it changes a chain. This crate is internal to devnode, with no stable
//! interface.

mod artifacts;
mod builds;
mod built_in;
mod code;
mod contract;
mod decode;
mod encode;
#[cfg(test)]
mod fuzz;
mod layout;
mod outline;
mod preimages;
mod project;
mod source;
mod stack;
mod values;

pub use builds::ContractIndex;
pub use contract::Contract;
pub use decode::{DecodedCall, DecodedError, DecodedEvent, Decoder, Identity};
pub use encode::encode;
pub use layout::{Paths, Variable};
pub use preimages::{HistoryError, Preimages};
pub use project::Project;
pub use stack::StackFrame;
pub use values::{DecodedValue, Names};
