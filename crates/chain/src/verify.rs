//! The consensus checks for imported blocks. Proof of work and the difficulty formula are not checked.

use std::fmt::Debug;

use alloy_consensus::Header;
use alloy_eips::eip1559::GAS_LIMIT_BOUND_DIVISOR;
use alloy_primitives::B256;
use devnode_evm::{Block, ChainSpec, Hardfork};

use crate::blocks::BlockStore;

const MAX_EXTRA_DATA: usize = 32;
const MIN_GAS_LIMIT: u64 = 5000;
const MAX_OMMERS: usize = 2;
const MAX_OMMER_DEPTH: u64 = 6;

/// Validates a header against its parent.
pub(crate) fn header(header: &Header, parent: &Block, spec: &ChainSpec) -> Result<(), String> {
    let rules = spec.rules(header);
    let before = &parent.header;
    same("number", header.number, before.number + 1)?;
    if header.timestamp <= before.timestamp || i64::try_from(header.timestamp).is_err() {
        return Err(format!(
            "timestamp is {}, but must be after its parent's {} and under 2^63",
            header.timestamp, before.timestamp
        ));
    }
    if header.extra_data.len() > MAX_EXTRA_DATA {
        return Err(format!("extraData has {} bytes, over the limit of {MAX_EXTRA_DATA}", header.extra_data.len()));
    }
    // The first London block doubles the gas limit, so that its gas target equals the old limit (EIP-1559).
    let doubles = header.base_fee_per_gas.is_some() && before.base_fee_per_gas.is_none();
    let limit = header.gas_limit;
    let usual = before.gas_limit.saturating_mul(1 + u64::from(doubles));
    if limit.abs_diff(usual) >= usual / GAS_LIMIT_BOUND_DIVISOR
        || limit < MIN_GAS_LIMIT
        || i64::try_from(limit).is_err()
    {
        return Err(format!("gasLimit is {limit}, too far from its parent's {usual}"));
    }
    if spec.schedule.is_merged(parent.total_difficulty) || rules.hardfork >= Hardfork::Merge {
        same("difficulty", header.difficulty, Default::default())?;
        same("nonce", header.nonce, Default::default())?;
    } else if header.difficulty.is_zero() {
        return Err("difficulty is 0 before the merge".into());
    }
    same("baseFeePerGas", Shown(header.base_fee_per_gas), Shown(rules.base_fee_after(before)))?;
    same("excessBlobGas", Shown(header.excess_blob_gas), Shown(rules.excess_blob_gas_after(before)))?;
    if header.parent_beacon_block_root.is_some() != rules.blobs.is_some() {
        return Err(format!("parentBeaconBlockRoot does not suit {}", rules.hardfork));
    }
    Ok(())
}

/// Validates a block's ommers. Each must be the child of a recent ancestor other than the block's parent, and must be
/// neither an ancestor nor an ommer that was included before.
pub(crate) fn ommers(header: &Header, ommers: &[Header], blocks: &BlockStore, spec: &ChainSpec) -> Result<(), String> {
    let most = if spec.rules(header).hardfork >= Hardfork::Merge { 0 } else { MAX_OMMERS };
    if ommers.len() > most {
        return Err(format!("it has {} uncles, over the limit of {most}", ommers.len()));
    }
    if ommers.is_empty() {
        return Ok(());
    }
    let ancestors = blocks.mined(header.number.saturating_sub(MAX_OMMER_DEPTH + 1)..=header.number);
    let ancestors: Vec<_> = ancestors.collect::<Result<_, _>>().map_err(|error| error.to_string())?;
    let earlier =
        ancestors.iter().flat_map(|block| block.body.ommers.iter().map(Header::hash_slow).chain([block.hash]));
    let mut seen: Vec<B256> = earlier.collect();
    for ommer in ommers {
        let hash = ommer.hash_slow();
        let parent = ancestors.iter().find(|block| block.hash == ommer.parent_hash && block.hash != header.parent_hash);
        let parent = parent.filter(|_| !seen.contains(&hash)).ok_or(format!("{hash} is no new and recent uncle"))?;
        self::header(ommer, parent, spec).map_err(|cause| format!("uncle {hash}: {cause}"))?;
        seen.push(hash);
    }
    Ok(())
}

/// Compares a block's header with the one that executing the block gave. Fields that affect other fields are compared
/// first, so that the error names the cause of a mismatch.
pub(crate) fn outcome(given: &Header, found: &Header) -> Result<(), String> {
    same("transactionsRoot", given.transactions_root, found.transactions_root)?;
    same("sha3Uncles", given.ommers_hash, found.ommers_hash)?;
    same("withdrawalsRoot", Shown(given.withdrawals_root), Shown(found.withdrawals_root))?;
    same("gasUsed", given.gas_used, found.gas_used)?;
    same("blobGasUsed", Shown(given.blob_gas_used), Shown(found.blob_gas_used))?;
    same("receiptsRoot", given.receipts_root, found.receipts_root)?;
    same("logsBloom", given.logs_bloom, found.logs_bloom)?;
    same("requestsHash", Shown(given.requests_hash), Shown(found.requests_hash))?;
    same("stateRoot", given.state_root, found.state_root)?;
    same("blockAccessListHash", Shown(given.block_access_list_hash), Shown(found.block_access_list_hash))
}

fn same<T: PartialEq + Debug>(field: &str, given: T, found: T) -> Result<(), String> {
    if given == found { Ok(()) } else { Err(format!("{field} is {given:?} in the header, but should be {found:?}")) }
}

#[derive(PartialEq)]
struct Shown<T>(Option<T>);

impl<T: Debug> Debug for Shown<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("absent"),
        }
    }
}
