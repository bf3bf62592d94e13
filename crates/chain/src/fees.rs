//! Fee suggestions, and the fee history of `eth_feeHistory`.

use std::time::Duration;

use alloy_consensus::constants::GWEI_TO_WEI;
use alloy_consensus::{Header, Transaction as _};
use devnode_evm::Block;

use crate::{BlockId, ChainError, ChainView};

const TIP: u128 = GWEI_TO_WEI as u128;
/// The most blocks in one `eth_feeHistory` response, as in geth.
const MAX_HISTORY: u64 = 1024;

/// Suggests fees for the block that follows a view's head.
pub struct FeeOracle<'a> {
    pub(crate) view: &'a ChainView,
    pub(crate) now: Duration,
}

pub struct FeeHistory {
    pub oldest: u64,
    pub blocks: Vec<FeeRecord>,
    /// The base fee of the block after the newest.
    pub next_base_fee: u64,
    pub next_blob_base_fee: u128,
}

pub struct FeeRecord {
    pub base_fee: u64,
    pub blob_base_fee: u128,
    pub gas_used_ratio: f64,
    pub blob_gas_used_ratio: f64,
    /// The effective tip at each requested percentile, weighted by gas used.
    pub rewards: Vec<u128>,
}

impl FeeOracle<'_> {
    /// Returns the suggested priority fee: 1 gwei, or the configured gas price if that is lower.
    pub fn tip(&self) -> u128 {
        self.view
            .template
            .gas_price
            .filter(|_| self.view.settings.gas_price_caps_tip)
            .map_or(TIP, |price| price.min(TIP))
    }

    pub fn gas_price(&self) -> u128 {
        self.view.template.gas_price.unwrap_or_else(|| self.base_fee().map_or(TIP, u128::from) + TIP)
    }

    pub fn base_fee(&self) -> Option<u64> {
        self.view.next_header(self.now).base_fee_per_gas
    }

    pub fn blob_base_fee(&self) -> Option<u128> {
        let header = self.view.next_header(self.now);
        self.view.spec.rules(&header).blob_base_fee(&header)
    }

    pub fn history(&self, count: u64, newest: BlockId, percentiles: &[f64]) -> Result<FeeHistory, ChainError> {
        let Self { view, now } = *self;
        let newest = view.block(newest, now)?;
        // The specification lets a history begin later than was asked, which spares a fork requests to upstream.
        let oldest = (newest.number() + 1)
            .saturating_sub(count.min(MAX_HISTORY))
            .max(view.blocks.first() + u64::from(view.upstream().is_some()))
            .max(view.blocks.oldest_kept());
        let older = (oldest..newest.number()).filter_map(|number| view.blocks.get(number).transpose());
        let blocks = older.collect::<Result<Vec<_>, _>>()?.into_iter().chain((count > 0).then(|| newest.clone()));

        let next = match view.blocks.get_or_fetch(newest.number() + 1)? {
            Some(child) => child.header.clone(),
            None if newest.number() == view.head().number() => view.next_header(now),
            None => Header {
                base_fee_per_gas: newest.rules().base_fee_after(&newest.header),
                excess_blob_gas: newest.rules().excess_blob_gas_after(&newest.header),
                ..newest.header.clone()
            },
        };
        Ok(FeeHistory {
            oldest,
            blocks: blocks.map(|block| record(&block, percentiles)).collect(),
            next_base_fee: next.base_fee_per_gas.unwrap_or(0),
            next_blob_base_fee: view.spec.rules(&next).blob_base_fee(&next).unwrap_or(0),
        })
    }
}

fn record(block: &Block, percentiles: &[f64]) -> FeeRecord {
    let header = &block.header;
    let rules = block.rules();
    let base_fee = header.base_fee_per_gas.unwrap_or(0);
    let paid = block.transactions.iter().zip(&block.receipts);
    let mut tips: Vec<_> =
        paid.map(|(tx, receipt)| (tx.effective_tip_per_gas(base_fee).unwrap_or(0), receipt.gas_used)).collect();
    tips.sort_unstable();
    let reward = |percentile: &f64| {
        let threshold = (header.gas_used as f64 * percentile / 100.0) as u64;
        let mut gas = 0u64;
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
