//! What an OP Stack transaction pays beyond its gas: the fee for its data on L1, and the operator fee.

use alloy_op_hardforks::OpHardfork::{self, *};
use alloy_primitives::U256;
use op_alloy_flz::tx_estimated_size_fjord;

/// The scalars, and Fjord's estimate of a transaction's size, are in millionths.
const MILLION: u64 = 1_000_000;
const GAS_PER_BYTE: u64 = 16;

/// The values in the storage of the L1Block predeploy.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct L1Prices {
    pub base_fee: U256,
    /// Bedrock's overhead and scalar, if they price the transaction.
    pub bedrock: Option<(U256, U256)>,
    pub blob_base_fee: U256,
    pub base_fee_scalar: u64,
    pub blob_base_fee_scalar: u64,
    pub operator_fee_scalar: u64,
    pub operator_fee_constant: u64,
    pub da_footprint_scalar: u64,
}

/// The L1 fee of one transaction, with what it came from. Its receipt shows all of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct L1Charge {
    pub prices: L1Prices,
    pub fee: U256,
    pub gas_used: U256,
    /// From Jovian on, the data counts against the block's gas limit as this much gas.
    pub da_footprint: u64,
}

impl L1Prices {
    pub(super) fn read<E>(hardfork: OpHardfork, mut slot: impl FnMut(U256) -> Result<U256, E>) -> Result<Self, E> {
        let mut since = |first, index: u8| if hardfork >= first { slot(U256::from(index)) } else { Ok(U256::ZERO) };
        let field =
            |word: U256, shift: usize, bits: u32| (word >> shift).wrapping_to::<u64>() & (u64::MAX >> (64 - bits));
        let (base_fee, scalars, blob_base_fee) = (since(Bedrock, 1)?, since(Ecotone, 3)?, since(Ecotone, 7)?);
        let operator = since(Isthmus, 8)?;
        // Ecotone's first block still has the values of Bedrock, and is priced by them.
        let is_bedrock = hardfork < Fjord && blob_base_fee.is_zero() && field(scalars, 64, 64) == 0;
        Ok(Self {
            base_fee,
            bedrock: if is_bedrock { Some((since(Bedrock, 5)?, since(Bedrock, 6)?)) } else { None },
            blob_base_fee,
            base_fee_scalar: field(scalars, 96, 32),
            blob_base_fee_scalar: field(scalars, 64, 32),
            operator_fee_scalar: field(operator, 64, 32),
            operator_fee_constant: field(operator, 0, 64),
            da_footprint_scalar: if hardfork >= Jovian { field(operator, 96, 16) } else { 0 },
        })
    }

    /// Prices a transaction by its signed encoding.
    pub(super) fn charge(&self, hardfork: OpHardfork, encoded: &[u8]) -> L1Charge {
        let calldata_gas =
            U256::from(encoded.iter().map(|&byte| if byte == 0 { 4 } else { GAS_PER_BYTE }).sum::<u64>());
        let per_byte = (self.base_fee.saturating_mul(U256::from(GAS_PER_BYTE * self.base_fee_scalar)))
            .saturating_add(self.blob_base_fee.saturating_mul(U256::from(self.blob_base_fee_scalar)));
        let size = if hardfork >= Fjord { tx_estimated_size_fjord(encoded) } else { 0 };
        let (gas_used, scaled_fee, scale) = match self.bedrock {
            Some((overhead, scalar)) => {
                let gas = calldata_gas.saturating_add(overhead);
                (gas, gas.saturating_mul(self.base_fee).saturating_mul(scalar), MILLION)
            }
            None if hardfork < Fjord => (calldata_gas, calldata_gas.saturating_mul(per_byte), GAS_PER_BYTE * MILLION),
            None => (
                U256::from(size * GAS_PER_BYTE / MILLION),
                per_byte.saturating_mul(U256::from(size)),
                MILLION * MILLION,
            ),
        };
        let da_footprint = size / MILLION * self.da_footprint_scalar;
        L1Charge { prices: self.clone(), fee: scaled_fee / U256::from(scale), gas_used, da_footprint }
    }

    pub(super) fn operator_fee(&self, hardfork: OpHardfork, gas: u64) -> U256 {
        let scaled = U256::from(gas) * U256::from(self.operator_fee_scalar);
        let by_gas = if hardfork >= Jovian { scaled * U256::from(100) } else { scaled / U256::from(MILLION) };
        by_gas + U256::from(self.operator_fee_constant)
    }
}
