//! A node's database and dumps, from its start to its stop. A build without them has `absent.rs` in this module's place.

mod resume;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{Chain, ChainView, ChainWriter, Journal};
use devnode_config::{Options, StorageOptions};
use devnode_store::{Database, DatabaseError, Dumper, Durability};

use crate::error::LaunchError;
use crate::new_chain::{ChainRecipe, ProgressHook};
use crate::upstream;

pub(crate) struct Storage {
    database: Option<Arc<Database>>,
    /// The chain that the database held, from when it is read until the node starts.
    stored: Option<ChainWriter>,
    dumper: Option<Dumper>,
}

impl Storage {
    /// Locks the database, and reads its notes. No file changes before [`Self::begin`].
    ///
    /// A fork's chain is left for [`Self::load`], because reading it needs upstream. The npm package's upstream may be a
    /// JavaScript provider, whose thread may be blocked until it has the accounts, which need the notes.
    pub(crate) fn open(options: &Options, now: Duration) -> Result<Self, LaunchError> {
        let mut storage = Self { database: None, stored: None, dumper: None };
        let Some(folder) = &options.storage.database else { return Ok(storage) };
        let durability = if options.storage.sync { Durability::Power } else { Durability::Process };
        let database = storage.database.insert(Arc::new(Database::open(folder, durability)?));
        if upstream::is_wanted(options) {
            database.read_notes()?;
        } else {
            storage.stored = resume::read_database(database, options, now)?;
        }
        Ok(storage)
    }

    pub(crate) fn note(&self, name: &str) -> Option<String> {
        self.database.as_ref()?.note(name)
    }

    /// Returns the chain to continue: the database's, or else a dump's, or else none.
    pub(crate) fn load(
        &mut self,
        recipe: &ChainRecipe,
        now: Duration,
        progress: ProgressHook<'_>,
    ) -> Result<Option<ChainWriter>, LaunchError> {
        let options = &recipe.options;
        if let Some(database) = self.database.as_ref().filter(|_| upstream::is_wanted(options)) {
            self.stored = resume::read_database(database, options, now)?;
        }
        match (&self.stored, &options.storage.load_state) {
            (Some(stored), _) => resume::continue_chain(stored.clone(), recipe, progress).map(Some),
            (None, Some(path)) => resume::read_dump(path, recipe, now, progress).map(Some),
            (None, None) => Ok(None),
        }
    }

    /// Stores the chain that the node starts with, and returns the journal for what follows.
    pub(crate) fn begin(
        &mut self,
        view: &ChainView,
        notes: Vec<(&str, String)>,
    ) -> Result<Option<Arc<dyn Journal>>, LaunchError> {
        let Some(database) = &self.database else { return Ok(None) };
        database.begin(self.stored.take().as_deref(), view).map_err(DatabaseError::from)?;
        for (name, text) in notes {
            database.set_note(name, text).map_err(DatabaseError::from)?;
        }
        Ok(Some(database.clone()))
    }

    /// Returns a function that replaces a note of the database.
    pub(crate) fn note_writer(&self, name: &'static str) -> Option<devnode_node::WalletStore> {
        let database = self.database.clone()?;
        Some(Box::new(move |text| database.set_note(name, text)))
    }

    pub(crate) fn start_dumps(
        &mut self,
        options: &Options,
        chain: &Arc<Chain>,
        warn: fn(&str),
    ) -> Result<(), LaunchError> {
        let StorageOptions { dump_state: Some(path), dump_interval, .. } = &options.storage else { return Ok(()) };
        let dumper = Dumper::start(path.clone(), *dump_interval, chain.clone(), warn);
        self.dumper = Some(dumper.map_err(|error| LaunchError::file(path, error))?);
        Ok(())
    }

    /// Writes the last dump, puts the database on the disk, and unlocks it. One's failure does not skip the other.
    pub(crate) fn finish(self, view: &ChainView) -> io::Result<()> {
        let synced = self.database.map_or(Ok(()), |database| database.sync());
        self.dumper.map_or(Ok(()), |dumper| dumper.finish(view)).and(synced)
    }
}
