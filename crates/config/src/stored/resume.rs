//! Going on from a database or a dump, unless the options contradict it.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{ChainWriter, ForkPoint, Upstream};
use devnode_store::{Database, Dump};

use crate::first_draft::Reporter;
use crate::{Accounts, Options, genesis};

impl Options {
    pub(super) fn reopen(&self, database: &Database, now: Duration) -> Result<Option<ChainWriter>, String> {
        database.read(self.storage.repair, &|point| self.reconnect(point), |restorer| {
            restorer.finish(self.settings(), self.mining(), now)
        })
    }

    pub(super) fn start_from(
        &self,
        path: &Path,
        accounts: &Accounts,
        now: Duration,
        report: Reporter<'_>,
    ) -> Result<ChainWriter, String> {
        let refusal = |cause| format!("{} {cause}", path.display());
        let bytes = std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let dump = Dump::parse(bytes).map_err(refusal)?;
        if let Some(own) =
            dump.restore(&|point| self.reconnect(point), self.settings(), self.mining(), now).map_err(refusal)?
        {
            return self.resume(own, accounts, report);
        }
        let mut draft = self.first_draft(self.connect(None)?, accounts, now, report)?;
        dump.load_into(&mut draft).map_err(refusal)?;
        devnode_state::take_failure().map_or(Ok(draft), Err)
    }

    pub(super) fn resume(
        &self,
        mut draft: ChainWriter,
        accounts: &Accounts,
        report: Reporter<'_>,
    ) -> Result<ChainWriter, String> {
        let contradiction = |flag: &str, given: &dyn std::fmt::Display, stored: &dyn std::fmt::Display| {
            Err(format!(
                "{flag} says {given}, but the stored chain has {stored}: leave the flag out, or store this chain elsewhere"
            ))
        };
        // A cheat may have changed the chain id since the flag first set it.
        let ids = [draft.spec().chain_id, draft.genesis().spec.chain_id];
        if let Some(id) = self.chain_id.filter(|id| !ids.contains(id)) {
            return contradiction("--chain.chainId", &id, &ids[0]);
        }
        if let Some(hardfork) = self.hardfork.filter(|&hardfork| hardfork != draft.hardfork()) {
            return contradiction("--chain.hardfork", &hardfork, &draft.hardfork());
        }
        if let Some(path) = &self.genesis {
            let hash = genesis::from_file(self, path)?.start(self.settings(), self.mining(), draft.now()).head().hash;
            if hash != draft.genesis().hash {
                return contradiction("--init", &format!("genesis is {hash}"), &draft.genesis().hash);
            }
        }
        self.apply(&mut draft, accounts, report).map(|()| draft)
    }

    /// An error goes on from the name of what is stored.
    fn reconnect(&self, point: Option<ForkPoint>) -> Result<Option<Arc<dyn Upstream>>, String> {
        match point {
            None if self.fork.is_asked_for() => Err("is not a fork, but the options ask for one".into()),
            point => self.connect(point),
        }
    }
}
