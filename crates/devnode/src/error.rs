use alloy_primitives::{Address, B256, Bytes};
use devnode_rpc::RpcError;
use serde_json::Value;

use crate::StartError;

/// Why a node could not start, or a request failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is unknown or wrong, a file cannot be read, or a port cannot be bound. [`StartError`] tells these apart.
    #[error("{0}")]
    Start(String),
    /// [`Devnode::stop`](crate::Devnode::stop) could not write the dump, or put the database on the disk.
    #[error(transparent)]
    Save(std::io::Error),
    /// The node answered with a JSON-RPC error.
    #[error("{message}")]
    #[non_exhaustive]
    Rpc {
        /// Such as 3 for a revert.
        code: i32,
        /// The error in words.
        message: String,
        /// For a revert, its bytes in hex.
        data: Option<Value>,
    },
    /// The parameters cannot be written as JSON, or the result is not of the type that was asked for.
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    /// [`Devnode::send`](crate::Devnode::send) left this transaction in the pool.
    #[error("transaction {0} is in the pool and not mined: mining is not instant, or its nonce is not the next")]
    NotMined(B256),
    /// A transaction was mined, and reverted or halted.
    #[error("{message}")]
    #[non_exhaustive]
    Failed {
        /// The transaction's hash.
        hash: B256,
        /// The failure in words.
        message: String,
        /// For a revert, its bytes.
        data: Bytes,
    },
    /// A contract did not return what its function should. An address without code returns nothing.
    #[error("{function} at {contract} returned {output}, which is not of its type")]
    #[non_exhaustive]
    Output {
        /// The function's signature.
        function: &'static str,
        /// Where it was called.
        contract: Address,
        /// What came back.
        output: Bytes,
    },
}

impl From<StartError> for Error {
    fn from(error: StartError) -> Self {
        Self::Start(error.to_string())
    }
}

impl Error {
    pub(crate) fn from_rpc(RpcError { code, message, data, .. }: RpcError) -> Self {
        Self::Rpc { code, message, data }
    }

    /// The bytes of a revert, to decode as an error that `sol!` describes.
    ///
    /// ```
    /// use devnode::{Devnode, TransactionRequest};
    ///
    /// let reverts_with_42 = vec![0x60, 42, 0x5f, 0x53, 0x60, 1, 0x5f, 0xfd];
    /// let error = Devnode::new().call(TransactionRequest::default().input(reverts_with_42.into())).unwrap_err();
    /// assert_eq!(error.revert_data().unwrap()[..], [42]);
    /// ```
    pub fn revert_data(&self) -> Option<Bytes> {
        match self {
            Self::Failed { data, .. } => Some(data.clone()),
            // Ganache's form has the bytes under `result`, except for a send, whose hash is there.
            Self::Rpc { data: Some(data), .. } if data["hash"].is_null() => {
                data.as_str().or(data["result"].as_str())?.parse().ok()
            }
            _ => None,
        }
    }
}
