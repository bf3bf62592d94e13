use std::time::Duration;

use super::Kind::{Many, One, Switch};
use super::{Entry, to};
use crate::values::read;

pub(super) const FORK: &[Entry] = &[
    Entry::new(
        "fork.url fork fork-url rpc-url f",
        One("URL"),
        "Fork this chain, over HTTP(S) or WebSocket; URL@BLOCK pins it",
        to!(fork.upstream.url),
    ),
    Entry::new("fork.network", One("NAME"), "Refused: devnode has no provider of its own", |_, _| {
        Err("devnode has no provider of its own; give yours with --fork.url".into())
    }),
    Entry::new(
        "fork.blockNumber fork-block-number",
        One("NUMBER"),
        "Where to fork [default: latest]",
        |options, text| {
            if text.trim() == "latest" { Ok(()) } else { read(text).map(|number| options.fork.upstream.block = number) }
        },
    ),
    Entry::new(
        "fork.preLatestConfirmations",
        One("BLOCKS"),
        "How far before the latest block to fork, when none is given [default: 0]",
        to!(dialect.fork_confirmations),
    ),
    Entry::new(
        "fork.chainId fork-chain-id",
        One("ID"),
        "Upstream's chain id, so that it is not asked",
        to!(fork.upstream.chain_id),
    ),
    Entry::new("fork.username", One("TEXT"), "For basic authentication", to!(fork.upstream.credentials.username)),
    Entry::new("fork.password", One("TEXT"), "For basic authentication", to!(fork.upstream.credentials.password)),
    Entry::new("fork.jwt", One("TOKEN"), "A bearer token", to!(fork.upstream.credentials.jwt)),
    Entry::new("fork.userAgent", One("TEXT"), "The User-Agent header", to!(fork.upstream.credentials.user_agent)),
    Entry::new("fork.origin", One("TEXT"), "The Origin header", to!(fork.upstream.credentials.origin)),
    Entry::new("fork.headers fork-header", Many("HEADER"), "More headers, each as \"Name: value\"", |options, text| {
        read(text).map(|header| options.fork.upstream.credentials.headers.push(header))
    }),
    Entry::new(
        "fork.requestsPerSecond",
        One("COUNT"),
        "Ask upstream no faster; 0 is no limit [default: 0]",
        to!(fork.upstream.requests_per_second),
    ),
    Entry::new("fork.retries retries", One("COUNT"), "How often to ask again [default: 5]", to!(fork.upstream.retries)),
    Entry::new(
        "fork.retryBackoff fork-retry-backoff",
        One("MS"),
        "The first wait, which then doubles [default: 200]",
        |options, text| {
            read(text).map(|millis: u32| options.fork.upstream.first_wait = Duration::from_millis(millis.into()))
        },
    ),
    Entry::new("fork.timeout timeout", One("MS"), "How long one try may take [default: 20000]", |options, text| {
        read(text).map(|millis: u32| options.fork.upstream.timeout = Duration::from_millis(millis.max(1).into()))
    }),
    Entry::new(
        "fork.cacheDir",
        One("DIR"),
        "Where upstream's answers are kept [default: ~/.cache/devnode/forks]",
        to!(fork.upstream.cache),
    ),
    Entry::new("fork.disableCache no-storage-caching", Switch, "Keep them in memory only", |options, text| {
        read(text).map(|off: bool| options.fork.upstream.cache = options.fork.upstream.cache.take().filter(|_| !off))
    }),
    Entry::new("fork.deleteCache", Switch, "Delete the cache of every fork first", to!(fork.deletes_cache)),
    Entry::new("fork.offline", Switch, "Fork from the cache alone; no URL is needed", to!(fork.upstream.offline)),
    Entry::new(
        "fork.allowRpcUrls",
        Switch,
        "Take fork URLs over RPC even when listening beyond loopback",
        to!(allow_fork_urls),
    ),
];
