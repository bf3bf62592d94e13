//! Reaching the chain to fork. A build without the fork's client has `absent.rs` in this module's place.

use std::sync::Arc;

use devnode_chain::Upstream;
use devnode_config::Options;
use devnode_fork::Fork;

use crate::error::LaunchError;

pub(crate) fn is_wanted(options: &Options) -> bool {
    options.fork.url.is_some() || options.fork.offline
}

pub(crate) fn delete_cache_if_asked(options: &Options) -> Result<(), LaunchError> {
    if options.delete_fork_cache { Ok(options.fork.delete_cache()?) } else { Ok(()) }
}

/// Connects to the upstream that the options ask for, if they ask for one.
pub(crate) fn connect(options: &Options) -> Result<Option<Arc<dyn Upstream>>, LaunchError> {
    Ok(if is_wanted(options) { Some(Fork::connect(&options.fork_options())?) } else { None })
}

/// Connects to the upstream of a stored fork.
#[cfg(feature = "database")]
pub(crate) fn reconnect(
    options: &Options,
    point: devnode_chain::ForkPoint,
) -> Result<Arc<dyn Upstream>, Box<dyn std::error::Error + Send + Sync>> {
    use devnode_fork::ForkBlock;

    if options
        .fork
        .stated_block()
        .is_some_and(|stated| matches!(stated, ForkBlock::Number(number) if number != point.number))
    {
        return Err("the options name another block".into());
    }
    let mut pinned = options.fork_options();
    pinned.block = Some(ForkBlock::Number(point.number));
    pinned.chain_id = Some(point.chain_id);
    let fork = Fork::connect(&pinned)?;
    if fork.point() == point { Ok(fork) } else { Err("upstream has another block there".into()) }
}
