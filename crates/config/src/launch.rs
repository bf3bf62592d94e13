//! From options to a running node.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use devnode_chain::{Chain, Draft, Journal, WallClock, system_clock};
use devnode_contracts::{Names, Project};
use devnode_fork::Fork;
use devnode_rpc::{Node, Observer, Restart, Setup, WALLET_NOTE};
use devnode_store::{Database, Durability};

use crate::first_draft::Progress;
use crate::{Accounts, Options};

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
}

pub struct Launched {
    pub node: Arc<Node>,
    pub accounts: Accounts,
}

impl Options {
    /// Nothing that is stored changes unless all options are in order.
    pub fn launch(&self, hooks: Hooks<'_>) -> Result<Launched, String> {
        let clock = hooks.clock.unwrap_or_else(system_clock);
        let (now, durability) = (clock(), if self.sync { Durability::Power } else { Durability::Process });
        if self.delete_fork_cache {
            self.fork.delete_cache()?;
        }
        let database =
            self.database.as_deref().map(|folder| Database::open(folder, durability).map(Arc::new)).transpose()?;
        let stored = database.as_deref().map(|database| self.reopen(database, now)).transpose()?.flatten();
        let note = |name| database.as_ref().and_then(|database| database.note(name));

        let accounts = Accounts::new(self, note(MNEMONIC_NOTE))?;
        let mut wallet = accounts.wallet(self)?;
        note(WALLET_NOTE).iter().try_for_each(|stored| wallet.restore(stored)).map_err(|error| error.to_string())?;
        let made_up_id = self
            .dialect
            .network_id_is_start_time
            .then(|| note(NETWORK_ID_NOTE).and_then(|id| id.parse().ok()).unwrap_or(now.as_millis() as u64));

        let plain = OnceLock::new();
        let draft = match (&stored, self.read_dump()?) {
            (Some(stored), _) => self.resume(stored.clone(), &accounts, hooks.progress)?,
            (None, Some(dump)) => self.start_from(&dump, &accounts, now, hooks.progress)?,
            (None, None) if self.is_fork() => {
                self.first_draft(Some(Fork::connect(&self.fork_options())?), &accounts, now, None)?
            }
            (None, None) => {
                let first = self.first_draft(None, &accounts, now, hooks.progress)?;
                plain.get_or_init(|| first).clone()
            }
        };

        if let Some(database) = &database {
            database.begin(stored.as_deref(), &draft)?;
            let mnemonic =
                accounts.mnemonic.as_ref().filter(|_| accounts.is_made_up).map(|it| (MNEMONIC_NOTE, it.to_string()));
            let mut notes = mnemonic.into_iter().chain(made_up_id.map(|id| (NETWORK_ID_NOTE, id.to_string())));
            notes.try_for_each(|(name, text)| database.set_note(name, text))?;
        }
        let setup = Setup {
            dialect: self.dialect.clone(),
            network_id: self.network_id.or(made_up_id),
            limits: self.limits.clone(),
            allows_cheats: !self.no_cheats,
            allows_fork_urls: self.allow_fork_urls || self.listens_on_loopback_only(),
            project: Arc::new(Project::new(&self.artifacts, hooks.project_root, hooks.warn.unwrap_or(|_| {}))),
            names: Names::of_accounts(accounts.keys.iter().map(|(key, _)| key.address())),
            fork: self.fork_options(),
            restart: self.restart(accounts.clone(), plain),
        };
        let chain = Chain::new(draft, clock, database.clone().map(|database| database as Arc<dyn Journal>));
        let node = Node::new(chain, wallet, setup, database, hooks.observer, !self.quiet || self.log_file.is_some());
        Ok(Launched { node, accounts })
    }

    /// The chain that is no fork is made once: it may take a long import.
    fn restart(&self, accounts: Accounts, plain: OnceLock<Draft>) -> Restart {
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
