use std::time::Duration;

use super::Kind::{Many, One, Switch};
use super::{OptionSpec, to};
use crate::values::read;

pub(super) const FORK: &[OptionSpec] = &[
    OptionSpec::new(
        "fork.url fork fork-url rpc-url f",
        One("URL"),
        "Fork this chain, over HTTP(S) or WebSocket; URL@BLOCK pins it",
        to!(fork.upstream.url),
    ),
    OptionSpec::new("fork.network", One("NAME"), "Refused: devnode has no provider of its own", |_, _| {
        Err("devnode has no provider of its own; give yours with --fork.url".into())
    }),
    OptionSpec::new(
        "fork.blockNumber fork-block-number",
        One("NUMBER"),
        "Where to fork [default: latest]",
        |options, text| {
            if text.trim() == "latest" { Ok(()) } else { read(text).map(|number| options.fork.upstream.block = number) }
        },
    ),
    OptionSpec::new(
        "fork.preLatestConfirmations",
        One("BLOCKS"),
        "How far before the latest block to fork, when none is given [default: 0]",
        to!(dialect.fork_confirmations),
    ),
    OptionSpec::new(
        "fork.chainId fork-chain-id",
        One("ID"),
        "Upstream's chain id, so that it is not asked",
        to!(fork.upstream.chain_id),
    ),
    OptionSpec::new("fork.username", One("TEXT"), "For basic authentication", to!(fork.upstream.credentials.username)),
    OptionSpec::new("fork.password", One("TEXT"), "For basic authentication", to!(fork.upstream.credentials.password)),
    OptionSpec::new("fork.jwt", One("TOKEN"), "A bearer token", to!(fork.upstream.credentials.jwt)),
    OptionSpec::new("fork.userAgent", One("TEXT"), "The User-Agent header", to!(fork.upstream.credentials.user_agent)),
    OptionSpec::new("fork.origin", One("TEXT"), "The Origin header", to!(fork.upstream.credentials.origin)),
    OptionSpec::new(
        "fork.headers fork-header",
        Many("HEADER"),
        "More headers, each as \"Name: value\"",
        |options, text| read(text).map(|header| options.fork.upstream.credentials.headers.push(header)),
    ),
    OptionSpec::new(
        "fork.requestsPerSecond",
        One("COUNT"),
        "Ask upstream no faster; 0 is no limit [default: 0]",
        to!(fork.upstream.requests_per_second),
    ),
    OptionSpec::new(
        "fork.retries retries",
        One("COUNT"),
        "How often to ask again [default: 5]",
        to!(fork.upstream.retries),
    ),
    OptionSpec::new(
        "fork.retryBackoff fork-retry-backoff",
        One("MS"),
        "The first wait, which then doubles [default: 200]",
        |options, text| {
            read(text).map(|millis: u32| options.fork.upstream.first_wait = Duration::from_millis(millis.into()))
        },
    ),
    OptionSpec::new(
        "fork.timeout timeout",
        One("MS"),
        "How long one try may take [default: 20000]",
        |options, text| {
            read(text).map(|millis: u32| options.fork.upstream.timeout = Duration::from_millis(millis.max(1).into()))
        },
    ),
    OptionSpec::new(
        "fork.cacheDir",
        One("DIR"),
        "Where upstream's answers are kept [default: ~/.cache/devnode/forks]",
        to!(fork.upstream.cache),
    ),
    OptionSpec::new("fork.disableCache no-storage-caching", Switch, "Keep them in memory only", |options, text| {
        read(text).map(|off: bool| options.fork.upstream.cache = options.fork.upstream.cache.take().filter(|_| !off))
    }),
    OptionSpec::new("fork.deleteCache", Switch, "Delete the cache of every fork first", to!(fork.deletes_cache)),
    OptionSpec::new("fork.offline", Switch, "Fork from the cache alone; no URL is needed", to!(fork.upstream.offline)),
    OptionSpec::new(
        "fork.allowRpcUrls",
        Switch,
        "Take fork URLs over RPC even when listening beyond loopback",
        to!(allow_fork_urls),
    ),
];
