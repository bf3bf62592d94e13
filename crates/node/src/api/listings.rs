//! Pages of decoded transactions and events, for the explorer.

use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256};
use devnode_chain::ChainView;
use devnode_contracts::{DecodedCall, DecodedEvent, Decoder};
use devnode_evm::{Block, Transaction};

use crate::error::Result;
use crate::node::Node;

/// A page looks through at most this many blocks, and then gives what it has found.
const MAX_SCANNED_BLOCKS: usize = 50_000;

pub struct ListingApi<'a> {
    node: &'a Node,
    view: Arc<ChainView>,
}

/// A place in the chain: a block, and the index of a transaction or a log in it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor {
    pub block: u64,
    pub index: usize,
}

/// Items in order, the newest first.
pub struct Page<T> {
    pub items: Vec<T>,
    /// The next page holds what lies before this place.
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

    /// With an address, lists the transactions that it sent, received, was created by, or logged in.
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

    /// Returns the size of the pool, and a part of it by sender and nonce.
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

    /// `select` gives the indexes of a block's items that belong on the list, and `decode` makes one of them.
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
