//! What was asked for. Whatever was not takes the dialect's value.

use std::net::IpAddr;
use std::path::PathBuf;
use std::time::Duration;

use alloy_primitives::{Bytes, U256};
use devnode_evm::Hardfork;
use devnode_fork::ForkOptions;
use devnode_rpc::{Dialect, Limits};
use devnode_server::{Origins, ServerOptions};
use devnode_wallet::Key;

use crate::values::{Account, Time};

#[derive(Clone, Default)]
pub struct Options {
    pub dialect: Dialect,
    /// One line for each option that was given and has no effect.
    pub notices: Vec<String>,

    pub(crate) chain_id: Option<u64>,
    pub(crate) network_id: Option<u64>,
    pub(crate) hardfork: Option<Hardfork>,
    pub(crate) time: Option<Time>,
    pub(crate) first_number: u64,
    pub(crate) code_size: Option<usize>,
    pub(crate) init_code_size: Option<usize>,
    pub(crate) no_create2_deployer: bool,
    pub(crate) genesis: Option<PathBuf>,
    pub(crate) imports: Vec<PathBuf>,

    pub(crate) block_time: Option<Duration>,
    pub(crate) no_mining: bool,
    pub(crate) mixed_mining: bool,
    pub(crate) strict_instamine: bool,
    pub(crate) timestamp_step: Option<u32>,
    pub(crate) block_gas_limit: Option<u64>,
    pub(crate) call_gas: Option<u64>,
    pub(crate) base_fee: Option<u64>,
    pub(crate) difficulty: Option<U256>,
    pub(crate) coinbase: Option<Account>,
    pub(crate) extra_data: Bytes,

    pub(crate) mnemonic: Option<String>,
    pub(crate) seed: Option<String>,
    pub(crate) deterministic: bool,
    pub(crate) random_mnemonic: bool,
    pub(crate) hd_path: Option<String>,
    pub(crate) balance: Option<U256>,
    pub(crate) keys: Vec<(Key, Option<U256>)>,
    pub(crate) keystores: Vec<PathBuf>,
    pub(crate) keystore_password: Option<String>,
    pub(crate) unlocked: Vec<Account>,
    pub(crate) lock: bool,
    pub(crate) passphrase: String,
    pub(crate) impersonate_all: bool,
    pub keys_file: Option<PathBuf>,
    pub config_out: Option<PathBuf>,

    pub(crate) hosts: Vec<String>,
    pub(crate) port: Option<u16>,
    pub(crate) origins: Vec<String>,
    pub(crate) no_cors: bool,
    pub(crate) no_websocket: bool,
    pub(crate) ipc: Option<PathBuf>,
    pub detach: bool,

    pub(crate) artifacts: Vec<PathBuf>,
    pub quiet: bool,
    pub verbose: bool,
    pub no_console_log: bool,
    pub log_file: Option<PathBuf>,

    pub(crate) database: Option<PathBuf>,
    pub(crate) sync: bool,
    pub(crate) repair: bool,
    pub(crate) load_state: Option<PathBuf>,
    pub dump_state: Option<PathBuf>,
    pub dump_interval: Option<Duration>,

    pub(crate) fork: ForkOptions,
    pub(crate) delete_fork_cache: bool,
    pub(crate) allow_fork_urls: bool,

    pub(crate) no_cheats: bool,
    pub(crate) limits: Limits,
    pub(crate) call_time: Option<Duration>,
    pub(crate) body_size: Option<usize>,
    pub(crate) connections: Option<usize>,
    pub(crate) backlog: Option<usize>,
}

impl Options {
    pub fn server(&self) -> ServerOptions {
        let origins = match &self.origins[..] {
            _ if self.no_cors => Origins::None,
            [] if self.dialect.any_origin => Origins::Any,
            given => Origins::UsualAnd(given.to_vec()),
        };
        ServerOptions {
            hosts: self.hosts.clone(),
            port: self.port.unwrap_or(8545),
            origins,
            websocket: !self.no_websocket,
            ipc: self.ipc.clone(),
            body_size: self.body_size.unwrap_or(128 << 20),
            connections: self.connections.unwrap_or(2000),
            backlog: self.backlog.unwrap_or(64 << 20),
        }
    }

    pub(crate) fn listens_on_loopback_only(&self) -> bool {
        let is_loopback =
            |host: &str| host.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback());
        self.hosts.iter().all(|host| host.eq_ignore_ascii_case("localhost") || is_loopback(host))
    }

    pub(crate) fn is_fork(&self) -> bool {
        self.fork.url.is_some() || self.fork.offline
    }

    pub(crate) fn fork_options(&self) -> ForkOptions {
        ForkOptions { confirmations: self.dialect.fork_confirmations, ..self.fork.clone() }
    }
}
