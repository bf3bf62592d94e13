//! The configurable fields of the next block's header, and the node's gas prices.

use alloy_consensus::Header;
use alloy_primitives::{Address, B256, Bytes, U256, keccak256};
use devnode_evm::{Block, Hardfork, Schedule};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BlockTemplate {
    pub coinbase: Address,
    pub gas_limit: u64,
    pub extra_data: Bytes,
    /// Only blocks before the merge have a difficulty.
    pub difficulty: U256,
    /// Replaces the base fee that EIP-1559 gives, for the next block only.
    pub base_fee: Option<u64>,
    /// Replaces the derived `prevRandao` (EIP-4399), for the next block only.
    pub prev_randao: Option<B256>,
    /// The price that the node suggests, in place of one that follows the base fee.
    pub gas_price: Option<u128>,
    /// Transactions that offer less than this wait in the pool.
    pub min_gas_price: u128,
}

impl BlockTemplate {
    /// Returns the header of a child of `parent`, without the fields that only running the block can give.
    pub(crate) fn header(&self, parent: &Block, timestamp: u64, schedule: &Schedule) -> Header {
        let number = parent.number() + 1;
        let rules = schedule.rules_at(number, timestamp, schedule.is_merged(parent.total_difficulty));
        let merged = rules.hardfork >= Hardfork::Merge;
        let mut header = Header {
            number,
            timestamp,
            parent_hash: parent.hash,
            beneficiary: self.coinbase,
            gas_limit: self.gas_limit,
            extra_data: self.extra_data.clone(),
            difficulty: if merged { U256::ZERO } else { self.difficulty },
            mix_hash: self.prev_randao.or(merged.then(|| keccak256(parent.hash))).unwrap_or_default(),
            base_fee_per_gas: rules.base_fee_after(&parent.header).map(|usual| self.base_fee.unwrap_or(usual)),
            excess_blob_gas: rules.excess_blob_gas_after(&parent.header),
            parent_beacon_block_root: rules.blobs.map(|_| B256::ZERO),
            slot_number: (rules.hardfork >= Hardfork::Amsterdam)
                .then(|| parent.header.slot_number.map_or(number, |slot| slot.saturating_add(1))),
            ..Header::default()
        };
        rules.protocol.complete_header(&mut header, &parent.header);
        header
    }
}
