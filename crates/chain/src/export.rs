//! Writes blocks as `geth export` does.

use std::ops::RangeInclusive;

use devnode_evm::Block;

use crate::{ChainError, ChainView, verify};

/// The most blocks of spans that are written out.
const MAX_SPANNED: u64 = 100_000;

impl ChainView {
    /// An error names the first block that another client would refuse, unless the export is `forced`.
    pub fn export(&self, range: RangeInclusive<u64>, forced: bool) -> Result<Vec<u8>, ChainError> {
        if self.upstream().is_some() && (!forced || *range.start() <= self.blocks.first()) {
            return Err(ChainError::Unreplayable { number: self.blocks.first(), cause: "it is a fork".into() });
        }
        self.check_kept(range.clone())?;
        let (mut out, mut spanned) = (Vec::new(), 0);
        for block in range.map_while(|number| self.blocks.get(number)) {
            spanned += u64::from(block.hash != block.header.hash_slow());
            let parent = block.number().checked_sub(1).and_then(|number| self.blocks.get(number));
            if let Some(parent) = parent.filter(|_| !forced || spanned > MAX_SPANNED) {
                replayable(&block, &parent)
                    .map_err(|cause| ChainError::Unreplayable { number: block.number(), cause })?;
            }
            out.extend(block.encode());
        }
        Ok(out)
    }
}

fn replayable(block: &Block, parent: &Block) -> Result<(), String> {
    if block.hash != block.header.hash_slow() {
        Err("it is part of a span of empty blocks; --miner.mineEveryBlock avoids those".into())
    } else if block.start.state().root() != parent.header.state_root {
        Err("a cheat changed the state before it (funding dev accounts after --init is one)".into())
    } else if block.spec.chain_id != parent.spec.chain_id || !block.spec.signatures.is_empty() {
        Err("a cheat changed the chain id or impersonated a signature before it".into())
    } else if let Some(tx) = block.transactions.iter().find(|tx| tx.is_impersonated()) {
        Err(format!("its transaction {} is impersonated", tx.hash()))
    } else {
        verify::header(&block.header, parent, &block.spec)
    }
}
