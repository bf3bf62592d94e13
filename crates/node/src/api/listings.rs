//! Pages of decoded transactions and events, for the explorer.

use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256};
use devnode_chain::ChainView;
use devnode_contracts::{DecodedCall, DecodedEvent, Decoder};
use devnode_evm::{Block, Transaction};

use crate::error::Result;
use crate::node::Node;

/// The most blocks that are scanned for one page. The page is then returned with the items found so far.
const MAX_SCANNED_BLOCKS: usize = 50_000;

pub struct ListingApi<'a> {
    node: &'a Node,
    view: Arc<ChainView>,
}

/// A position in the chain: a block number, and the index of a transaction or a log in that block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor {
    pub block: u64,
    pub index: usize,
}

/// Items in order, the newest first.
pub struct Page<T> {
    pub items: Vec<T>,
    /// The cursor for the next page, which holds the items before this position. It is `None` on the last page.
    pub next: Option<Cursor>,
}

pub struct ListedTransaction {
    pub block: Arc<Block>,
    pub index: usize,
    pub call: DecodedCall,
}

pub struct ListedEvent {
    pub place: Cursor,
    pub transaction_hash: B256,
    pub event: DecodedEvent,
}

pub struct PooledTransaction {
    pub tx: Arc<Transaction>,
    pub is_executable: bool,
    pub call: DecodedCall,
}

impl<'a> ListingApi<'a> {
    pub fn new(node: &'a Node) -> Self {
        Self { node, view: node.view() }
    }

    /// Lists mined transactions. With an address, lists only those that it sent or received, that created it, or in
    /// which it emitted a log.
    pub fn transactions(
        &self,
        address: Option<Address>,
        before: Cursor,
        limit: usize,
    ) -> Result<Page<ListedTransaction>> {
        let select = |block: &Block| {
            let involves = |index: usize, address| {
                let tx = &block.transactions[index];
                tx.sender == address
                    || tx.to().or_else(|| tx.created()) == Some(address)
                    || block.receipts[index].logs.iter().any(|log| log.address == address)
            };
            (0..block.receipts.len()).filter(|&index| address.is_none_or(|address| involves(index, address))).collect()
        };
        self.page(before, limit, select, |decoder, block, index| {
            let tx = &block.transactions[index];
            ListedTransaction { block: block.clone(), index, call: decoder.call(tx.to(), tx.input()) }
        })
    }

    /// With an address, lists the events that it emitted.
    pub fn events(&self, address: Option<Address>, before: Cursor, limit: usize) -> Result<Page<ListedEvent>> {
        let select = |block: &Block| {
            let logs = block.receipts.iter().flat_map(|receipt| &receipt.logs).enumerate();
            logs.filter(|(_, log)| address.is_none_or(|address| address == log.address))
                .map(|(index, _)| index)
                .collect()
        };
        self.page(before, limit, select, |decoder, block, index| {
            let transaction = block.receipts.partition_point(|receipt| receipt.first_log_index <= index as u64) - 1;
            let receipt = &block.receipts[transaction];
            ListedEvent {
                place: Cursor { block: block.number(), index },
                transaction_hash: block.transactions[transaction].hash(),
                event: decoder.event(&receipt.logs[index - receipt.first_log_index as usize]),
            }
        })
    }

    /// Returns the size of the pool, and one page of its transactions, ordered by sender and nonce.
    pub fn pool(&self, offset: usize, limit: usize) -> Result<(usize, Vec<PooledTransaction>)> {
        let config = self.node.config();
        let builds = config.project.latest_builds();
        let all = self.view.pool().list(self.view.state())?;
        let items =
            Decoder::from_cache(&builds, &config.names, &self.view, self.view.head().number()).run(|decoder| {
                let decode = |&(tx, is_executable): &(&Arc<Transaction>, bool)| PooledTransaction {
                    tx: tx.clone(),
                    is_executable,
                    call: decoder.call(tx.to(), tx.input()),
                };
                all.iter().skip(offset).take(limit).map(decode).collect()
            })?;
        Ok((all.len(), items))
    }

    /// Builds one page. `select` returns the indexes of a block's matching items, and `decode` builds one item.
    fn page<T>(
        &self,
        before: Cursor,
        limit: usize,
        select: impl Fn(&Block) -> Vec<usize>,
        decode: impl Fn(&Decoder<'_>, &Arc<Block>, usize) -> T,
    ) -> Result<Page<T>> {
        let config = self.node.config();
        let builds = config.project.latest_builds();
        let mut items = Vec::new();
        for (scanned, block) in self.view.blocks().mined(0..=before.block).rev().enumerate() {
            let block = &block?;
            let at = |index| Cursor { block: block.number(), index };
            if scanned == MAX_SCANNED_BLOCKS {
                return Ok(Page { items, next: Some(at(usize::MAX)) });
            }
            for index in select(block).into_iter().rev().filter(|&index| at(index) < before) {
                if items.len() == limit {
                    return Ok(Page { items, next: Some(at(index + 1)) });
                }
                let decoder = Decoder::from_cache(&builds, &config.names, &self.view, block.number());
                items.push(decoder.run(|decoder| decode(decoder, block, index))?);
            }
        }
        Ok(Page { items, next: None })
    }
}
