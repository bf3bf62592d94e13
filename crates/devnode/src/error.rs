use serde_json::Value;

/// Why a node could not start, or a request failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is unknown or wrong, a file cannot be read, or a port cannot be bound.
    #[error("{0}")]
    Start(String),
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
    NotMined(alloy_primitives::B256),
}
