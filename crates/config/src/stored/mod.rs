//! A node's database and dumps, from its start to its end. A build without them has `absent.rs` in this module's place.

mod resume;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{Chain, ChainWriter};
use devnode_store::{Database, Dumper, Durability};

use crate::first_draft::Reporter;
use crate::launch::{Keepers, WALLET_NOTE};
use crate::{Accounts, Options};

#[derive(Clone, Default)]
pub(crate) struct Storing {
    pub(crate) database: Option<PathBuf>,
    pub(crate) sync: bool,
    pub(crate) repair: bool,
    pub(crate) load_state: Option<PathBuf>,
    pub(crate) dump_state: Option<PathBuf>,
    pub(crate) dump_interval: Option<Duration>,
}

pub(crate) struct Store {
    database: Option<Arc<Database>>,
    /// What the database held, until the node starts.
    found: Option<ChainWriter>,
    dumper: Option<Dumper>,
}

impl Store {
    /// No file changes before [`Self::begin`].
    pub(crate) fn open(options: &Options, now: Duration) -> Result<Self, String> {
        let Storing { database, sync, .. } = &options.storage;
        let durability = if *sync { Durability::Power } else { Durability::Process };
        let database =
            database.as_deref().map(|folder| Database::open(folder, durability).map(Arc::new)).transpose()?;
        let found = database.as_deref().map(|database| options.reopen(database, now)).transpose()?.flatten();
        Ok(Self { database, found, dumper: None })
    }

    pub(crate) fn note(&self, name: &str) -> Option<String> {
        self.database.as_ref()?.note(name)
    }

    /// The chain to go on from: the database's, or else a dump's.
    pub(crate) fn draft(
        &self,
        options: &Options,
        accounts: &Accounts,
        now: Duration,
        report: Reporter<'_>,
    ) -> Result<Option<ChainWriter>, String> {
        match (&self.found, &options.storage.load_state) {
            (Some(found), _) => options.resume(found.clone(), accounts, report).map(Some),
            (None, dump) => dump.as_ref().map(|path| options.start_from(path, accounts, now, report)).transpose(),
        }
    }

    /// Stores the chain that the node starts with.
    pub(crate) fn begin(
        &mut self,
        draft: &ChainWriter,
        notes: impl IntoIterator<Item = (&'static str, String)>,
    ) -> Result<Option<Keepers>, String> {
        let Some(database) = self.database.clone() else { return Ok(None) };
        database.begin(self.found.take().as_deref(), draft)?;
        notes.into_iter().try_for_each(|(name, text)| database.set_note(name, text))?;
        Ok(Some((database.clone(), Box::new(move |wallet| database.set_note(WALLET_NOTE, wallet)))))
    }

    pub(crate) fn start_dumping(&mut self, options: &Options, chain: &Arc<Chain>) -> Result<(), String> {
        let Storing { dump_state, dump_interval, .. } = &options.storage;
        self.dumper = dump_state.clone().map(|path| Dumper::start(path, *dump_interval, chain.clone())).transpose()?;
        Ok(())
    }

    pub(crate) fn finish(&mut self) -> Result<(), String> {
        self.dumper
            .take()
            .map_or(Ok(()), Dumper::finish)
            .and(self.database.iter().try_for_each(|database| database.sync()))
    }
}
