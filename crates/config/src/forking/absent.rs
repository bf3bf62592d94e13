//! In a build without the fork's client, no option can ask for a fork.

use std::sync::Arc;

use devnode_chain::{ForkPoint, Upstream};

use crate::Options;

#[derive(Clone, Default)]
pub(crate) struct Forking;

impl Forking {
    pub(crate) fn prepare(&self) -> Result<(), String> {
        Ok(())
    }

    #[cfg(feature = "database")]
    pub(crate) fn is_asked_for(&self) -> bool {
        false
    }
}

impl Options {
    pub(crate) fn connect(&self, stored: Option<ForkPoint>) -> Result<Option<Arc<dyn Upstream>>, String> {
        stored.map_or(Ok(None), |_| Err("is a fork: turn on devnode's cargo feature \"fork\"".into()))
    }
}
