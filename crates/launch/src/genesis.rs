//! The genesis that the options describe: devnode's own, or a geth file.

use std::path::Path;

use alloy_consensus::Header;
use alloy_primitives::U256;
use devnode_chain::Genesis;
use devnode_config::Options;
use devnode_evm::{ChainSpec, Hardfork, Schedule};
use devnode_text as text;
use serde_json::Value;

use crate::error::LaunchError;

/// geth reads keys in any letter case, and files in the wild have `chainID` or `EIP155Block`.
const KEYS: &str = "config alloc nonce timestamp extraData gasLimit difficulty mixHash coinbase number parentHash baseFeePerGas \
    excessBlobGas blobGasUsed balance code storage chainId homesteadBlock daoForkBlock daoForkSupport eip150Block eip155Block \
    eip158Block byzantiumBlock constantinopleBlock petersburgBlock istanbulBlock muirGlacierBlock berlinBlock londonBlock \
    arrowGlacierBlock grayGlacierBlock mergeNetsplitBlock terminalTotalDifficulty shanghaiTime cancunTime pragueTime osakaTime \
    bpo1Time bpo2Time bpo3Time bpo4Time bpo5Time amsterdamTime depositContractAddress blobSchedule cancun prague osaka bpo1 \
    bpo2 bpo3 bpo4 bpo5 amsterdam target max baseFeeUpdateFraction";

/// With no account but the contracts that every chain has.
pub(crate) fn own(options: &Options, timestamp: u64) -> Genesis {
    let hardfork = options.hardfork.unwrap_or(options.dialect.hardfork);
    let header = Header {
        number: options.first_number,
        timestamp,
        gas_limit: options.block_gas_limit.unwrap_or(options.dialect.block_gas_limit),
        base_fee_per_gas: options.base_fee,
        difficulty: if hardfork < Hardfork::Merge { options.difficulty.unwrap_or(U256::ONE) } else { U256::ZERO },
        extra_data: options.extra_data.clone(),
        ..Header::default()
    };
    let mut genesis = Genesis::dev(own_spec(options, options.dialect.chain_id), header);
    if !options.no_create2_deployer {
        genesis.add_create2_deployer();
    }
    genesis
}

pub(crate) fn own_spec(options: &Options, default_chain_id: u64) -> ChainSpec {
    let schedule = Schedule::fixed(options.hardfork.unwrap_or(options.dialect.hardfork));
    ChainSpec { pays_rewards: options.dialect.pays_rewards, ..spec(options, default_chain_id, schedule) }
}

pub(crate) fn from_file(options: &Options, path: &Path) -> Result<Genesis, LaunchError> {
    let invalid = |cause: &dyn std::fmt::Display| {
        LaunchError::file(path, format!("{} is not a valid genesis: {cause}", path.display()))
    };
    let json = text::normalize_json(&text::read(path)?, &KEYS.split(' ').collect::<Vec<_>>());
    let outline: Value = serde_json::from_str(&json).map_err(|error| invalid(&error))?;
    if outline["alloc"].is_null() && outline["config"].is_null() {
        return Err(invalid(&"it has neither \"config\" nor \"alloc\""));
    }
    let mut file: alloy_genesis::Genesis = serde_json::from_str(&json).map_err(|error| invalid(&error))?;
    if outline["gasLimit"].is_null() {
        file.gas_limit = options.dialect.block_gas_limit;
    }
    let schedule = match options.hardfork.or(outline["config"].is_null().then_some(options.dialect.hardfork)) {
        Some(hardfork) => Schedule::fixed(hardfork),
        None => Schedule::from_config(&file.config).map_err(|cause| invalid(&cause))?,
    };
    let chain_id = if outline["config"]["chainId"].is_null() { options.dialect.chain_id } else { file.config.chain_id };
    let mut spec = spec(options, chain_id, schedule);
    spec.deposit_contract = file.config.deposit_contract_address.unwrap_or(spec.deposit_contract);
    Genesis::from_geth(spec, &file).map_err(|cause| invalid(&cause))
}

fn spec(options: &Options, default_chain_id: u64, schedule: Schedule) -> ChainSpec {
    let spec = ChainSpec::new(options.chain_id.unwrap_or(default_chain_id), schedule);
    ChainSpec { caps_transaction_gas: options.dialect.caps_transaction_gas, ..spec }
}
