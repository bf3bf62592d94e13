use alloy_consensus::Transaction as _;
use alloy_consensus::transaction::to_eip155_value;
use devnode_chain::TransactionSource;
use devnode_config::ResponseFormat;
use devnode_evm::{Receipt, SystemTx};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::views::fields::{entries, hex};

pub(crate) struct TransactionView {
    located: TransactionSource,
    format: ResponseFormat,
    in_pending_block: bool,
}

impl TransactionView {
    pub(crate) fn new(format: ResponseFormat, located: TransactionSource) -> Self {
        Self { located, format, in_pending_block: false }
    }

    pub(crate) fn pending(self, in_pending_block: bool) -> Self {
        Self { in_pending_block, ..self }
    }
}

impl Serialize for TransactionView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let tx = self.located.transaction();
        let newer = self.format.newer_fields;
        let mut map = serializer.serialize_map(None)?;
        let (block, index) = match &self.located {
            TransactionSource::Mined(block, index) => (Some(block), Some(*index)),
            TransactionSource::Pooled(_) => (None, None),
        };
        let signature = tx.signature();
        let is_typed = !tx.is_legacy();
        let v = if is_typed { signature.v().into() } else { to_eip155_value(signature.v(), tx.chain_id()) };
        // A call in a simulated block has no signature, so its `v` is zero too.
        let v = if signature.r().is_zero() { 0 } else { v };
        entries! { map:
            "hash" tx.hash(),
            "type" hex(tx.ty()),
            "chainId"? tx.chain_id().filter(|_| is_typed || newer).map(hex),
            "blockHash" block.filter(|_| !self.in_pending_block).map(|block| block.hash),
            "blockNumber" block.map(|block| hex(block.number())),
            "blockTimestamp"? newer.then(|| block.map(|block| hex(block.header.timestamp))),
            "transactionIndex" index.map(hex),
            "from" tx.sender,
            "to" tx.to(),
            "nonce" hex(tx.nonce()),
            "value" tx.value(),
            "gas" hex(tx.gas_limit()),
            "gasPrice" hex(tx.effective_gas_price(block.and_then(|block| block.header.base_fee_per_gas))),
            "maxFeePerGas"? tx.is_dynamic_fee().then(|| hex(tx.max_fee_per_gas())),
            "maxPriorityFeePerGas"? tx.max_priority_fee_per_gas().map(hex),
            "maxFeePerBlobGas"? tx.max_fee_per_blob_gas().map(hex),
            "input" tx.input(),
            "accessList"? tx.access_list(),
            "blobVersionedHashes"? tx.blob_versioned_hashes(),
            "authorizationList"? tx.authorization_list(),
            "v" hex(v),
            "r" signature.r(),
            "s" signature.s(),
            "yParity"? is_typed.then(|| hex(v)),
        }
        if let Some(&SystemTx::Deposit { source_hash, mint, is_system }) = tx.system.as_deref() {
            let version = block.and_then(|block| Receipt::deposit_version(tx, block.rules().protocol));
            entries! { map:
                "sourceHash" source_hash,
                "mint" hex(mint),
                "isSystemTx"? is_system.then_some(true),
                "depositReceiptVersion"? version.map(hex),
            }
        }
        map.end()
    }
}
