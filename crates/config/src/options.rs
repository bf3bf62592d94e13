//! What was asked for. Whatever was not takes the dialect's value.

use std::path::PathBuf;
use std::time::Duration;

use alloy_primitives::{Bytes, U256};
use devnode_evm::Hardfork;
use devnode_rpc::{Dialect, Limits};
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
    pub(crate) keys_file: Option<PathBuf>,
    pub(crate) config_out: Option<PathBuf>,

    #[cfg(feature = "server")]
    pub(crate) server: crate::serving::Serving,
    pub detach: bool,

    pub(crate) artifacts: Vec<PathBuf>,
    pub quiet: bool,
    pub verbose: bool,
    pub no_console_log: bool,
    pub log_file: Option<PathBuf>,

    #[cfg(feature = "database")]
    pub(crate) storage: crate::stored::Storing,
    pub(crate) fork: crate::forking::Forking,
    pub(crate) allow_fork_urls: bool,

    pub(crate) no_cheats: bool,
    pub(crate) limits: Limits,
}
