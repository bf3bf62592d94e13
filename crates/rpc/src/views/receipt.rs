use std::sync::Arc;

use alloy_consensus::Transaction as _;
use devnode_chain::LogRef;
use devnode_config::ResponseFormat;
use devnode_evm::Block;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::views::fields::{entries, hex};
use crate::views::log::LogView;

pub(crate) struct ReceiptView {
    block: Arc<Block>,
    index: usize,
    format: ResponseFormat,
}

impl ReceiptView {
    pub(crate) fn new(format: ResponseFormat, block: Arc<Block>, index: usize) -> Self {
        Self { block, index, format }
    }

    /// Lists the receipts of a block.
    pub(crate) fn all(format: ResponseFormat, block: &Arc<Block>) -> Vec<Self> {
        (0..block.receipts.len()).map(|index| Self::new(format, block.clone(), index)).collect()
    }
}

impl Serialize for ReceiptView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (Self { block, index, format }, mut map) = (self, serializer.serialize_map(None)?);
        let tx = &block.transactions[*index];
        let receipt = &block.receipts[*index];
        let log = |position| {
            LogView::new(*format, LogRef { block: block.clone(), transaction: *index, index: position }, false)
        };
        let blob_price = (tx.is_eip4844() || format.receipt_extras).then(|| block.rules().blob_base_fee(&block.header));
        entries! { map:
            "transactionHash" tx.hash(),
            "transactionIndex" hex(*index),
            "blockHash" block.hash,
            "blockNumber" hex(block.number()),
            "blockTimestamp"? format.receipt_extras.then_some(block.header.timestamp),
            "type" hex(u8::from(tx.tx_type())),
            "from" tx.sender,
            "to" tx.to(),
            "contractAddress" tx.created(),
            "status"? receipt.state_root.is_none().then(|| hex(receipt.failure.is_none())),
            "root"? receipt.state_root.as_deref(),
            "gasUsed" hex(receipt.gas_used),
            "cumulativeGasUsed" hex(receipt.cumulative_gas_used),
            "effectiveGasPrice" hex(tx.effective_gas_price(block.header.base_fee_per_gas)),
            "blobGasUsed"? tx.blob_gas_used().map(hex),
            "blobGasPrice"? blob_price.flatten().map(hex),
            "logs" (0..receipt.logs.len()).map(log).collect::<Vec<_>>(),
            "logsBloom" receipt.bloom(),
        }
        map.end()
    }
}
