//! The views of Arbitrum's precompiles ArbSys and ArbGasInfo. Prices are read from ArbOS's own storage, so on a fork they
//! are the real chain's. Any other function of ArbOS reverts, and says that it is not modelled.

use alloy_primitives::{Address, B256, Bytes, U256, address, bytes, keccak256};
use alloy_sol_types::{Revert, SolError, SolInterface, sol};
use revm::Database;
use revm::DatabaseRef;
use revm::interpreter::{CallInputs, Gas, InstructionResult, InterpreterResult};

use super::Predeploy;
use crate::database::{DatabaseError, StateDatabase};
use crate::evm::Context;

const ARB_SYS: Address = Address::with_last_byte(0x64);
const ARB_GAS_INFO: Address = Address::with_last_byte(0x6c);
/// The sender and the recipient of the internal transaction that begins each block.
const ARBOS: Address = address!("0x00000000000000000000000000000000000a4b05");
const ARBOS_STORAGE: Address = address!("0xa4b05fffffffffffffffffffffffffffffffffff");
const ALIAS_OFFSET: Address = address!("0x1111000000000000000000000000000000001111");
/// The parts of ArbOS's storage.
const L1_PRICING: u8 = 0;
const L2_PRICING: u8 = 1;
const BLOCK_HASHES: u8 = 6;
/// ArbOS charges this for opening its state, and again for each slot that it reads.
const READ_GAS: u64 = 800;
const GAS_PER_WORD: u64 = 3;
/// ArbOS prices a transaction without calldata as 140 bytes on L1, at 16 gas each.
const L1_GAS_PER_BYTE: u64 = 16;
const BYTES_PER_TRANSACTION: u64 = 140;
const GAS_PER_NEW_SLOT: u64 = 20_000;

sol! {
    error InvalidBlockNumber(uint256 requested, uint256 current);

    interface ArbSys {
        function arbBlockNumber();
        function arbBlockHash(uint256 number);
        function arbChainID();
        function arbOSVersion();
        function getStorageGasAvailable();
        function isTopLevelCall();
        function wasMyCallersAddressAliased();
        function mapL1SenderContractAddressToL2Alias(address sender, address unused);
    }

    interface ArbGasInfo {
        function getPricesInWei();
        function getPricesInWeiWithAggregator(address aggregator);
        function getPricesInArbGas();
        function getPricesInArbGasWithAggregator(address aggregator);
        function getGasAccountingParams();
        function getMaxTxGasLimit();
        function getMaxBlockGasLimit();
        function getMinimumGasPrice();
        function getGasBacklog();
        function getPricingInertia();
        function getGasBacklogTolerance();
        function getL1BaseFeeEstimate();
        function getL1GasPriceEstimate();
        function getL1BaseFeeEstimateInertia();
        function getL1RewardRate();
        function getL1RewardRecipient();
        function getL1PricingEquilibrationUnits();
        function getLastL1PricingUpdateTime();
        function getL1PricingFundsDueForRewards();
        function getL1PricingUnitsSinceUpdate();
        function getLastL1PricingSurplus();
        function getPerBatchGasCharge();
        function getAmortizedCostCapBips();
        function getL1FeesAvailable();
        function getCurrentTxL1GasFees();
    }
}

/// The words that a view returns, or its revert data.
type Answer = Result<Vec<U256>, Bytes>;

struct ArbOs<'c, 'a> {
    context: &'c mut Context<'a>,
    reads: u64,
}

/// Solidity calls no address without code, so Arbitrum gives each precompile the one byte INVALID.
pub(super) fn predeploys() -> Vec<Predeploy> {
    [ARB_SYS, ARB_GAS_INFO].map(|address| Predeploy { address, code: bytes!("fe"), storage: Vec::new() }).into()
}

/// Answers a call, if it is to one of ArbOS's addresses.
pub(crate) fn call(
    context: &mut Context<'_>,
    inputs: &CallInputs,
    arbos_version: u64,
) -> Result<Option<InterpreterResult>, DatabaseError> {
    let address = inputs.bytecode_address;
    let is_precompile = address[..19] == [0; 19] && matches!(address[19], 0x64..=0x69 | 0x6b..=0x73 | 0xc8 | 0xc9);
    // A test may put its own code in the place of what is not modelled.
    let is_mocked = || !matches!(inputs.known_bytecode.1.original_byte_slice(), [] | [0xfe]);
    if (!is_precompile && address != ARBOS) || is_mocked() {
        return Ok(None);
    }
    let input = inputs.input.bytes(context);
    let mut arbos = ArbOs { context, reads: 1 };
    let answer = match address {
        ARB_SYS if let Ok(call) = ArbSys::ArbSysCalls::abi_decode(&input) => arbos.arb_sys(call, arbos_version)?,
        ARB_GAS_INFO if let Ok(call) = ArbGasInfo::ArbGasInfoCalls::abi_decode(&input) => Ok(arbos.gas_info(&call)?),
        ARBOS if inputs.caller == ARBOS => Ok(Vec::new()),
        _ => {
            let selector = input.slice(..input.len().min(4));
            Err(Revert::from(format!("devnode does not model {selector} of Arbitrum's {address}")).abi_encode().into())
        }
    };
    let (result, output) = match answer {
        Ok(words) => (InstructionResult::Return, words.iter().flat_map(U256::to_be_bytes::<32>).collect()),
        Err(data) => (InstructionResult::Revert, data),
    };
    let words = input.len().saturating_sub(4).div_ceil(32) + output.len().div_ceil(32);
    let mut gas = Gas::new_with_regular_gas_and_reservoir(inputs.gas_limit, inputs.reservoir);
    Ok(Some(if gas.record_regular_cost(arbos.reads * READ_GAS + words as u64 * GAS_PER_WORD) {
        InterpreterResult { result, output, gas }
    } else {
        InterpreterResult { result: InstructionResult::PrecompileOOG, output: Bytes::new(), gas }
    }))
}

impl ArbOs<'_, '_> {
    fn arb_sys(&mut self, call: ArbSys::ArbSysCalls, arbos_version: u64) -> Result<Answer, DatabaseError> {
        use ArbSys::ArbSysCalls::*;
        let current = U256::from(self.context.chain.number);
        Ok(Ok(vec![match call {
            arbBlockNumber(_) => current,
            arbBlockHash(call) if call.number < current && current - call.number <= 256 => {
                self.context.journaled_state.database.chain_block_hash(call.number.to())?.into()
            }
            arbBlockHash(call) => {
                return Ok(Err(InvalidBlockNumber { requested: call.number, current }.abi_encode().into()));
            }
            arbChainID(_) => U256::from(self.context.cfg.chain_id),
            // Nitro's versions are counted on from the 55 of Arbitrum Classic.
            arbOSVersion(_) => U256::from(arbos_version) + U256::from(55),
            getStorageGasAvailable(_) | wasMyCallersAddressAliased(_) => U256::ZERO,
            isTopLevelCall(_) => U256::from(self.context.journaled_state.depth <= 2),
            mapL1SenderContractAddressToL2Alias(call) => {
                let sum = U256::from_be_slice(call.sender.as_slice()) + U256::from_be_slice(ALIAS_OFFSET.as_slice());
                Address::from_word(sum.into()).into_word().into()
            }
        }]))
    }

    fn gas_info(&mut self, call: &ArbGasInfo::ArbGasInfoCalls) -> Result<Vec<U256>, DatabaseError> {
        use ArbGasInfo::ArbGasInfoCalls::*;
        let base_fee = U256::from(self.context.chain.base_fee);
        let (part, offset) = match call {
            getPricesInWei(_) | getPricesInWeiWithAggregator(_) => {
                let [per_transaction, per_byte] = self.l1_prices()?;
                let minimum = self.read(L2_PRICING, 3)?.min(base_fee);
                let per_slot = base_fee * U256::from(GAS_PER_NEW_SLOT);
                return Ok(vec![per_transaction, per_byte, per_slot, minimum, base_fee - minimum, base_fee]);
            }
            getPricesInArbGas(_) | getPricesInArbGasWithAggregator(_) => {
                let in_gas = self.l1_prices()?.map(|wei| wei.checked_div(base_fee).unwrap_or_default());
                return Ok(vec![in_gas[0], in_gas[1], U256::from(GAS_PER_NEW_SLOT)]);
            }
            getGasAccountingParams(_) => {
                let block_limit = self.read(L2_PRICING, 1)?;
                return Ok(vec![self.read(L2_PRICING, 0)?, block_limit, block_limit]);
            }
            // No transaction here pays for its data on L1.
            getCurrentTxL1GasFees(_) => return Ok(vec![U256::ZERO]),
            getMaxBlockGasLimit(_) => (L2_PRICING, 1),
            getMinimumGasPrice(_) => (L2_PRICING, 3),
            getGasBacklog(_) => (L2_PRICING, 4),
            getPricingInertia(_) => (L2_PRICING, 5),
            getGasBacklogTolerance(_) => (L2_PRICING, 6),
            getMaxTxGasLimit(_) => (L2_PRICING, 7),
            getL1RewardRecipient(_) => (L1_PRICING, 0),
            getL1PricingEquilibrationUnits(_) => (L1_PRICING, 1),
            getL1BaseFeeEstimateInertia(_) => (L1_PRICING, 2),
            getL1RewardRate(_) => (L1_PRICING, 3),
            getLastL1PricingUpdateTime(_) => (L1_PRICING, 4),
            getL1PricingFundsDueForRewards(_) => (L1_PRICING, 5),
            getL1PricingUnitsSinceUpdate(_) => (L1_PRICING, 6),
            getL1BaseFeeEstimate(_) | getL1GasPriceEstimate(_) => (L1_PRICING, 7),
            getLastL1PricingSurplus(_) => (L1_PRICING, 8),
            getPerBatchGasCharge(_) => (L1_PRICING, 9),
            getAmortizedCostCapBips(_) => (L1_PRICING, 10),
            getL1FeesAvailable(_) => (L1_PRICING, 11),
        };
        Ok(vec![self.read(part, offset)?])
    }

    /// Returns the L1 cost in wei of a transaction without calldata, and of one byte.
    fn l1_prices(&mut self) -> Result<[U256; 2], DatabaseError> {
        let per_byte = self.read(L1_PRICING, 7)?.saturating_mul(U256::from(L1_GAS_PER_BYTE));
        Ok([per_byte.saturating_mul(U256::from(BYTES_PER_TRANSACTION)), per_byte])
    }

    fn read(&mut self, part: u8, offset: u8) -> Result<U256, DatabaseError> {
        self.reads += 1;
        self.context.journaled_state.database.storage(ARBOS_STORAGE, slot(part, offset.into()))
    }
}

/// The hash that ArbOS has recorded for an L1 block. It keeps the last 256 in a ring, after the number of the next.
/// For a block that the real chain has not reached, a hash is made up, as ArbOS does for those it skips.
pub(crate) fn l1_block_hash(database: &StateDatabase<'_>, number: u64) -> Result<B256, DatabaseError> {
    let read = |offset| database.storage_ref(ARBOS_STORAGE, slot(BLOCK_HASHES, offset));
    let is_recorded = U256::from(number) < read(0)?;
    Ok(if is_recorded { read(1 + number % 256)?.into() } else { keccak256(number.to_be_bytes()) })
}

/// ArbOS hashes all but the last byte of an offset, so that neighbouring offsets are neighbouring slots.
fn slot(part: u8, offset: u64) -> U256 {
    let offset = B256::from(U256::from(offset));
    let mut slot = keccak256([&keccak256([part])[..], &offset[..31]].concat());
    slot[31] = offset[31];
    slot.into()
}
