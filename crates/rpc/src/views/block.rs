use std::sync::Arc;

use alloy_consensus::Header;
use devnode_chain::TransactionSource;
use devnode_config::ResponseFormat;
use devnode_evm::{ArbitrumHeader, Block, ChainKind};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::views::fields::{entries, hex};
use crate::views::transaction::TransactionView;

pub(crate) struct BlockView {
    block: Arc<Block>,
    detail: Detail,
    format: ResponseFormat,
    is_pending: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Header,
    Hashes,
    Full,
}

impl Detail {
    pub(crate) fn full_if(full: Option<bool>) -> Self {
        if full == Some(true) { Self::Full } else { Self::Hashes }
    }
}

impl BlockView {
    pub(crate) fn new(format: ResponseFormat, block: Arc<Block>, detail: Detail) -> Self {
        Self { block, detail, format, is_pending: false }
    }

    /// Marks the block as pending, so that its hash is written as `null`.
    pub(crate) fn pending(self, is_pending: bool) -> Self {
        Self { is_pending, ..self }
    }
}

impl Serialize for BlockView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let block = &self.block;
        let header = &self.block.header;
        let arbitrum = (block.spec.schedule.protocol.kind() == ChainKind::Arbitrum).then(|| ArbitrumHeader::of(header));
        let mut map = serializer.serialize_map(None)?;
        entries! { map:
            "number" hex(header.number),
            "hash" Some(block.hash).filter(|_| !self.is_pending),
            "parentHash" header.parent_hash,
            "timestamp" hex(header.timestamp),
            "miner" header.beneficiary,
            "gasLimit" hex(header.gas_limit),
            "gasUsed" hex(header.gas_used),
            "baseFeePerGas"? header.base_fee_per_gas.map(hex),
            "stateRoot" header.state_root,
            "transactionsRoot" header.transactions_root,
            "receiptsRoot" header.receipts_root,
            "sha3Uncles" header.ommers_hash,
            "logsBloom" header.logs_bloom,
            "difficulty" header.difficulty,
            "totalDifficulty"? self.format.total_difficulty.then_some(block.total_difficulty),
            "extraData" header.extra_data,
            "mixHash" header.mix_hash,
            "nonce" header.nonce,
            "withdrawalsRoot"? header.withdrawals_root,
            "blobGasUsed"? header.blob_gas_used.map(hex),
            "excessBlobGas"? header.excess_blob_gas.map(hex),
            "parentBeaconBlockRoot"? header.parent_beacon_block_root,
            "requestsHash"? header.requests_hash,
            "blockAccessListHash"? header.block_access_list_hash,
            "slotNumber"? header.slot_number.map(hex),
            "l1BlockNumber"? arbitrum.map(|it| hex(it.l1_block_number)),
        }
        if self.detail == Detail::Header {
            return map.end();
        }
        entries! { map:
            "size" hex(block.size()),
            "uncles" block.body.ommers.iter().map(Header::hash_slow).collect::<Vec<_>>(),
            "withdrawals"? header.withdrawals_root.map(|_| &block.body.withdrawals),
        }
        if self.detail == Detail::Full {
            let view = |index| {
                TransactionView::new(self.format, TransactionSource::Mined(block.clone(), index))
                    .pending(self.is_pending)
            };
            map.serialize_entry("transactions", &(0..block.transactions.len()).map(view).collect::<Vec<_>>())?;
        } else {
            map.serialize_entry("transactions", &block.transactions.iter().map(|tx| tx.hash()).collect::<Vec<_>>())?;
        }
        map.end()
    }
}
