use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use alloy_primitives::B256;
use devnode_chain::{Chain, Mining};
use devnode_wallet::Wallet;
use parking_lot::{Mutex, RwLock};

use crate::activity::Log;
use crate::watch::Watchers;
use crate::{Activity, Dialect, Observer};

/// What all sessions share.
pub struct Node {
    pub chain: Arc<Chain>,
    pub wallet: RwLock<Wallet>,
    pub dialect: Dialect,
    pub(crate) network_id: Option<u64>,
    pub(crate) trace_size: usize,
    pub(crate) watchers: Arc<Watchers>,
    pub(crate) log: Arc<Log>,
    /// Changes at each reset, which tells clients to forget their snapshots.
    pub(crate) instance_id: Mutex<B256>,
    /// The mode that `miner_stop` ended.
    pub(crate) paused: Mutex<Option<Mining>>,
}

pub struct NodeParts {
    pub chain: Arc<Chain>,
    pub wallet: Wallet,
    pub dialect: Dialect,
    /// In place of the chain id.
    pub network_id: Option<u64>,
    /// The most bytes in the reply to a trace.
    pub trace_size: usize,
    pub observer: Option<Observer>,
    /// Whether the observer hears anything, until a cheat says otherwise.
    pub logging: bool,
}

impl Node {
    pub fn new(
        NodeParts { chain, wallet, dialect, network_id, trace_size, observer, logging }: NodeParts,
    ) -> Arc<Self> {
        let watchers = Arc::new(Watchers::new(dialect.shape));
        let log = Arc::new(Log { observer, enabled: AtomicBool::new(logging) });
        chain.listen(watchers.clone());
        chain.listen(log.clone());
        let (wallet, instance_id, paused) = (RwLock::new(wallet), Mutex::new(B256::random()), Mutex::default());
        Arc::new(Self { chain, wallet, dialect, network_id, trace_size, watchers, log, instance_id, paused })
    }

    pub fn tell(&self, activity: &Activity<'_>) {
        self.log.tell(activity);
    }
}
