//! All that needs the fork's client. A build without it has `absent.rs` in this module's place.

mod forward;

use std::any::Any;
use std::sync::Arc;

use devnode_chain::{ChainView, Upstream};
use devnode_fork::{Credentials, Endpoint, Fork, ForkOptions};

use crate::TrustLevel;
use crate::error::{Error, Result};
use crate::params::Forking;
use crate::registry::RequestContext;

pub(crate) use forward::{logs, try_upstream};

fn fork_of(view: &ChainView) -> Option<Arc<Fork>> {
    (view.upstream()?.clone() as Arc<dyn Any + Send + Sync>).downcast().ok()
}

/// Before the first retry, in milliseconds.
pub(crate) fn first_wait(view: &ChainView) -> Option<u128> {
    fork_of(view).map(|fork| fork.options().first_wait.as_millis())
}

/// The upstream that a reset asks for.
pub(crate) fn next(
    call: &RequestContext<'_>,
    Forking { is_mentioned, url, block, headers }: Forking,
) -> Result<Option<Arc<dyn Upstream>>> {
    let current = fork_of(&call.view).filter(|_| is_mentioned);
    let mut options = match (url, current) {
        (None, Some(fork)) if block.is_none_or(|number| number == fork.point().number) => return Ok(Some(fork)),
        (None, Some(fork)) => fork.options(),
        (None, None) if block.is_none() => return Ok(None),
        (None, None) => call.fork.clone(),
        (Some(url), _) if call.fork.url.as_deref().is_some_and(|own| Endpoint::split_block(own).0 == url) => {
            ForkOptions { url: Some(url), ..call.fork.clone() }
        }
        (Some(url), _) => {
            check_url(call)?;
            // What lets the node into its own upstream is not for another.
            ForkOptions { url: Some(url), credentials: Credentials::default(), chain_id: None, ..call.fork.clone() }
        }
    };
    options.credentials.headers.extend(headers.into_iter().map(|(name, value)| format!("{name}: {value}")));
    Fork::connect(&ForkOptions { block, ..options }).map(|fork| Some(fork as _)).map_err(Error::Other)
}

pub(crate) fn set_url(call: &RequestContext<'_>, url: &str) -> Result<()> {
    check_url(call)?;
    let fork = fork_of(&call.view).ok_or(Error::Other("the chain is not a fork: start one with anvil_reset".into()))?;
    fork.move_to(url).map_err(Error::Other)
}

fn check_url(call: &RequestContext<'_>) -> Result<()> {
    if call.allows_fork_urls || call.session.trust != TrustLevel::Anybody {
        return Ok(());
    }
    Err(Error::Other(
        "this node listens beyond loopback, so it takes no URL over RPC: start it with --fork.allowRpcUrls".into(),
    ))
}
