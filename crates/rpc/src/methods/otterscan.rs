//! The methods that the Otterscan block explorer needs.

use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256, U256};
use alloy_rpc_types_trace::otterscan::TraceEntry;
use alloy_rpc_types_trace::parity::{Action, TraceOutput};
use devnode_chain::{BlockId, Located};
use devnode_evm::{Block, Deadline};
use serde_json::{Value, json};

use super::blocks::{find, receipts};
use super::debug::{mined, replay, replay_all};
use super::parity::frames;
use crate::error::Result;
use crate::registry::{Registry, RequestContext};
use crate::views::Detail;

const API_LEVEL: u8 = 8;

pub(super) fn register(methods: &mut Registry) {
    methods.add("ots_getApiLevel", |_: &RequestContext<'_>| Ok(API_LEVEL));
    methods.add("ots_hasCode", |call: &RequestContext<'_>, address, id| {
        Ok(!call.view.state_at(id, call.now)?.code(address).is_empty())
    });
    methods.add("ots_getInternalOperations", |call: &RequestContext<'_>, hash| {
        replay(call, hash, |it| Ok(it.internal_operations()?))
    });
    methods.add("ots_traceTransaction", |call: &RequestContext<'_>, hash| {
        let frames = replay(call, hash, |trace_target| frames(call, trace_target))?;
        Ok(frames.iter().filter_map(TraceEntry::from_transaction_trace).collect::<Vec<_>>())
    });
    methods.add("ots_getTransactionError", |call: &RequestContext<'_>, hash| {
        let (block, index) = mined(call, hash)?;
        Ok(block
            .receipts
            .get(index)
            .and_then(|receipt| receipt.failure.as_ref())
            .map(|failure| failure.data())
            .unwrap_or_default())
    });
    methods.add("ots_getBlockDetails ots_getBlockDetailsByHash", |call: &RequestContext<'_>, id| {
        Ok(find(call, id).map(|it| details(call, it)))
    });
    methods.add("ots_getBlockTransactions", |call: &RequestContext<'_>, id, page, size| {
        Ok(find(call, id).map(|block| transactions_page(call, &block, page, size)))
    });
    methods.add("ots_searchTransactionsBefore", |call: &RequestContext<'_>, address, number: u64, size| {
        let (found, is_last) = search(call, address, call.view.mined_blocks(0..=number.wrapping_sub(1)).rev(), size)?;
        Ok(search_page(call, found, number == 0, is_last))
    });
    methods.add("ots_searchTransactionsAfter", |call: &RequestContext<'_>, address, number: u64, size| {
        let (found, is_first) =
            search(call, address, call.view.mined_blocks(number.saturating_add(1)..=u64::MAX), size)?;
        Ok(search_page(call, found, is_first, number == 0))
    });
    methods.add("ots_getTransactionBySenderAndNonce", by_sender_and_nonce);
    methods.add("ots_getContractCreator", creator);
}

fn details(call: &RequestContext<'_>, block: Arc<Block>) -> Value {
    let rewards: Vec<_> =
        block.spec.rewards(&block.header, &block.body.ommers).into_iter().map(|(_, wei)| wei).collect();
    let (miner, all) = (rewards.first().copied().unwrap_or_default(), rewards.iter().sum::<U256>());
    let paid = block.transactions.iter().zip(&block.receipts);
    let fees = paid
        .map(|(tx, it)| U256::from(tx.effective_gas_price(block.header.base_fee_per_gas)) * U256::from(it.gas_used));
    let mut answer = json!({
        "block": call.dialect.format.block(block.clone(), Detail::Hashes),
        "issuance": { "blockReward": miner, "uncleReward": all - miner, "issuance": all },
        "totalFees": fees.sum::<U256>(),
    });
    answer["block"]["transactionCount"] = json!(block.transactions.len());
    answer
}

/// Pages count from the block's end.
fn transactions_page(call: &RequestContext<'_>, block: &Arc<Block>, page: usize, size: usize) -> Value {
    let end = block.transactions.len().saturating_sub(page.saturating_mul(size));
    let (range, format) = (end.saturating_sub(size)..end, call.dialect.format);
    let mut full = json!(format.block(block.clone(), Detail::Hashes));
    full["transactionCount"] = json!(block.transactions.len());
    full["transactions"] =
        range.clone().map(|index| json!(format.transaction(Located::Mined(block.clone(), index)))).collect();
    json!({ "fullblock": full, "receipts": receipts(call, block)[range] })
}

type Place = (Arc<Block>, usize);

/// The transactions with a frame from or to `address`, in whole blocks until there are `size`. Says whether the
/// blocks ran out.
fn search<'a>(
    call: &RequestContext<'_>,
    address: Address,
    blocks: impl Iterator<Item = &'a Arc<Block>>,
    size: usize,
) -> Result<(Vec<Place>, bool)> {
    let (mut found, deadline) = (Vec::new(), Deadline::on(&*call.view));
    for block in blocks {
        deadline.check()?;
        let involved = replay_all(call, block, |index, trace_target| {
            Ok(frames(call, trace_target)?
                .iter()
                .any(|frame| frame.contains_address(address))
                .then(|| (block.clone(), index)))
        })?;
        if found.len() >= size && involved.iter().any(Option::is_some) {
            return Ok((found, false));
        }
        found.extend(involved.into_iter().flatten());
    }
    Ok((found, true))
}

/// The newest comes first.
fn search_page(call: &RequestContext<'_>, mut found: Vec<Place>, is_first: bool, is_last: bool) -> Value {
    found.sort_by_key(|(block, index)| std::cmp::Reverse((block.number(), *index)));
    let format = call.dialect.format;
    let receipt = |(block, index): &Place| {
        let mut receipt = json!(format.receipt(block.clone(), *index));
        receipt["timestamp"] = json!(block.header.timestamp);
        receipt
    };
    json!({
        "txs": found.iter().map(|(block, index)| format.transaction(Located::Mined(block.clone(), *index))).collect::<Vec<_>>(),
        "receipts": found.iter().map(receipt).collect::<Vec<_>>(),
        "firstPage": is_first,
        "lastPage": is_last,
    })
}

fn by_sender_and_nonce(call: &RequestContext<'_>, sender: Address, nonce: u64) -> Result<Option<B256>> {
    let mut transactions = call.view.mined_blocks(0..=u64::MAX).rev().flat_map(|block| &block.transactions);
    Ok(transactions.find(|tx| (tx.sender, tx.nonce()) == (sender, nonce)).map(|tx| tx.hash()))
}

fn creator(call: &RequestContext<'_>, contract: Address) -> Result<Option<Value>> {
    if call.view.state_at(BlockId::Latest, call.now)?.code(contract).is_empty() {
        return Ok(None);
    }
    // It was made in the last block that began without it, unless a cheat put it there.
    let Some(block) =
        call.view.mined_blocks(0..=u64::MAX).rev().find(|block| block.start.state().code(contract).is_empty())
    else {
        return Ok(None);
    };
    let creators = replay_all(call, block, |index, trace_target| {
        Ok(frames(call, trace_target)?.into_iter().find_map(|frame| match (frame.action, frame.result?) {
            (Action::Create(action), TraceOutput::Create(made)) if made.address == contract => {
                Some(json!({ "hash": block.transactions[index].hash(), "creator": action.from }))
            }
            _ => None,
        }))
    })?;
    Ok(creators.into_iter().flatten().next_back())
}
