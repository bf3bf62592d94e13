//! Log queries, filters and subscriptions.

use devnode_chain::BlockId;

use crate::error::{Error, Result};
use crate::fork;
use crate::params::{Json, LogQuery, Param};
use crate::registry::{Registry, RequestContext};
use crate::views::{Quantity, hex};
use crate::watch::{Change, Interest};

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_getLogs", |call: &RequestContext<'_>, query| {
        call.write_list(&logs(call, &query, call.dialect.log_ranges_are_checked)?, Change::write)
    });
    methods.add("eth_newFilter", new_filter);
    methods.add("eth_newBlockFilter", |call: &RequestContext<'_>| {
        Ok(hex(call.watchers.install(Interest::Heads, Vec::new())?))
    });
    methods.add("eth_newPendingTransactionFilter", |call: &RequestContext<'_>, full: Option<bool>| {
        Ok(hex(call.watchers.install(Interest::Transactions { full: full == Some(true) }, Vec::new())?))
    });
    methods.add("eth_getFilterChanges", |call: &RequestContext<'_>, Id(id)| {
        call.write_list(&call.watchers.changes(id).ok_or(Error::UnknownFilter)?, Change::write)
    });
    methods.add("eth_getFilterLogs", |call: &RequestContext<'_>, Id(id)| {
        call.write_list(&logs(call, &call.watchers.query(id).ok_or(Error::UnknownFilter)?, false)?, Change::write)
    });
    methods.add("eth_uninstallFilter", |call: &RequestContext<'_>, Id(id)| Ok(call.watchers.remove(id, None)));
    methods.add("eth_subscribe", subscribe);
    methods.add("eth_unsubscribe", |call: &RequestContext<'_>, Id(id)| {
        Ok(call.session.outbox.as_ref().is_some_and(|outbox| call.watchers.remove(id, Some(outbox))))
    });
}

/// An id that is not ours, such as a longer one from another node, is unknown and not malformed.
struct Id(u64);

/// What follows a subscription's kind: a filter for logs, or whether to send whole transactions.
#[derive(Default)]
struct Refinement(LogQuery, bool);

impl Param for Id {
    fn read(json: Json<'_>) -> Result<Self, String> {
        json.read().or_else(|cause| json.text().map(|_| 0).ok_or(cause)).map(Self)
    }
}

impl Param for Refinement {
    fn read(json: Json<'_>) -> Result<Self, String> {
        Ok(if json.is_object() { Self(json.read()?, false) } else { Self(LogQuery::default(), json.read()?) })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}

fn logs(call: &RequestContext<'_>, query: &LogQuery, checked: bool) -> Result<Vec<Change>> {
    let latest = call.view.head().number();
    let number = |id| if id == BlockId::Pending { Ok(latest) } else { call.view.number(id) };
    let (from, to) = (number(query.from)?, number(query.to)?);
    // Pollers ask from the block after the last that they saw, up to `latest`: that range is empty, not wrong.
    if checked && from > to && query.to != BlockId::Latest {
        return Err(Error::Params(format!("invalid block range params: fromBlock {from} is after toBlock {to}")));
    }
    if checked && to > latest {
        return Err(Error::Params(format!("block range extends beyond current head block: {to} is after {latest}")));
    }
    if query.from != BlockId::Earliest {
        call.view.check_kept(from..=to)?;
    }
    let older = fork::logs(&call.view, query, from, to)?;
    let own = call
        .view
        .logs(&query.filter, from..=to)
        .into_iter()
        .map(|log| Change::Log(call.dialect.format.log(log, false)));
    Ok(older.into_iter().map(Change::UpstreamLog).chain(own).collect())
}

fn new_filter(call: &RequestContext<'_>, query: LogQuery) -> Result<Quantity> {
    let has_history =
        call.dialect.filters_begin_with_history && matches!(query.from, BlockId::Number(_) | BlockId::Earliest);
    let history = if has_history { logs(call, &query, false)? } else { Vec::new() };
    Ok(hex(call.watchers.install(Interest::Logs(query), history)?))
}

fn subscribe(call: &RequestContext<'_>, kind: String, Refinement(query, full): Refinement) -> Result<Quantity> {
    let outbox = call.session.outbox.clone().ok_or(Error::NoNotifications)?;
    let interest = match kind.as_str() {
        "newHeads" => Interest::Heads,
        "logs" => Interest::Logs(query),
        "newPendingTransactions" => Interest::Transactions { full },
        "changes" => Interest::Changes,
        "syncing" => Interest::Syncing,
        _ => return Err(Error::UnknownSubscription(kind)),
    };
    Ok(hex(call.watchers.subscribe(interest, outbox)?))
}
