//! Reading blocks. One that does not exist is `null`.

use std::sync::Arc;

use alloy_eips::eip2718::Encodable2718;
use alloy_primitives::Bytes;
use devnode_chain::BlockId;
use devnode_evm::{Block, Body};

use crate::error::Result;
use crate::registry::{Registry, RequestContext};
use crate::views::{BlockView, Detail, ReceiptView, hex};

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_blockNumber", |call: &RequestContext<'_>| Ok(hex(call.view.head().number())));
    methods.add("eth_getBlockByNumber eth_getBlockByHash", |call: &RequestContext<'_>, id, full| {
        view(call, id, Detail::full_if(full))
    });
    methods
        .add("eth_getHeaderByNumber eth_getHeaderByHash erigon_getHeaderByNumber", |call: &RequestContext<'_>, id| {
            view(call, id, Detail::Header)
        });
    methods.add(
        "eth_getBlockTransactionCountByNumber eth_getBlockTransactionCountByHash",
        |call: &RequestContext<'_>, id| Ok(find(call, id).map(|block| hex(block.transactions.len()))),
    );
    methods.add("eth_getUncleCountByBlockNumber eth_getUncleCountByBlockHash", |call: &RequestContext<'_>, id| {
        Ok(find(call, id).map(|block| hex(block.body.ommers.len())))
    });
    methods.add("eth_getUncleByBlockNumberAndIndex eth_getUncleByBlockHashAndIndex", uncle);
    methods.add("eth_getBlockReceipts", |call: &RequestContext<'_>, id| {
        Ok(find(call, id).map(|block| receipts(call, &block)))
    });
    methods.add("debug_getRawBlock", |call: &RequestContext<'_>, id| {
        Ok(Bytes::from(call.view.block(id, call.now)?.encode()))
    });
    methods.add("debug_getRawHeader", |call: &RequestContext<'_>, id| {
        Ok(Bytes::from(alloy_rlp::encode(&call.view.block(id, call.now)?.header)))
    });
    methods.add("debug_getRawReceipts", raw_receipts);
}

pub(super) fn find(call: &RequestContext<'_>, id: BlockId) -> Option<Arc<Block>> {
    call.view.block(id, call.now).ok()
}

pub(super) fn receipts(call: &RequestContext<'_>, block: &Arc<Block>) -> Vec<ReceiptView> {
    (0..block.receipts.len()).map(|index| call.dialect.format.receipt(block.clone(), index)).collect()
}

fn view(call: &RequestContext<'_>, id: BlockId, detail: Detail) -> Result<Option<BlockView>> {
    Ok(find(call, id).map(|block| call.dialect.format.block(block, detail).pending(id == BlockId::Pending)))
}

/// An uncle shows as a block with no body.
fn uncle(call: &RequestContext<'_>, id: BlockId, index: usize) -> Result<Option<BlockView>> {
    Ok(find(call, id).and_then(|block| {
        let header = block.body.ommers.get(index)?.clone();
        let (hash, transactions, receipts) = (header.hash_slow(), Vec::new(), Vec::new());
        let uncle = Block { header, hash, transactions, receipts, body: Body::default(), ..Block::clone(&block) };
        Some(call.dialect.format.block(Arc::new(uncle), Detail::Hashes))
    }))
}

fn raw_receipts(call: &RequestContext<'_>, id: BlockId) -> Result<Vec<Bytes>> {
    let block = call.view.block(id, call.now)?;
    let receipts = block.receipts.iter().zip(&block.transactions);
    Ok(receipts.map(|(receipt, tx)| receipt.to_consensus(tx.tx_type()).encoded_2718().into()).collect())
}
