//! The methods that read blocks. Except for the `debug_` methods, they return `null` for an unknown block.

use std::sync::Arc;

use alloy_primitives::Bytes;
use devnode_chain::{BlockId, ChainError};
use devnode_evm::{Block, Body};
use devnode_evm::{Receipt, Transaction};

use crate::context::RequestContext;
use crate::error::Result;
use crate::registry::Registry;
use crate::views::block::{BlockView, Detail};
use crate::views::fields::hex;
use crate::views::receipt::ReceiptView;

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_blockNumber", |ctx: &RequestContext<'_>| Ok(hex(ctx.view.head().number())));
    methods.read("eth_getBlockByNumber eth_getBlockByHash", |ctx: &RequestContext<'_>, id, full| {
        block(ctx, id, Detail::full_if(full))
    });
    methods
        .read("eth_getHeaderByNumber eth_getHeaderByHash erigon_getHeaderByNumber", |ctx: &RequestContext<'_>, id| {
            block(ctx, id, Detail::Header)
        });
    methods.read(
        "eth_getBlockTransactionCountByNumber eth_getBlockTransactionCountByHash",
        |ctx: &RequestContext<'_>, id| Ok(find_block(ctx, id)?.map(|block| hex(block.transactions.len()))),
    );
    methods.read("eth_getUncleCountByBlockNumber eth_getUncleCountByBlockHash", |ctx: &RequestContext<'_>, id| {
        Ok(find_block(ctx, id)?.map(|block| hex(block.body.ommers.len())))
    });
    methods.read("eth_getUncleByBlockNumberAndIndex eth_getUncleByBlockHashAndIndex", uncle);
    methods.read("eth_getBlockReceipts", |ctx: &RequestContext<'_>, id| {
        Ok(find_block(ctx, id)?.map(|block| ReceiptView::all(ctx.format(), &block)))
    });
    methods.read("debug_getRawBlock", |ctx: &RequestContext<'_>, id| {
        Ok(Bytes::from(ctx.view.block(id, ctx.now)?.encode()))
    });
    methods.read("debug_getRawHeader", |ctx: &RequestContext<'_>, id| {
        Ok(Bytes::from(alloy_rlp::encode(&ctx.view.block(id, ctx.now)?.header)))
    });
    methods.read("debug_getRawReceipts", raw_receipts);
}

pub(super) fn find_block(ctx: &RequestContext<'_>, id: BlockId) -> Result<Option<Arc<Block>>> {
    Ok(ChainError::optional(ctx.view.block(id, ctx.now))?)
}

fn block(ctx: &RequestContext<'_>, id: BlockId, detail: Detail) -> Result<Option<BlockView>> {
    Ok(find_block(ctx, id)?.map(|block| BlockView::new(ctx.format(), block, detail).pending(id == BlockId::Pending)))
}

/// An uncle is shown as a block without a body.
fn uncle(ctx: &RequestContext<'_>, id: BlockId, index: usize) -> Result<Option<BlockView>> {
    Ok(find_block(ctx, id)?.and_then(|block| {
        let header = block.body.ommers.get(index)?.clone();
        let uncle = Block {
            hash: header.hash_slow(),
            header,
            transactions: Vec::new(),
            receipts: Vec::new(),
            body: Body::default(),
            ..Block::clone(&block)
        };
        Some(BlockView::new(ctx.format(), Arc::new(uncle), Detail::Hashes))
    }))
}

fn raw_receipts(ctx: &RequestContext<'_>, id: BlockId) -> Result<Vec<Bytes>> {
    let block = ctx.view.block(id, ctx.now)?;
    let encode = |(receipt, tx): (&Receipt, &Arc<Transaction>)| {
        let mut out = Vec::new();
        receipt.encode(tx, &receipt.bloom(), block.rules().protocol, &mut out);
        out.into()
    };
    Ok(block.receipts.iter().zip(&block.transactions).map(encode).collect())
}
