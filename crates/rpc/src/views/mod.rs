//! Blocks, transactions, receipts and logs as replies show them. Each is written straight from the chain's own data.

pub(crate) mod block;
pub(crate) mod change;
pub(crate) mod fields;
pub(crate) mod log;
pub(crate) mod receipt;
pub(crate) mod transaction;
