//! Continuing the chain of a database or a dump, unless the options contradict it.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{ChainWriter, ForkPoint, Upstream};
use devnode_config::Options;
use devnode_evm::{ChainSpec, Protocol};
use devnode_store::{Database, Dump, ForkMismatch};

use crate::error::LaunchError;
use crate::new_chain::{ChainRecipe, ProgressHook, mining, settings, start_time};
use crate::{genesis, upstream};

pub(super) fn read_database(
    database: &Database,
    options: &Options,
    now: Duration,
) -> Result<Option<ChainWriter>, LaunchError> {
    let connect = |point| reconnect(options, point);
    Ok(database
        .read(options.storage.repair, &connect, |restorer| restorer.finish(settings(options), mining(options), now))?)
}

pub(super) fn read_dump(
    path: &Path,
    recipe: &ChainRecipe,
    now: Duration,
    progress: ProgressHook<'_>,
) -> Result<ChainWriter, LaunchError> {
    let options = &recipe.options;
    let refused = |cause| LaunchError::Dump { path: path.into(), cause: Box::new(cause) };
    let bytes = std::fs::read(path).map_err(|error| LaunchError::cannot_read(path, error))?;
    let dump = Dump::parse(bytes).map_err(refused)?;
    let connect = |point| reconnect(options, point);
    if let Some(chain) = dump.restore(&connect, settings(options), mining(options), now).map_err(refused)? {
        return continue_chain(chain, recipe, progress);
    }
    // A dump of Anvil's has no spec or genesis of its own, and is loaded into the chain that the options describe.
    let mut chain = recipe.make(upstream::connect(options)?, now, progress)?;
    dump.load_into(&mut chain).map_err(refused)?;
    Ok(chain)
}

pub(super) fn continue_chain(
    mut chain: ChainWriter,
    recipe: &ChainRecipe,
    progress: ProgressHook<'_>,
) -> Result<ChainWriter, LaunchError> {
    let options = &recipe.options;
    let contradiction = |flag: &str, given: &dyn Display, stored: &dyn Display| {
        Err(LaunchError::Conflict(format!(
            "{flag} says {given}, but the stored chain has {stored}: leave the flag out, or store this chain elsewhere"
        )))
    };
    let stored_genesis = chain.blocks().genesis();
    // A cheat may have changed the chain id since the flag first set it.
    let ids = [chain.spec().chain_id, stored_genesis.spec.chain_id];
    if let Some(id) = options.chain_id.filter(|id| !ids.contains(id)) {
        return contradiction("--chain.chainId", &id, &ids[0]);
    }
    let protocol = chain.spec().schedule.protocol;
    if let Some(kind) = options.kind.filter(|&kind| kind != protocol.kind()) {
        return contradiction("--chain.kind", &kind, &protocol.kind());
    }
    if let Some(given) = options.op_hardfork.map(Protocol::Optimism).filter(|&given| given != protocol) {
        return contradiction("--chain.hardfork", &given, &protocol);
    }
    if let Some(hardfork) = options.hardfork.filter(|&hardfork| hardfork != chain.hardfork()) {
        return contradiction("--chain.hardfork", &hardfork, &chain.hardfork());
    }
    if let Some(path) = &options.genesis {
        let hash_under = |options: &Options| {
            let genesis = genesis::from_file(options, path, Some(stored_genesis.header.timestamp), chain.now())?;
            Ok::<_, LaunchError>(genesis.start(settings(options), mining(options), chain.now()).head().hash)
        };
        // A chain whose genesis is exactly the file's fits in every dialect.
        let mut exact = options.clone();
        exact.dialect.genesis_file_is_partial = false;
        let hash = hash_under(options)?;
        if hash != stored_genesis.hash && hash_under(&exact)? != stored_genesis.hash {
            return contradiction("--init", &format!("genesis is {hash}"), &stored_genesis.hash);
        }
    }
    if chain.upstream().is_none() {
        _ = recipe.stored_spec.set(ChainSpec::clone(&stored_genesis.spec));
    }
    // A chain that is restarted with the flags that began it goes on from its own time and base fee.
    let first_base_fee = stored_genesis.header.base_fee_per_gas;
    if let Some(fee) =
        options.base_fee.filter(|&fee| Some(fee) != first_base_fee && (fee == 0 || chain.upstream().is_none()))
    {
        chain.template_mut().base_fee = Some(fee);
    }
    if let Some(time) = start_time(options).filter(|&time| time > chain.next_header(chain.now()).timestamp) {
        chain.set_time(time).map_err(|error| LaunchError::Conflict(format!("invalid --chain.time: {error}")))?;
    }
    recipe.apply(&mut chain, progress)?;
    Ok(chain)
}

/// `point` is where the stored chain was forked, if it is a fork.
fn reconnect(options: &Options, point: Option<ForkPoint>) -> Result<Option<Arc<dyn Upstream>>, ForkMismatch> {
    match point {
        None if upstream::is_wanted(options) => Err(ForkMismatch::NotAFork),
        None => Ok(None),
        Some(point @ ForkPoint { chain_id, number, .. }) => upstream::reconnect(options, point)
            .map(Some)
            .map_err(|cause| ForkMismatch::Unavailable { chain_id, number, cause }),
    }
}
