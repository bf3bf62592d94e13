use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::time::Duration;

use alloy_primitives::{Address, B256};
use devnode_chain::{Chain, ChainView, ChainWriter, Mining, Upstream};
use devnode_config::{Dialect, Options};
use devnode_contracts::{Names, Project};
use devnode_verifier::Verifier;
use parking_lot::Mutex;

use crate::activity::ActivityLog;
use crate::error::{NodeError, Result};
use crate::executions::FailureLinks;
use crate::filters::Filters;
use crate::gate::{WriteGate, WritePermit};
use crate::hooks::RunHooks;
use crate::keyring::Keyring;
use crate::measurements::Measurements;
use crate::recordings::Recordings;
use crate::signal::ChangeSignal;

/// A chain with its keyring, filters and hooks, shared by all of its clients. It is the main node or a branch of it.
pub struct Node {
    chain: Arc<Chain>,
    keyring: Keyring,
    config: Arc<NodeConfig>,
    log: Arc<ActivityLog>,
    filters: Arc<Filters>,
    hooks: Arc<RunHooks>,
    changes: Arc<ChangeSignal>,
    gate: WriteGate,
    is_stopped: AtomicBool,
    /// The node that this one is a branch of, or this node itself.
    pub(crate) main: Weak<Self>,
    /// The branches by name. The map is empty except on the main node.
    pub(crate) named_branches: Mutex<BTreeMap<String, Arc<Self>>>,
    pub(crate) instance_id: Mutex<B256>,
    /// The mining configuration before `miner_stop`, which `miner_start` restores.
    pub(crate) paused_mining: Mutex<Option<Mining>>,
}

/// What a node shares with its branches: the configuration that is fixed at its start, and what is known of its contracts.
pub struct NodeConfig {
    pub options: Options,
    /// The result of `net_version`, if it is not the chain id.
    pub network_id: Option<u64>,
    pub project: Arc<Project>,
    pub names: Names,
    pub chain_factory: Box<dyn ChainFactory>,
    pub measurements: Option<Arc<Measurements>>,
    pub failure_links: FailureLinks,
    pub recordings: Recordings,
    pub verifier: Verifier,
    #[cfg(feature = "fork")]
    pub remote_sources: Option<devnode_verifier::RemoteSources>,
    /// Is told of trouble that the node carries on through.
    pub warn: fn(&str),
}

/// Makes the chain that a reset starts from.
pub trait ChainFactory: Send + Sync {
    fn new_chain(
        &self,
        upstream: Option<Arc<dyn Upstream>>,
        now: Duration,
    ) -> Result<ChainWriter, Box<dyn std::error::Error + Send + Sync>>;
}

/// How far a client is trusted with keys, and with making the node fetch from a URL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrustLevel {
    /// The client is a program or a local page of this machine's user.
    User,
    /// The client is a page from a non-local origin, in the user's browser.
    Page,
    /// The node listens beyond loopback, so the client may be anybody.
    Remote,
}

impl Node {
    pub fn new(chain: Arc<Chain>, keyring: Keyring, config: NodeConfig, log: ActivityLog) -> Arc<Self> {
        Arc::new_cyclic(|main| Self::assemble(chain, keyring, Arc::new(config), Arc::new(log), main.clone()))
    }

    /// Returns an independent in-memory copy of the node. The copy has no snapshots, filters or hooks.
    pub fn branch(&self) -> Arc<Self> {
        let Self { chain, keyring, config, log, main, .. } = self;
        Arc::new(Self::assemble(chain.branch(), keyring.branch(), config.clone(), log.clone(), main.clone()))
    }

    fn assemble(
        chain: Arc<Chain>,
        keyring: Keyring,
        config: Arc<NodeConfig>,
        log: Arc<ActivityLog>,
        main: Weak<Self>,
    ) -> Self {
        let node = Self {
            filters: Arc::new(Filters::new(&config.options.limits, config.options.dialect.announces_reverts)),
            hooks: Arc::default(),
            changes: Arc::default(),
            gate: WriteGate::default(),
            is_stopped: AtomicBool::new(false),
            named_branches: Mutex::default(),
            instance_id: Mutex::new(B256::random()),
            paused_mining: Mutex::default(),
            chain,
            keyring,
            config,
            log,
            main,
        };
        node.chain.listen(node.filters.clone());
        node.chain.listen(node.log.clone());
        node.chain.listen(node.hooks.clone());
        node.chain.listen(node.changes.clone());
        node.config.measurements.iter().for_each(|measurements| node.chain.listen(measurements.clone()));
        node
    }

    /// Admits a request that writes, unless the node is stopping.
    pub fn admit_write(&self) -> Result<WritePermit<'_>> {
        Ok(self.gate.admit()?)
    }

    /// Refuses new writes, waits for those in progress, and returns the final view of the chain. The node still answers
    /// reads. Its named branches stop with it.
    pub fn stop(&self) -> Arc<ChainView> {
        self.gate.close();
        self.chain.mine_pending_sends();
        let view = self.chain.close();
        self.keyring.close();
        self.is_stopped.store(true, Ordering::Release);
        self.changes.notify();
        let branches = std::mem::take(&mut *self.named_branches.lock());
        for branch in branches.values() {
            branch.stop();
        }
        view
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Acquire)
    }

    /// The chain as it is now.
    pub fn view(&self) -> Arc<ChainView> {
        self.chain.view()
    }

    /// The wall clock's reading.
    pub fn now(&self) -> Duration {
        self.chain.now()
    }

    pub fn chain(&self) -> &Arc<Chain> {
        &self.chain
    }

    /// Unlocks an account of the keyring. With a duration of zero, it stays unlocked until the node stops.
    pub fn unlock(&self, address: Address, passphrase: &str, duration: Option<Duration>) -> Result<()> {
        self.keyring().unlock(address, passphrase, duration).map_err(|error| match error {
            NodeError::NoKeyToUnlock if address == self.view().template().coinbase => NodeError::NoKeyForCoinbase,
            error => error,
        })
    }

    pub fn keyring(&self) -> &Keyring {
        &self.keyring
    }

    pub fn config(&self) -> &Arc<NodeConfig> {
        &self.config
    }

    pub fn options(&self) -> &Options {
        &self.config.options
    }

    pub fn dialect(&self) -> &Dialect {
        &self.config.options.dialect
    }

    pub fn log(&self) -> &ActivityLog {
        &self.log
    }

    pub fn filters(&self) -> &Filters {
        &self.filters
    }

    pub fn hooks(&self) -> &RunHooks {
        &self.hooks
    }

    pub fn changes(&self) -> &ChangeSignal {
        &self.changes
    }

    /// Returns an id that changes with each reset, by which clients detect that their snapshots are gone.
    pub fn instance_id(&self) -> B256 {
        *self.instance_id.lock()
    }

    /// The accounts that `eth_accounts` lists.
    pub fn accounts(&self) -> Vec<Address> {
        self.keyring.accounts(self.dialect().lists_impersonated_accounts)
    }

    /// Returns the private key of an account that the node started with, as the banner shows it. The account must be
    /// unlocked, and the client must have [`TrustLevel::User`].
    pub fn private_key(&self, address: Address, trust: TrustLevel) -> Result<B256> {
        if trust != TrustLevel::User {
            return Err(NodeError::KeysNotShown);
        }
        let key = self.keyring.key(address, None)?;
        self.config.names.has(address).then(|| key.secret()).ok_or(NodeError::NotAnInitialAccount)
    }

    /// Applies `change` to the chain atomically: on an error nothing changes. On a fork, it may run more than once.
    pub(crate) fn write<T>(&self, change: impl Fn(&mut ChainWriter) -> Result<T>) -> Result<T> {
        self.chain.try_write(change)
    }
}
