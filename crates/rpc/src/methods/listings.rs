//! Pages of transactions, events, the pool and the accounts, for the explorer.

use alloy_consensus::Transaction as _;
use alloy_primitives::Address;
use devnode_node::{Cursor, ListingApi, Page};
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::Result;
use crate::params::json::{Json, Param};
use crate::registry::Registry;

const DEFAULT_PAGE_SIZE: usize = 25;
const MAX_PAGE_SIZE: usize = 500;

pub(super) fn register(methods: &mut Registry) {
    methods.read("devnode_transactions", transactions);
    methods.read("devnode_events", events);
    methods.read("devnode_pool", pool);
    methods.read("devnode_accounts", accounts);
}

struct PageQuery {
    address: Option<Address>,
    before: Cursor,
    offset: usize,
    limit: usize,
}

const FIRST_PAGE: PageQuery =
    PageQuery { address: None, before: Cursor { block: u64::MAX, index: 0 }, offset: 0, limit: DEFAULT_PAGE_SIZE };

impl Param for PageQuery {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let cursor = |text: String| {
            let (block, index) = text.split_once('-')?;
            Some(Cursor { block: block.parse().ok()?, index: index.parse().ok()? })
        };
        let before = object.field::<Option<String>>("before")?.map_or(Some(FIRST_PAGE.before), cursor);
        Ok(Self {
            address: object.field("address")?,
            before: before.ok_or("before: expected the `next` of an earlier page")?,
            offset: object.field::<Option<_>>("offset")?.unwrap_or(0),
            limit: object.field::<Option<usize>>("limit")?.unwrap_or(DEFAULT_PAGE_SIZE).clamp(1, MAX_PAGE_SIZE),
        })
    }

    fn absent() -> Option<Self> {
        Some(FIRST_PAGE)
    }
}

fn page<T>(page: Page<T>, item: impl Fn(T) -> Value) -> Value {
    let next = page.next.map(|Cursor { block, index }| format!("{block}-{index}"));
    json!({ "items": page.items.into_iter().map(item).collect::<Value>(), "next": next })
}

fn transactions(ctx: &RequestContext<'_>, query: PageQuery) -> Result<Value> {
    Ok(page(ListingApi::new(ctx.node).transactions(query.address, query.before, query.limit)?, |listed| {
        let tx = &listed.block.transactions[listed.index];
        let receipt = &listed.block.receipts[listed.index];
        json!({
            "hash": tx.hash(),
            "blockNumber": listed.block.number(),
            "index": listed.index,
            "timestamp": listed.block.header.timestamp,
            "from": tx.sender,
            "to": tx.to(),
            "created": tx.created(),
            "value": tx.value(),
            "status": if receipt.failure.is_none() { "success" } else { "failed" },
            "gasUsed": receipt.gas_used,
            "text": listed.call.text,
        })
    }))
}

fn events(ctx: &RequestContext<'_>, query: PageQuery) -> Result<Value> {
    Ok(page(ListingApi::new(ctx.node).events(query.address, query.before, query.limit)?, |listed| {
        let mut event = json!(listed.event);
        event["blockNumber"] = json!(listed.place.block);
        event["logIndex"] = json!(listed.place.index);
        event["transactionHash"] = json!(listed.transaction_hash);
        event
    }))
}

fn pool(ctx: &RequestContext<'_>, query: PageQuery) -> Result<Value> {
    let (total, pooled) = ListingApi::new(ctx.node).pool(query.offset, query.limit)?;
    let items = pooled.iter().map(|pooled| {
        json!({
            "hash": pooled.tx.hash(),
            "from": pooled.tx.sender,
            "to": pooled.tx.to(),
            "nonce": pooled.tx.nonce(),
            "value": pooled.tx.value(),
            "executable": pooled.is_executable,
            "text": pooled.call.text,
        })
    });
    Ok(json!({ "total": total, "items": items.collect::<Value>() }))
}

fn accounts(ctx: &RequestContext<'_>, query: PageQuery) -> Result<Value> {
    let all = ctx.node.keyring().accounts(false);
    let items = all.iter().skip(query.offset).take(query.limit).map(|&address| {
        let account = ctx.view.state().account_or_empty(address)?;
        Ok(json!({ "address": address, "balance": account.balance, "nonce": account.nonce }))
    });
    Ok(json!({ "total": all.len(), "items": items.collect::<Result<Value>>()? }))
}
