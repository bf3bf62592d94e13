//! Choosing and changing a fork's upstream.

use std::any::Any;
use std::sync::Arc;

use devnode_fork::{Credentials, Endpoint, Fork, ForkBlock, ForkOptions};

use crate::error::{NodeError, Result};
use crate::node::{Node, TrustLevel};

pub struct ForkApi<'a>(pub &'a Node);

impl ForkApi<'_> {
    /// Returns the client of the upstream, if the chain is a fork.
    pub fn current(&self) -> Option<Arc<Fork>> {
        (self.0.view().upstream()?.clone() as Arc<dyn Any + Send + Sync>).downcast().ok()
    }

    /// Switches the fork to another URL of the same chain.
    pub fn set_url(&self, url: &str, trust: TrustLevel) -> Result<()> {
        self.check_new_url(trust)?;
        Ok(self.current().ok_or(NodeError::NotAFork)?.move_to(url)?)
    }

    /// Connects to the upstream that a reset asks for. Without a URL, that is the current or the configured one.
    pub(crate) fn connect(
        &self,
        url: Option<String>,
        block: Option<u64>,
        headers: &[(String, String)],
        trust: TrustLevel,
    ) -> Result<Option<Arc<Fork>>> {
        let configured = self.0.options().fork_options();
        let stays = block.is_none() && url.is_none();
        let block =
            block.map(ForkBlock::Number).or(self.current().filter(|_| stays).map(|fork| fork.block_to_repeat()));
        let mut options = match (url, self.current()) {
            (None, Some(fork)) if headers.is_empty() && block == Some(fork.block_to_repeat()) => {
                return Ok(Some(fork));
            }
            (None, Some(fork)) => fork.options(),
            (None, None) if block.is_none() => return Ok(None),
            (None, None) => configured,
            (Some(url), _) if configured.url.as_deref().is_some_and(|own| Endpoint::split_block(own).0 == url) => {
                ForkOptions { url: Some(url), ..configured }
            }
            (Some(url), _) => {
                self.check_new_url(trust)?;
                // The credentials for the configured upstream must not be sent to another.
                ForkOptions {
                    url: Some(url),
                    fallback_urls: Vec::new(),
                    credentials: Credentials::default(),
                    chain_id: None,
                    ..configured
                }
            }
        };
        options.credentials.headers.extend(headers.iter().map(|(name, value)| format!("{name}: {value}")));
        Ok(Some(Fork::connect(&ForkOptions { block, ..options })?))
    }

    fn check_new_url(&self, trust: TrustLevel) -> Result<()> {
        if trust == TrustLevel::Remote && !self.0.options().allow_fork_urls {
            Err(NodeError::UrlNotAllowed)
        } else {
            Ok(())
        }
    }
}
