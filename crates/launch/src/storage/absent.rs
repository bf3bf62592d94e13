//! In a build without the database, every chain is new and lives in memory alone.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{Chain, ChainView, ChainWriter, Journal};
use devnode_config::Options;

use crate::error::LaunchError;
use crate::new_chain::{ChainRecipe, ProgressHook};

pub(crate) struct Storage;

impl Storage {
    pub(crate) fn open(_: &Options, _: Duration) -> Result<Self, LaunchError> {
        Ok(Self)
    }

    pub(crate) fn note(&self, _: &str) -> Option<String> {
        None
    }

    pub(crate) fn load(
        &mut self,
        _: &ChainRecipe,
        _: Duration,
        _: ProgressHook<'_>,
    ) -> Result<Option<ChainWriter>, LaunchError> {
        Ok(None)
    }

    pub(crate) fn begin(
        &mut self,
        _: &ChainView,
        _: Vec<(&str, String)>,
    ) -> Result<Option<Arc<dyn Journal>>, LaunchError> {
        Ok(None)
    }

    pub(crate) fn note_writer(&self, _: &'static str) -> Option<devnode_node::WalletStore> {
        None
    }

    pub(crate) fn start_dumps(&mut self, _: &Options, _: &Arc<Chain>, _: fn(&str)) -> Result<(), LaunchError> {
        Ok(())
    }

    pub(crate) fn finish(self, _: &ChainView) -> io::Result<()> {
        Ok(())
    }
}
