//! What gas has cost, and what to offer for it.

use std::time::Duration;

use alloy_consensus::Transaction as _;
use alloy_consensus::constants::GWEI_TO_WEI;
use devnode_evm::Block;

use crate::{BlockId, ChainError, ChainView};

const TIP: u128 = GWEI_TO_WEI as u128;
/// The most blocks in one history, as in geth.
const MAX_HISTORY: u64 = 1024;

pub struct FeeHistory {
    pub oldest: u64,
    pub blocks: Vec<FeeRecord>,
    /// The base fee and blob base fee of the block after the newest.
    pub next: (u64, u128),
}

pub struct FeeRecord {
    pub base_fee: u64,
    pub blob_base_fee: u128,
    pub gas_used_ratio: f64,
    pub blob_gas_used_ratio: f64,
    /// The tip at each percentile of the block's gas.
    pub rewards: Vec<u128>,
}

impl ChainView {
    /// The tip to suggest. A node that is told to price gas below it suggests no more than that price.
    pub fn tip(&self) -> u128 {
        self.template.gas_price.map_or(TIP, |price| price.min(TIP))
    }

    pub fn gas_price(&self, now: Duration) -> u128 {
        let base_fee = || self.next_header(now).base_fee_per_gas.map_or(TIP, u128::from);
        self.template.gas_price.unwrap_or_else(|| base_fee() + TIP)
    }

    pub fn blob_base_fee(&self, now: Duration) -> Option<u128> {
        let header = self.next_header(now);
        self.spec.rules(&header).blob_base_fee(&header)
    }

    pub fn fee_history(
        &self,
        count: u64,
        newest: BlockId,
        percentiles: &[f64],
        now: Duration,
    ) -> Result<FeeHistory, ChainError> {
        let newest = self.block(newest, now)?;
        // The specification lets a history begin later than was asked, which spares a fork its upstream.
        let oldest = (newest.number() + 1)
            .saturating_sub(count.min(MAX_HISTORY))
            .max(self.blocks.first() + u64::from(self.upstream().is_some()))
            .max(self.oldest_block());
        let older = (oldest..newest.number()).filter_map(|number| self.blocks.get(number));
        let blocks =
            older.chain((count > 0).then(|| newest.clone())).map(|block| record(&block, percentiles)).collect();

        let (mut next, rules) = (newest.header.clone(), newest.rules());
        if let Some(child) = self.blocks.get(newest.number() + 1) {
            next = child.header.clone();
        } else if newest.number() == self.head().number() {
            next = self.next_header(now);
        } else {
            (next.base_fee_per_gas, next.excess_blob_gas) =
                (rules.base_fee_after(&next), rules.excess_blob_gas_after(&next));
        }
        let next = (next.base_fee_per_gas.unwrap_or(0), self.spec.rules(&next).blob_base_fee(&next).unwrap_or(0));
        Ok(FeeHistory { oldest, blocks, next })
    }
}

fn record(block: &Block, percentiles: &[f64]) -> FeeRecord {
    let (header, rules) = (&block.header, block.rules());
    let base_fee = header.base_fee_per_gas.unwrap_or(0);
    let paid = block.transactions.iter().zip(&block.receipts);
    let mut tips: Vec<_> =
        paid.map(|(tx, receipt)| (tx.effective_tip_per_gas(base_fee).unwrap_or(0), receipt.gas_used)).collect();
    tips.sort_unstable();
    let reward = |percentile: &f64| {
        let (threshold, mut gas) = ((header.gas_used as f64 * percentile / 100.0) as u64, 0u64);
        let reached = tips.iter().find(|(_, used)| {
            gas = gas.saturating_add(*used);
            gas >= threshold
        });
        reached.or(tips.last()).map_or(0, |(tip, _)| *tip)
    };
    let ratio = |used: u64, most: u64| if most == 0 { 0.0 } else { used as f64 / most as f64 };
    FeeRecord {
        base_fee,
        blob_base_fee: rules.blob_base_fee(header).unwrap_or(0),
        gas_used_ratio: ratio(header.gas_used, header.gas_limit),
        blob_gas_used_ratio: ratio(
            header.blob_gas_used.unwrap_or(0),
            rules.blobs.map_or(0, |blobs| blobs.max_blob_gas_per_block()),
        ),
        rewards: percentiles.iter().map(reward).collect(),
    }
}
