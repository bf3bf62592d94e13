//! The settings of a chain, which are fixed when it starts, and its mining configuration.

use std::time::Duration;

use devnode_evm::Runtime;

#[derive(Clone)]
pub struct Settings {
    pub order: Order,
    /// The percentage by which a replacement transaction must raise the fee cap and the tip.
    pub price_bump: u32,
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
    /// Whether a block may have its parent's timestamp.
    pub same_timestamps: bool,
    pub clock_on_revert: ClockOnRevert,
    pub revert_empties_pool: bool,
    /// Whether a long run of empty blocks is stored as one span, instead of being mined block by block.
    pub spans: bool,
    /// The most blocks that one request may mine.
    pub blocks_at_once: Option<u64>,
    /// How many blocks `safe` is behind `latest`. `finalized` is twice as far.
    pub safe_lag: u64,
    /// How many historical states are kept besides the latest. `None` keeps all.
    pub history: Option<u64>,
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
            pool_size: 200_000,
            refuses_nonce_gaps: false,
            one_transaction_per_block: false,
            default_gas: DefaultGas::Estimate,
            default_fee_cap: FeeCap::Double,
            call_gas: 50_000_000,
            same_timestamps: false,
            clock_on_revert: ClockOnRevert::SavedOffset,
            revert_empties_pool: false,
            spans: true,
            blocks_at_once: None,
            safe_lag: 0,
            history: None,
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
