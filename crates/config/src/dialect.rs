//! Everything that Ganache, Hardhat and Anvil disagree on, as one table of values.

use std::str::FromStr;

use alloy_primitives::{Address, address};
use devnode_chain::{ClockOnRevert, DefaultGas, FeeCap, Settings};
use devnode_evm::trace::StepFormat;
use devnode_evm::{Hardfork, Precision};

#[derive(Clone)]
pub struct Dialect {
    pub name: &'static str,
    pub banner: Banner,
    /// Clients choose their code path by how the version starts.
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
    /// Whether block 1 has the base fee of genesis, though that is empty.
    pub repeats_first_base_fee: bool,
    pub chain: Settings,
    pub forks_keep_the_chain_id: bool,
    /// Whether a fork mines a block at the present time, and does not go on from the fork block's.
    pub forks_begin_with_a_block: bool,
    pub fork_confirmations: u64,

    pub errors: ErrorStyle,
    pub format: ResponseFormat,
    pub steps: StepFormat,
    /// Whether a send that is mined and fails is also an error.
    pub failed_send_is_error: bool,
    /// Whether `evm_mine` then is an error too, and errors tell where the code stopped.
    pub detailed_failures: bool,
    pub estimates: Precision,
    pub calls_check_base_fee: bool,
    pub calls_check_funds: bool,
    pub estimates_check_funds: bool,
    /// Whether `GASLIMIT` in a call is the call's own gas.
    pub calls_fill_their_block: bool,
    pub log_ranges_are_checked: bool,
    /// Whether a new filter's first changes are the past logs in its range.
    pub filters_begin_with_history: bool,
    pub storage_ranges_need_an_account: bool,
    pub lists_impersonated_accounts: bool,

    /// The cheats with these prefixes answer `true`, and the others `null`.
    pub answers_true: &'static [&'static str],
    /// Whether the time cheats and `evm_mine` answer with decimal strings.
    pub answers_in_decimal: bool,
    pub set_time_takes_millis: bool,
    pub interval_takes_millis: bool,
    /// Whether instant mining and mining by interval are switched apart, and neither switch mines.
    pub mining_switches_are_separate: bool,
    pub starting_the_miner_mines: bool,
    pub mines_into_the_past: bool,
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

/// The fields of replies that dialects differ in.
#[derive(Clone, Copy)]
pub struct ResponseFormat {
    pub total_difficulty: bool,
    /// Whether replies have the fields that came after Ganache's last release, such as `blockTimestamp`.
    pub newer_fields: bool,
    /// Whether receipts have Anvil's additional fields.
    pub receipt_extras: bool,
    /// Whether the addresses that key the pool's listings have checksums.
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
            calls_fill_their_block: false,
            log_ranges_are_checked: true,
            filters_begin_with_history: false,
            storage_ranges_need_an_account: false,
            lists_impersonated_accounts: false,
            answers_true: &["hardhat_", "ganache_"],
            answers_in_decimal: false,
            set_time_takes_millis: false,
            interval_takes_millis: false,
            mining_switches_are_separate: false,
            starting_the_miner_mines: false,
            mines_into_the_past: false,
            nonces_only_rise: false,
        }
    }
}

impl Dialect {
    /// What all three peers have in common.
    fn imitation() -> Self {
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
        let imitation = Self::imitation();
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
            format: ResponseFormat { newer_fields: false, ..imitation.format },
            steps: StepFormat::Ganache,
            detailed_failures: true,
            estimates: Precision::Exact,
            estimates_check_funds: false,
            calls_fill_their_block: true,
            storage_ranges_need_an_account: true,
            answers_true: &["hardhat_", "ganache_", "evm_"],
            set_time_takes_millis: true,
            starting_the_miner_mines: true,
            mines_into_the_past: true,
            ..imitation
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
            answers_true: &["hardhat_", "ganache_", "evm_"],
            answers_in_decimal: true,
            interval_takes_millis: true,
            mining_switches_are_separate: true,
            nonces_only_rise: true,
            ..Self::imitation()
        }
    }

    fn anvil() -> Self {
        let imitation = Self::imitation();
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
            format: ResponseFormat { receipt_extras: true, ..imitation.format },
            estimates: Precision::Exact,
            filters_begin_with_history: true,
            lists_impersonated_accounts: true,
            answers_true: &[],
            ..imitation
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
