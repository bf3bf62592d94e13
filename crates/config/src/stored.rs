//! Going on from a database or a dump, unless the options contradict it.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use devnode_chain::{Draft, ForkPoint, Upstream};
use devnode_fork::{Fork, ForkOptions};
use devnode_store::{Database, Dump};

use crate::first_draft::Reporter;
use crate::{Accounts, Options, genesis};

impl Options {
    pub(crate) fn reopen(&self, database: &Database, now: Duration) -> Result<Option<Draft>, String> {
        database.read(self.repair, &|point| self.reconnect(point), |restorer| {
            restorer.finish(self.settings(), self.mining(), now)
        })
    }

    pub(crate) fn read_dump(&self) -> Result<Option<(&Path, Dump)>, String> {
        let Some(path) = &self.load_state else { return Ok(None) };
        let bytes = std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Ok(Some((path, Dump::parse(bytes).map_err(|cause| format!("{} {cause}", path.display()))?)))
    }

    pub(crate) fn start_from(
        &self,
        (path, dump): &(&Path, Dump),
        accounts: &Accounts,
        now: Duration,
        report: Reporter<'_>,
    ) -> Result<Draft, String> {
        let refusal = |cause| format!("{} {cause}", path.display());
        if let Some(own) =
            dump.restore(&|point| self.reconnect(point), self.settings(), self.mining(), now).map_err(refusal)?
        {
            return self.resume(own, accounts, report);
        }
        let fork = self.is_fork().then(|| Fork::connect(&self.fork_options())).transpose()?;
        let mut draft = self.first_draft(fork, accounts, now, report)?;
        dump.load_into(&mut draft).map_err(refusal)?;
        devnode_state::take_failure().map_or(Ok(draft), Err)
    }

    pub(crate) fn resume(&self, mut draft: Draft, accounts: &Accounts, report: Reporter<'_>) -> Result<Draft, String> {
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
        let Some(point @ ForkPoint { chain_id, number, .. }) = point else {
            return if self.is_fork() { Err("is not a fork, but the options ask for one".into()) } else { Ok(None) };
        };
        let refusal = |cause: &str| format!("is a fork of chain {chain_id} at block {number}: {cause}");
        if self.fork.stated_block().is_some_and(|stated| stated != number) {
            return Err(refusal("the options name another block"));
        }
        let options = ForkOptions { block: Some(number), chain_id: Some(chain_id), ..self.fork_options() };
        let fork = Fork::connect(&options).map_err(|cause| refusal(&cause))?;
        if fork.point() == point { Ok(Some(fork)) } else { Err(refusal("upstream has another block there")) }
    }
}
