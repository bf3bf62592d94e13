use std::time::Duration;

use devnode_fork::ForkBlock;

use super::Kind::{Many, One, Switch};
use super::{OptionSpec, to};
use crate::SourceService;
use crate::values::choice;
use crate::values::read;

pub(super) const FORK: &[OptionSpec] = &[
    OptionSpec::new(
        "fork.url fork fork-url rpc-url f",
        One("URL"),
        "Fork this chain, over HTTP(S), WebSocket or IPC; URL@BLOCK pins it",
        to!(fork.url),
    )
    .rust("fork(url: &str)", "url")
    .rust_doc("Forks the chain at this HTTP or WebSocket URL, or IPC path.")
    .js_type("string | URL"),
    OptionSpec::new(
        "fork.fallbackUrls",
        Many("URL"),
        "More URLs of the same chain, for when one fails; --fork-url may be repeated too",
        |options, text| read(text).map(|url| options.fork.fallback_urls.push(url)),
    )
    .rust("fork_fallback(url: &str)", "url")
    .rust_doc("Another URL of the same chain, for when one fails. It may be repeated."),
    OptionSpec::new("fork.network", One("NAME"), "Refused: devnode has no provider of its own", |_, _| {
        Err("devnode has no provider of its own; give yours with --fork.url".into())
    })
    .not_in_js(),
    OptionSpec::new(
        "fork.blockNumber fork-block-number",
        One("NUMBER"),
        "Where to fork; a negative number counts back from the latest [default: latest]",
        |options, text| {
            options.fork.block = match text.trim().strip_prefix('-') {
                Some(behind) => Some(ForkBlock::Behind(read(behind)?)),
                None if text.trim() == "latest" => None,
                None => Some(ForkBlock::Number(read(text)?)),
            };
            Ok(())
        },
    )
    .rust("fork_block(number: u64)", "number")
    .rust_doc("Where to fork. The default is the latest block."),
    OptionSpec::new(
        "fork.transactionHash fork-transaction-hash",
        One("HASH"),
        "Fork right after this transaction",
        |options, text| match options.fork.block.replace(ForkBlock::Before(read(text)?)) {
            Some(_) => Err("give either it or --fork.blockNumber".into()),
            None => Ok(()),
        },
    )
    .rust("fork_transaction(hash: B256)", "hash")
    .js_type("string"),
    OptionSpec::new(
        "fork.prefetch",
        Switch,
        "Show local calls and state to upstream, to fetch what they read at once [default: true; false under --compat]",
        to!(dialect.fork_prefetch),
    )
    .rust("fork_prefetch(on: bool)", "on"),
    OptionSpec::new(
        "fork.batchSize",
        One("COUNT"),
        "The most requests in one batch [default: 100]",
        |options, text| {
            options.fork.batch_size = Some(read(text)?).filter(|&size| size > 0).ok_or("expected 1 or more")?;
            Ok(())
        },
    )
    .rust("fork_batch_size(count: usize)", "count"),
    OptionSpec::new(
        "fork.preLatestConfirmations",
        One("BLOCKS"),
        "How far before the latest block to fork, when none is given [default: 0]",
        to!(dialect.fork_confirmations),
    )
    .rust("fork_confirmations(blocks: u64)", "blocks"),
    OptionSpec::new(
        "fork.chainId fork-chain-id",
        One("ID"),
        "Upstream's chain id, so that it is not asked",
        to!(fork.chain_id),
    )
    .rust("fork_chain_id(id: u64)", "id"),
    OptionSpec::new("fork.username", One("TEXT"), "For basic authentication", to!(fork.credentials.username))
        .rust("fork_username(name: &str)", "name"),
    OptionSpec::new("fork.password", One("TEXT"), "For basic authentication", to!(fork.credentials.password))
        .rust("fork_password(password: &str)", "password"),
    OptionSpec::new("fork.jwt", One("TOKEN"), "A bearer token", to!(fork.credentials.jwt))
        .rust("fork_jwt(token: &str)", "token"),
    OptionSpec::new("fork.userAgent", One("TEXT"), "The User-Agent header", to!(fork.credentials.user_agent)),
    OptionSpec::new("fork.origin", One("TEXT"), "The Origin header", to!(fork.credentials.origin)),
    OptionSpec::new(
        "fork.headers fork-header",
        Many("HEADER"),
        "More headers, each as \"Name: value\"",
        |options, text| read(text).map(|header| options.fork.credentials.headers.push(header)),
    )
    .rust("fork_header(name: &str, value: &str)", r#"format!("{name}: {value}")"#)
    .rust_doc("A header for upstream, such as `Origin` or `User-Agent`. It may be repeated.")
    .js_type("readonly ({ name: string; value: string } | string)[]"),
    OptionSpec::new(
        "fork.requestsPerSecond",
        One("COUNT"),
        "Ask upstream no faster; 0 is no limit [default: 0]",
        to!(fork.requests_per_second),
    )
    .rust("fork_requests_per_second(count: u32)", "count"),
    OptionSpec::new("fork.retries retries", One("COUNT"), "How often to ask again [default: 5]", to!(fork.retries))
        .rust("fork_retries(count: u32)", "count"),
    OptionSpec::new(
        "fork.retryBackoff fork-retry-backoff",
        One("MS"),
        "The first wait, which then doubles [default: 200]",
        |options, text| {
            read(text).map(|millis: u32| options.fork.initial_backoff = Duration::from_millis(millis.into()))
        },
    )
    .rust("fork_retry_backoff(wait: Duration)", "wait.as_millis()")
    .rust_doc("The wait before the first retry, which then doubles."),
    OptionSpec::new(
        "fork.timeout timeout",
        One("MS"),
        "How long one try may take [default: 20000]",
        |options, text| {
            read(text).map(|millis: u32| options.fork.timeout = Duration::from_millis(millis.max(1).into()))
        },
    )
    .rust("fork_timeout(time: Duration)", "time.as_millis()")
    .rust_doc("How long one try may take."),
    OptionSpec::new(
        "fork.cacheDir",
        One("DIR"),
        "Where upstream's answers are kept [default: ~/.cache/devnode/forks]",
        to!(fork.cache),
    )
    .rust("fork_cache_folder(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new("fork.disableCache no-storage-caching", Switch, "Keep them in memory only", |options, text| {
        read(text).map(|off: bool| options.fork.cache = options.fork.cache.take().filter(|_| !off))
    })
    .rust("fork_cache(on: bool)", "!on")
    .rust_doc("Whether they are kept on disk. They are by default."),
    OptionSpec::new("fork.deleteCache", Switch, "Delete the cache of every fork first", to!(delete_fork_cache))
        .rust("delete_fork_cache(on: bool)", "on"),
    OptionSpec::new("fork.offline", Switch, "Fork from the cache alone; no URL is needed", to!(fork.offline))
        .rust("fork_offline(on: bool)", "on"),
    OptionSpec::new(
        "fork.allowRpcUrls",
        Switch,
        "Take fork URLs over RPC even when listening beyond loopback",
        to!(allow_fork_urls),
    )
    .rust("allow_fork_urls(on: bool)", "on"),
    OptionSpec::new(
        "fork.sources",
        Many("SERVICE"),
        "Fetch contracts' verified sources from sourcify or etherscan",
        |options, text| {
            let services = [("sourcify", SourceService::Sourcify), ("etherscan", SourceService::Etherscan)];
            text.split(',').try_for_each(|name| choice(name, &services).map(|it| options.sources.services.push(it)))
        },
    ),
    OptionSpec::new("fork.sourcifyUrl", One("URL"), "Another Sourcify server", to!(sources.sourcify_url)),
    OptionSpec::new("fork.etherscanUrl", One("URL"), "Another server with Etherscan's API", to!(sources.etherscan_url)),
    OptionSpec::new(
        "fork.etherscanKey",
        One("KEY"),
        "Etherscan's API key [default: ETHERSCAN_API_KEY]",
        to!(sources.etherscan_key),
    ),
];
