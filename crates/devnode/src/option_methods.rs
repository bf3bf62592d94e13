// Generated from the table in crates/config/src/table. Do not edit.

use std::path::Path;
use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes, U256};

use crate::{Builder, ChainKind, Compat, Hardfork};

/// # Chain
impl Builder {
    /// Takes the defaults, errors and other habits of Ganache, Hardhat or Anvil.
    ///
    /// On the command line: `--compat`.
    pub fn compat(self, dialect: Compat) -> Self {
        self.option("compat", format!("{dialect:?}"))
    }

    /// The default is 1337.
    ///
    /// On the command line: `--chain.chainId`.
    pub fn chain_id(self, id: u64) -> Self {
        self.option("chain.chainId", id)
    }

    /// What net_version answers. The default is the chain id.
    ///
    /// On the command line: `--chain.networkId`.
    pub fn network_id(self, id: u64) -> Self {
        self.option("chain.networkId", id)
    }

    /// The default is Osaka, and on a fork that of the forked chain.
    ///
    /// On the command line: `--chain.hardfork`.
    pub fn hardfork(self, hardfork: Hardfork) -> Self {
        self.option("chain.hardfork", hardfork)
    }

    /// ethereum, optimism, arbitrum, polygon or bsc. The default is ethereum; on a fork, its own.
    ///
    /// On the command line: `--chain.kind`.
    pub fn kind(self, kind: ChainKind) -> Self {
        self.option("chain.kind", kind)
    }

    /// The time of genesis, in seconds since 1970.
    ///
    /// On the command line: `--chain.time`.
    pub fn time(self, seconds: u64) -> Self {
        self.option("chain.time", format!("@{seconds}"))
    }

    /// The number of the genesis block. The default is 0.
    ///
    /// On the command line: `--chain.number`.
    pub fn genesis_number(self, number: u64) -> Self {
        self.option("chain.number", number)
    }

    /// Start from a geth genesis.json.
    ///
    /// On the command line: `--init`.
    pub fn genesis_file(self, path: impl AsRef<Path>) -> Self {
        self.option("init", path.as_ref().display())
    }

    /// Run the blocks that geth export wrote, gzipped or not. It may be repeated.
    ///
    /// On the command line: `--import`.
    pub fn import(self, path: impl AsRef<Path>) -> Self {
        self.option("import", path.as_ref().display())
    }

    /// The largest contract. The default is 24576.
    ///
    /// On the command line: `--chain.codeSizeLimit`.
    pub fn code_size_limit(self, bytes: usize) -> Self {
        self.option("chain.codeSizeLimit", bytes)
    }

    /// Lift EIP-170's limit.
    ///
    /// On the command line: `--chain.allowUnlimitedContractSize`.
    pub fn unlimited_code_size(self, on: bool) -> Self {
        self.option("chain.allowUnlimitedContractSize", on)
    }

    /// Lift EIP-3860's limit.
    ///
    /// On the command line: `--chain.allowUnlimitedInitCodeSize`.
    pub fn unlimited_init_code_size(self, on: bool) -> Self {
        self.option("chain.allowUnlimitedInitCodeSize", on)
    }

    /// Cap a transaction at 16,777,216 gas from Osaka on (EIP-7825). The default is true.
    ///
    /// On the command line: `--chain.transactionGasCap`.
    pub fn transaction_gas_cap(self, on: bool) -> Self {
        self.option("chain.transactionGasCap", on)
    }

    /// Answer a send that is mined and fails with an error.
    ///
    /// On the command line: `--chain.vmErrorsOnRPCResponse`.
    pub fn failed_sends_are_errors(self, on: bool) -> Self {
        self.option("chain.vmErrorsOnRPCResponse", on)
    }

    /// Answer a call that fails with an error; with false, its revert data is the result. The default is true.
    ///
    /// On the command line: `--chain.throwOnCallFailures`.
    pub fn failed_calls_are_errors(self, on: bool) -> Self {
        self.option("chain.throwOnCallFailures", on)
    }

    /// Let a request pass a slow one on the same connection. The default is true.
    ///
    /// On the command line: `--chain.asyncRequestProcessing`.
    pub fn concurrent_requests(self, on: bool) -> Self {
        self.option("chain.asyncRequestProcessing", on)
    }

    /// How far `safe` is behind `latest`; `finalized` is twice as far. The default is 0.
    ///
    /// On the command line: `--chain.safeLag`.
    pub fn safe_lag(self, blocks: u64) -> Self {
        self.option("chain.safeLag", blocks)
    }

    /// Keeps only this many states before the latest, and 1,024 more blocks.
    ///
    /// On the command line: `--prune-history`.
    pub fn prune_history(self, states: u64) -> Self {
        self.option("prune-history", states)
    }

    /// Whether genesis has the CREATE2 deployer. It does by default.
    ///
    /// On the command line: `--disable-default-create2-deployer`.
    pub fn create2_deployer(self, on: bool) -> Self {
        self.option("disable-default-create2-deployer", !on)
    }
}

/// # Miner
impl Builder {
    /// Mines at this interval, and not on each send.
    ///
    /// On the command line: `--miner.blockTime`.
    pub fn block_time(self, interval: Duration) -> Self {
        self.option("miner.blockTime", interval.as_secs_f64())
    }

    /// Mine only when asked to.
    ///
    /// On the command line: `--no-mining`.
    pub fn manual_mining(self, on: bool) -> Self {
        self.option("no-mining", on)
    }

    /// Mine each transaction at once, and at the interval too.
    ///
    /// On the command line: `--mixed-mining`.
    pub fn mixed_mining(self, on: bool) -> Self {
        self.option("mixed-mining", on)
    }

    /// Lets a send return before it is mined.
    ///
    /// On the command line: `--miner.instamine`.
    pub fn strict_instamine(self, on: bool) -> Self {
        self.option("miner.instamine", if on { "strict" } else { "eager" })
    }

    /// Puts a fixed number of seconds between blocks.
    ///
    /// On the command line: `--miner.timestampIncrement`.
    pub fn timestamp_increment(self, seconds: u32) -> Self {
        self.option("miner.timestampIncrement", seconds)
    }

    /// Let blocks in one second share a timestamp.
    ///
    /// On the command line: `--miner.allowSameTimestamp`.
    pub fn same_timestamps(self, on: bool) -> Self {
        self.option("miner.allowSameTimestamp", on)
    }

    /// Really mine long runs of empty blocks.
    ///
    /// On the command line: `--miner.mineEveryBlock`.
    pub fn mine_every_block(self, on: bool) -> Self {
        self.option("miner.mineEveryBlock", on)
    }

    /// The gas limit of a block. The default is 60000000.
    ///
    /// On the command line: `--miner.blockGasLimit`.
    pub fn block_gas_limit(self, gas: u64) -> Self {
        self.option("miner.blockGasLimit", gas)
    }

    /// The gas of a call that states none. The default is 50000000.
    ///
    /// On the command line: `--miner.callGasLimit`.
    pub fn call_gas_limit(self, gas: u64) -> Self {
        self.option("miner.callGasLimit", gas)
    }

    /// Estimate enough gas that no inner call runs out of it, even one whose failure the contract ignores.
    ///
    /// On the command line: `--miner.estimateInnerCalls`.
    pub fn estimate_inner_calls(self, on: bool) -> Self {
        self.option("miner.estimateInnerCalls", on)
    }

    /// The gas of a send that states none, in place of an estimate.
    ///
    /// On the command line: `--miner.defaultTransactionGasLimit`.
    pub fn transaction_gas_limit(self, gas: u64) -> Self {
        self.option("miner.defaultTransactionGasLimit", gas)
    }

    /// The price to suggest. The default is the base fee and 1 gwei.
    ///
    /// On the command line: `--miner.defaultGasPrice`.
    pub fn gas_price(self, wei: u128) -> Self {
        self.option("miner.defaultGasPrice", wei)
    }

    /// The base fee of genesis. The default is 1000000000.
    ///
    /// On the command line: `--miner.baseFee`.
    pub fn base_fee(self, wei: u64) -> Self {
        self.option("miner.baseFee", wei)
    }

    /// Mines pooled transactions as they arrived, and not by their tips.
    ///
    /// On the command line: `--miner.order`.
    pub fn first_in_first_out(self, on: bool) -> Self {
        self.option("miner.order", if on { "fifo" } else { "fees" })
    }

    /// By how much a replacement must outbid. The default is 10.
    ///
    /// On the command line: `--miner.priceBump`.
    pub fn price_bump(self, percent: u32) -> Self {
        self.option("miner.priceBump", percent)
    }

    /// Who gets the tips.
    ///
    /// On the command line: `--miner.coinbase`.
    pub fn coinbase(self, address: Address) -> Self {
        self.option("miner.coinbase", address)
    }

    /// Up to 32 bytes for each header.
    ///
    /// On the command line: `--miner.extraData`.
    pub fn extra_data(self, bytes: &[u8]) -> Self {
        self.option("miner.extraData", Bytes::copy_from_slice(bytes))
    }

    /// The difficulty before the merge. The default is 1.
    ///
    /// On the command line: `--miner.difficulty`.
    pub fn difficulty(self, difficulty: U256) -> Self {
        self.option("miner.difficulty", difficulty)
    }
}

/// # Wallet
impl Builder {
    /// How many accounts to derive. The default is 10.
    ///
    /// On the command line: `--wallet.totalAccounts`.
    pub fn accounts(self, count: u32) -> Self {
        self.option("wallet.totalAccounts", count)
    }

    /// The balance of each account, in wei. The default is 1,000 ether.
    ///
    /// On the command line: `--wallet.defaultBalance`.
    pub fn balance(self, wei: U256) -> Self {
        self.option("wallet.defaultBalance", format!("{wei}e-18"))
    }

    /// The BIP-39 phrase. The default is test × 11, junk.
    ///
    /// On the command line: `--wallet.mnemonic`.
    pub fn mnemonic(self, phrase: &str) -> Self {
        self.option("wallet.mnemonic", phrase)
    }

    /// Make the phrase of this, as Ganache does.
    ///
    /// On the command line: `--wallet.seed`.
    pub fn seed(self, text: &str) -> Self {
        self.option("wallet.seed", text)
    }

    /// Use Ganache's well-known accounts.
    ///
    /// On the command line: `--wallet.deterministic`.
    pub fn deterministic(self, on: bool) -> Self {
        self.option("wallet.deterministic", on)
    }

    /// Make up a phrase, of 12 words.
    ///
    /// On the command line: `--wallet.random`.
    pub fn random_mnemonic(self, on: bool) -> Self {
        self.option("wallet.random", on)
    }

    /// Where to derive. The default is m/44'/60'/0'/0.
    ///
    /// On the command line: `--wallet.hdPath`.
    pub fn derivation_path(self, path: &str) -> Self {
        self.option("wallet.hdPath", path)
    }

    /// Adds an account with this key and balance, and then derives none. It may be repeated.
    ///
    /// On the command line: `--wallet.accounts`.
    pub fn account(self, key: B256, wei: U256) -> Self {
        self.option("wallet.accounts", format!("{key},{wei}"))
    }

    /// Add the account of a V3 keystore, or those of a folder. It may be repeated.
    ///
    /// On the command line: `--wallet.keystore`.
    pub fn keystore(self, path: impl AsRef<Path>) -> Self {
        self.option("wallet.keystore", path.as_ref().display())
    }

    /// The keystores' password. The default is --wallet.passphrase.
    ///
    /// On the command line: `--wallet.keystorePassword`.
    pub fn keystore_password(self, password: &str) -> Self {
        self.option("wallet.keystorePassword", password)
    }

    /// Start with the accounts locked.
    ///
    /// On the command line: `--wallet.lock`.
    pub fn locked(self, on: bool) -> Self {
        self.option("wallet.lock", on)
    }

    /// What unlocks them. The default is the empty text.
    ///
    /// On the command line: `--wallet.passphrase`.
    pub fn passphrase(self, passphrase: &str) -> Self {
        self.option("wallet.passphrase", passphrase)
    }

    /// Lets an address send, with or without its key. It may be repeated.
    ///
    /// On the command line: `--wallet.unlockedAccounts`.
    pub fn unlock(self, address: Address) -> Self {
        self.option("wallet.unlockedAccounts", address)
    }

    /// Let every address send.
    ///
    /// On the command line: `--wallet.autoImpersonate`.
    pub fn auto_impersonate(self, on: bool) -> Self {
        self.option("wallet.autoImpersonate", on)
    }

    /// Write the accounts and keys here, as Ganache does.
    ///
    /// On the command line: `--wallet.accountKeysPath`.
    pub fn keys_file(self, path: impl AsRef<Path>) -> Self {
        self.option("wallet.accountKeysPath", path.as_ref().display())
    }

    /// Write the accounts, keys and settings here, as Anvil does.
    ///
    /// On the command line: `--config-out`.
    pub fn config_file(self, path: impl AsRef<Path>) -> Self {
        self.option("config-out", path.as_ref().display())
    }
}

/// # Server
///
/// These need the feature `server`.
#[cfg(feature = "server")]
impl Builder {
    /// The port of [`Devnode::serve`](crate::Devnode::serve), in place of a free one.
    ///
    /// On the command line: `--server.port`.
    pub fn port(self, port: u16) -> Self {
        self.option("server.port", port)
    }

    /// Where it listens, in place of loopback. It may be repeated.
    ///
    /// On the command line: `--server.host`.
    pub fn host(self, host: &str) -> Self {
        self.option("server.host", host)
    }

    /// Accept WebSockets. The default is true.
    ///
    /// On the command line: `--server.ws`.
    pub fn websocket(self, on: bool) -> Self {
        self.option("server.ws", on)
    }

    /// It listens on this Unix socket too, or on Windows this named pipe.
    ///
    /// On the command line: `--ipc`.
    pub fn ipc(self, path: impl AsRef<Path>) -> Self {
        self.option("ipc", path.as_ref().display())
    }

    /// Let this web origin in, beside loopback, wallet extensions and Remix; * lets all in. It may be repeated.
    ///
    /// On the command line: `--allow-origin`.
    pub fn allow_origin(self, origin: &str) -> Self {
        self.option("allow-origin", origin)
    }

    /// Whether any web page is let in. Local ones are by default.
    ///
    /// On the command line: `--no-cors`.
    pub fn cors(self, on: bool) -> Self {
        self.option("no-cors", !on)
    }

    /// The largest request. The default is 128 MiB.
    ///
    /// On the command line: `--limits.bodySize`.
    pub fn max_body_size(self, bytes: usize) -> Self {
        self.option("limits.bodySize", bytes)
    }

    /// How far a subscriber may fall behind. The default is 64 MiB.
    ///
    /// On the command line: `--limits.backlog`.
    pub fn max_backlog(self, bytes: usize) -> Self {
        self.option("limits.backlog", bytes)
    }

    /// The most open connections. The default is 2000.
    ///
    /// On the command line: `--limits.connections`.
    pub fn max_connections(self, count: usize) -> Self {
        self.option("limits.connections", count)
    }
}

/// # Storage
///
/// These need the feature `database`.
#[cfg(feature = "database")]
impl Builder {
    /// Keep the chain in this folder, and go on from it.
    ///
    /// On the command line: `--database.dbPath`.
    pub fn database(self, folder: impl AsRef<Path>) -> Self {
        self.option("database.dbPath", folder.as_ref().display())
    }

    /// Put each change on the disk before its reply.
    ///
    /// On the command line: `--database.sync`.
    pub fn sync_database(self, on: bool) -> Self {
        self.option("database.sync", on)
    }

    /// Open a damaged database as it was before the damage.
    ///
    /// On the command line: `--database.repair`.
    pub fn repair_database(self, on: bool) -> Self {
        self.option("database.repair", on)
    }

    /// Load this dump if it exists, and write it at the end.
    ///
    /// On the command line: `--state`.
    pub fn state(self, path: impl AsRef<Path>) -> Self {
        self.option("state", path.as_ref().display())
    }

    /// Start from a dump of devnode's or of Anvil's.
    ///
    /// On the command line: `--load-state`.
    pub fn load_state(self, path: impl AsRef<Path>) -> Self {
        self.option("load-state", path.as_ref().display())
    }

    /// Write a dump at the end.
    ///
    /// On the command line: `--dump-state`.
    pub fn dump_state(self, path: impl AsRef<Path>) -> Self {
        self.option("dump-state", path.as_ref().display())
    }

    /// Writes the dump at this interval too.
    ///
    /// On the command line: `--state-interval`.
    pub fn dump_interval(self, interval: Duration) -> Self {
        self.option("state-interval", interval.as_secs_f64())
    }

    /// How many blocks stay unpacked, for the fastest reads of their states. The default is 4096.
    ///
    /// On the command line: `--chain.recentBlocks`.
    pub fn recent_blocks(self, count: usize) -> Self {
        self.option("chain.recentBlocks", count)
    }
}

/// # Fork
///
/// These need the feature `fork`.
#[cfg(feature = "fork")]
impl Builder {
    /// Forks the chain at this HTTP or WebSocket URL, or IPC path.
    ///
    /// On the command line: `--fork.url`.
    pub fn fork(self, url: &str) -> Self {
        self.option("fork.url", url)
    }

    /// Another URL of the same chain, for when one fails. It may be repeated.
    ///
    /// On the command line: `--fork.fallbackUrls`.
    pub fn fork_fallback(self, url: &str) -> Self {
        self.option("fork.fallbackUrls", url)
    }

    /// Where to fork. The default is the latest block.
    ///
    /// On the command line: `--fork.blockNumber`.
    pub fn fork_block(self, number: u64) -> Self {
        self.option("fork.blockNumber", number)
    }

    /// Fork right after this transaction.
    ///
    /// On the command line: `--fork.transactionHash`.
    pub fn fork_transaction(self, hash: B256) -> Self {
        self.option("fork.transactionHash", hash)
    }

    /// Show local calls and state to upstream, to fetch what they read at once. The default is true; false under --compat.
    ///
    /// On the command line: `--fork.prefetch`.
    pub fn fork_prefetch(self, on: bool) -> Self {
        self.option("fork.prefetch", on)
    }

    /// The most requests in one batch. The default is 100.
    ///
    /// On the command line: `--fork.batchSize`.
    pub fn fork_batch_size(self, count: usize) -> Self {
        self.option("fork.batchSize", count)
    }

    /// How far before the latest block to fork, when none is given. The default is 0.
    ///
    /// On the command line: `--fork.preLatestConfirmations`.
    pub fn fork_confirmations(self, blocks: u64) -> Self {
        self.option("fork.preLatestConfirmations", blocks)
    }

    /// Upstream's chain id, so that it is not asked.
    ///
    /// On the command line: `--fork.chainId`.
    pub fn fork_chain_id(self, id: u64) -> Self {
        self.option("fork.chainId", id)
    }

    /// For basic authentication.
    ///
    /// On the command line: `--fork.username`.
    pub fn fork_username(self, name: &str) -> Self {
        self.option("fork.username", name)
    }

    /// For basic authentication.
    ///
    /// On the command line: `--fork.password`.
    pub fn fork_password(self, password: &str) -> Self {
        self.option("fork.password", password)
    }

    /// A bearer token.
    ///
    /// On the command line: `--fork.jwt`.
    pub fn fork_jwt(self, token: &str) -> Self {
        self.option("fork.jwt", token)
    }

    /// A header for upstream, such as `Origin` or `User-Agent`. It may be repeated.
    ///
    /// On the command line: `--fork.headers`.
    pub fn fork_header(self, name: &str, value: &str) -> Self {
        self.option("fork.headers", format!("{name}: {value}"))
    }

    /// Ask upstream no faster; 0 is no limit. The default is 0.
    ///
    /// On the command line: `--fork.requestsPerSecond`.
    pub fn fork_requests_per_second(self, count: u32) -> Self {
        self.option("fork.requestsPerSecond", count)
    }

    /// How often to ask again. The default is 5.
    ///
    /// On the command line: `--fork.retries`.
    pub fn fork_retries(self, count: u32) -> Self {
        self.option("fork.retries", count)
    }

    /// The wait before the first retry, which then doubles.
    ///
    /// On the command line: `--fork.retryBackoff`.
    pub fn fork_retry_backoff(self, wait: Duration) -> Self {
        self.option("fork.retryBackoff", wait.as_millis())
    }

    /// How long one try may take.
    ///
    /// On the command line: `--fork.timeout`.
    pub fn fork_timeout(self, time: Duration) -> Self {
        self.option("fork.timeout", time.as_millis())
    }

    /// Where upstream's answers are kept. The default is ~/.cache/devnode/forks.
    ///
    /// On the command line: `--fork.cacheDir`.
    pub fn fork_cache_folder(self, path: impl AsRef<Path>) -> Self {
        self.option("fork.cacheDir", path.as_ref().display())
    }

    /// Whether they are kept on disk. They are by default.
    ///
    /// On the command line: `--fork.disableCache`.
    pub fn fork_cache(self, on: bool) -> Self {
        self.option("fork.disableCache", !on)
    }

    /// Delete the cache of every fork first.
    ///
    /// On the command line: `--fork.deleteCache`.
    pub fn delete_fork_cache(self, on: bool) -> Self {
        self.option("fork.deleteCache", on)
    }

    /// Fork from the cache alone; no URL is needed.
    ///
    /// On the command line: `--fork.offline`.
    pub fn fork_offline(self, on: bool) -> Self {
        self.option("fork.offline", on)
    }

    /// Take fork URLs over RPC even when listening beyond loopback.
    ///
    /// On the command line: `--fork.allowRpcUrls`.
    pub fn allow_fork_urls(self, on: bool) -> Self {
        self.option("fork.allowRpcUrls", on)
    }
}

/// # Logging
impl Builder {
    /// Builds or ABIs to decode with: a file or a folder. It may be repeated.
    ///
    /// On the command line: `--artifacts`.
    pub fn artifacts(self, path: impl AsRef<Path>) -> Self {
        self.option("artifacts", path.as_ref().display())
    }

    /// Prints blocks, calls, stack traces and `console.log`, which a test shows if it fails. It is off by default.
    ///
    /// On the command line: `--logging.quiet`.
    pub fn log(self, on: bool) -> Self {
        self.option("logging.quiet", !on)
    }

    /// Log each request too.
    ///
    /// On the command line: `--logging.verbose`.
    pub fn log_requests(self, on: bool) -> Self {
        self.option("logging.verbose", on)
    }

    /// Append the log to this file too.
    ///
    /// On the command line: `--logging.file`.
    pub fn log_file(self, path: impl AsRef<Path>) -> Self {
        self.option("logging.file", path.as_ref().display())
    }

    /// Whether the log has what contracts print. It does by default.
    ///
    /// On the command line: `--disable-console-log`.
    pub fn console_log(self, on: bool) -> Self {
        self.option("disable-console-log", !on)
    }

    /// Writes the coverage of the builds' sources here at the stop, as LCOV. The chains of one process add up.
    ///
    /// On the command line: `--coverage`.
    pub fn coverage(self, path: impl AsRef<Path>) -> Self {
        self.option("coverage", path.as_ref().display())
    }

    /// Add to that file, as several processes must.
    ///
    /// On the command line: `--coverage-append`.
    pub fn append_coverage(self, on: bool) -> Self {
        self.option("coverage-append", on)
    }

    /// Writes the gas of each function here at the stop, as JSON.
    ///
    /// On the command line: `--gas-report-json`.
    pub fn gas_report(self, path: impl AsRef<Path>) -> Self {
        self.option("gas-report-json", path.as_ref().display())
    }

    /// Fail at the stop if a median is higher than in this saved report.
    ///
    /// On the command line: `--gas-report-compare`.
    pub fn compare_gas_report(self, path: impl AsRef<Path>) -> Self {
        self.option("gas-report-compare", path.as_ref().display())
    }

    /// The rise that is let pass. The default is 0.
    ///
    /// On the command line: `--gas-report-tolerance`.
    pub fn gas_report_tolerance(self, percent: f64) -> Self {
        self.option("gas-report-tolerance", percent)
    }
}

/// # Limits
impl Builder {
    /// Whether there are cheats. There are by default.
    ///
    /// On the command line: `--no-cheats`.
    pub fn cheats(self, on: bool) -> Self {
        self.option("no-cheats", !on)
    }

    /// The most requests in a batch. The default is 100000.
    ///
    /// On the command line: `--limits.batchLength`.
    pub fn max_batch_length(self, count: usize) -> Self {
        self.option("limits.batchLength", count)
    }

    /// How deep a request may nest. The default is 100.
    ///
    /// On the command line: `--limits.jsonDepth`.
    pub fn max_json_depth(self, count: usize) -> Self {
        self.option("limits.jsonDepth", count)
    }

    /// The largest reply or trace. The default is 1 GiB.
    ///
    /// On the command line: `--limits.replySize`.
    pub fn max_reply_size(self, bytes: usize) -> Self {
        self.option("limits.replySize", bytes)
    }

    /// The longest call, estimate, trace or transaction.
    ///
    /// On the command line: `--limits.callTime`.
    pub fn max_call_time(self, time: Duration) -> Self {
        self.option("limits.callTime", time.as_secs_f64())
    }

    /// The most filters. The default is 50000.
    ///
    /// On the command line: `--limits.filters`.
    pub fn max_filters(self, count: usize) -> Self {
        self.option("limits.filters", count)
    }

    /// The most subscriptions. The default is 50000.
    ///
    /// On the command line: `--limits.subscriptions`.
    pub fn max_subscriptions(self, count: usize) -> Self {
        self.option("limits.subscriptions", count)
    }

    /// The most branches. The default is 1024.
    ///
    /// On the command line: `--limits.branches`.
    pub fn max_branches(self, count: usize) -> Self {
        self.option("limits.branches", count)
    }

    /// The most blocks that one request mines. The default is 10^12, or 10^6 with --miner.mineEveryBlock.
    ///
    /// On the command line: `--limits.blocksAtOnce`.
    pub fn max_blocks_at_once(self, count: u64) -> Self {
        self.option("limits.blocksAtOnce", count)
    }

    /// The most pooled transactions. The default is 200000.
    ///
    /// On the command line: `--limits.poolSize`.
    pub fn max_pool_size(self, count: usize) -> Self {
        self.option("limits.poolSize", count)
    }
}
