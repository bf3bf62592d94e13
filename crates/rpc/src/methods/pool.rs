//! The methods that list pooled transactions or drop them.

use std::collections::BTreeMap;
use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256};
use devnode_chain::{ChainError, TransactionSource};
use devnode_evm::Transaction;
use devnode_node::{CheatApi, NodeError};
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::Result;
use crate::registry::Registry;
use crate::views::fields::hex;
use crate::views::transaction::TransactionView;

pub(super) fn register(methods: &mut Registry) {
    methods.read("txpool_content", |ctx: &RequestContext<'_>| by_sender(ctx, |tx| view(ctx, tx)));
    methods.read("txpool_inspect", |ctx: &RequestContext<'_>| by_sender(ctx, summary));
    methods.read("txpool_contentFrom", content_from);
    methods.read("txpool_status", |ctx: &RequestContext<'_>| halves(ctx, |half| hex(half.len())));
    methods.read("eth_pendingTransactions", |ctx: &RequestContext<'_>| {
        Ok(ctx.view.pool().list(ctx.view.state())?.into_iter().map(|(tx, _)| view(ctx, tx)).collect::<Vec<_>>())
    });
    methods.write("*_dropTransaction", drop_transaction);
    methods.write("*_dropAllTransactions", |ctx: &RequestContext<'_>| {
        ctx.done(CheatApi(ctx.node).drop_all_transactions())
    });
    methods.write("*_removePoolTransactions", |ctx: &RequestContext<'_>, sender| {
        ctx.done(CheatApi(ctx.node).drop_transactions_of(sender))
    });
}

/// The executable transactions under `pending`, and the others under `queued`.
type PendingAndQueued<T> = BTreeMap<&'static str, T>;
type ByNonce<T> = BTreeMap<u64, T>;

fn halves<T>(ctx: &RequestContext<'_>, shape: impl Fn(Vec<&Arc<Transaction>>) -> T) -> Result<PendingAndQueued<T>> {
    let all = ctx.view.pool().list(ctx.view.state())?;
    let half =
        |wanted| shape(all.iter().filter(|(_, is_executable)| *is_executable == wanted).map(|(tx, _)| *tx).collect());
    Ok(BTreeMap::from([("pending", half(true)), ("queued", half(false))]))
}

fn by_sender<T>(
    ctx: &RequestContext<'_>,
    shape: impl Fn(&Arc<Transaction>) -> T,
) -> Result<PendingAndQueued<BTreeMap<String, ByNonce<T>>>> {
    halves(ctx, |half| {
        let mut senders = BTreeMap::<_, ByNonce<T>>::new();
        for tx in half {
            let key = if ctx.format().checksums { tx.sender.to_string() } else { format!("{:#x}", tx.sender) };
            senders.entry(key).or_default().insert(tx.nonce(), shape(tx));
        }
        senders
    })
}

fn content_from(ctx: &RequestContext<'_>, sender: Address) -> Result<PendingAndQueued<ByNonce<TransactionView>>> {
    halves(ctx, |half| {
        half.into_iter().filter(|tx| tx.sender == sender).map(|tx| (tx.nonce(), view(ctx, tx))).collect()
    })
}

fn view(ctx: &RequestContext<'_>, tx: &Arc<Transaction>) -> TransactionView {
    TransactionView::new(ctx.format(), TransactionSource::Pooled(tx.clone()))
}

fn summary(tx: &Arc<Transaction>) -> String {
    let to = tx.to().map_or("contract creation".into(), |to| to.to_string());
    format!("{to}: {} wei + {} gas × {} wei", tx.value(), tx.gas_limit(), tx.max_fee_per_gas())
}

/// Hardhat returns whether the transaction was dropped. Anvil returns its hash, or `null` if it is unknown or mined.
fn drop_transaction(ctx: &RequestContext<'_>, hash: B256) -> Result<Value> {
    match CheatApi(ctx.node).drop_transaction(hash) {
        dropped if ctx.prefixes_returning_true() => Ok(json!(dropped?)),
        Err(NodeError::Chain(ChainError::Mined(_))) => Ok(Value::Null),
        dropped => Ok(json!(dropped?.then_some(hash))),
    }
}
