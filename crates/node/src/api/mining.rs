//! Mining blocks, choosing when they are mined, and choosing what goes into their headers.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes};
use devnode_chain::{BlockId, BlockTemplate, ChainView, Mining, MiningMode};
use devnode_evm::{Block, Hardfork};

use crate::api::transactions::TransactionApi;
use crate::error::{NodeError, Result};
use crate::node::Node;

const MAX_EXTRA_DATA: usize = 32;

pub struct MiningApi<'a>(pub &'a Node);

#[derive(Clone, Copy)]
pub struct MineOptions {
    pub blocks: u64,
    /// The timestamp of the first block.
    pub timestamp: Option<u64>,
    /// The seconds between the new blocks.
    pub interval: Option<u64>,
    /// Whether the interval is also added before the first block, as in Anvil.
    pub interval_comes_first: bool,
}

impl MineOptions {
    pub fn blocks(blocks: u64) -> Self {
        Self { blocks, timestamp: None, interval: None, interval_comes_first: false }
    }
}

impl MiningApi<'_> {
    pub fn mine(&self, options: MineOptions) -> Result<()> {
        self.mine_range(options).map(drop)
    }

    /// Like [`Self::mine`], but where the dialect asks for it, a transaction that fails is an error. It is mined anyway.
    pub fn mine_reporting_failures(&self, options: MineOptions) -> Result<()> {
        let (view, numbers) = self.mine_range(options)?;
        let dialect = self.0.dialect();
        if !(dialect.failed_send_is_error && dialect.detailed_failures) {
            return Ok(());
        }
        let transactions = TransactionApi(self.0);
        let mut failures = Vec::new();
        for block in view.blocks().mined(numbers) {
            let block = &block?;
            failures.extend((0..block.receipts.len()).filter_map(|index| transactions.failure_of(&view, block, index)));
        }
        if failures.is_empty() { Ok(()) } else { Err(NodeError::MinedFailures(failures)) }
    }

    /// Like [`Self::mine`], but returns the new blocks.
    pub fn mine_and_list(&self, options: MineOptions) -> Result<Vec<Arc<Block>>> {
        let (view, numbers) = self.mine_range(options)?;
        numbers.map(|number| Ok(view.block(BlockId::Number(number), self.0.now())?)).collect()
    }

    /// Resumes the mining that [`Self::stop`] ended, or else starts instant mining.
    pub fn start(&self) -> Result<()> {
        let resumed = self.0.paused_mining.lock().unwrap_or(Mining { mode: MiningMode::Instant, interval: None });
        self.0.write(|writer| {
            if writer.mining != Mining::MANUAL {
                return Ok(());
            }
            writer.mining = resumed;
            if resumed.mode != MiningMode::Deferred {
                if self.0.dialect().starting_the_miner_mines {
                    writer.miner().mine()?;
                }
                writer.miner().mine_pool(usize::MAX)?;
            }
            Ok(())
        })
    }

    pub fn stop(&self) -> Result<()> {
        let previous = self.0.write(|writer| Ok(std::mem::replace(&mut writer.mining, Mining::MANUAL)))?;
        if previous != Mining::MANUAL {
            *self.0.paused_mining.lock() = Some(previous);
        }
        Ok(())
    }

    pub fn set_automine(&self, on: bool) -> Result<()> {
        self.0.write(|writer| {
            writer.mining.mode = if on { MiningMode::Instant } else { MiningMode::Deferred };
            if on && !self.0.dialect().mining_switches_are_separate {
                writer.mining.interval = None;
                writer.miner().mine_pool(usize::MAX)?;
            }
            Ok(())
        })
    }

    /// Sets the mining interval. Zero turns interval mining off.
    pub fn set_interval(&self, interval: Duration) -> Result<()> {
        self.0.write(|writer| {
            writer.mining.interval = (!interval.is_zero()).then_some(interval);
            if !self.0.dialect().mining_switches_are_separate {
                writer.mining.mode = MiningMode::Deferred;
            }
            Ok(())
        })
    }

    pub fn set_coinbase(&self, address: Address) -> Result<()> {
        self.update_template(|template| template.coinbase = address)
    }

    pub fn set_extra_data(&self, extra_data: &Bytes) -> Result<()> {
        if extra_data.len() > MAX_EXTRA_DATA {
            return Err(NodeError::ExtraData(extra_data.len()));
        }
        self.update_template(|template| template.extra_data = extra_data.clone())
    }

    /// Sets the price that the node suggests.
    pub fn set_gas_price(&self, price: u128) -> Result<()> {
        self.update_template(|template| template.gas_price = Some(price))
    }

    /// Sets the price below which transactions wait in the pool, and suggests it.
    pub fn set_min_gas_price(&self, price: u128) -> Result<()> {
        if self.next_hardfork() >= Hardfork::London {
            return Err(NodeError::NotAfterLondon);
        }
        self.update_template(|template| {
            template.gas_price = Some(price);
            template.min_gas_price = price;
        })
    }

    pub fn set_block_gas_limit(&self, limit: u64) -> Result<()> {
        if limit == 0 {
            return Err(NodeError::ZeroGasLimit);
        }
        self.0.write(|writer| {
            writer.template_mut().gas_limit = limit;
            if self.0.dialect().gas_limit_prunes_pool {
                writer.drop_oversized()?;
            }
            Ok(())
        })
    }

    pub fn set_next_base_fee(&self, fee: u64) -> Result<()> {
        self.require(Hardfork::London)?;
        self.update_template(|template| template.base_fee = Some(fee))
    }

    pub fn set_next_prev_randao(&self, value: B256) -> Result<()> {
        self.require(Hardfork::Merge)?;
        self.update_template(|template| template.prev_randao = Some(value))
    }

    /// Returns the chain after the new blocks, and their numbers.
    fn mine_range(&self, options: MineOptions) -> Result<(ChainView, RangeInclusive<u64>)> {
        let MineOptions { blocks, timestamp, interval, interval_comes_first } = options;
        self.0.write(|writer| {
            if let Some(timestamp) = timestamp {
                writer.set_next_timestamp(timestamp, self.0.dialect().allows_past_timestamps)?;
            }
            if let Some(seconds) = interval.filter(|_| interval_comes_first && blocks > 0) {
                writer.increase_time(seconds.try_into().unwrap_or(i64::MAX))?;
            }
            let first = writer.head().number() + 1;
            writer.miner().mine_many(blocks, interval)?;
            Ok((ChainView::clone(writer), first..=writer.head().number()))
        })
    }

    fn update_template(&self, change: impl Fn(&mut BlockTemplate)) -> Result<()> {
        Ok(self.0.chain().write(|writer| change(writer.template_mut()))?)
    }

    fn next_hardfork(&self) -> Hardfork {
        self.0.view().next_rules(self.0.now()).hardfork
    }

    fn require(&self, first: Hardfork) -> Result<()> {
        let current = self.next_hardfork();
        if current < first { Err(NodeError::NeedsHardfork { first, current }) } else { Ok(()) }
    }
}
