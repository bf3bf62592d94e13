//! Replacing the whole chain, by a reset or from a dump, and writing it out.

use std::sync::Arc;

use alloy_primitives::B256;
use devnode_chain::{BlockId, Upstream, export_blocks};

#[cfg(feature = "fork")]
use crate::api::forks::ForkApi;
use crate::error::{NodeError, Result};
use crate::node::{Node, TrustLevel};

pub struct ResetApi<'a>(pub &'a Node);

/// The fork that a reset starts. An omitted field keeps its current value, so the default restarts the same chain.
#[derive(Default)]
pub struct ForkTarget {
    pub url: Option<String>,
    pub block: Option<u64>,
    pub headers: Vec<(String, String)>,
}

impl ResetApi<'_> {
    /// Restarts the chain, and deletes every snapshot. Without a target, the new chain is not a fork.
    pub fn reset(&self, target: Option<ForkTarget>, trust: TrustLevel) -> Result<()> {
        let node = self.0;
        let upstream = target.map(|target| self.connect(target, trust)).transpose()?.flatten();
        let chain = node.config().chain_factory.new_chain(upstream, node.now()).map_err(NodeError::Restart)?;
        let keeps_settings = node.dialect().reset_keeps_settings;
        node.chain().reset(chain, keeps_settings)?;
        *node.instance_id.lock() = B256::random();
        if keeps_settings {
            return Ok(());
        }
        *node.paused_mining.lock() = None;
        node.keyring().stop_impersonating()
    }

    /// Returns the whole chain as a gzipped dump.
    #[cfg(feature = "database")]
    pub fn dump_state(&self) -> Result<Vec<u8>> {
        devnode_store::gzipped_dump(&self.0.view()).map_err(|cause| NodeError::Unanswerable(cause.to_string()))
    }

    /// Loads a state dump in devnode's or Anvil's format.
    #[cfg(feature = "database")]
    pub fn load_state(&self, bytes: Vec<u8>) -> Result<()> {
        let dump = devnode_store::Dump::parse(bytes)?;
        self.0.write(|writer| Ok(dump.load_into(writer)?))
    }

    /// Encodes blocks as `geth export` does. Without `from`, they begin after genesis.
    pub fn export(&self, from: Option<BlockId>, to: BlockId, force: bool) -> Result<Vec<u8>> {
        let view = self.0.view();
        let from = match from {
            Some(id) => view.number(id)?,
            None => view.number(BlockId::Earliest)? + 1,
        };
        Ok(export_blocks(view.blocks(), from..=view.block(to, self.0.now())?.number(), force)?)
    }

    #[cfg(feature = "fork")]
    fn connect(&self, target: ForkTarget, trust: TrustLevel) -> Result<Option<Arc<dyn Upstream>>> {
        Ok(ForkApi(self.0).connect(target.url, target.block, &target.headers, trust)?.map(|fork| fork as _))
    }

    #[cfg(not(feature = "fork"))]
    fn connect(&self, target: ForkTarget, _: TrustLevel) -> Result<Option<Arc<dyn Upstream>>> {
        let asks_for_one = target.url.is_some() || target.block.is_some() || !target.headers.is_empty();
        if asks_for_one { Err(NodeError::ForksNotBuilt) } else { Ok(None) }
    }
}
