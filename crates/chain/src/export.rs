//! Writes blocks as `geth export` does.

use std::ops::RangeInclusive;

use devnode_evm::Block;

use crate::{BlockStore, ChainError, verify};

/// The most blocks from spans of empty blocks that a forced export may contain.
const MAX_SPANNED: u64 = 100_000;

/// Encodes the blocks in `range` as RLP. Unless `forced` is set, it fails at the first block that another client would
/// reject on import.
pub fn export_blocks(blocks: &BlockStore, range: RangeInclusive<u64>, forced: bool) -> Result<Vec<u8>, ChainError> {
    if blocks.upstream.is_some() && (!forced || *range.start() <= blocks.first()) {
        return Err(ChainError::ExportOfFork(blocks.first()));
    }
    blocks.check_kept(range.clone())?;
    let mut out = Vec::new();
    let mut spanned = 0;
    for block in range.map_while(|number| blocks.get(number).transpose()) {
        let block = block?;
        spanned += u64::from(block.hash != block.header.hash_slow());
        let parent = block.number().checked_sub(1).map_or(Ok(None), |number| blocks.get(number))?;
        if let Some(parent) = parent.filter(|_| !forced || spanned > MAX_SPANNED) {
            replayable(&block, &parent).map_err(|cause| ChainError::Unreplayable { number: block.number(), cause })?;
        }
        out.extend(block.encode());
    }
    Ok(out)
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
