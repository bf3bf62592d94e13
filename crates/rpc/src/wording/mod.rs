//! The error texts and codes that each peer's users match on.

mod ganache;
mod hardhat;

pub(crate) use ganache::reword as ganache;
pub(crate) use hardhat::reword as hardhat;

use crate::error::{Error, RpcError};

/// Gives nothing for an error that keeps geth's form.
pub(crate) type Wording = fn(&Error) -> Option<RpcError>;
