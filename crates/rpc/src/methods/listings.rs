//! Pages of transactions, events, the pool and the accounts, for the explorer.

use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256};
use devnode_contracts::Decoder;
use devnode_evm::Block;
use serde_json::{Value, json};

use super::decoding::decoding;
use crate::TrustLevel;
use crate::error::{Error, Result};
use crate::params::{Json, Param};
use crate::registry::{Registry, RequestContext};

const USUAL_PAGE: usize = 25;
const LARGEST_PAGE: usize = 500;
/// A page looks through at most this many blocks, and then gives what it has.
const MAX_SCAN: usize = 50_000;

pub(super) fn register(methods: &mut Registry) {
    methods.add("devnode_transactions", transactions);
    methods.add("devnode_events", events);
    methods.add("devnode_pool", pool);
    methods.add("devnode_accounts", accounts);
    methods.add("devnode_privateKey", private_key);
}

struct Page {
    address: Option<Address>,
    /// A block and an index in it. The page begins just before.
    before: (u64, usize),
    offset: usize,
    limit: usize,
}

impl Param for Page {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let (object, usual) = (json.object()?, Self::default());
        let cursor =
            |text: String| text.split_once('-').and_then(|(block, index)| block.parse().ok().zip(index.parse().ok()));
        let before = object.field::<Option<String>>("before")?.map_or(Some(usual.before), cursor);
        Ok(Self {
            address: object.field("address")?,
            before: before.ok_or("before: expected the `next` of an earlier page")?,
            offset: object.field::<Option<_>>("offset")?.unwrap_or(0),
            limit: object.field::<Option<usize>>("limit")?.unwrap_or(usual.limit).clamp(1, LARGEST_PAGE),
        })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}

impl Default for Page {
    fn default() -> Self {
        Self { address: None, before: (u64::MAX, 0), offset: 0, limit: USUAL_PAGE }
    }
}

/// `select` gives the indexes of a block's items that belong on the list, and `show` one of them. The newest come first.
fn history(
    call: &RequestContext<'_>,
    page: &Page,
    select: impl Fn(&Block) -> Vec<usize>,
    show: impl Fn(&Decoder<'_>, &Arc<Block>, usize) -> Value,
) -> Value {
    let (builds, mut items) = (call.project.latest_builds(), Vec::new());
    for (scanned, block) in call.view.mined_blocks(0..=page.before.0).rev().enumerate() {
        let next = |index: usize, items| json!({ "items": items, "next": format!("{}-{index}", block.number()) });
        if scanned == MAX_SCAN {
            return next(usize::MAX, items);
        }
        for index in select(block).into_iter().rev().filter(|&index| (block.number(), index) < page.before) {
            if items.len() == page.limit {
                return next(index + 1, items);
            }
            items.push(show(&Decoder::at(&builds, &call.names, &call.view, block.number()), block, index));
        }
    }
    json!({ "items": items, "next": null })
}

/// An address has a part in a transaction that it sends, gets, is made by, or logs in.
fn transactions(call: &RequestContext<'_>, page: Page) -> Result<Value> {
    let select = |block: &Block| {
        let has_part = |&index: &usize| {
            let (tx, logs) = (&block.transactions[index], &block.receipts[index].logs);
            let parts = [Some(tx.sender), tx.to().or_else(|| tx.created())];
            page.address
                .is_none_or(|address| parts.contains(&Some(address)) || logs.iter().any(|log| log.address == address))
        };
        (0..block.receipts.len()).filter(has_part).collect()
    };
    Ok(history(call, &page, select, |decoder, block, index| {
        let (tx, receipt) = (&block.transactions[index], &block.receipts[index]);
        json!({
            "hash": tx.hash(),
            "blockNumber": block.number(),
            "index": index,
            "timestamp": block.header.timestamp,
            "from": tx.sender,
            "to": tx.to(),
            "created": tx.created(),
            "value": tx.value(),
            "status": if receipt.failure.is_none() { "success" } else { "failed" },
            "gasUsed": receipt.gas_used,
            "text": decoder.call(tx.to(), tx.input()).text,
        })
    }))
}

fn events(call: &RequestContext<'_>, page: Page) -> Result<Value> {
    let select = |block: &Block| {
        let logs = block.receipts.iter().flat_map(|receipt| &receipt.logs).enumerate();
        logs.filter(|(_, log)| page.address.is_none_or(|address| address == log.address))
            .map(|(index, _)| index)
            .collect()
    };
    Ok(history(call, &page, select, |decoder, block, index| {
        let owner = block.receipts.partition_point(|receipt| receipt.first_log_index <= index as u64) - 1;
        let receipt = &block.receipts[owner];
        let mut event = json!(decoder.event(&receipt.logs[index - receipt.first_log_index as usize]));
        (event["blockNumber"], event["logIndex"]) = (json!(block.number()), json!(index));
        event["transactionHash"] = json!(block.transactions[owner].hash());
        event
    }))
}

fn pool(call: &RequestContext<'_>, page: Page) -> Result<Value> {
    let (pool, state) = (call.view.pool(), call.view.state());
    let items: Vec<_> = decoding(call, call.view.head().number(), |decoder| {
        let shown = pool.iter(state).skip(page.offset).take(page.limit).map(|(tx, executable)| {
            let text = decoder.call(tx.to(), tx.input()).text;
            json!({ "hash": tx.hash(), "from": tx.sender, "to": tx.to(), "nonce": tx.nonce(), "value": tx.value(), "executable": executable, "text": text })
        });
        shown.collect()
    });
    Ok(json!({ "total": pool.len(), "items": items }))
}

fn accounts(call: &RequestContext<'_>, page: Page) -> Result<Value> {
    let (all, state) = (call.wallet.read().accounts().to_vec(), call.view.state());
    let show = |&address: &Address| json!({ "address": address, "balance": state.balance(address), "nonce": state.nonce(address) });
    Ok(
        json!({ "total": all.len(), "items": all.iter().skip(page.offset).take(page.limit).map(show).collect::<Vec<_>>() }),
    )
}

/// Only the keys that the banner shows, and only while they are unlocked.
fn private_key(call: &RequestContext<'_>, address: Address) -> Result<B256> {
    if call.session.trust != TrustLevel::User {
        return Err(Error::Other(
            "keys are shown only on a node that listens on loopback alone, and only to local pages".into(),
        ));
    }
    let key = call.wallet.read().key(address, None, call.now)?;
    call.names
        .has(address)
        .then(|| key.secret())
        .ok_or(Error::Other("only the keys of the accounts that the node started with are shown".into()))
}
