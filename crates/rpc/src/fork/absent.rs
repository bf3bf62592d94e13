//! In a build without the fork's client, no chain is a fork, and none can become one.

use std::sync::Arc;

use devnode_chain::{ChainView, Upstream};
use serde_json::Value;

use crate::error::{Error, Result};
use crate::params::{Forking, Json, LogQuery};
use crate::registry::RequestContext;

pub(crate) fn try_upstream(_: &RequestContext<'_>, _: &[Json<'_>]) -> Result<bool> {
    Ok(false)
}

pub(crate) fn logs(_: &ChainView, _: &LogQuery, _from: u64, _to: u64) -> Result<Vec<Value>> {
    Ok(Vec::new())
}

pub(crate) fn first_wait(_: &ChainView) -> Option<u128> {
    None
}

pub(crate) fn next(
    _: &RequestContext<'_>,
    Forking { is_mentioned, url, block, headers }: Forking,
) -> Result<Option<Arc<dyn Upstream>>> {
    let asks_for_one = is_mentioned && (url.is_some() || block.is_some() || !headers.is_empty());
    if asks_for_one { Err(refusal()) } else { Ok(None) }
}

pub(crate) fn set_url(_: &RequestContext<'_>, _: &str) -> Result<()> {
    Err(refusal())
}

fn refusal() -> Error {
    Error::Other("this build cannot fork: turn on devnode's cargo feature \"fork\"".into())
}
