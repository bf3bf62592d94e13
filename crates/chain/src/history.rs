//! How far back a chain that is pruned can be read.

use std::ops::RangeInclusive;

use crate::{ChainError, ChainView};

/// Blocks outlast their states by this many: `BLOCKHASH` reaches back 256, and a fee history 1024.
const EXTRA_BLOCKS: u64 = 1024;
/// Blocks go this many at a time. Going back to before they went makes a database write its file anew.
const STRIDE: u64 = 256;

impl ChainView {
    /// From this block on, none has been pruned.
    pub fn oldest_block(&self) -> u64 {
        let first = self.blocks.first();
        if self.blocks.is_pruned(first.saturating_add(1)) { self.blocks.oldest() } else { first }
    }

    /// The first block here whose state can be read.
    pub fn oldest_state(&self) -> u64 {
        let by_setting = self.settings.history.map_or(0, |states| self.head().number().saturating_sub(states));
        self.oldest_block().max(by_setting)
    }

    /// An answer that would lack pruned blocks is an error.
    pub fn check_kept(&self, range: RangeInclusive<u64>) -> Result<(), ChainError> {
        let number = (*range.start()).max(self.blocks.first().saturating_add(1));
        if range.contains(&number) && self.blocks.is_pruned(number) {
            return Err(ChainError::Pruned { number, oldest: self.blocks.oldest() });
        }
        Ok(())
    }

    pub(crate) fn prune(&mut self) {
        let Some(states) = self.settings.history else { return };
        let needed = self.head().number().saturating_sub(states).saturating_sub(EXTRA_BLOCKS);
        // A span needs the block before it.
        let oldest = self.blocks.mined(0..=needed - needed % STRIDE).next_back().map(|block| block.number());
        oldest.into_iter().for_each(|oldest| self.blocks.prune(oldest));
    }
}
