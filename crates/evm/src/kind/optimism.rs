//! The OP Stack's hardforks, headers and predeploys, after specs.optimism.io.

use alloy_consensus::Header;
use alloy_eips::eip1559::BaseFeeParams;
use alloy_op_hardforks::OpHardfork::{self, *};
use alloy_primitives::{Address, B64, Bytes, U256};
use devnode_state::{FetchError, State};
use op_alloy_consensus::{
    decode_holocene_extra_data, decode_jovian_extra_data, encode_holocene_extra_data, encode_jovian_extra_data,
};

use super::{Predeploy, adjusted_base_fee};
use crate::Hardfork;

const WETH: Address = predeploy(0x06);
const GAS_PRICE_ORACLE: Address = predeploy(0x0f);
const SEQUENCER_FEE_VAULT: Address = predeploy(0x11);
pub(super) const L1_BLOCK: Address = predeploy(0x15);
const MESSAGE_PASSER: Address = predeploy(0x16);
pub(super) const BASE_FEE_VAULT: Address = predeploy(0x19);
pub(super) const L1_FEE_VAULT: Address = predeploy(0x1a);
pub(super) const OPERATOR_FEE_VAULT: Address = predeploy(0x1b);
pub(super) const FEE_ACCOUNTS: [Address; 5] =
    [L1_BLOCK, BASE_FEE_VAULT, L1_FEE_VAULT, OPERATOR_FEE_VAULT, MESSAGE_PASSER];

const fn predeploy(last: u8) -> Address {
    let mut address = Address::with_last_byte(last);
    address.0.0[0] = 0x42;
    address
}

pub fn evm_hardfork(hardfork: OpHardfork) -> Hardfork {
    match hardfork {
        Bedrock | Regolith => Hardfork::Merge,
        Canyon => Hardfork::Shanghai,
        Ecotone | Fjord | Granite | Holocene => Hardfork::Cancun,
        Isthmus | Jovian => Hardfork::Prague,
        _ => Hardfork::Osaka,
    }
}

/// Returns the latest OP hardfork whose EVM is no later than `evm`, or the first.
pub fn hardfork_with_evm(evm: Hardfork) -> OpHardfork {
    [Karst, Jovian, Holocene, Canyon].into_iter().find(|&hardfork| evm_hardfork(hardfork) <= evm).unwrap_or(Regolith)
}

/// The parameters of OP Mainnet, which hold where `extraData` gives none.
fn default_fee_params(hardfork: OpHardfork) -> (u32, u32) {
    (if hardfork >= Canyon { 250 } else { 50 }, 6)
}

/// From Holocene on, `extraData` holds the denominator and the elasticity of EIP-1559. Jovian adds a minimum base fee.
fn fee_params(hardfork: OpHardfork, extra_data: &[u8]) -> (u32, u32, u64) {
    let (denominator, elasticity) = default_fee_params(hardfork);
    // The decoders return the elasticity first.
    let given = decode_jovian_extra_data(extra_data).or(decode_holocene_extra_data(extra_data).map(|(e, d)| (e, d, 0)));
    match given {
        Ok((elasticity @ 1.., denominator @ 1.., minimum)) if hardfork >= Holocene => {
            (denominator, elasticity, minimum)
        }
        _ => (denominator, elasticity, 0),
    }
}

pub(super) fn base_fee_after(hardfork: OpHardfork, parent: &Header, base_fee: u64) -> u64 {
    let (denominator, elasticity, minimum) = fee_params(hardfork, &parent.extra_data);
    let da_footprint = parent.blob_gas_used.filter(|_| hardfork >= Jovian).unwrap_or(0);
    let target = parent.gas_limit / u64::from(elasticity);
    adjusted_base_fee(base_fee, parent.gas_used.max(da_footprint), target, denominator.into()).max(minimum)
}

/// Writes the fee parameters that the header was given, or else those of its parent, in the hardfork's encoding.
pub(super) fn set_extra_data(hardfork: OpHardfork, header: &mut Header, parent: &Header) {
    let given = if header.extra_data.is_empty() { &parent.extra_data } else { &header.extra_data };
    let (denominator, elasticity, minimum) = fee_params(hardfork, given);
    let params = BaseFeeParams::new(denominator.into(), elasticity.into());
    let encoded = match hardfork {
        _ if hardfork >= Jovian => encode_jovian_extra_data(B64::ZERO, params, minimum),
        Holocene | Isthmus => encode_holocene_extra_data(B64::ZERO, params),
        _ => return,
    };
    header.extra_data = encoded.expect("both parameters have 32 bits");
}

pub(super) fn seal_header(
    hardfork: OpHardfork,
    header: &mut Header,
    da_footprint: u64,
    state: &State,
) -> Result<(), FetchError> {
    if hardfork >= Isthmus {
        header.withdrawals_root = Some(state.account_or_empty(MESSAGE_PASSER)?.storage().root());
    }
    if hardfork >= Jovian {
        header.blob_gas_used = Some(da_footprint);
    }
    Ok(())
}

pub(super) fn predeploys(hardfork: OpHardfork) -> Vec<Predeploy> {
    let contract = |address, hex: &str, slots: &[(u8, u128)]| Predeploy {
        address,
        code: hex.trim().parse::<Bytes>().expect("the compiler wrote hex"),
        storage: slots.iter().map(|&(slot, value)| (U256::from(slot), U256::from(value))).collect(),
    };
    let flags = [Ecotone, Fjord, Isthmus, Jovian].into_iter().zip([0, 8, 16, 24]);
    let flags = flags.map(|(since, shift)| u128::from(hardfork >= since) << shift).sum();
    // The L1 prices are 10 gwei, but their scalars are zero, so a new chain charges no L1 fee until they are set.
    let l1_block = [(0, 1 << 64 | 1), (1, 10_000_000_000), (7, 10_000_000_000)];
    let vaults = [SEQUENCER_FEE_VAULT, BASE_FEE_VAULT, L1_FEE_VAULT, OPERATOR_FEE_VAULT];
    let vaults = vaults.map(|address| contract(address, include_str!("../../predeploys/FeeVault.hex"), &[]));
    let others = [
        contract(WETH, include_str!("../../predeploys/WETH.hex"), &[]),
        contract(GAS_PRICE_ORACLE, include_str!("../../predeploys/GasPriceOracle.hex"), &[(0, flags)]),
        contract(L1_BLOCK, include_str!("../../predeploys/L1Block.hex"), &l1_block),
        contract(MESSAGE_PASSER, include_str!("../../predeploys/L2ToL1MessagePasser.hex"), &[]),
    ];
    vaults.into_iter().chain(others).collect()
}
