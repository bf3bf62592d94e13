//! Parses the state overrides and block overrides of a call.

use std::collections::BTreeMap;

use alloy_eips::eip4895::Withdrawal;
use alloy_primitives::{B256, U256};
use devnode_evm::{AccountOverride, BlockOverrides, StateOverrides};

use crate::params::json::{Json, Param};
use crate::params::scalars::Word;

struct Slots(Vec<(U256, U256)>);

impl Param for Slots {
    fn read(json: Json<'_>) -> Result<Self, String> {
        Ok(Self(json.object()?.entries()?.into_iter().map(|(Word(key), Word(value))| (key, value)).collect()))
    }
}

impl Param for StateOverrides {
    fn read(json: Json<'_>) -> Result<Self, String> {
        Ok(json.object()?.entries()?.into_iter().collect())
    }
}

impl Param for AccountOverride {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let (whole, changes): (Option<Slots>, Option<Slots>) = (object.field("state")?, object.field("stateDiff")?);
        if whole.is_some() && changes.is_some() {
            return Err("the account has both 'state' and 'stateDiff'".into());
        }
        Ok(Self {
            balance: object.field("balance")?,
            nonce: object.field("nonce")?,
            code: object.field("code")?,
            replace_storage: whole.is_some(),
            slots: whole.or(changes).map(|Slots(slots)| slots).unwrap_or_default(),
            move_precompile_to: object.any_of(&["movePrecompileToAddress", "MovePrecompileToAddress"])?,
        })
    }
}

impl Param for BlockOverrides {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        Ok(Self {
            number: object.any_of(&["number", "blockNumber"])?,
            time: object.any_of(&["time", "timestamp"])?,
            gas_limit: object.field("gasLimit")?,
            fee_recipient: object.any_of(&["feeRecipient", "coinbase"])?,
            prev_randao: object.any_of::<Option<Word>>(&["prevRandao", "random"])?.map(|Word(word)| B256::from(word)),
            difficulty: object.field("difficulty")?,
            base_fee: object.any_of(&["baseFeePerGas", "baseFee"])?,
            blob_base_fee: object.field("blobBaseFee")?,
            block_hashes: object.field::<Option<BlockHashes>>("blockHash")?.map(|hashes| hashes.0).unwrap_or_default(),
            beacon_root: object.field("beaconRoot")?,
            withdrawals: object.field("withdrawals")?,
        })
    }
}

/// Hashes by block number, which is in decimal or in hex.
struct BlockHashes(BTreeMap<u64, B256>);

impl Param for BlockHashes {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let hashes: BTreeMap<alloy_primitives::U64, B256> =
            serde_json::from_str(json.raw()).map_err(|_| json.type_error("an object of hashes by block number"))?;
        Ok(Self(hashes.into_iter().map(|(number, hash)| (number.to(), hash)).collect()))
    }
}

impl Param for Withdrawal {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let index = object.field("index")?;
        let validator_index = object.field("validatorIndex")?;
        Ok(Self { index, validator_index, address: object.field("address")?, amount: object.field("amount")? })
    }
}
