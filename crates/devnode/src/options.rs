//! A typed method of the builder for each option of the command line.

use std::path::Path;
use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes, U256};

use crate::{Builder, Hardfork};

/// A peer to answer like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compat {
    /// Ganache 7.
    Ganache,
    /// Hardhat Network.
    Hardhat,
    /// Foundry's Anvil.
    Anvil,
}

macro_rules! options {
    ($($(#[$doc:meta])* $method:ident($($argument:ident: $ty:ty),*) => $name:literal, $value:expr;)*) => {$(
        $(#[$doc])*
        #[doc = concat!("\n\nOn the command line: `--", $name, "`.")]
        pub fn $method(self, $($argument: $ty),*) -> Self {
            self.option($name, $value)
        }
    )*};
}

impl Builder {
    options! {
        /// Takes the defaults, errors and other habits of a peer.
        compat(peer: Compat) => "compat", format!("{peer:?}");
        /// The default is 1337.
        chain_id(id: u64) => "chain.chainId", id;
        /// What `net_version` answers, in place of the chain id.
        network_id(id: u64) => "chain.networkId", id;
        /// The default is Osaka.
        hardfork(hardfork: Hardfork) => "chain.hardfork", hardfork;
        /// The time of genesis, in seconds since 1970.
        time(seconds: u64) => "chain.time", format!("@{seconds}");
        /// The number of the genesis block.
        genesis_number(number: u64) => "chain.number", number;
        /// Starts from a geth `genesis.json`.
        genesis_file(path: impl AsRef<Path>) => "init", path.as_ref().display();
        /// Runs the blocks that `geth export` wrote. It may be repeated.
        import(path: impl AsRef<Path>) => "import", path.as_ref().display();
        /// The largest contract in bytes. Init code may be twice as large.
        code_size_limit(bytes: usize) => "chain.codeSizeLimit", bytes;
        /// Lifts EIP-170's limit on code.
        unlimited_code_size(on: bool) => "chain.allowUnlimitedContractSize", on;
        /// Lifts EIP-3860's limit on init code.
        unlimited_init_code_size(on: bool) => "chain.allowUnlimitedInitCodeSize", on;
        /// Whether EIP-7825 caps a transaction's gas from Osaka on.
        transaction_gas_cap(on: bool) => "chain.transactionGasCap", on;
        /// Whether a send that is mined and fails is also an error.
        failed_sends_are_errors(on: bool) => "chain.vmErrorsOnRPCResponse", on;
        /// How many blocks `safe` is behind `latest`. `finalized` is twice as far.
        safe_lag(blocks: u64) => "chain.safeLag", blocks;
        /// Keeps only this many states before the latest, and 1,024 more blocks.
        prune_history(states: u64) => "prune-history", states;
        /// Whether genesis has the CREATE2 deployer. It does by default.
        create2_deployer(on: bool) => "disable-default-create2-deployer", !on;
        /// Mines at this interval, and not on each send.
        block_time(interval: Duration) => "miner.blockTime", interval.as_secs_f64();
        /// Mines only when asked to.
        manual_mining(on: bool) => "no-mining", on;
        /// Mines on each send, as well as at the interval.
        mixed_mining(on: bool) => "mixed-mining", on;
        /// Lets a send return before it is mined.
        strict_instamine(on: bool) => "miner.instamine", if on { "strict" } else { "eager" };
        /// Puts a fixed number of seconds between blocks.
        timestamp_increment(seconds: u32) => "miner.timestampIncrement", seconds;
        /// Lets blocks in one second share a timestamp.
        same_timestamps(on: bool) => "miner.allowSameTimestamp", on;
        /// Really mines each block of a long run of empty ones.
        mine_every_block(on: bool) => "miner.mineEveryBlock", on;
        /// The default is 60,000,000.
        block_gas_limit(gas: u64) => "miner.blockGasLimit", gas;
        /// The gas of a call that states none.
        call_gas_limit(gas: u64) => "miner.callGasLimit", gas;
        /// The gas of a send that states none, in place of an estimate.
        transaction_gas_limit(gas: u64) => "miner.defaultTransactionGasLimit", gas;
        /// The price to suggest, in wei.
        gas_price(wei: u128) => "miner.defaultGasPrice", wei;
        /// The base fee of genesis, in wei.
        base_fee(wei: u64) => "miner.baseFee", wei;
        /// Mines pooled transactions as they arrived, and not by their tips.
        first_in_first_out(on: bool) => "miner.order", if on { "fifo" } else { "fees" };
        /// By how many percent a replacement must outbid a pooled transaction.
        price_bump(percent: u32) => "miner.priceBump", percent;
        /// Who gets the tips.
        coinbase(address: Address) => "miner.coinbase", address;
        /// Up to 32 bytes for each header.
        extra_data(bytes: &[u8]) => "miner.extraData", Bytes::copy_from_slice(bytes);
        /// The difficulty before the merge.
        difficulty(difficulty: U256) => "miner.difficulty", difficulty;
        /// How many accounts to derive. The default is 10.
        accounts(count: u32) => "wallet.totalAccounts", count;
        /// The balance of each account, in wei. The default is 1,000 ether.
        balance(wei: U256) => "wallet.defaultBalance", format!("{wei}e-18");
        /// The BIP-39 phrase to derive accounts from.
        mnemonic(phrase: &str) => "wallet.mnemonic", phrase;
        /// Makes the phrase of this text, as Ganache does.
        seed(text: &str) => "wallet.seed", text;
        /// Uses Ganache's well-known accounts.
        deterministic(on: bool) => "wallet.deterministic", on;
        /// Makes up a phrase.
        random_mnemonic(on: bool) => "wallet.random", on;
        /// Where to derive. The default is `m/44'/60'/0'/0`.
        derivation_path(path: &str) => "wallet.hdPath", path;
        /// Adds an account with this key and balance, and then derives none. It may be repeated.
        account(key: B256, wei: U256) => "wallet.accounts", format!("{key},{wei}");
        /// Adds the account of a V3 keystore, or those of a folder. It may be repeated.
        keystore(path: impl AsRef<Path>) => "wallet.keystore", path.as_ref().display();
        /// The keystores' password, in place of the passphrase.
        keystore_password(password: &str) => "wallet.keystorePassword", password;
        /// Starts with the accounts locked.
        locked(on: bool) => "wallet.lock", on;
        /// What unlocks the accounts.
        passphrase(passphrase: &str) => "wallet.passphrase", passphrase;
        /// Lets an address send, with or without its key. It may be repeated.
        unlock(address: Address) => "wallet.unlockedAccounts", address;
        /// Lets every address send.
        auto_impersonate(on: bool) => "wallet.autoImpersonate", on;
        /// Writes the accounts and keys here, as Ganache does.
        keys_file(path: impl AsRef<Path>) => "wallet.accountKeysPath", path.as_ref().display();
        /// Writes the accounts, keys and settings here, as Anvil does.
        config_file(path: impl AsRef<Path>) => "config-out", path.as_ref().display();
        /// Builds or ABIs to decode with: a file or a folder. It may be repeated.
        artifacts(path: impl AsRef<Path>) => "artifacts", path.as_ref().display();
        /// Prints blocks, calls, stack traces and `console.log`, which a test shows if it fails. It is off by default.
        log(on: bool) => "logging.quiet", !on;
        /// Logs each request too.
        log_requests(on: bool) => "logging.verbose", on;
        /// Appends the log to this file.
        log_file(path: impl AsRef<Path>) => "logging.file", path.as_ref().display();
        /// Whether the log has what contracts print. It does by default.
        console_log(on: bool) => "disable-console-log", !on;
        /// Whether there are cheats. There are by default.
        cheats(on: bool) => "no-cheats", !on;
        /// The most requests in a batch.
        max_batch_length(count: usize) => "limits.batchLength", count;
        /// How deep a request may nest.
        max_json_depth(count: usize) => "limits.jsonDepth", count;
        /// The largest reply or trace, in bytes.
        max_reply_size(bytes: usize) => "limits.replySize", bytes;
        /// The longest call, estimate, trace or transaction.
        max_call_time(time: Duration) => "limits.callTime", time.as_secs_f64();
        /// The most filters.
        max_filters(count: usize) => "limits.filters", count;
        /// The most subscriptions.
        max_subscriptions(count: usize) => "limits.subscriptions", count;
        /// The most named branches.
        max_branches(count: usize) => "limits.branches", count;
        /// The most blocks that one request mines.
        max_blocks_at_once(count: u64) => "limits.blocksAtOnce", count;
        /// The most pooled transactions.
        max_pool_size(count: usize) => "limits.poolSize", count;
    }
}

/// These need the feature `server`.
#[cfg(feature = "server")]
impl Builder {
    options! {
        /// The port of [`Devnode::serve`](crate::Devnode::serve), in place of a free one.
        port(port: u16) => "server.port", port;
        /// Where it listens, in place of loopback. It may be repeated.
        host(host: &str) => "server.host", host;
        /// Whether it accepts WebSockets. It does by default.
        websocket(on: bool) => "server.ws", on;
        /// It listens on this Unix socket too.
        ipc(path: impl AsRef<Path>) => "ipc", path.as_ref().display();
        /// Lets this web origin in, or with `*` all. It may be repeated.
        allow_origin(origin: &str) => "allow-origin", origin;
        /// Whether any web page is let in. Local ones are by default.
        cors(on: bool) => "no-cors", !on;
        /// The largest request, in bytes.
        max_body_size(bytes: usize) => "limits.bodySize", bytes;
        /// How many bytes a subscriber may fall behind.
        max_backlog(bytes: usize) => "limits.backlog", bytes;
        /// The most open connections.
        max_connections(count: usize) => "limits.connections", count;
    }
}

/// These need the feature `database`.
#[cfg(feature = "database")]
impl Builder {
    options! {
        /// Keeps the chain in this folder, and goes on from it.
        database(folder: impl AsRef<Path>) => "database.dbPath", folder.as_ref().display();
        /// Puts each change on the disk before its reply.
        sync_database(on: bool) => "database.sync", on;
        /// Opens a damaged database as it was before the damage.
        repair_database(on: bool) => "database.repair", on;
        /// Starts from a dump of devnode's or of Anvil's.
        load_state(path: impl AsRef<Path>) => "load-state", path.as_ref().display();
        /// Writes a dump when the chain ends.
        dump_state(path: impl AsRef<Path>) => "dump-state", path.as_ref().display();
        /// Loads this dump if it exists, and writes it when the chain ends.
        state(path: impl AsRef<Path>) => "state", path.as_ref().display();
        /// Writes the dump at this interval too.
        dump_interval(interval: Duration) => "state-interval", interval.as_secs_f64();
    }
}

/// These need the feature `fork`.
#[cfg(feature = "fork")]
impl Builder {
    options! {
        /// Forks the chain at this HTTP or WebSocket URL.
        fork(url: &str) => "fork.url", url;
        /// Where to fork, in place of the latest block.
        fork_block(number: u64) => "fork.blockNumber", number;
        /// How far before the latest block to fork, when none is given.
        fork_confirmations(blocks: u64) => "fork.preLatestConfirmations", blocks;
        /// Upstream's chain id, so that it is not asked.
        fork_chain_id(id: u64) => "fork.chainId", id;
        /// For basic authentication.
        fork_username(name: &str) => "fork.username", name;
        /// For basic authentication.
        fork_password(password: &str) => "fork.password", password;
        /// A bearer token.
        fork_jwt(token: &str) => "fork.jwt", token;
        /// A header for upstream, such as `Origin` or `User-Agent`. It may be repeated.
        fork_header(name: &str, value: &str) => "fork.headers", format!("{name}: {value}");
        /// Asks upstream no faster.
        fork_requests_per_second(count: u32) => "fork.requestsPerSecond", count;
        /// How often to ask again.
        fork_retries(count: u32) => "fork.retries", count;
        /// The wait before the first retry, which then doubles.
        fork_retry_backoff(wait: Duration) => "fork.retryBackoff", wait.as_millis();
        /// How long one try may take.
        fork_timeout(time: Duration) => "fork.timeout", time.as_millis();
        /// Where upstream's answers are kept.
        fork_cache_folder(path: impl AsRef<Path>) => "fork.cacheDir", path.as_ref().display();
        /// Whether they are kept on disk. They are by default.
        fork_cache(on: bool) => "fork.disableCache", !on;
        /// Deletes the cache of every fork first.
        delete_fork_cache(on: bool) => "fork.deleteCache", on;
        /// Forks from the cache alone.
        fork_offline(on: bool) => "fork.offline", on;
        /// Takes fork URLs over RPC even when listening beyond loopback.
        allow_fork_urls(on: bool) => "fork.allowRpcUrls", on;
    }
}
