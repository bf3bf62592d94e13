//! The genesis that the options describe: devnode's own, or a geth file.

use std::path::Path;
use std::time::Duration;

use alloy_consensus::Header;
use alloy_primitives::U256;
use devnode_chain::Genesis;
use devnode_config::Options;
use devnode_evm::{ChainSpec, Hardfork, Schedule};
use devnode_text as text;
use devnode_wallet::Key;
use serde_json::Value;

use crate::error::LaunchError;
use crate::rules;

/// geth reads keys in any letter case, and files in the wild have `chainID` or `EIP155Block`.
const KEYS: &str = "config alloc nonce timestamp extraData gasLimit difficulty mixHash coinbase number parentHash baseFeePerGas \
    excessBlobGas blobGasUsed balance code storage secretKey chainId homesteadBlock daoForkBlock daoForkSupport eip150Block eip155Block \
    eip158Block byzantiumBlock constantinopleBlock petersburgBlock istanbulBlock muirGlacierBlock berlinBlock londonBlock \
    arrowGlacierBlock grayGlacierBlock mergeNetsplitBlock terminalTotalDifficulty shanghaiTime cancunTime pragueTime osakaTime \
    bpo1Time bpo2Time bpo3Time bpo4Time bpo5Time amsterdamTime depositContractAddress blobSchedule cancun prague osaka bpo1 \
    bpo2 bpo3 bpo4 bpo5 amsterdam target max baseFeeUpdateFraction";

/// With no account but the contracts that every chain has.
pub(crate) fn own(options: &Options, spec: ChainSpec, timestamp: u64) -> Genesis {
    let hardfork = spec.rules(&Header::default()).hardfork;
    let header = Header {
        number: options.first_number,
        timestamp,
        gas_limit: options.block_gas_limit.unwrap_or(options.dialect.block_gas_limit),
        base_fee_per_gas: options.base_fee,
        difficulty: if hardfork < Hardfork::Merge { options.difficulty.unwrap_or(U256::ONE) } else { U256::ZERO },
        extra_data: options.extra_data.clone(),
        ..Header::default()
    };
    let mut genesis = Genesis::dev(spec, header);
    if !options.no_create2_deployer {
        genesis.add_create2_deployer();
    }
    genesis
}

fn invalid(path: &Path, cause: impl std::fmt::Display) -> LaunchError {
    LaunchError::file(path, format!("{} is not a valid genesis: {cause}", path.display()))
}

/// Returns the file both as plain JSON, which shows what it leaves out, and as a genesis.
fn read(path: &Path) -> Result<(Value, alloy_genesis::Genesis), LaunchError> {
    let keys: Vec<_> = KEYS.split(' ').collect();
    let json = text::normalize_json(&text::read(path)?, &keys);
    let outline: Value = serde_json::from_str(&json).map_err(|error| invalid(path, error))?;
    check_keys(&outline, &keys).map_err(|cause| invalid(path, cause))?;
    if outline["alloc"].is_null() && outline["config"].is_null() {
        return Err(invalid(path, "it has neither \"config\" nor \"alloc\""));
    }
    Ok((outline, serde_json::from_str(&json).map_err(|error| invalid(path, error))?))
}

/// Other clients add keys of their own to the file and to its `config`, so there only a misspelling is refused.
fn check_keys(outline: &Value, keys: &[&str]) -> Result<(), String> {
    fn keys_of(object: &Value) -> Vec<&str> {
        object.as_object().into_iter().flatten().map(|(key, _)| key.as_str()).collect()
    }
    text::check_spelling(&keys_of(outline), keys)?;
    text::check_spelling(&keys_of(&outline["config"]), keys)?;
    for (address, account) in outline["alloc"].as_object().into_iter().flatten() {
        let known = ["balance", "nonce", "code", "storage", "secretKey"];
        let is_remark =
            |key: &str| key.starts_with(['_', '$']) || ["comment", "privateKey", "contractName"].contains(&key);
        for key in keys_of(account).into_iter().filter(|key| !known.contains(key) && !is_remark(key)) {
            if text::closest(key, &known).is_some() || account["balance"].is_null() {
                return Err(format!(
                    "the account {address:.42} has the unknown key {key:?}: its keys are {}",
                    known.join(", ")
                ));
            }
        }
    }
    Ok(())
}

/// Returns the keys that the file's accounts have as `secretKey`.
pub(crate) fn secret_keys(path: &Path) -> Result<Vec<Key>, LaunchError> {
    let secrets = read(path)?.1.alloc.into_values().filter_map(|account| account.private_key);
    secrets.map(|secret| Key::new(secret).map_err(|error| invalid(path, error))).collect()
}

/// `time` is the start time that the options give.
pub(crate) fn from_file(
    options: &Options,
    path: &Path,
    time: Option<u64>,
    now: Duration,
) -> Result<Genesis, LaunchError> {
    let invalid = |cause: &dyn std::fmt::Display| invalid(path, cause);
    let (outline, mut file) = read(path)?;
    let is_partial = options.dialect.genesis_file_is_partial;
    if outline["gasLimit"].is_null() {
        file.gas_limit = options.dialect.block_gas_limit;
    }
    if is_partial {
        file.gas_limit = options.block_gas_limit.unwrap_or(file.gas_limit);
        file.base_fee_per_gas = options.base_fee.map(u128::from).or(file.base_fee_per_gas);
        file.timestamp = time.or(outline["timestamp"].is_null().then_some(now.as_secs())).unwrap_or(file.timestamp);
    }
    let schedule = if options.hardfork.is_some() || is_partial || outline["config"].is_null() {
        rules::own_schedule(options)
    } else {
        rules::with_protocol(options, Schedule::from_config(&file.config).map_err(|cause| invalid(&cause))?)
    };
    let chain_id = if outline["config"]["chainId"].is_null() { options.dialect.chain_id } else { file.config.chain_id };
    let mut spec = rules::spec(options, chain_id, schedule);
    spec.deposit_contract = file.config.deposit_contract_address.unwrap_or(spec.deposit_contract);
    spec.pays_rewards &= !is_partial;
    let mut genesis = Genesis::from_geth(spec, &file).map_err(|cause| invalid(&cause))?;
    if is_partial {
        genesis.add_system_contracts();
        if !options.no_create2_deployer {
            genesis.add_create2_deployer();
        }
    }
    Ok(genesis)
}
