//! The operations of a node, with one group of them in each module.

pub(crate) mod branches;
pub(crate) mod calls;
pub(crate) mod cheats;
pub(crate) mod debugging;
pub(crate) mod decoding;
pub(crate) mod fill;
#[cfg(feature = "fork")]
pub(crate) mod forks;
pub(crate) mod hardforks;
pub(crate) mod inspection;
pub(crate) mod listings;
pub(crate) mod logs;
pub(crate) mod mining;
pub(crate) mod parity;
pub(crate) mod resets;
pub(crate) mod search;
pub(crate) mod sources;
pub(crate) mod tokens;
pub(crate) mod traces;
pub(crate) mod transactions;
