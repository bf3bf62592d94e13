//! Imports the files that `geth export` writes, which are concatenated RLP blocks.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::Arc;

use alloy_rlp::Decodable;
use devnode_evm::{BlockExecutor, Body, Envelope, ExecutedBlock, ExecutionContext, Transaction};
use devnode_state::State;

use crate::{BlockStore, ChainView, ChainWriter, verify};

/// How many blocks back in the file a side chain may branch off.
const RECENT: usize = 1024;

type Encoded = alloy_consensus::Block<Envelope>;
/// The blocks of the main chain or of a side chain, and the state after the last of them.
type Tip = (BlockStore, State);

#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error("block {number}: {cause}")]
    Block { number: u64, cause: String },
    #[error("the item at byte {offset} is not an RLP block: {cause}")]
    Format { offset: u64, cause: String },
}

/// Verifies and executes the blocks in `file`, and calls `progress` with the number of each. Before the merge, the
/// block with the highest total difficulty becomes the head. After the merge, the last imported block does.
pub fn import_blocks(
    writer: &mut ChainWriter,
    mut file: impl Read,
    mut progress: impl FnMut(u64),
) -> Result<(), ImportError> {
    let view = &mut writer.view;
    let mut recent = VecDeque::from([(view.blocks.clone(), view.state.clone())]);
    let mut bytes = Vec::new();
    let mut offset = 0;
    loop {
        let format = |cause: String| ImportError::Format { offset, cause };
        if !read_item(&mut file, &mut bytes).map_err(|error| format(error.to_string()))? {
            break;
        }
        let block = Encoded::decode(&mut bytes.as_slice()).map_err(|error| format(error.to_string()))?;
        offset += bytes.len() as u64;
        let number = block.header.number;
        if view.blocks.number_of(block.header.hash_slow()) == Ok(None) {
            let tip = run(view, block, &recent).map_err(|cause| ImportError::Block { number, cause })?;
            let head = tip.0.head();
            if head.header.difficulty.is_zero() || head.total_difficulty > view.head().total_difficulty {
                (view.blocks, view.state) = tip.clone();
            }
            recent.truncate(RECENT);
            recent.push_front(tip);
        }
        progress(number);
    }
    if recent.len() > 1 {
        let head = view.head().clone();
        view.clock.rewind(head.header.timestamp);
        view.template.gas_limit = head.header.gas_limit;
    }
    Ok(())
}

fn run(view: &ChainView, Encoded { header, body }: Encoded, recent: &VecDeque<Tip>) -> Result<Tip, String> {
    if header.number == view.blocks.first() {
        return Err(format!("its hash is {}, so it is not this chain's genesis", header.hash_slow()));
    }
    let tip = recent.iter().find(|(blocks, _)| blocks.head().hash == header.parent_hash);
    let (blocks, state) = tip.ok_or_else(|| {
        let head = view.head();
        format!("parentHash is {}, which is unknown: block {} here is {}", header.parent_hash, head.number(), head.hash)
    })?;
    let spec = &view.spec;
    let parent = blocks.head();
    verify::header(&header, parent, spec)?;
    verify::ommers(&header, &body.ommers, blocks, spec)?;
    if body.withdrawals.is_some() != header.withdrawals_root.is_some() {
        return Err("it has only one of withdrawals and withdrawalsRoot".into());
    }

    let rules = spec.rules(&header);
    let context = ExecutionContext { block_hashes: blocks, runtime: &view.settings.runtime };
    let mut executor =
        BlockExecutor::new(spec, header.clone(), state.clone(), context).map_err(|error| error.to_string())?;
    for (index, envelope) in body.transactions.into_iter().enumerate() {
        let refused = |cause: &dyn std::fmt::Display| format!("transaction {index}: {cause}");
        let tx = Arc::new(Transaction::recover(envelope, &rules).map_err(|cause| refused(&cause))?);
        let sender = executor.state().account(tx.sender).map_err(|cause| refused(&cause))?;
        if sender.is_some_and(|sender| sender.code.as_ref().is_some_and(|code| !code.bytecode.is_eip7702())) {
            return Err(refused(&"its sender is a contract (EIP-3607)"));
        }
        tx.validate(spec, &header).map_err(|cause| refused(&cause))?;
        executor.push(&tx).map_err(|cause| refused(&cause))?;
    }
    let body = Body { ommers: body.ommers, withdrawals: body.withdrawals.unwrap_or_default().0 };
    let ExecutedBlock { block, state, fault, .. } =
        executor.finish(body, parent.total_difficulty).map_err(|error| error.to_string())?;
    fault.map_or(Ok(()), |fault| Err(fault.to_string()))?;
    verify::outcome(&header, &block.header)?;
    let mut blocks = blocks.clone();
    blocks.push(block);
    Ok((blocks, state))
}

/// Reads the next RLP list into `bytes`, and returns false at the end of the file. The buffer grows only as data
/// arrives, so a false length prefix cannot cause a huge allocation.
fn read_item(file: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<bool> {
    let mut more =
        |count: u64, bytes: &mut Vec<u8>| Ok::<_, io::Error>(file.take(count).read_to_end(bytes)? as u64 == count);
    bytes.clear();
    if !more(1, bytes)? {
        return Ok(false);
    }
    // A header alone is longer than 55 bytes, so a block always has RLP's long list prefix (0xf8 or above).
    let width = bytes[0].checked_sub(0xf7).filter(|&width| width > 0);
    let width = width.ok_or_else(|| io::Error::other(format!("it starts with {:#04x}", bytes[0])))?;
    let is_whole = more(width.into(), bytes)? && {
        let length = bytes[1..].iter().fold(0, |length, &byte| length << 8 | u64::from(byte));
        more(length, bytes)?
    };
    if is_whole { Ok(true) } else { Err(io::Error::other("the file ends in the middle of it")) }
}
