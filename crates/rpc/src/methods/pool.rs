//! Looking into the pool, and taking transactions out of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256};
use devnode_chain::{ChainWriter, Located};
use devnode_evm::Transaction;
use serde_json::{Value, json};

use crate::error::Result;
use crate::registry::{Registry, RequestContext};
use crate::views::{TransactionView, hex};

pub(super) fn register(methods: &mut Registry) {
    methods.add("txpool_content", |call: &RequestContext<'_>| Ok(by_sender(call, |tx| view(call, tx))));
    methods.add("txpool_inspect", |call: &RequestContext<'_>| Ok(by_sender(call, summary)));
    methods.add("txpool_contentFrom", |call: &RequestContext<'_>, sender: Address| {
        let own = |executable| {
            of_kind(call, executable).filter(|tx| tx.sender == sender).map(|tx| (tx.nonce(), view(call, tx)))
        };
        Ok(halves(|executable| own(executable).collect::<BTreeMap<_, _>>()))
    });
    methods.add("txpool_status", |call: &RequestContext<'_>| {
        Ok(halves(|executable| hex(of_kind(call, executable).count())))
    });
    methods.add("eth_pendingTransactions", |call: &RequestContext<'_>| {
        Ok(call.view.pool().iter(call.view.state()).map(|(tx, _)| view(call, tx)).collect::<Vec<_>>())
    });
    methods.cheat("dropTransaction", drop_transaction);
    methods.cheat("dropAllTransactions", |call: &RequestContext<'_>| {
        call.chain.write(ChainWriter::drop_all_transactions)?;
        call.done()
    });
    methods.cheat("removePoolTransactions", |call: &RequestContext<'_>, sender| {
        call.chain.write(|draft| draft.drop_transactions_of(sender))?;
        call.done()
    });
}

fn halves<T>(half: impl Fn(bool) -> T) -> BTreeMap<&'static str, T> {
    BTreeMap::from([("pending", half(true)), ("queued", half(false))])
}

fn of_kind<'a>(call: &'a RequestContext<'_>, executable: bool) -> impl Iterator<Item = &'a Arc<Transaction>> {
    call.view.pool().iter(call.view.state()).filter(move |(_, kind)| *kind == executable).map(|(tx, _)| tx)
}

type BySender<T> = BTreeMap<String, BTreeMap<u64, T>>;

fn by_sender<T>(
    call: &RequestContext<'_>,
    show: impl Fn(&Arc<Transaction>) -> T,
) -> BTreeMap<&'static str, BySender<T>> {
    halves(|executable| {
        let mut senders = BySender::new();
        for tx in of_kind(call, executable) {
            let key = if call.dialect.format.checksums { tx.sender.to_string() } else { format!("{:#x}", tx.sender) };
            senders.entry(key).or_default().insert(tx.nonce(), show(tx));
        }
        senders
    })
}

fn view(call: &RequestContext<'_>, tx: &Arc<Transaction>) -> TransactionView {
    call.dialect.format.transaction(Located::Pooled(tx.clone()))
}

fn summary(tx: &Arc<Transaction>) -> String {
    let to = tx.to().map_or("contract creation".into(), |to| to.to_string());
    format!("{to}: {} wei + {} gas × {} wei", tx.value(), tx.gas_limit(), tx.max_fee_per_gas())
}

/// Hardhat says whether it dropped the transaction, and Anvil gives its hash.
fn drop_transaction(call: &RequestContext<'_>, hash: B256) -> Result<Value> {
    let dropped = call.chain.try_write(|draft| draft.drop_transaction(hash));
    Ok(if call.done()?.is_some() { json!(dropped?) } else { json!(dropped.unwrap_or(false).then_some(hash)) })
}
