//! In a build without the database, a chain is new and lives in memory alone.

use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{Chain, ChainWriter};

use crate::first_draft::Reporter;
use crate::launch::Keepers;
use crate::{Accounts, Options};

pub(crate) struct Store;

impl Store {
    pub(crate) fn open(_: &Options, _: Duration) -> Result<Self, String> {
        Ok(Self)
    }

    pub(crate) fn note(&self, _: &str) -> Option<String> {
        None
    }

    pub(crate) fn draft(
        &self,
        _: &Options,
        _: &Accounts,
        _: Duration,
        _: Reporter<'_>,
    ) -> Result<Option<ChainWriter>, String> {
        Ok(None)
    }

    pub(crate) fn begin(
        &mut self,
        _: &ChainWriter,
        _: impl IntoIterator<Item = (&'static str, String)>,
    ) -> Result<Option<Keepers>, String> {
        Ok(None)
    }

    pub(crate) fn start_dumping(&mut self, _: &Options, _: &Arc<Chain>) -> Result<(), String> {
        Ok(())
    }

    pub(crate) fn finish(&mut self) -> Result<(), String> {
        Ok(())
    }
}
