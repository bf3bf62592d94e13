//! Reading transactions, their receipts and their blobs.

use alloy_consensus::Transaction as _;
use alloy_eips::eip2718::Encodable2718;
use alloy_primitives::{B256, Bytes};
use devnode_chain::{BlockId, Located};

use super::blocks;
use crate::error::Result;
use crate::registry::{Registry, RequestContext};

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_getTransactionByHash", |call: &RequestContext<'_>, hash| {
        Ok(call.view.transaction(hash).map(|found| call.dialect.format.transaction(found)))
    });
    methods.add(
        "eth_getTransactionByBlockNumberAndIndex eth_getTransactionByBlockHashAndIndex",
        |call: &RequestContext<'_>, id, index| {
            Ok(at(call, id, index).map(|found| call.dialect.format.transaction(found).pending(id == BlockId::Pending)))
        },
    );
    methods.add("eth_getTransactionReceipt", |call: &RequestContext<'_>, hash| {
        Ok(call.view.mined_transaction(hash).map(|(block, index)| call.dialect.format.receipt(block, index)))
    });
    methods.add("eth_getRawTransactionByHash debug_getRawTransaction", |call: &RequestContext<'_>, hash| {
        Ok(call.view.transaction(hash).map(raw))
    });
    methods.add(
        "eth_getRawTransactionByBlockNumberAndIndex eth_getRawTransactionByBlockHashAndIndex",
        |call: &RequestContext<'_>, id, index| Ok(at(call, id, index).map(raw)),
    );
    methods.cheat("getBlobByHash", blob);
    methods.cheat("getBlobsByTransactionHash", blobs_of);
}

fn at(call: &RequestContext<'_>, id: BlockId, index: usize) -> Option<Located> {
    blocks::find(call, id).filter(|block| index < block.transactions.len()).map(|block| Located::Mined(block, index))
}

fn raw(found: Located) -> Bytes {
    found.transaction().encoded_2718().into()
}

fn blob(call: &RequestContext<'_>, hash: B256) -> Result<Option<Bytes>> {
    let mut transactions = call.view.mined_blocks(0..=u64::MAX).rev().flat_map(|block| &block.transactions);
    Ok(transactions.find_map(|tx| {
        let index = tx.blob_versioned_hashes()?.iter().position(|own| *own == hash)?;
        Some(Bytes::copy_from_slice(tx.sidecar.as_ref()?.blobs().get(index)?.as_slice()))
    }))
}

fn blobs_of(call: &RequestContext<'_>, hash: B256) -> Result<Option<Vec<Bytes>>> {
    let sidecar = call.view.transaction(hash).and_then(|found| found.transaction().sidecar.clone());
    Ok(sidecar.map(|sidecar| sidecar.blobs().iter().map(|blob| Bytes::copy_from_slice(blob.as_slice())).collect()))
}
