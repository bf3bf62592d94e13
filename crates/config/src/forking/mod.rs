//! Reaching the chain to fork. A build without the fork's client has `absent.rs` in this module's place.

use std::sync::Arc;

use devnode_chain::{ForkPoint, Upstream};
use devnode_fork::{Fork, ForkOptions, Relay};

use crate::Options;

#[derive(Clone, Default)]
pub(crate) struct Forking {
    pub(crate) upstream: ForkOptions,
    pub(crate) deletes_cache: bool,
}

impl Forking {
    pub(crate) fn prepare(&self) -> Result<(), String> {
        if self.deletes_cache { self.upstream.delete_cache() } else { Ok(()) }
    }

    pub(crate) fn is_asked_for(&self) -> bool {
        self.upstream.url.is_some() || self.upstream.offline
    }
}

impl Options {
    /// Forks the chain behind `relay`.
    pub fn fork_through(&mut self, relay: Relay) {
        let upstream = &mut self.fork.upstream;
        (upstream.url, upstream.credentials.relay) = (Some("http://provider".into()), Some(relay));
    }

    pub(crate) fn fork_options(&self) -> ForkOptions {
        ForkOptions { confirmations: self.dialect.fork_confirmations, ..self.fork.upstream.clone() }
    }

    /// To the fork that the options ask for, or to that of a stored chain. An error then goes on from its name.
    pub(crate) fn connect(&self, stored: Option<ForkPoint>) -> Result<Option<Arc<dyn Upstream>>, String> {
        let Some(point @ ForkPoint { chain_id, number, .. }) = stored else {
            return self.fork.is_asked_for().then(|| Ok(Fork::connect(&self.fork_options())? as _)).transpose();
        };
        let refusal = |cause: &str| format!("is a fork of chain {chain_id} at block {number}: {cause}");
        if self.fork.upstream.stated_block().is_some_and(|stated| stated != number) {
            return Err(refusal("the options name another block"));
        }
        let options = ForkOptions { block: Some(number), chain_id: Some(chain_id), ..self.fork_options() };
        let fork = Fork::connect(&options).map_err(|cause| refusal(&cause))?;
        if fork.point() == point { Ok(Some(fork)) } else { Err(refusal("upstream has another block there")) }
    }
}
