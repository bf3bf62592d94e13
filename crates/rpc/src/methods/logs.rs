//! Log queries, filters and subscriptions.

use alloy_primitives::B256;
use devnode_node::{FilterChange, FilterKind, LogApi, LogQuery, NodeError};

use crate::context::{RequestContext, Written};
use crate::error::{Error, Result};
use crate::params::json::{Json, Param};
use crate::registry::Registry;
use crate::views::change::write_change;
use crate::views::fields::{Quantity, hex};

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_getLogs", |ctx: &RequestContext<'_>, query| {
        write_changes(ctx, LogApi(ctx.node).logs(&ctx.view, &query)?)
    });
    methods.read("eth_getFilterLogs", |ctx: &RequestContext<'_>, Id(id)| {
        write_changes(ctx, LogApi(ctx.node).filter_logs(id)?.into_iter().map(Ok))
    });
    methods.write("eth_newFilter", |ctx: &RequestContext<'_>, query| Ok(hex(LogApi(ctx.node).new_filter(query)?)));
    methods.write("eth_newBlockFilter", |ctx: &RequestContext<'_>| {
        Ok(hex(ctx.node.filters().install(FilterKind::Blocks)?))
    });
    methods.write("eth_newPendingTransactionFilter", |ctx: &RequestContext<'_>, full: Option<bool>| {
        Ok(hex(ctx.node.filters().install(FilterKind::PendingTransactions { full: full == Some(true) })?))
    });
    methods.write("eth_getFilterChanges", |ctx: &RequestContext<'_>, Id(id)| {
        write_changes(ctx, ctx.node.filters().take_changes(id)?.into_iter().map(Ok))
    });
    methods.write("eth_uninstallFilter", |ctx: &RequestContext<'_>, Id(id)| Ok(ctx.node.filters().uninstall(id)));
    methods.write("eth_subscribe", subscribe);
    methods.write("eth_unsubscribe", |ctx: &RequestContext<'_>, Id(id)| {
        Ok(ctx.subscriber.is_some_and(|subscriber| ctx.node.filters().unsubscribe(id, subscriber)))
    });
}

/// A filter or subscription id. A string that is no `u64`, such as a longer id from another node, is read as 0, which
/// is never assigned. It is then reported as unknown instead of as malformed.
struct Id(u64);

/// The second parameter of `eth_subscribe`: a log filter, whether to send full transactions, or the
/// transactions whose receipts to send.
#[derive(Default)]
struct SubscriptionParams {
    query: LogQuery,
    full: bool,
    hashes: Vec<B256>,
}

impl Param for Id {
    fn read(json: Json<'_>) -> Result<Self, String> {
        json.read().or_else(|cause| json.text().map(|_| 0).ok_or(cause)).map(Self)
    }
}

impl Param for SubscriptionParams {
    fn read(json: Json<'_>) -> Result<Self, String> {
        if !json.is_object() {
            return Ok(Self { full: json.read()?, ..Self::default() });
        }
        Ok(Self { query: json.read()?, full: false, hashes: json.object()?.field("transactionHashes")? })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}

fn write_changes(
    ctx: &RequestContext<'_>,
    changes: impl Iterator<Item = Result<FilterChange, NodeError>>,
) -> Result<Written> {
    let format = ctx.format();
    ctx.write_list(changes, |change, out| write_change(change, format, out))
}

fn subscribe(
    ctx: &RequestContext<'_>,
    name: String,
    SubscriptionParams { query, full, hashes }: SubscriptionParams,
) -> Result<Quantity> {
    let subscriber = ctx.subscriber.ok_or(Error::NoNotifications)?;
    let kind = match name.as_str() {
        "newHeads" => FilterKind::Blocks,
        "logs" => FilterKind::Logs(query),
        "newPendingTransactions" => FilterKind::PendingTransactions { full },
        "transactionReceipts" => FilterKind::Receipts(hashes.into_iter().collect()),
        "changes" => FilterKind::AnyChange,
        "syncing" => FilterKind::Syncing,
        _ => return Err(Error::UnknownSubscription(name)),
    };
    Ok(hex(ctx.node.filters().subscribe(kind, subscriber.clone())?))
}
