//! The options that the user set. An option that is not set takes its default from the dialect.

use std::path::PathBuf;
use std::time::Duration;

use alloy_primitives::{Bytes, U256};
use devnode_evm::{ChainKind, Hardfork, OpHardfork};
#[cfg(feature = "fork")]
use devnode_fork::ForkOptions;

use devnode_wallet::Key;

use crate::Dialect;
use crate::values::{AccountRef, Time};

#[derive(Clone, Default)]
pub struct Options {
    pub dialect: Dialect,
    /// Notes for the user, one for each option that was given but is ignored.
    pub notices: Vec<String>,

    pub chain_id: Option<u64>,
    pub network_id: Option<u64>,
    pub kind: Option<ChainKind>,
    pub hardfork: Option<Hardfork>,
    /// It is set along with `hardfork` if that was given by the OP Stack's name for it.
    pub op_hardfork: Option<OpHardfork>,
    pub time: Option<Time>,
    pub first_number: u64,
    pub code_size: Option<usize>,
    pub init_code_size: Option<usize>,
    pub no_create2_deployer: bool,
    pub genesis: Option<PathBuf>,
    pub imports: Vec<PathBuf>,

    pub block_time: Option<Duration>,
    pub no_mining: bool,
    pub mixed_mining: bool,
    pub strict_instamine: bool,
    pub timestamp_step: Option<u32>,
    pub block_gas_limit: Option<u64>,
    pub call_gas: Option<u64>,
    pub base_fee: Option<u64>,
    pub difficulty: Option<U256>,
    pub coinbase: Option<AccountRef>,
    pub extra_data: Bytes,

    pub mnemonic: Option<String>,
    pub seed: Option<String>,
    pub deterministic: bool,
    pub random_mnemonic: bool,
    pub hd_path: Option<String>,
    pub balance: Option<U256>,
    pub keys: Vec<(Key, Option<U256>)>,
    pub keystores: Vec<PathBuf>,
    pub keystore_password: Option<String>,
    pub unlocked: Vec<AccountRef>,
    pub lock: bool,
    pub passphrase: String,
    pub impersonate_all: bool,
    pub keys_file: Option<PathBuf>,
    pub config_out: Option<PathBuf>,

    pub server: ServerOptions,
    /// Whether a request on a connection waits for the reply to the one before it, however long that takes.
    pub sequential_requests: bool,
    pub detach: bool,

    pub artifacts: Vec<PathBuf>,
    pub quiet: bool,
    pub verbose: bool,
    pub no_console_log: bool,
    pub log_file: Option<PathBuf>,
    pub reports: ReportOptions,
    pub sources: SourceOptions,

    pub storage: StorageOptions,
    #[cfg(feature = "fork")]
    pub fork: ForkOptions,
    pub delete_fork_cache: bool,
    pub allow_fork_urls: bool,

    pub no_cheats: bool,
    pub limits: Limits,
}

#[derive(Clone, Debug)]
pub struct ServerOptions {
    /// The hosts to listen on. If it is empty, the server listens on loopback.
    pub hosts: Vec<String>,
    /// If it is `None`, the `devnode` command uses 8545 and the libraries use a free port.
    pub port: Option<u16>,
    pub allowed_origins: Vec<String>,
    pub no_cors: bool,
    pub websocket: bool,
    pub ipc: Option<PathBuf>,
    /// The most bytes in one request.
    pub body_size: usize,
    pub connections: usize,
    /// The most bytes of notifications that may wait for one client.
    pub backlog: usize,
}

/// The web origins that may send requests to the node.
#[derive(Clone, Copy, Debug)]
pub enum Origins<'a> {
    Any,
    /// Allows pages on loopback, wallet extensions and Remix, and also the listed origins.
    DefaultAnd(&'a [String]),
    None,
}

/// What is measured over a run, and reported at its end.
#[derive(Clone, Default)]
pub struct ReportOptions {
    pub coverage: Option<PathBuf>,
    pub appends_coverage: bool,
    pub prints_gas: bool,
    pub gas_json: Option<PathBuf>,
    pub gas_baseline: Option<PathBuf>,
    /// In percent.
    pub gas_tolerance: Option<f64>,
}

impl ReportOptions {
    pub fn measures_gas(&self) -> bool {
        self.prints_gas || self.gas_json.is_some() || self.gas_baseline.is_some()
    }
}

/// Where sources come from, for contracts that the project did not build.
#[derive(Clone, Default)]
pub struct SourceOptions {
    /// Programs, or folders of them.
    pub compilers: Vec<PathBuf>,
    /// In the order in which they are asked.
    pub services: Vec<SourceService>,
    pub sourcify_url: Option<String>,
    pub etherscan_url: Option<String>,
    pub etherscan_key: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SourceService {
    Sourcify,
    Etherscan,
}

#[derive(Clone, Default)]
pub struct StorageOptions {
    pub database: Option<PathBuf>,
    pub sync: bool,
    pub repair: bool,
    pub load_state: Option<PathBuf>,
    pub dump_state: Option<PathBuf>,
    pub dump_interval: Option<Duration>,
}

#[derive(Clone, Debug)]
pub struct Limits {
    pub batch_length: usize,
    pub json_depth: usize,
    pub reply_size: usize,
    pub filters: usize,
    pub subscriptions: usize,
    pub branches: usize,
}

impl Options {
    pub fn origins(&self) -> Origins<'_> {
        match &self.server.allowed_origins[..] {
            _ if self.server.no_cors => Origins::None,
            [] if self.dialect.any_origin => Origins::Any,
            given => Origins::DefaultAnd(given),
        }
    }

    #[cfg(feature = "fork")]
    pub fn fork_options(&self) -> ForkOptions {
        ForkOptions {
            confirmations: self.dialect.fork_confirmations,
            prefetch: self.dialect.fork_prefetch,
            kind: self.kind,
            ..self.fork.clone()
        }
    }
}

impl Default for ServerOptions {
    fn default() -> Self {
        Self {
            hosts: Vec::new(),
            port: None,
            allowed_origins: Vec::new(),
            no_cors: false,
            websocket: true,
            ipc: None,
            body_size: 128 << 20,
            connections: 2000,
            backlog: 64 << 20,
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            batch_length: 100_000,
            json_depth: 100,
            reply_size: 1 << 30,
            filters: 50_000,
            subscriptions: 50_000,
            branches: 1024,
        }
    }
}
