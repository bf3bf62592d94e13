//! From options to a running node.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use devnode_chain::{Chain, ChainWriter, Journal, WallClock, system_clock};
use devnode_contracts::{Names, Project};
use devnode_rpc::{KeepWallet, Node, Observer, Restart, Setup};
use devnode_wallet::Wallet;

use crate::first_draft::Progress;
use crate::stored::Store;
use crate::{Accounts, Options, key_files};

pub(crate) const WALLET_NOTE: &str = "wallet";
/// What was made up at a database's first start, and must be the same at the next.
const MNEMONIC_NOTE: &str = "mnemonic";
const NETWORK_ID_NOTE: &str = "network id";

/// What the program around the node supplies.
#[derive(Default)]
pub struct Hooks<'a> {
    pub observer: Option<Observer>,
    pub clock: Option<WallClock>,
    /// Where to look for a project's builds, if no option names them.
    pub project_root: Option<&'a Path>,
    /// Hears of each build file that cannot be read.
    pub warn: Option<fn(&str)>,
    pub progress: Option<&'a dyn Fn(Progress)>,
    /// Hears of the accounts before a fork or an import is waited for.
    pub accounts: Option<AccountsHook<'a>>,
}

type AccountsHook<'a> = &'a dyn Fn(&Accounts, &Wallet);

/// The means to store what follows a node's start.
pub(crate) type Keepers = (Arc<dyn Journal>, KeepWallet);

pub struct Launched {
    pub node: Arc<Node>,
    pub accounts: Accounts,
    store: Store,
}

impl Launched {
    /// Writes the files of keys, and begins the dumps. That is for when nothing else can keep the node from running.
    pub fn start_files(&mut self, options: &Options) -> Result<(), String> {
        key_files::write(options, self)?;
        self.store.start_dumping(options, &self.node.chain)
    }

    /// Writes the last dump, and puts the database on the disk.
    pub fn finish(&mut self) -> Result<(), String> {
        self.store.finish()
    }
}

impl Options {
    /// Nothing that is stored changes unless all options are in order.
    pub fn launch(&self, hooks: Hooks<'_>) -> Result<Launched, String> {
        let clock = hooks.clock.unwrap_or_else(system_clock);
        let now = clock();
        self.fork.prepare()?;
        let mut store = Store::open(self, now)?;
        let note = |name| store.note(name);

        let accounts = Accounts::new(self, note(MNEMONIC_NOTE))?;
        let mut wallet = accounts.wallet(self)?;
        note(WALLET_NOTE).iter().try_for_each(|stored| wallet.restore(stored)).map_err(|error| error.to_string())?;
        hooks.accounts.into_iter().for_each(|on_event| on_event(&accounts, &wallet));
        let made_up_id = self
            .dialect
            .network_id_is_start_time
            .then(|| note(NETWORK_ID_NOTE).and_then(|id| id.parse().ok()).unwrap_or(now.as_millis() as u64));

        let plain = OnceLock::new();
        let draft = match store.draft(self, &accounts, now, hooks.progress)? {
            Some(stored) => stored,
            None => {
                let first = self.first_draft(self.connect(None)?, &accounts, now, hooks.progress)?;
                if first.upstream().is_some() { first } else { plain.get_or_init(|| first).clone() }
            }
        };
        let mnemonic =
            accounts.mnemonic.as_ref().filter(|_| accounts.is_made_up).map(|it| (MNEMONIC_NOTE, it.to_string()));
        let notes = mnemonic.into_iter().chain(made_up_id.map(|id| (NETWORK_ID_NOTE, id.to_string())));
        let (journal, keep_wallet) = store.begin(&draft, notes)?.unzip();

        let setup = Setup {
            dialect: self.dialect.clone(),
            network_id: self.network_id.or(made_up_id),
            limits: self.limits.clone(),
            allows_cheats: !self.no_cheats,
            allows_fork_urls: self.allow_fork_urls,
            project: Arc::new(Project::new(&self.artifacts, hooks.project_root, hooks.warn.unwrap_or(|_| {}))),
            names: Names::of_accounts(accounts.keys.iter().map(|(key, _)| key.address())),
            #[cfg(feature = "fork")]
            fork: self.fork_options(),
            restart: self.restart(accounts.clone(), plain),
        };
        let chain = Chain::new(draft, clock, journal);
        let node = Node::new(chain, wallet, setup, keep_wallet, hooks.observer, !self.quiet || self.log_file.is_some());
        Ok(Launched { node, accounts, store })
    }

    /// The chain that is no fork is made once: it may take a long import.
    fn restart(&self, accounts: Accounts, plain: OnceLock<ChainWriter>) -> Restart {
        let options = self.clone();
        Box::new(move |fork, now| match (fork, plain.get()) {
            (None, Some(first)) => Ok(first.again(now)),
            (None, None) => {
                options.first_draft(None, &accounts, now, None).map(|first| plain.get_or_init(|| first).clone())
            }
            (fork, _) => options.first_draft(fork, &accounts, now, None),
        })
    }
}
