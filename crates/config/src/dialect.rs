//! A dialect is the table of defaults and behaviours in which devnode, Ganache, Hardhat and Anvil differ.

use std::str::FromStr;

use alloy_primitives::{Address, address};
use devnode_chain::{CallGasRule, ClockOnRevert, DefaultGas, FeeCap, IncreaseUnderStep, Replacement, Settings};
use devnode_evm::trace::StepFormat;
use devnode_evm::{CallBaseFee, Hardfork, Precision};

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
    /// Whether a chain that starts with a base fee of zero keeps it.
    pub free_start_stays_free: bool,
    pub chain: Settings,
    pub forks_keep_the_chain_id: bool,
    /// Whether a fork begins by mining a block at the current time. If not, its clock continues from the timestamp of
    /// the fork block.
    pub forks_begin_with_a_block: bool,
    pub fork_confirmations: u64,
    /// Whether a fork shows local calls to upstream, to learn what they will read. Ganache, Hardhat and Anvil never do.
    pub fork_prefetch: bool,

    pub errors: ErrorStyle,
    pub format: ResponseFormat,
    pub steps: StepFormat,
    /// Whether the index of a log in a trace counts within its transaction, instead of within its block.
    pub traces_count_logs_from_zero: bool,
    /// Whether sending a transaction returns an RPC error if the transaction is mined and fails.
    pub failed_send_is_error: bool,
    /// Whether errors report the program counter at which execution stopped. Together with `failed_send_is_error`, it
    /// also makes `evm_mine` return an error for a failed transaction.
    pub detailed_failures: bool,
    /// Whether the error of a revert or a halt has its Solidity stack trace, which takes a second execution.
    pub errors_have_stack_traces: bool,
    pub estimates: Precision,
    pub calls_check_base_fee: bool,
    pub call_base_fee: CallBaseFee,
    /// Whether a call that specifies no gas gets the block gas limit that the node started with, or the cap on a
    /// transaction's gas (EIP-7825) if there is one.
    pub call_gas_is_configured_limit: bool,
    /// Whether a call that reverts is an error. If not, its revert data is the result.
    pub failed_call_is_error: bool,
    /// Whether `eth_feeHistory` takes a count of 0 as 1, and `pending` as `latest`.
    pub fee_history_is_lenient: bool,
    /// Whether filters and subscriptions are told of the blocks that a revert, a reset or a load removes and adds.
    pub announces_reverts: bool,
    /// Whether a reset keeps the mining mode, impersonation, and what cheat methods have set for the blocks to come.
    pub reset_keeps_settings: bool,
    /// Whether a genesis file only adds to the usual genesis. Its hardforks are then ignored, flags win over its
    /// header, the clock starts at its timestamp, and its secret keys sign.
    pub genesis_file_is_partial: bool,
    /// Whether lowering the block gas limit drops the pooled transactions that no longer fit, before any block.
    pub gas_limit_prunes_pool: bool,
    /// Whether setting the time returns how far it moved, instead of the offset from the wall clock.
    pub set_time_returns_advance: bool,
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
    /// Whether `newHeads` gives a whole block with its transactions' hashes, instead of a header.
    pub heads_are_blocks: bool,
    /// Whether `eth_feeHistory` has an empty `reward` when no percentile was asked for.
    pub lists_empty_rewards: bool,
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
            free_start_stays_free: true,
            chain: Settings::default(),
            forks_keep_the_chain_id: true,
            forks_begin_with_a_block: false,
            fork_confirmations: 0,
            fork_prefetch: true,
            errors: ErrorStyle::Geth,
            format: ResponseFormat {
                total_difficulty: false,
                newer_fields: true,
                receipt_extras: false,
                checksums: true,
                heads_are_blocks: false,
                lists_empty_rewards: false,
            },
            steps: StepFormat::Geth,
            traces_count_logs_from_zero: false,
            failed_send_is_error: false,
            detailed_failures: false,
            errors_have_stack_traces: false,
            estimates: Precision::Near,
            calls_check_base_fee: true,
            call_base_fee: CallBaseFee::ZeroIfFree,
            call_gas_is_configured_limit: false,
            failed_call_is_error: true,
            fee_history_is_lenient: false,
            announces_reverts: true,
            reset_keeps_settings: false,
            genesis_file_is_partial: false,
            gas_limit_prunes_pool: false,
            set_time_returns_advance: false,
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
            call_base_fee: CallBaseFee::Real,
            announces_reverts: false,
            log_ranges_are_checked: false,
            ..ours
        }
    }

    fn ganache() -> Self {
        let compat_base = Self::compat_base();
        Self {
            name: "ganache",
            fork_prefetch: false,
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
                revert_keeps_gas_price: true,
                gas_price_caps_tip: false,
                call_gas_rule: CallGasRule::Fixed,
                increase_under_step: IncreaseUnderStep::DelaysAndSums,
                ..Settings::default()
            },
            forks_keep_the_chain_id: false,
            forks_begin_with_a_block: true,
            fork_confirmations: 5,
            errors: ErrorStyle::Ganache,
            format: ResponseFormat { newer_fields: false, ..compat_base.format },
            steps: StepFormat::Ganache,
            detailed_failures: true,
            fee_history_is_lenient: true,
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
            fork_prefetch: false,
            banner: Banner::Hardhat,
            version_prefix: "HardhatNetwork/3.18.0/",
            chain_id: 31337,
            accounts: 20,
            ether_each: 10_000,
            coinbase: address!("0xc014ba5ec014ba5ec014ba5ec014ba5ec014ba5e"),
            chain: Settings {
                refuses_nonce_gaps: true,
                replacement: Replacement::RoundedUp,
                call_gas_rule: CallGasRule::Fixed,
                lifts_stated_call_gas: true,
                clock_on_revert: ClockOnRevert::SnapshotTime,
                ..Settings::default()
            },
            errors: ErrorStyle::Hardhat,
            format: ResponseFormat { heads_are_blocks: true, ..Self::compat_base().format },
            call_base_fee: CallBaseFee::Zero,
            call_gas_is_configured_limit: true,
            gas_limit_prunes_pool: true,
            failed_send_is_error: true,
            calls_check_funds: false,
            estimates_check_funds: false,
            filters_begin_with_history: true,
            prefixes_returning_true: &["hardhat_", "ganache_", "evm_"],
            answers_in_decimal: true,
            interval_takes_millis: true,
            mining_switches_are_separate: true,
            nonces_only_rise: true,
            free_start_stays_free: false,
            ..Self::compat_base()
        }
    }

    fn anvil() -> Self {
        let compat_base = Self::compat_base();
        Self {
            name: "anvil",
            fork_prefetch: false,
            banner: Banner::Anvil,
            version_prefix: "anvil/v1.7.1/",
            chain_id: 31337,
            ether_each: 10_000,
            caps_transaction_gas: false,
            pays_rewards: false,
            block_gas_limit: 30_000_000,
            repeats_first_base_fee: true,
            chain: Settings {
                same_timestamps: true,
                clock_on_revert: ClockOnRevert::BlockTime,
                price_bump: 0,
                replacement: Replacement::FeeCapOnly,
                always_checks_fees: true,
                zero_base_fee_stays: true,
                default_fee_cap: FeeCap::GasPrice,
                call_gas_rule: CallGasRule::BlockLimit,
                lifts_stated_call_gas: true,
                revert_keeps_chain_id_and_coinbase: true,
                rollback_rewinds_settings: true,
                set_time_is_a_floor: true,
                increase_under_step: IncreaseUnderStep::IsDeferred,
                ..Settings::default()
            },
            format: ResponseFormat {
                receipt_extras: true,
                heads_are_blocks: true,
                lists_empty_rewards: true,
                ..compat_base.format
            },
            fee_history_is_lenient: true,
            reset_keeps_settings: true,
            traces_count_logs_from_zero: true,
            genesis_file_is_partial: true,
            set_time_returns_advance: true,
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
