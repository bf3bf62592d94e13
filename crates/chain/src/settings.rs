//! The settings of a chain, which are fixed when it starts, and its mining configuration.

use std::time::Duration;

use devnode_evm::Runtime;

use crate::Packer;

/// No block gas limit raises the gas of a call above this. More would let a call take gigabytes of memory.
pub const MAX_CALL_GAS: u64 = 1_000_000_000;

#[derive(Clone)]
pub struct Settings {
    pub order: Order,
    /// The percentage by which a replacement transaction must raise the fee cap and the tip.
    pub price_bump: u32,
    pub replacement: Replacement,
    /// Whether a transaction that offers less than the base fee is refused even when it could wait in the pool.
    pub always_checks_fees: bool,
    /// Whether a base fee of zero stays zero. EIP-1559 would raise it to 1 after a block that is over half full.
    pub zero_base_fee_stays: bool,
    /// Whether a configured gas price below 1 gwei lowers the suggested tip to it.
    pub gas_price_caps_tip: bool,
    /// The most transactions in the pool.
    pub pool_size: usize,
    /// Whether a transaction that leaves a gap in its sender's nonces is refused while mining is instant.
    pub refuses_nonce_gaps: bool,
    /// Whether instant mining gives each transaction its own block when several become ready at once.
    pub one_transaction_per_block: bool,
    pub default_gas: DefaultGas,
    pub default_fee_cap: FeeCap,
    /// The gas limit of a call that specifies none.
    pub call_gas: u64,
    pub call_gas_rule: CallGasRule,
    /// The gas for all calls of one `eth_simulateV1` together.
    pub simulation_gas: u64,
    /// Whether a call may ask for up to [`MAX_CALL_GAS`], whatever the block gas limit and `call_gas`.
    pub lifts_stated_call_gas: bool,
    /// Whether a block may have its parent's timestamp.
    pub same_timestamps: bool,
    pub clock_on_revert: ClockOnRevert,
    pub revert_empties_pool: bool,
    pub revert_keeps_gas_price: bool,
    pub revert_keeps_chain_id_and_coinbase: bool,
    /// Whether a rollback or a reorg also takes the clock and the block gas limit back to those of the new head.
    pub rollback_rewinds_settings: bool,
    /// Whether, after the time was set forward, an earlier timestamp for the next block is refused.
    pub set_time_is_a_floor: bool,
    pub increase_under_step: IncreaseUnderStep,
    /// Whether a long run of empty blocks is stored as one span, instead of being mined block by block.
    pub spans: bool,
    /// The most blocks that one request may mine.
    pub blocks_at_once: Option<u64>,
    /// How many blocks `safe` is behind `latest`. `finalized` is twice as far.
    pub safe_lag: u64,
    /// How many historical states are kept besides the latest. `None` keeps all.
    pub history: Option<u64>,
    /// How many of the latest blocks are kept unpacked, where a block of many transactions counts as that many.
    pub recent_blocks: usize,
    /// Without one, all blocks stay unpacked.
    pub packer: Option<Packer>,
    pub runtime: Runtime,
}

/// When blocks are mined automatically. Unlike [`Settings`], this can change, and a revert does not restore it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mining {
    pub mode: MiningMode,
    pub interval: Option<Duration>,
}

/// What sending a transaction does to mining.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MiningMode {
    /// The transaction is mined before the send returns.
    Instant,
    /// The send returns first, and the transaction is mined right after. Ganache calls this strict instamine.
    AfterReply,
    /// The transaction waits in the pool for the interval, or for a request to mine.
    Deferred,
}

/// The order in which pooled transactions are mined. Each sender's go by nonce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Tip,
    Arrival,
}

/// The gas limit of a sent transaction that specifies none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefaultGas {
    Estimate,
    Fixed(u64),
}

/// The `maxFeePerGas` of a sent transaction that specifies none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeeCap {
    /// Twice the base fee, plus the tip.
    Double,
    /// The highest base fee that EIP-1559 allows within the next three blocks. If the request specifies a tip, `Double`
    /// applies instead.
    ThreeBlocks,
    /// The suggested gas price, or the tip if that is higher.
    GasPrice,
}

/// What a transaction must offer to replace a pooled one with the same sender and nonce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replacement {
    /// The fee cap and the tip each rise by the price bump, rounded down, as in geth.
    RoundedDown,
    /// The same, rounded up.
    RoundedUp,
    /// The fee cap rises by the price bump, and by at least 1 wei. The tip does not count.
    FeeCapOnly,
}

/// How the block gas limit bears on the gas of a call that specifies none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallGasRule {
    /// The call gets `call_gas`.
    Fixed,
    /// The call gets `call_gas`, or the next block's gas limit once that is raised above this and above that of genesis.
    FollowsLimitAbove(u64),
    /// The call gets the gas limit of its block. At `latest`, a limit that was set for the next block counts already.
    BlockLimit,
}

/// What increasing the time does while blocks are a fixed step apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IncreaseUnderStep {
    /// It delays the next block, and returns the increase.
    Delays,
    /// It delays the next block, and returns the sum of the increases since the latest block.
    DelaysAndSums,
    /// It changes only the clock's offset, which shows once the step is removed.
    IsDeferred,
}

/// The time from which the clock continues after a revert to a snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClockOnRevert {
    /// The wall clock, with the offset that the snapshot had.
    SavedOffset,
    /// The chain's time when the snapshot was taken.
    SnapshotTime,
    /// The timestamp of the snapshot's last block.
    BlockTime,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            order: Order::Tip,
            price_bump: 10,
            replacement: Replacement::RoundedDown,
            always_checks_fees: false,
            zero_base_fee_stays: false,
            gas_price_caps_tip: true,
            pool_size: 200_000,
            refuses_nonce_gaps: false,
            one_transaction_per_block: false,
            default_gas: DefaultGas::Estimate,
            default_fee_cap: FeeCap::Double,
            call_gas: 50_000_000,
            simulation_gas: 50_000_000,
            call_gas_rule: CallGasRule::FollowsLimitAbove(60_000_000),
            lifts_stated_call_gas: false,
            same_timestamps: false,
            clock_on_revert: ClockOnRevert::SavedOffset,
            revert_empties_pool: false,
            revert_keeps_gas_price: false,
            revert_keeps_chain_id_and_coinbase: false,
            rollback_rewinds_settings: false,
            set_time_is_a_floor: false,
            increase_under_step: IncreaseUnderStep::Delays,
            spans: true,
            blocks_at_once: None,
            safe_lag: 0,
            history: None,
            recent_blocks: 4096,
            packer: None,
            runtime: Runtime::default(),
        }
    }
}

impl Mining {
    pub const MANUAL: Self = Self { mode: MiningMode::Deferred, interval: None };

    pub(crate) fn has_subsecond_blocks(self) -> bool {
        self.interval.is_some_and(|interval| interval < Duration::from_secs(1))
    }
}
