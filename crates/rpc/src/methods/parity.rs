//! Parity's `trace_*` methods.

use alloy_primitives::Bytes;
use alloy_primitives::map::HashSet;
use alloy_rpc_types_trace::filter::TraceFilter;
use alloy_rpc_types_trace::parity::{TraceResults, TraceResultsWithTransactionHash, TraceType};
use devnode_chain::BlockId;
use devnode_evm::TransactionRequest;
use devnode_evm::trace::TraceTarget;
use devnode_node::{LogQuery, NodeError, ParityTraceApi, TraceApi};

use crate::context::RequestContext;
use crate::error::Result;
use crate::params::json::{Json, Param};
use crate::registry::Registry;

pub(super) fn register(methods: &mut Registry) {
    methods.trace("trace_transaction", |ctx: &RequestContext<'_>, hash| {
        Ok(ParityTraceApi::new(ctx.node).transaction(hash)?)
    });
    methods.trace("trace_get", |ctx: &RequestContext<'_>, hash, address: Vec<usize>| {
        let frames = ParityTraceApi::new(ctx.node).transaction(hash)?;
        Ok(frames.into_iter().flatten().find(|frame| frame.trace.trace_address == address))
    });
    methods.trace("trace_block", |ctx: &RequestContext<'_>, id| Ok(ParityTraceApi::new(ctx.node).block(id)?));
    methods.trace("trace_filter", |ctx: &RequestContext<'_>, Filter { range, matching }| {
        Ok(ParityTraceApi::new(ctx.node).filter(range.from, range.to, &matching)?)
    });
    methods.trace("trace_call", |ctx: &RequestContext<'_>, request, types, id| {
        Ok(call_many(ctx, vec![(request, types)], id)?.pop())
    });
    methods.trace("trace_callMany", call_many);
    methods.trace("trace_rawTransaction", |ctx: &RequestContext<'_>, raw: Bytes, types: Types, id| {
        Ok(TraceApi::new(ctx.node).raw_transaction(&raw, id, |target| types.trace(ctx, target))?)
    });
    methods.trace("trace_replayTransaction", |ctx: &RequestContext<'_>, hash, types: Types| {
        Ok(TraceApi::new(ctx.node).transaction(hash, |target| types.trace(ctx, target))?)
    });
    methods.trace("trace_replayBlockTransactions", replay_block);
}

struct Types(HashSet<TraceType>);

struct Filter {
    range: LogQuery,
    /// The address criteria and the paging. Its block range cannot hold tags such as `latest`, so `range` is used.
    matching: TraceFilter,
}

impl Param for Types {
    fn read(json: Json<'_>) -> Result<Self, String> {
        serde_json::from_str(json.raw())
            .map(Self)
            .map_err(|_| json.type_error("a list of trace, stateDiff and vmTrace"))
    }

    fn absent() -> Option<Self> {
        Some(Self(HashSet::from_iter([TraceType::Trace])))
    }
}

impl Param for Filter {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let mode = object
            .get("mode")
            .map(|mode| serde_json::from_str(mode.raw()).map_err(|_| mode.type_error("union or intersection")));
        let matching = TraceFilter {
            from_address: object.field("fromAddress")?,
            to_address: object.field("toAddress")?,
            mode: mode.transpose()?.unwrap_or_default(),
            after: object.field("after")?,
            count: object.field("count")?,
            ..TraceFilter::default()
        };
        let range: LogQuery = json.read()?;
        let from =
            if object.get("fromBlock").or(object.get("blockHash")).is_some() { range.from } else { BlockId::Earliest };
        Ok(Self { range: LogQuery { from, ..range }, matching })
    }
}

impl Types {
    fn trace(&self, ctx: &RequestContext<'_>, target: TraceTarget<'_, '_>) -> Result<TraceResults, NodeError> {
        Ok(target.parity(&self.0, ctx.reply_limit())?)
    }
}

fn call_many(
    ctx: &RequestContext<'_>,
    calls: Vec<(TransactionRequest, Types)>,
    id: BlockId,
) -> Result<Vec<TraceResults>> {
    let requests = calls.iter().map(|(request, _)| request);
    Ok(TraceApi::new(ctx.node).calls(requests, id, |index, target| calls[index].1.trace(ctx, target))?)
}

fn replay_block(ctx: &RequestContext<'_>, id: BlockId, types: Types) -> Result<Vec<TraceResultsWithTransactionHash>> {
    let traces = TraceApi::new(ctx.node);
    let block = traces.block(id)?;
    traces.transactions_of(&block, |index, target| {
        let transaction_hash = block.transactions[index].hash();
        Ok(TraceResultsWithTransactionHash { full_trace: types.trace(ctx, target)?, transaction_hash })
    })
}
