use std::path::PathBuf;
use std::time::Duration;

use alloy_primitives::B256;
use devnode_evm::ChainKind;

use crate::{Credentials, Endpoint, ForkError, cache};

#[derive(Clone)]
pub struct ForkOptions {
    /// The upstream node's URL. It may end in `@block` to select the fork block.
    pub url: Option<String>,
    /// More URLs of the same chain, for when the first fails. They get the same credentials.
    pub fallback_urls: Vec<String>,
    pub credentials: Credentials,
    /// The fork block. If neither this nor the URL gives one, it is the latest block minus `confirmations`.
    pub block: Option<ForkBlock>,
    pub confirmations: u64,
    /// The upstream chain id. Setting it skips the `eth_chainId` request, and selects among cached chains when offline.
    pub chain_id: Option<u64>,
    /// The kind of the upstream chain, in place of the one that its id and header show.
    pub kind: Option<ChainKind>,
    /// Whether local calls and state may be sent to upstream, to learn which keys they read.
    pub prefetch: bool,
    /// The rate limit for upstream requests. Zero means no limit.
    pub requests_per_second: u32,
    /// The most requests in one batch. A provider's own limit lowers it.
    pub batch_size: usize,
    pub retries: u32,
    /// The delay before the first retry. It doubles with each further retry.
    pub initial_backoff: Duration,
    pub timeout: Duration,
    pub cache: Option<PathBuf>,
    pub offline: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ForkBlock {
    Number(u64),
    /// This many blocks before the latest.
    Behind(u64),
    /// The parent of the block that holds this transaction.
    Before(B256),
}

impl Default for ForkOptions {
    fn default() -> Self {
        Self {
            url: None,
            fallback_urls: Vec::new(),
            credentials: Credentials::default(),
            block: None,
            confirmations: 0,
            chain_id: None,
            kind: None,
            prefetch: false,
            requests_per_second: 0,
            batch_size: 100,
            retries: 5,
            initial_backoff: Duration::from_millis(200),
            timeout: Duration::from_secs(20),
            cache: devnode_platform::folders::cache().map(|folder| folder.join("devnode/forks")),
            offline: false,
        }
    }
}

impl ForkOptions {
    pub fn delete_cache(&self) -> Result<(), ForkError> {
        self.cache.as_deref().map_or(Ok(()), cache::delete_all)?;
        let Some(path) = self.sources_folder().filter(|folder| folder.is_dir()) else { return Ok(()) };
        std::fs::remove_dir_all(&path).map_err(|cause| ForkError::DeleteCache { path, cause })
    }

    /// Where contracts' verified sources are cached.
    pub fn sources_folder(&self) -> Option<PathBuf> {
        Some(self.cache.as_ref()?.join("devnode-sources"))
    }

    pub fn stated_block(&self) -> Option<ForkBlock> {
        self.block.or(self
            .url
            .iter()
            .chain(&self.fallback_urls)
            .find_map(|url| Endpoint::split_block(url).1.map(ForkBlock::Number)))
    }

    pub(crate) fn endpoints(&self) -> Result<Vec<Endpoint>, ForkError> {
        let urls = [self.url.as_ref().ok_or(ForkError::NoUrl)?].into_iter().chain(&self.fallback_urls);
        urls.map(|url| Endpoint::new(Endpoint::split_block(url).0, &self.credentials)).collect()
    }
}
