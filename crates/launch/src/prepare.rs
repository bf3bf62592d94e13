//! From options to a node that is ready to start.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{Chain, WallClock, system_clock};
use devnode_config::Options;
use devnode_contracts::{Names, Project};
use devnode_node::{ActivityLog, FailureLinks, Keyring, Measurements, Node, NodeConfig, Observer, Recordings};
use devnode_reporter::{Print, Reporter};
use devnode_rpc::WorkerPool;
use devnode_verifier::Verifier;
use devnode_wallet::Wallet;

use crate::accounts::Accounts;
use crate::error::LaunchError;
use crate::new_chain::{ChainRecipe, ProgressHook, overruled};
use crate::reports::Reports;
use crate::running::Running;
use crate::storage::Storage;
use crate::{key_files, upstream};

/// The names of what a database keeps beside the chain.
const WALLET_NOTE: &str = "wallet";
/// These two are made up at a database's first start, and must be the same at the next.
const MNEMONIC_NOTE: &str = "mnemonic";
const NETWORK_ID_NOTE: &str = "network id";

/// What the program around the node supplies.
#[derive(Default)]
pub struct Environment<'a> {
    pub log: LogTarget,
    pub clock: Option<WallClock>,
    /// The threads for requests. By default the node has a pool of its own.
    pub workers: Option<WorkerPool>,
    /// Where to look for a project's builds, if no option names them.
    pub project_root: Option<&'a Path>,
    /// Builds that other nodes read too, in place of those that the options name.
    pub project: Option<Arc<Project>>,
    /// Is told of trouble that the node carries on through. By default that goes to `tracing`.
    pub warn: Option<fn(&str)>,
    pub on_import: ProgressHook<'a>,
    /// Is told the accounts before the start waits for a fork or an import.
    pub on_accounts: Option<AccountsHook<'a>>,
}

type AccountsHook<'a> = &'a dyn Fn(&Accounts, &Wallet);

#[derive(Default)]
pub enum LogTarget {
    #[default]
    None,
    /// A thread of the node's formats the log, and hands the text to this function from [`Running::begin_log`] on.
    Print(Print),
    /// The program formats the log itself.
    Observer(Observer),
}

/// A node that has its chain, and takes no requests yet. Dropping it writes no dump.
pub struct Prepared {
    node: Arc<Node>,
    accounts: Accounts,
    storage: Storage,
    reporter: Option<Reporter>,
    reports: Reports,
    workers: WorkerPool,
    warn: fn(&str),
}

/// Loads or makes the chain. Nothing that is stored changes unless all options are in order.
pub fn prepare(options: Options, environment: Environment<'_>) -> Result<Prepared, LaunchError> {
    let clock = environment.clock.unwrap_or_else(system_clock);
    let now = clock();
    let warn = environment.warn.unwrap_or(|warning| tracing::warn!("{warning}"));
    let (reporter, observer) = start_log(&options, environment.log)?;
    let reports = Reports::new(&options.reports)?;
    if let Some(path) = options.sources.compilers.iter().find(|path| !path.exists()) {
        return Err(LaunchError::file(path, format!("--solc names {}, which does not exist", path.display())));
    }
    upstream::delete_cache_if_asked(&options)?;
    let mut storage = Storage::open(&options, now)?;

    let accounts = Accounts::new(&options, storage.note(MNEMONIC_NOTE))?;
    let mut wallet = accounts.wallet(&options)?;
    if let Some(stored) = storage.note(WALLET_NOTE) {
        wallet.restore(&stored)?;
    }
    if let Some(on_accounts) = environment.on_accounts {
        on_accounts(&accounts, &wallet);
    }

    let recipe = ChainRecipe::new(options.clone(), accounts.clone());
    let chain = match storage.load(&recipe, now, environment.on_import)? {
        Some(stored) => stored,
        None => recipe.make(upstream::connect(&options)?, now, environment.on_import)?,
    };

    overruled(&options, &chain).for_each(warn);

    let mut notes = Vec::new();
    if let Some(mnemonic) = accounts.mnemonic.as_ref().filter(|_| accounts.is_made_up) {
        notes.push((MNEMONIC_NOTE, mnemonic.to_string()));
    }
    let stored_id = storage.note(NETWORK_ID_NOTE).and_then(|id| id.parse().ok());
    let made_up_id = options.dialect.network_id_is_start_time.then(|| stored_id.unwrap_or(now.as_millis() as u64));
    notes.extend(made_up_id.map(|id| (NETWORK_ID_NOTE, id.to_string())));
    let journal = storage.begin(&chain, notes)?;
    tracing::debug!(head = chain.head().number(), took = ?clock().saturating_sub(now), "the chain is ready");

    let log = ActivityLog::new(observer, !options.quiet || options.log_file.is_some());
    let keyring = Keyring::new(wallet, storage.note_writer(WALLET_NOTE), clock.clone());
    let project = environment
        .project
        .unwrap_or_else(|| Arc::new(Project::new(&options.artifacts, environment.project_root, warn)));
    let measurements = Measurements::start(&options.reports, project.clone());
    let config = NodeConfig {
        measurements: measurements
            .map_err(|error| LaunchError::Conflict(format!("cannot start measuring: {error}")))?,
        failure_links: FailureLinks::default(),
        recordings: Recordings::default(),
        verifier: Verifier::new(&options.sources.compilers),
        #[cfg(feature = "fork")]
        remote_sources: devnode_verifier::RemoteSources::new(&options.sources, &options.fork),
        warn,
        network_id: options.network_id.or(made_up_id),
        project,
        names: Names::of_accounts(accounts.keys.iter().map(|(key, _)| key.address())),
        chain_factory: Box::new(recipe),
        options,
    };
    let node = Node::new(Chain::new(chain, clock, journal), keyring, config, log);
    let workers = environment.workers.unwrap_or_else(|| WorkerPool::new(Duration::ZERO));
    Ok(Prepared { node, accounts, storage, reporter, reports, workers, warn })
}

fn start_log(options: &Options, target: LogTarget) -> Result<(Option<Reporter>, Option<Observer>), LaunchError> {
    Ok(match target {
        LogTarget::None => (None, None),
        LogTarget::Observer(observer) => (None, Some(observer)),
        LogTarget::Print(print) => {
            let path = options.log_file.as_deref().unwrap_or(Path::new(""));
            let reporter = Reporter::start(options, print).map_err(|error| LaunchError::file(path, error))?;
            let observer = reporter.observer();
            (Some(reporter), Some(observer))
        }
    })
}

impl Prepared {
    pub fn node(&self) -> &Arc<Node> {
        &self.node
    }

    /// Writes the files of keys, and takes on the duty to write the dump.
    pub fn start(mut self) -> Result<Running, LaunchError> {
        key_files::write(&self.node, &self.accounts)?;
        self.storage.start_dumps(self.node.options(), self.node.chain(), self.warn)?;
        Ok(Running::new(self.node, self.accounts, self.workers, self.storage, self.reporter, self.reports))
    }

    /// Like [`Self::start`], with a server. The port is bound first, so that a second node started by mistake does not
    /// overwrite the files of the first.
    #[cfg(feature = "server")]
    pub fn start_serving(self, default_port: u16) -> Result<(Running, Arc<devnode_server::Server>), LaunchError> {
        let mut options = self.node.options().server.clone();
        options.port.get_or_insert(default_port);
        let listeners = devnode_server::Listeners::bind(&options)?;
        let running = self.start()?;
        let server = running.serve_on(listeners, running.node().clone())?;
        Ok((running, server))
    }
}
