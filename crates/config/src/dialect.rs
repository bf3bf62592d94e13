//! A dialect is the table of defaults and behaviours in which devnode, Ganache, Hardhat and Anvil differ.

use std::str::FromStr;

use alloy_primitives::{Address, address};
use devnode_chain::{ClockOnRevert, DefaultGas, FeeCap, Settings};
use devnode_evm::trace::StepFormat;
use devnode_evm::{Hardfork, Precision};

#[derive(Clone)]
pub struct Dialect {
    pub name: &'static str,
    pub banner: Banner,
    /// The start of `web3_clientVersion`. Client libraries detect the kind of node by this prefix.
    pub version_prefix: &'static str,
    pub any_origin: bool,

    pub chain_id: u64,
    pub network_id_is_start_time: bool,
    pub accounts: u32,
    pub ether_each: u64,
    pub random_mnemonic: bool,
    pub checks_mnemonic: bool,
    pub hardfork: Hardfork,
    pub caps_transaction_gas: bool,
    pub pays_rewards: bool,
    pub block_gas_limit: u64,
    pub coinbase: Address,
    pub gas_price: Option<u128>,
    /// Whether block 1 keeps the base fee of genesis, although EIP-1559 would lower it after an empty block.
    pub repeats_first_base_fee: bool,
    pub chain: Settings,
    pub forks_keep_the_chain_id: bool,
    /// Whether a fork begins by mining a block at the current time. If not, its clock continues from the timestamp of
    /// the fork block.
    pub forks_begin_with_a_block: bool,
    pub fork_confirmations: u64,

    pub errors: ErrorStyle,
    pub format: ResponseFormat,
    pub steps: StepFormat,
    /// Whether sending a transaction returns an RPC error if the transaction is mined and fails.
    pub failed_send_is_error: bool,
    /// Whether errors report the program counter at which execution stopped. Together with `failed_send_is_error`, it
    /// also makes `evm_mine` return an error for a failed transaction.
    pub detailed_failures: bool,
    pub estimates: Precision,
    pub calls_check_base_fee: bool,
    pub calls_check_funds: bool,
    pub estimates_check_funds: bool,
    /// Whether `GASLIMIT` in an `eth_call` returns the call's gas limit instead of the block's.
    pub call_gas_is_block_gas_limit: bool,
    pub log_ranges_are_checked: bool,
    /// Whether the first poll of a new log filter also returns the past logs in its range.
    pub filters_begin_with_history: bool,
    pub storage_ranges_need_an_account: bool,
    pub lists_impersonated_accounts: bool,

    /// Cheat methods that have no result return `true` if their name has one of these prefixes, and otherwise `null`.
    pub prefixes_returning_true: &'static [&'static str],
    /// Whether `evm_increaseTime`, `evm_setNextBlockTimestamp` and `evm_mine` return decimal strings.
    pub answers_in_decimal: bool,
    pub set_time_takes_millis: bool,
    pub interval_takes_millis: bool,
    /// Whether automine and interval mining are set independently of each other, as in Hardhat. Turning automine on
    /// then does not mine the pooled transactions.
    pub mining_switches_are_separate: bool,
    pub starting_the_miner_mines: bool,
    pub allows_past_timestamps: bool,
    pub nonces_only_rise: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Banner {
    Devnode,
    Ganache,
    Hardhat,
    Anvil,
}

/// Whose error messages and codes the node uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorStyle {
    Geth,
    Ganache,
    Hardhat,
}

/// The response fields in which dialects differ.
#[derive(Clone, Copy)]
pub struct ResponseFormat {
    pub total_difficulty: bool,
    /// Whether replies have the fields that came after Ganache's last release, such as `blockTimestamp`.
    pub newer_fields: bool,
    /// Whether receipts have Anvil's additional fields.
    pub receipt_extras: bool,
    /// Whether the sender addresses that key `txpool_content` and `txpool_inspect` are checksummed (EIP-55).
    pub checksums: bool,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            name: "devnode",
            banner: Banner::Devnode,
            version_prefix: "",
            any_origin: false,
            chain_id: 1337,
            network_id_is_start_time: false,
            accounts: 10,
            ether_each: 1000,
            random_mnemonic: false,
            checks_mnemonic: true,
            hardfork: Hardfork::Osaka,
            caps_transaction_gas: true,
            pays_rewards: true,
            block_gas_limit: 60_000_000,
            coinbase: Address::ZERO,
            gas_price: None,
            repeats_first_base_fee: false,
            chain: Settings::default(),
            forks_keep_the_chain_id: true,
            forks_begin_with_a_block: false,
            fork_confirmations: 0,
            errors: ErrorStyle::Geth,
            format: ResponseFormat {
                total_difficulty: false,
                newer_fields: true,
                receipt_extras: false,
                checksums: true,
            },
            steps: StepFormat::Geth,
            failed_send_is_error: false,
            detailed_failures: false,
            estimates: Precision::Near,
            calls_check_base_fee: true,
            calls_check_funds: true,
            estimates_check_funds: true,
            call_gas_is_block_gas_limit: false,
            log_ranges_are_checked: true,
            filters_begin_with_history: false,
            storage_ranges_need_an_account: false,
            lists_impersonated_accounts: false,
            prefixes_returning_true: &["hardhat_", "ganache_"],
            answers_in_decimal: false,
            set_time_takes_millis: false,
            interval_takes_millis: false,
            mining_switches_are_separate: false,
            starting_the_miner_mines: false,
            allows_past_timestamps: false,
            nonces_only_rise: false,
        }
    }
}

impl Dialect {
    /// The behaviour that Ganache, Hardhat and Anvil share, and on which their dialects are based.
    fn compat_base() -> Self {
        let ours = Self::default();
        Self {
            any_origin: true,
            format: ResponseFormat { total_difficulty: true, checksums: false, ..ours.format },
            calls_check_base_fee: false,
            log_ranges_are_checked: false,
            ..ours
        }
    }

    fn ganache() -> Self {
        let compat_base = Self::compat_base();
        Self {
            name: "ganache",
            banner: Banner::Ganache,
            version_prefix: "Ganache/v7.9.2/EthereumJS TestRPC/v7.9.2/ethereum-js/",
            network_id_is_start_time: true,
            random_mnemonic: true,
            checks_mnemonic: false,
            hardfork: Hardfork::Shanghai,
            pays_rewards: false,
            block_gas_limit: 30_000_000,
            gas_price: Some(2_000_000_000),
            chain: Settings {
                one_transaction_per_block: true,
                default_gas: DefaultGas::Fixed(90_000),
                default_fee_cap: FeeCap::ThreeBlocks,
                same_timestamps: true,
                revert_empties_pool: true,
                ..Settings::default()
            },
            forks_keep_the_chain_id: false,
            forks_begin_with_a_block: true,
            fork_confirmations: 5,
            errors: ErrorStyle::Ganache,
            format: ResponseFormat { newer_fields: false, ..compat_base.format },
            steps: StepFormat::Ganache,
            detailed_failures: true,
            estimates: Precision::Exact,
            estimates_check_funds: false,
            call_gas_is_block_gas_limit: true,
            storage_ranges_need_an_account: true,
            prefixes_returning_true: &["hardhat_", "ganache_", "evm_"],
            set_time_takes_millis: true,
            starting_the_miner_mines: true,
            allows_past_timestamps: true,
            ..compat_base
        }
    }

    fn hardhat() -> Self {
        Self {
            name: "hardhat",
            banner: Banner::Hardhat,
            version_prefix: "HardhatNetwork/3.18.0/",
            chain_id: 31337,
            accounts: 20,
            ether_each: 10_000,
            coinbase: address!("0xc014ba5ec014ba5ec014ba5ec014ba5ec014ba5e"),
            chain: Settings {
                refuses_nonce_gaps: true,
                clock_on_revert: ClockOnRevert::SnapshotTime,
                ..Settings::default()
            },
            errors: ErrorStyle::Hardhat,
            failed_send_is_error: true,
            calls_check_funds: false,
            estimates_check_funds: false,
            filters_begin_with_history: true,
            prefixes_returning_true: &["hardhat_", "ganache_", "evm_"],
            answers_in_decimal: true,
            interval_takes_millis: true,
            mining_switches_are_separate: true,
            nonces_only_rise: true,
            ..Self::compat_base()
        }
    }

    fn anvil() -> Self {
        let compat_base = Self::compat_base();
        Self {
            name: "anvil",
            banner: Banner::Anvil,
            version_prefix: "anvil/v1.7.1/",
            chain_id: 31337,
            ether_each: 10_000,
            caps_transaction_gas: false,
            pays_rewards: false,
            block_gas_limit: 30_000_000,
            repeats_first_base_fee: true,
            chain: Settings { same_timestamps: true, clock_on_revert: ClockOnRevert::BlockTime, ..Settings::default() },
            format: ResponseFormat { receipt_extras: true, ..compat_base.format },
            estimates: Precision::Exact,
            filters_begin_with_history: true,
            lists_impersonated_accounts: true,
            prefixes_returning_true: &[],
            ..compat_base
        }
    }

    pub fn client_version(&self) -> String {
        format!("{}devnode/v{}", self.version_prefix, env!("CARGO_PKG_VERSION"))
    }
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.trim().to_ascii_lowercase().as_str() {
            "devnode" => Ok(Self::default()),
            "ganache" | "ganache-cli" | "testrpc" => Ok(Self::ganache()),
            "hardhat" => Ok(Self::hardhat()),
            "anvil" => Ok(Self::anvil()),
            _ => Err(format!("unknown dialect {name:?}: choose devnode, ganache, hardhat or anvil")),
        }
    }
}
