//! The definitions of devnode's options, and of the dialects that imitate Ganache, Hardhat and Anvil.
//!
//! One table gives the flags, the `DEVNODE_*` variables, the keys of `devnode.toml`, the Rust builder's methods, the npm
//! package's options and the reference page. This crate starts nothing. It is internal to devnode, with no stable
//! interface.

mod dialect;
mod error;
mod inert;
mod numbers;
mod options;
mod sources;
mod table;
mod values;

pub use dialect::{Banner, Dialect, ErrorStyle, ResponseFormat};
pub use error::OptionError;
pub use numbers::{in_seconds, whole_number};
pub use options::{
    Limits, Options, Origins, ReportOptions, ServerOptions, SourceOptions, SourceService, StorageOptions,
};
pub use sources::OptionValues;
pub use table::{GROUPS, JsOption, Kind, OptionSpec, RustMethod, find};
pub use values::{AccountRef, Time};
