//! The upgrades of Polygon PoS that changed its base fee or its cap on a transaction's gas.

use alloy_consensus::Header;

use super::adjusted_base_fee;
use crate::Hardfork;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PolygonHardfork {
    Genesis,
    Delhi,
    Bhilai,
    Madhugiri,
    Dandeli,
    Lisovo,
}

impl PolygonHardfork {
    /// Every upgrade, oldest first. Databases store an upgrade as its index here.
    pub const ALL: [Self; 6] = [Self::Genesis, Self::Delhi, Self::Bhilai, Self::Madhugiri, Self::Dandeli, Self::Lisovo];

    pub(super) fn with_evm(evm: Hardfork) -> Self {
        match evm {
            _ if evm >= Hardfork::Osaka => Self::Lisovo,
            Hardfork::Prague => Self::Dandeli,
            _ if evm >= Hardfork::London => Self::Delhi,
            _ => Self::Genesis,
        }
    }

    pub(super) fn tx_gas_cap(self) -> Option<u64> {
        (self >= Self::Madhugiri).then_some(1 << 25)
    }

    pub(super) fn base_fee_after(self, parent: &Header, base_fee: u64) -> u64 {
        let denominator = match self {
            Self::Genesis => 8,
            Self::Delhi => 16,
            _ => 64,
        };
        let percent = if self >= Self::Dandeli { 65 } else { 50 };
        let target = (u128::from(parent.gas_limit) * percent / 100) as u64;
        adjusted_base_fee(base_fee, parent.gas_used, target, denominator)
    }
}
