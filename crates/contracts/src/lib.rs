//! Decodes contract names, arguments, state variables and source lines with a project's build artifacts.
//!
//! All work is done on demand, and none of it changes a chain. This crate is internal to devnode, with no stable
//! interface.

mod artifacts;
mod blame;
mod builds;
mod built_in;
mod call_stack;
mod code;
mod compiled_map;
mod contract;
mod decode;
mod encode;
mod frame;
#[cfg(test)]
mod fuzz;
mod layout;
pub mod opcodes;
pub mod outline;
mod preimages;
mod project;
mod source;
mod source_list;
mod source_map;
mod stack;
mod values;

pub use artifacts::compiled_contracts;
pub use blame::{Blame, Cause};
pub use builds::ContractIndex;
pub use call_stack::{CallStack, Level};
pub use contract::{Contract, Sources};
pub use decode::{DecodedCall, DecodedError, DecodedEvent, Decoder, Identity};
pub use encode::encode;
pub use frame::{PerLevel, TrackedFrame};
pub use layout::{Paths, Variable};
pub use preimages::{HistoryError, Preimages};
pub use project::Project;
pub use source::{Language, Source, Span};
pub use source_list::{ListedPlace, ListedSource, SourceList};
pub use source_map::{Codegen, DefinitionId, Place, SourceMap};
pub use stack::{StackFrame, StackTrace};
pub use values::{DecodedValue, Names, Rendered, list, record};
