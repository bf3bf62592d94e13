//! Reading transactions, their receipts and their blobs.

use alloy_primitives::{B256, Bytes};
use devnode_chain::{BlockId, TransactionSource};
use devnode_node::SearchApi;

use crate::context::RequestContext;
use crate::error::Result;
use crate::methods::blocks::find_block;
use crate::registry::Registry;
use crate::views::receipt::ReceiptView;
use crate::views::transaction::TransactionView;

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_getTransactionByHash", |ctx: &RequestContext<'_>, hash| {
        Ok(ctx.view.transaction(hash)?.map(|found| TransactionView::new(ctx.format(), found)))
    });
    methods.read("eth_getTransactionByBlockNumberAndIndex eth_getTransactionByBlockHashAndIndex", by_index);
    methods.read("eth_getTransactionReceipt", |ctx: &RequestContext<'_>, hash| {
        Ok(ctx.view.blocks().transaction(hash)?.map(|(block, index)| ReceiptView::new(ctx.format(), block, index)))
    });
    methods.read("eth_getRawTransactionByHash debug_getRawTransaction", |ctx: &RequestContext<'_>, hash| {
        Ok(ctx.view.transaction(hash)?.map(raw))
    });
    methods.read(
        "eth_getRawTransactionByBlockNumberAndIndex eth_getRawTransactionByBlockHashAndIndex",
        |ctx: &RequestContext<'_>, id, index| Ok(locate(ctx, id, index)?.map(raw)),
    );
    methods.read("*_getBlobByHash", |ctx: &RequestContext<'_>, hash| Ok(SearchApi::new(ctx.node).blob(hash)?));
    methods.read("*_getBlobsByTransactionHash", blobs_of);
}

fn by_index(ctx: &RequestContext<'_>, id: BlockId, index: usize) -> Result<Option<TransactionView>> {
    Ok(locate(ctx, id, index)?.map(|found| TransactionView::new(ctx.format(), found).pending(id == BlockId::Pending)))
}

fn locate(ctx: &RequestContext<'_>, id: BlockId, index: usize) -> Result<Option<TransactionSource>> {
    let block = find_block(ctx, id)?.filter(|block| index < block.transactions.len());
    Ok(block.map(|block| TransactionSource::Mined(block, index)))
}

fn raw(found: TransactionSource) -> Bytes {
    found.transaction().encoded().into()
}

fn blobs_of(ctx: &RequestContext<'_>, hash: B256) -> Result<Option<Vec<Bytes>>> {
    let sidecar = ctx.view.transaction(hash)?.and_then(|found| found.transaction().sidecar.clone());
    Ok(sidecar.map(|sidecar| sidecar.blobs().iter().map(|blob| Bytes::copy_from_slice(blob.as_slice())).collect()))
}
