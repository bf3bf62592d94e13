//! In a build without the fork's client, no option can ask for a fork.

use std::sync::Arc;

use devnode_chain::Upstream;
use devnode_config::Options;

use crate::error::LaunchError;

#[cfg(feature = "database")]
pub(crate) fn is_wanted(_: &Options) -> bool {
    false
}

pub(crate) fn delete_cache_if_asked(_: &Options) -> Result<(), LaunchError> {
    Ok(())
}

pub(crate) fn connect(_: &Options) -> Result<Option<Arc<dyn Upstream>>, LaunchError> {
    Ok(None)
}

#[cfg(feature = "database")]
pub(crate) fn reconnect(
    _: &Options,
    _: devnode_chain::ForkPoint,
) -> Result<Arc<dyn Upstream>, Box<dyn std::error::Error + Send + Sync>> {
    Err("turn on devnode's cargo feature \"fork\"".into())
}
