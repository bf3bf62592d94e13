use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use alloy_primitives::B256;
use devnode_chain::{Chain, ChainError, ChainWriter, Mining, Upstream};
use devnode_contracts::{Names, Project};
use devnode_wallet::Wallet;
use parking_lot::{Mutex, RwLock};

use crate::activity::Log;
use crate::branches::Branches;
use crate::error::Result;
use crate::runs::Runs;
use crate::watch::Watchers;
use crate::{Activity, Dialect, Observer};

/// A chain with its wallet and its filters: the main one, or a branch. All its sessions share it.
pub struct Node {
    pub chain: Arc<Chain>,
    pub(crate) wallet: RwLock<Wallet>,
    pub setup: Arc<Setup>,
    pub(crate) watchers: Arc<Watchers>,
    pub(crate) log: Arc<Log>,
    pub(crate) branches: Branches,
    pub(crate) runs: Arc<Runs>,
    keep_wallet: Option<KeepWallet>,
    /// Changes at each reset, which tells clients to forget their snapshots.
    pub(crate) instance_id: Mutex<B256>,
    /// The mode that `miner_stop` ended.
    pub(crate) paused: Mutex<Option<Mining>>,
}

/// Makes the chain that a reset starts, as a fork or not.
pub type Restart = Box<dyn Fn(Option<Arc<dyn Upstream>>, Duration) -> Result<ChainWriter, String> + Send + Sync>;
/// Stores the text of a wallet that has changed.
pub type KeepWallet = Box<dyn Fn(String) -> Result<(), String> + Send + Sync>;

/// What is fixed when a node starts.
pub struct Setup {
    pub dialect: Dialect,
    /// In place of the chain id.
    pub network_id: Option<u64>,
    pub limits: Limits,
    pub allows_cheats: bool,
    /// Whether a request may name a URL for the node to fetch from, even if it listens beyond loopback.
    pub allows_fork_urls: bool,
    pub project: Arc<Project>,
    pub names: Names,
    #[cfg(feature = "fork")]
    pub fork: devnode_fork::ForkOptions,
    pub restart: Restart,
}

#[derive(Clone, Debug)]
pub struct Limits {
    pub batch_length: usize,
    pub json_depth: usize,
    pub reply_size: usize,
    pub filters: usize,
    pub subscriptions: usize,
    pub branches: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            batch_length: 100_000,
            json_depth: 100,
            reply_size: 1 << 30,
            filters: 50_000,
            subscriptions: 50_000,
            branches: 1024,
        }
    }
}

impl Node {
    /// The observer hears nothing unless `logging`, until a cheat says otherwise.
    pub fn new(
        chain: Arc<Chain>,
        wallet: Wallet,
        setup: Setup,
        keep_wallet: Option<KeepWallet>,
        observer: Option<Observer>,
        logging: bool,
    ) -> Arc<Self> {
        let log = Arc::new(Log { observer, enabled: AtomicBool::new(logging) });
        Arc::new_cyclic(|main| Self {
            keep_wallet,
            ..Self::on(chain, wallet, Arc::new(setup), log, Branches::of_main(main.clone()))
        })
    }

    pub(crate) fn on(chain: Arc<Chain>, wallet: Wallet, setup: Arc<Setup>, log: Arc<Log>, branches: Branches) -> Self {
        let watchers = Arc::new(Watchers::new(setup.dialect.format, &setup.limits));
        chain.listen(watchers.clone());
        chain.listen(log.clone());
        let runs = Arc::<Runs>::default();
        chain.listen(runs.clone());
        let (wallet, instance_id, paused) = (RwLock::new(wallet), Mutex::new(B256::random()), Mutex::default());
        Self { chain, wallet, setup, watchers, log, branches, runs, keep_wallet: None, instance_id, paused }
    }

    pub fn tell(&self, activity: &Activity<'_>) {
        self.log.tell(activity);
    }

    /// A change that a database keeps. If it cannot, the wallet stays as it was.
    pub(crate) fn change_wallet<T>(&self, change: impl FnOnce(&mut Wallet) -> T) -> Result<T> {
        let mut wallet = self.wallet.write();
        let Some(keep) = &self.keep_wallet else { return Ok(change(&mut wallet)) };
        let mut changed = wallet.clone();
        let answer = change(&mut changed);
        keep(changed.store()).map_err(ChainError::Unsaved)?;
        *wallet = changed;
        Ok(answer)
    }
}

impl std::ops::Deref for Node {
    type Target = Setup;

    fn deref(&self) -> &Setup {
        &self.setup
    }
}
