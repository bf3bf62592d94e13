//! Persistence: the database file and state dumps.
//!
//! Both hold the chain's journal: its changes, in checksummed frames. docs/storage.md describes the formats. This
//! crate is internal to devnode, with no stable interface.

mod anvil;
mod atomic;
mod database;
mod dump;
mod dumper;
mod era;
mod error;
mod frames;
mod history;
mod records;
mod wire;

use atomic::write_atomically;
pub use database::{Database, Durability};
pub use dump::{Dump, gzipped_dump};
pub use dumper::Dumper;
pub use era::{pack_for_database, pack_for_memory};
pub use error::{DatabaseError, DumpError, ForkMismatch, JournalError};
pub use frames::Connect;
