use std::io;
use std::path::PathBuf;

use alloy_primitives::B256;
use devnode_chain::ForkPoint;
use devnode_state::FetchError;

/// Why a fork could not be started or switched to another URL. No message quotes a URL or a header, because those may
/// contain API keys.
#[derive(Debug, thiserror::Error)]
pub enum ForkError {
    #[error("a fork needs a URL: give --fork.url")]
    NoUrl,
    #[error(
        "the fork's URL is not valid: it starts with http://, https://, ws:// or wss://, then a host, or it is host:port or an IPC path"
    )]
    InvalidUrl,
    #[error("a header for the fork is not valid: write it as \"Name: value\"")]
    InvalidHeader,
    #[error(transparent)]
    Fetch(#[from] FetchError),
    #[error("cannot fork at block {number}: upstream's latest is {latest}")]
    FutureBlock { number: u64, latest: u64 },
    #[error("cannot fork {behind} blocks before the latest: upstream's latest is {latest}")]
    BeforeGenesis { behind: u64, latest: u64 },
    #[error("cannot fork at the transaction {0}: upstream has not mined it")]
    UnknownTransaction(B256),
    #[error("that URL is of another chain: its block {0} is not the fork's")]
    OtherChain(u64),
    #[error("the fork is offline")]
    Offline,
    #[error("--fork.offline needs the cache that --fork.disableCache turns off")]
    OfflineWithoutCache,
    #[error(
        "the fork is offline, and {} has no cache of a fork{}: run once with --fork.url",
        .folder.display(), .block.map(|number| format!(" at block {number}")).unwrap_or_default()
    )]
    NotCached { folder: PathBuf, block: Option<u64> },
    #[error("{} has several forks ({}): choose with --fork.blockNumber and --fork.chainId", .folder.display(), list(.points))]
    SeveralCached { folder: PathBuf, points: Vec<ForkPoint> },
    #[error("cannot keep the fork's cache in {}: {cause}; give --fork.cacheDir or --fork.disableCache", .folder.display())]
    Cache { folder: PathBuf, cause: io::Error },
    #[error("cannot delete {}: {cause}", .path.display())]
    DeleteCache { path: PathBuf, cause: io::Error },
}

fn list(points: &[ForkPoint]) -> String {
    let names: Vec<_> =
        points.iter().map(|point| format!("block {} of chain {}", point.number, point.chain_id)).collect();
    names.join(", ")
}
