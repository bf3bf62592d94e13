//! What differs from one kind of chain to another: headers, fees, precompiles and the transactions that a protocol makes
//! itself. The rest of devnode asks [`Protocol`], and does not branch on the kind.

mod arbitrum;
mod arbos;
mod l1_fee;
mod optimism;
mod polygon;
mod precompiles;
mod settlement;
mod system_tx;

use std::fmt;

use alloy_consensus::Header;
use alloy_eips::eip7825::MAX_TX_GAS_LIMIT_OSAKA;
use alloy_primitives::{Address, B256, Bytes, U256};
use devnode_state::{FetchError, State};

pub use alloy_op_hardforks::OpHardfork;
pub use arbitrum::ArbitrumHeader;
pub(crate) use arbos::{call as call_arbos, l1_block_hash};
pub use l1_fee::{L1Charge, L1Prices};
pub use optimism::{evm_hardfork as op_evm_hardfork, hardfork_with_evm as op_hardfork_with_evm};
pub use polygon::PolygonHardfork;
pub(crate) use settlement::{Settlement, TxInput};
pub use system_tx::SystemTx;

use crate::{Hardfork, Transaction};

/// A family of chains that share their rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChainKind {
    /// Ethereum and its testnets.
    #[default]
    Ethereum,
    /// The OP Stack: OP Mainnet, Base and others.
    Optimism,
    /// Arbitrum One, Nova and other Nitro chains.
    Arbitrum,
    /// Polygon PoS.
    Polygon,
    /// BNB Smart Chain.
    Bsc,
}

/// A kind of chain at one of its own upgrades. The EVM's version is given apart, as a [`Hardfork`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Protocol {
    #[default]
    Ethereum,
    Optimism(OpHardfork),
    Arbitrum {
        arbos_version: u64,
    },
    Polygon(PolygonHardfork),
    Bsc,
}

impl Protocol {
    /// Returns the latest upgrade of `kind` that runs `hardfork`, or the oldest if none is that old.
    pub fn new(kind: ChainKind, hardfork: Hardfork) -> Self {
        match kind {
            ChainKind::Ethereum => Self::Ethereum,
            ChainKind::Optimism => Self::Optimism(optimism::hardfork_with_evm(hardfork)),
            ChainKind::Arbitrum => Self::Arbitrum { arbos_version: arbitrum::arbos_version(hardfork) },
            ChainKind::Polygon => Self::Polygon(PolygonHardfork::with_evm(hardfork)),
            ChainKind::Bsc => Self::Bsc,
        }
    }

    pub fn kind(self) -> ChainKind {
        match self {
            Self::Ethereum => ChainKind::Ethereum,
            Self::Optimism(_) => ChainKind::Optimism,
            Self::Arbitrum { .. } => ChainKind::Arbitrum,
            Self::Polygon(_) => ChainKind::Polygon,
            Self::Bsc => ChainKind::Bsc,
        }
    }

    pub(crate) fn has_blob_transactions(self) -> bool {
        matches!(self, Self::Ethereum | Self::Bsc)
    }

    /// Returns the most gas that one transaction may have, whatever the block's limit (EIP-7825).
    pub(crate) fn tx_gas_cap(self, hardfork: Hardfork) -> Option<u64> {
        match self {
            Self::Arbitrum { .. } => None,
            Self::Polygon(upgrade) => upgrade.tx_gas_cap(),
            _ => (hardfork >= Hardfork::Osaka).then_some(MAX_TX_GAS_LIMIT_OSAKA),
        }
    }

    /// Returns the base fee of the child of `parent`, or `None` where Ethereum's rule gives it.
    pub(crate) fn base_fee_after(self, parent: &Header) -> Option<u64> {
        let base_fee = parent.base_fee_per_gas?;
        match self {
            Self::Ethereum => None,
            Self::Optimism(hardfork) => Some(optimism::base_fee_after(hardfork, parent, base_fee)),
            Self::Polygon(upgrade) => Some(upgrade.base_fee_after(parent, base_fee)),
            // Arbitrum's fee follows a backlog of gas that a lone user never builds up, and BSC's is always zero.
            Self::Arbitrum { .. } | Self::Bsc => Some(base_fee),
        }
    }

    /// Sets the fields of a new header that this kind of chain uses for purposes of its own. A genesis is its own parent.
    pub fn complete_header(self, header: &mut Header, parent: &Header) {
        match self {
            Self::Ethereum => {}
            Self::Optimism(hardfork) => optimism::set_extra_data(hardfork, header, parent),
            Self::Arbitrum { arbos_version } => arbitrum::complete_header(arbos_version, header, parent),
            Self::Polygon(_) | Self::Bsc => header.difficulty = parent.difficulty.max(U256::ONE),
        }
    }

    /// Sets the fields of an executed block's header that this kind of chain derives in its own way.
    pub(crate) fn seal_header(self, header: &mut Header, da_footprint: u64, state: &State) -> Result<(), FetchError> {
        match self {
            Self::Optimism(hardfork) => optimism::seal_header(hardfork, header, da_footprint, state),
            _ => Ok(()),
        }
    }

    /// Returns what NUMBER gives.
    pub(crate) fn evm_number(self, header: &Header) -> u64 {
        match self {
            Self::Arbitrum { .. } => ArbitrumHeader::of(header).l1_block_number,
            _ => header.number,
        }
    }

    /// Returns what opcode 0x44 gives from the merge on. Chains with no beacon chain behind them kept it as DIFFICULTY.
    pub(crate) fn prev_randao(self, header: &Header) -> B256 {
        match self {
            Self::Ethereum | Self::Optimism(_) => header.mix_hash,
            Self::Arbitrum { .. } => U256::ONE.into(),
            Self::Polygon(_) | Self::Bsc => header.difficulty.into(),
        }
    }

    /// Returns the contracts of a new chain's genesis, each with its code and storage.
    pub fn predeploys(self) -> Vec<Predeploy> {
        match self {
            Self::Optimism(hardfork) => optimism::predeploys(hardfork),
            Self::Arbitrum { .. } => arbos::predeploys(),
            _ => Vec::new(),
        }
    }

    /// Returns the accounts that any transaction reads or pays, so that a fork can fetch them in advance.
    pub fn fee_accounts(self) -> &'static [Address] {
        match self {
            Self::Optimism(_) => &optimism::FEE_ACCOUNTS,
            _ => &[],
        }
    }

    /// Returns the most that `tx` can cost its sender beyond its gas and value.
    pub fn max_extra_cost(self, tx: &Transaction, state: &State) -> Result<U256, FetchError> {
        let Self::Optimism(hardfork) = self else { return Ok(U256::ZERO) };
        let prices = L1Prices::read(hardfork, |slot| state.slot(optimism::L1_BLOCK, slot))?;
        let gas_limit = alloy_consensus::Transaction::gas_limit(&tx.envelope);
        Ok(prices.charge(hardfork, &tx.encoded()).fee.saturating_add(prices.operator_fee(hardfork, gas_limit)))
    }
}

pub struct Predeploy {
    pub address: Address,
    pub code: Bytes,
    pub storage: Vec<(U256, U256)>,
}

/// EIP-1559's step from a base fee, after a block that used `used` gas.
fn adjusted_base_fee(base_fee: u64, used: u64, target: u64, denominator: u64) -> u64 {
    let step = (u128::from(base_fee) * u128::from(used.abs_diff(target))).checked_div(target.into());
    let Some(step) = step.and_then(|step| step.checked_div(denominator.into())) else { return base_fee };
    let step = u64::try_from(step).unwrap_or(u64::MAX);
    if used > target { base_fee.saturating_add(step.max(1)) } else { base_fee - step }
}

impl fmt::Display for ChainKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optimism(hardfork) => write!(f, "optimism {}", hardfork.name().to_lowercase()),
            Self::Arbitrum { arbos_version } => write!(f, "arbitrum ArbOS {arbos_version}"),
            other => other.kind().fmt(f),
        }
    }
}
