//! The JSON forms of blocks, transactions, receipts and logs. Each is serialised directly from the chain's own types.

pub(crate) mod account;
pub(crate) mod block;
pub(crate) mod change;
pub(crate) mod fields;
pub(crate) mod log;
pub(crate) mod receipt;
pub(crate) mod transaction;
