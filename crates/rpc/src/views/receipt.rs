use std::sync::Arc;

use alloy_consensus::Transaction as _;
use devnode_chain::LogRef;
use devnode_config::ResponseFormat;
use devnode_evm::{Block, L1Charge, OpHardfork, Protocol, Receipt};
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
        let protocol = block.spec.schedule.protocol;
        let has = |first| matches!(protocol, Protocol::Optimism(hardfork) if hardfork >= first);
        let da_footprint = receipt.l1_charge.as_ref().filter(|_| has(OpHardfork::Jovian)).map(|it| it.da_footprint);
        entries! { map:
            "transactionHash" tx.hash(),
            "transactionIndex" hex(*index),
            "blockHash" block.hash,
            "blockNumber" hex(block.number()),
            "blockTimestamp"? format.receipt_extras.then_some(block.header.timestamp),
            "type" hex(tx.ty()),
            "from" tx.sender,
            "to" tx.to(),
            "contractAddress" tx.created(),
            "status"? receipt.state_root.is_none().then(|| hex(receipt.failure.is_none())),
            "root"? receipt.state_root.as_deref(),
            "gasUsed" hex(receipt.gas_used),
            "cumulativeGasUsed" hex(receipt.cumulative_gas_used),
            "effectiveGasPrice" hex(tx.effective_gas_price(block.header.base_fee_per_gas)),
            "blobGasUsed"? tx.blob_gas_used().or(da_footprint).map(hex),
            "blobGasPrice"? blob_price.flatten().map(hex),
            "logs" (0..receipt.logs.len()).map(log).collect::<Vec<_>>(),
            "logsBloom" receipt.bloom(),
            "depositNonce"? tx.is_deposit().then(|| hex(tx.nonce())),
            "depositReceiptVersion"? Receipt::deposit_version(tx, protocol).map(hex),
        }
        if let Some(L1Charge { prices, fee, gas_used, .. }) = receipt.l1_charge.as_deref() {
            let since = |first, value: u64| has(first).then(|| hex(value));
            let bedrock_scalar = prices.bedrock.filter(|_| !has(OpHardfork::Ecotone)).map(|(_, scalar)| scalar);
            entries! { map:
                "l1Fee" fee,
                "l1GasUsed" gas_used,
                "l1GasPrice" prices.base_fee,
                // Bedrock's scalar is shown as a decimal fraction.
                "l1FeeScalar"? bedrock_scalar.map(|scalar| (f64::from(scalar) / 1e6).to_string()),
                "l1BlobBaseFee"? has(OpHardfork::Ecotone).then_some(prices.blob_base_fee),
                "l1BaseFeeScalar"? since(OpHardfork::Ecotone, prices.base_fee_scalar),
                "l1BlobBaseFeeScalar"? since(OpHardfork::Ecotone, prices.blob_base_fee_scalar),
                "operatorFeeScalar"? since(OpHardfork::Isthmus, prices.operator_fee_scalar),
                "operatorFeeConstant"? since(OpHardfork::Isthmus, prices.operator_fee_constant),
                "daFootprintGasScalar"? since(OpHardfork::Jovian, prices.da_footprint_scalar),
            }
        }
        map.end()
    }
}
