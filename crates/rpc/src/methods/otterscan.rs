//! The methods that the Otterscan block explorer needs.

use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{B256, Bytes, U256};
use alloy_rpc_types_trace::otterscan::TraceEntry;

use devnode_chain::TransactionSource;
use devnode_evm::Block;
use devnode_node::{InspectApi, ParityTraceApi, SearchApi, TraceApi, TransactionPosition};
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::Result;
use crate::methods::blocks::find_block;
use crate::registry::Registry;
use crate::views::block::{BlockView, Detail};
use crate::views::receipt::ReceiptView;
use crate::views::transaction::TransactionView;

const API_LEVEL: u8 = 8;

pub(super) fn register(methods: &mut Registry) {
    methods.read("ots_getApiLevel", |_: &RequestContext<'_>| Ok(API_LEVEL));
    methods.read("ots_hasCode", |ctx: &RequestContext<'_>, address, id| {
        Ok(ctx.view.state_at(id, ctx.now)?.has_code(address)?)
    });
    methods.trace("ots_getInternalOperations", |ctx: &RequestContext<'_>, hash| {
        TraceApi::new(ctx.node).transaction(hash, |target| Ok(target.internal_operations()?))
    });
    methods.trace("ots_traceTransaction", |ctx: &RequestContext<'_>, hash| {
        let frames = ParityTraceApi::new(ctx.node).frames(hash)?;
        Ok(frames.iter().filter_map(TraceEntry::from_transaction_trace).collect::<Vec<_>>())
    });
    methods.read("ots_getTransactionError", transaction_error);
    methods.read("ots_getBlockDetails ots_getBlockDetailsByHash", |ctx: &RequestContext<'_>, id| {
        Ok(find_block(ctx, id)?.map(|block| details(ctx, block)))
    });
    methods.read("ots_getBlockTransactions", |ctx: &RequestContext<'_>, id, page, size| {
        Ok(find_block(ctx, id)?.map(|block| transactions_page(ctx, &block, page, size)))
    });
    methods.trace("ots_searchTransactionsBefore", |ctx: &RequestContext<'_>, address, number: u64, size| {
        let (found, is_last) = SearchApi::new(ctx.node).transactions_before(address, number, size)?;
        Ok(search_page(ctx, &found, number == 0, is_last))
    });
    methods.trace("ots_searchTransactionsAfter", |ctx: &RequestContext<'_>, address, number: u64, size| {
        let (found, is_first) = SearchApi::new(ctx.node).transactions_after(address, number, size)?;
        Ok(search_page(ctx, &found, is_first, number == 0))
    });
    methods.read("ots_getTransactionBySenderAndNonce", |ctx: &RequestContext<'_>, sender, nonce| {
        let found = InspectApi::new(ctx.node).transaction_by_nonce(sender, nonce)?;
        Ok(found.filter(|it| matches!(it, TransactionSource::Mined(..))).map(|it| it.transaction().hash()))
    });
    methods.trace("ots_getContractCreator", |ctx: &RequestContext<'_>, contract| {
        let found = SearchApi::new(ctx.node).contract_creator(contract)?;
        Ok(found.map(|(hash, creator)| json!({ "hash": hash, "creator": creator })))
    });
}

fn transaction_error(ctx: &RequestContext<'_>, hash: B256) -> Result<Bytes> {
    let (block, index) = TraceApi::new(ctx.node).mined_transaction(hash)?;
    let failure = block.receipts.get(index).and_then(|receipt| receipt.failure.as_ref());
    Ok(failure.map(|failure| failure.data()).unwrap_or_default())
}

fn details(ctx: &RequestContext<'_>, block: Arc<Block>) -> Value {
    let rewards = block.spec.rewards(&block.header, &block.body.ommers);
    let block_reward = rewards.first().map(|(_, wei)| *wei).unwrap_or_default();
    let issuance: U256 = rewards.iter().map(|(_, wei)| wei).sum();
    let fees = block.transactions.iter().zip(&block.receipts).map(|(tx, receipt)| {
        U256::from(tx.effective_gas_price(block.header.base_fee_per_gas)) * U256::from(receipt.gas_used)
    });
    json!({
        "block": block_with_count(ctx, &block),
        "issuance": { "blockReward": block_reward, "uncleReward": issuance - block_reward, "issuance": issuance },
        "totalFees": fees.sum::<U256>(),
    })
}

/// Otterscan counts pages from the end of the block, so page 0 holds the last transactions.
fn transactions_page(ctx: &RequestContext<'_>, block: &Arc<Block>, page: usize, size: usize) -> Value {
    let end = block.transactions.len().saturating_sub(page.saturating_mul(size));
    let range = end.saturating_sub(size)..end;
    let transaction = |index| json!(TransactionView::new(ctx.format(), TransactionSource::Mined(block.clone(), index)));
    let mut full = block_with_count(ctx, block);
    full["transactions"] = range.clone().map(transaction).collect();
    json!({ "fullblock": full, "receipts": ReceiptView::all(ctx.format(), block)[range] })
}

fn block_with_count(ctx: &RequestContext<'_>, block: &Arc<Block>) -> Value {
    let mut answer = json!(BlockView::new(ctx.format(), block.clone(), Detail::Hashes));
    answer["transactionCount"] = json!(block.transactions.len());
    answer
}

fn search_page(ctx: &RequestContext<'_>, found: &[TransactionPosition], is_first: bool, is_last: bool) -> Value {
    let transactions = found
        .iter()
        .map(|(block, index)| TransactionView::new(ctx.format(), TransactionSource::Mined(block.clone(), *index)));
    let receipts = found.iter().map(|(block, index)| {
        let mut receipt = json!(ReceiptView::new(ctx.format(), block.clone(), *index));
        receipt["timestamp"] = json!(block.header.timestamp);
        receipt
    });
    json!({
        "txs": transactions.collect::<Vec<_>>(),
        "receipts": receipts.collect::<Value>(),
        "firstPage": is_first,
        "lastPage": is_last,
    })
}
