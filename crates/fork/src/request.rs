//! One JSON-RPC request to upstream, and how its answer is tied to the forked chain.

use alloy_primitives::{B256, U64};
use devnode_chain::ForkPoint;
use serde_json::{Value, json};

use crate::convert::read;

/// A backend may lag behind the fork block, or have reorganised it away. Blocks this far before it are taken as settled.
const SETTLED_DEPTH: u64 = 256;

#[derive(Clone)]
pub(crate) struct Request {
    pub(crate) method: String,
    /// The parameters with the block as a number. The cache knows a request by these, however it is sent.
    pub(crate) params: Value,
    /// Checks that a result is valid. A rejected result is treated as a missing one, and the request is retried.
    pub(crate) accepts: fn(&Value) -> bool,
    pub(crate) pin: Pin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pin {
    /// Any backend's answer will do.
    None,
    /// The answer counts only if the backend shows the fork block in the same batch.
    Checked,
    /// The last parameter is the fork block, and is sent as its hash (EIP-1898). Where that is refused, it is `Checked`.
    ByHash,
}

impl Request {
    pub(crate) fn new(method: &str, params: Value, accepts: fn(&Value) -> bool) -> Self {
        Self { method: method.into(), params, accepts, pin: Pin::None }
    }

    pub(crate) fn block(number: u64, full: bool) -> Self {
        Self::new("eth_getBlockByNumber", json!([U64::from(number), full]), |block| {
            read::<B256>(&block["hash"]).is_some()
        })
    }

    pub(crate) fn transaction(hash: B256) -> Self {
        Self::new("eth_getTransactionByHash", json!([hash]), |result| result.is_null() || result.is_object())
    }

    /// Marks the request as one about block `number` of the chain that is forked at `point`.
    pub(crate) fn about(self, number: u64, point: ForkPoint) -> Self {
        Self { pin: if number.saturating_add(SETTLED_DEPTH) > point.number { Pin::Checked } else { Pin::None }, ..self }
    }

    pub(crate) fn key(&self) -> String {
        format!("{} {}", self.method, self.params)
    }
}
