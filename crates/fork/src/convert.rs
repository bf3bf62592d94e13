//! Converts upstream JSON blocks and transactions to devnode's types. Chains differ in their fields, so most fields
//! take a default value when they are missing or malformed.

use alloy_consensus::Header;
use alloy_hardforks::EthereumHardfork;
use alloy_primitives::{B256, Signature, U256};
use devnode_evm::{ChainSpec, Hardfork, Schedule, Transaction, TransactionRequest};
use serde::de::DeserializeOwned;
use serde_json::Value;

const MAINNET: u64 = 1;

pub(crate) fn read<T: DeserializeOwned>(value: &Value) -> Option<T> {
    T::deserialize(value).ok()
}

pub(crate) fn number<T: TryFrom<U256>>(value: &Value) -> Option<T> {
    read::<U256>(value)?.try_into().ok()
}

pub(crate) fn header(block: &Value) -> Header {
    let hash = |key: &str| read::<B256>(&block[key]);
    Header {
        number: number(&block["number"]).unwrap_or(0),
        parent_hash: hash("parentHash").unwrap_or_default(),
        state_root: hash("stateRoot").unwrap_or_default(),
        beneficiary: read(&block["miner"]).unwrap_or_default(),
        timestamp: number::<i64>(&block["timestamp"]).unwrap_or(0).unsigned_abs(),
        gas_limit: number(&block["gasLimit"]).unwrap_or(0),
        gas_used: number(&block["gasUsed"]).unwrap_or(0),
        difficulty: read(&block["difficulty"]).unwrap_or_default(),
        mix_hash: hash("mixHash").unwrap_or_default(),
        base_fee_per_gas: number(&block["baseFeePerGas"]),
        withdrawals_root: hash("withdrawalsRoot"),
        blob_gas_used: number::<u32>(&block["blobGasUsed"]).map(u64::from),
        excess_blob_gas: number::<u32>(&block["excessBlobGas"]).map(u64::from),
        parent_beacon_block_root: hash("parentBeaconBlockRoot"),
        requests_hash: hash("requestsHash"),
        ..Header::default()
    }
}

/// Infers the chain spec under which an upstream block was executed from its header.
pub(crate) fn spec(chain_id: u64, header: &Header) -> ChainSpec {
    // Osaka and the BPO forks add no header fields, so only the timestamp distinguishes them from Prague. Other chains
    // are assumed to follow mainnet's activation times.
    let is_active_by_time =
        |fork: &EthereumHardfork| fork.mainnet_activation_timestamp().is_some_and(|at| at <= header.timestamp);
    let hardfork = match header {
        Header { requests_hash: Some(_), .. } => latest_hardfork(is_active_by_time).max(Hardfork::Prague),
        Header { excess_blob_gas: Some(_), .. } => Hardfork::Cancun,
        Header { withdrawals_root: Some(_), .. } => Hardfork::Shanghai,
        // Other chains adopt EVM changes without the matching header fields, and older code still runs on Cancun.
        _ if chain_id != MAINNET => Hardfork::Cancun,
        Header { base_fee_per_gas: Some(_), difficulty, .. } if difficulty.is_zero() => Hardfork::Merge,
        Header { base_fee_per_gas: Some(_), .. } => Hardfork::London,
        _ => latest_hardfork(|fork| fork.mainnet_activation_block().is_some_and(|at| at <= header.number))
            .min(Hardfork::Berlin),
    };
    let spec = ChainSpec::new(chain_id, Schedule::fixed(hardfork));
    ChainSpec {
        skips_tx_validation: true,
        caps_transaction_gas: false,
        init_code_size_limit: Some(usize::MAX / 4),
        ..spec
    }
}

/// Returns the latest hardfork that `is_active` and that devnode can run.
fn latest_hardfork(is_active: impl Fn(&EthereumHardfork) -> bool) -> Hardfork {
    let active = EthereumHardfork::VARIANTS.iter().filter(|fork| is_active(fork));
    active.filter_map(|fork| fork.name().parse().ok()).max().unwrap_or(Hardfork::Frontier)
}

/// Converts an upstream transaction. A type that Ethereum lacks, such as a rollup's deposit, becomes a legacy one.
pub(crate) fn transaction(tx: &Value, spec: &ChainSpec, header: &Header) -> Option<Transaction> {
    let ty = number(&tx["type"]).filter(|ty| (0..=4).contains(ty)).unwrap_or(0);
    let request = TransactionRequest {
        to: read(&tx["to"]),
        value: read(&tx["value"]).unwrap_or_default(),
        input: read(&tx["input"]).or(read(&tx["data"])).unwrap_or_default(),
        gas: number(&tx["gas"]),
        nonce: number(&tx["nonce"]),
        ty: Some(ty),
        gas_price: (ty < 2).then(|| number(&tx["gasPrice"]).unwrap_or(0)),
        max_fee_per_gas: number(&tx["maxFeePerGas"]).filter(|_| ty >= 2),
        max_priority_fee_per_gas: number(&tx["maxPriorityFeePerGas"]).filter(|_| ty >= 2),
        max_fee_per_blob_gas: number(&tx["maxFeePerBlobGas"]).map(|cap: u128| cap.max(1)),
        access_list: read(&tx["accessList"]).filter(|_| ty >= 1),
        blob_versioned_hashes: read(&tx["blobVersionedHashes"]).unwrap_or_default(),
        authorization_list: read(&tx["authorizationList"]).unwrap_or_default(),
        ..TransactionRequest::default()
    };
    let signature = Signature::new(read(&tx["r"]).unwrap_or_default(), read(&tx["s"]).unwrap_or_default(), false);
    Some(Transaction::known(
        request.build(spec, &spec.rules(header)).ok()?,
        signature,
        read(&tx["hash"])?,
        read(&tx["from"])?,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mainnet_blocks_before_london_are_told_by_their_number() {
        for (number, hardfork) in [
            (0, Hardfork::Frontier),
            (1_150_000, Hardfork::Homestead),
            (2_463_000, Hardfork::TangerineWhistle),
            (7_279_999, Hardfork::Byzantium),
            (7_280_000, Hardfork::Petersburg),
            (12_244_000, Hardfork::Berlin),
        ] {
            let header = Header { number, difficulty: U256::ONE, ..Header::default() };
            assert_eq!(spec(MAINNET, &header).rules(&header).hardfork, hardfork);
        }
    }

    #[test]
    fn the_time_tells_the_hardforks_that_share_a_header() {
        // These are mainnet's activation epochs. An epoch lasts 384 seconds, counted from the beacon chain's genesis.
        for (epoch, before, after) in [
            (411_392, Hardfork::Prague, Hardfork::Osaka),
            (412_672, Hardfork::Osaka, Hardfork::Bpo1),
            (419_072, Hardfork::Bpo1, Hardfork::Bpo2),
        ] {
            let at = |timestamp| {
                let header = Header { requests_hash: Some(B256::ZERO), timestamp, ..Header::default() };
                spec(MAINNET, &header).rules(&header).hardfork
            };
            let time = 1_606_824_023 + 384 * epoch;
            assert_eq!((at(time - 1), at(time)), (before, after));
        }
    }
}
