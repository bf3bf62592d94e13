//! Parity's traces.

use alloy_primitives::map::HashSet;
use alloy_primitives::{B256, Bytes};
use alloy_rpc_types_trace::filter::TraceFilter;
use alloy_rpc_types_trace::parity::{
    LocalizedTransactionTrace, RewardAction, RewardType, TraceResults, TraceResultsWithTransactionHash, TraceType,
    TransactionTrace,
};
use devnode_chain::BlockId;
use devnode_evm::trace::TraceTarget;
use devnode_evm::{Block, CallError, Deadline, Transaction};

use super::calls;
use super::debug::{mined, replay, replay_all};
use crate::error::{Error, Result};
use crate::params::{Json, LogQuery, Param, TransactionArgs};
use crate::registry::{Registry, RequestContext};

pub(super) fn register(methods: &mut Registry) {
    methods.add("trace_transaction", of_transaction);
    methods.add("trace_get", |call: &RequestContext<'_>, hash, address: Vec<usize>| {
        Ok(of_transaction(call, hash)?.into_iter().flatten().find(|found| found.trace.trace_address == address))
    });
    methods.add("trace_block", |call: &RequestContext<'_>, id| {
        call.view.replayable_block(id, call.now).ok().map(|block| of_block(call, &block)).transpose()
    });
    methods.add("trace_filter", filter);
    methods.add("trace_call", |call: &RequestContext<'_>, request, types, id| {
        Ok(call_many(call, vec![(request, types)], id)?.pop())
    });
    methods.add("trace_callMany", call_many);
    methods.add("trace_rawTransaction", raw_transaction);
    methods.add("trace_replayTransaction", |call: &RequestContext<'_>, hash, types: Types| {
        replay(call, hash, |it| types.trace(call, it))
    });
    methods.add("trace_replayBlockTransactions", replay_block);
}

struct Types(HashSet<TraceType>);

struct Filter {
    range: LogQuery,
    /// The addresses and paging. Its own range takes no tags, and is not used.
    matching: TraceFilter,
}

impl Param for Types {
    fn read(json: Json<'_>) -> Result<Self, String> {
        serde_json::from_str(json.raw()).map(Self).map_err(|_| json.is_not("a list of trace, stateDiff and vmTrace"))
    }

    fn absent() -> Option<Self> {
        Some(Self::calls())
    }
}

impl Param for Filter {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let mode = object
            .get("mode")
            .map(|mode| serde_json::from_str(mode.raw()).map_err(|_| mode.is_not("union or intersection")));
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
    fn calls() -> Self {
        Self(HashSet::from_iter([TraceType::Trace]))
    }

    fn trace(&self, call: &RequestContext<'_>, trace_target: TraceTarget<'_, '_>) -> Result<TraceResults> {
        Ok(trace_target.parity(&self.0, call.limits.reply_size)?)
    }
}

/// Each frame of a run, in the order that they began.
pub(super) fn frames(call: &RequestContext<'_>, trace_target: TraceTarget<'_, '_>) -> Result<Vec<TransactionTrace>> {
    Ok(Types::calls().trace(call, trace_target)?.trace)
}

fn localize(block: &Block, index: usize, frames: Vec<TransactionTrace>) -> Vec<LocalizedTransactionTrace> {
    let localize = |trace| LocalizedTransactionTrace {
        trace,
        block_hash: Some(block.hash),
        block_number: Some(block.number()),
        transaction_hash: Some(block.transactions[index].hash()),
        transaction_position: Some(index as u64),
    };
    frames.into_iter().map(localize).collect()
}

fn of_transaction(call: &RequestContext<'_>, hash: B256) -> Result<Option<Vec<LocalizedTransactionTrace>>> {
    let Ok((block, index)) = mined(call, hash) else { return Ok(None) };
    Ok(Some(localize(&block, index, replay(call, hash, |trace_target| frames(call, trace_target))?)))
}

fn of_block(call: &RequestContext<'_>, block: &Block) -> Result<Vec<LocalizedTransactionTrace>> {
    let mut traces =
        replay_all(call, block, |index, trace_target| Ok(localize(block, index, frames(call, trace_target)?)))?
            .concat();
    let is_mined = block.number() > call.view.number(BlockId::Earliest)?;
    for (index, (author, value)) in
        block.spec.rewards(&block.header, &block.body.ommers).into_iter().filter(|_| is_mined).enumerate()
    {
        let reward_type = if index == 0 { RewardType::Block } else { RewardType::Uncle };
        traces.push(
            RewardAction { author, value, reward_type }.into_localized_trace((block.number(), block.hash).into()),
        );
    }
    Ok(traces)
}

fn filter(call: &RequestContext<'_>, Filter { range, matching }: Filter) -> Result<Vec<LocalizedTransactionTrace>> {
    let (from, to) = (call.view.number(range.from)?, call.view.number(range.to)?);
    if from > to {
        return Err(Error::Params(format!("invalid block range params: fromBlock {from} is after toBlock {to}")));
    }
    if range.from != BlockId::Earliest {
        call.view.check_kept(from..=to)?;
    }
    let (matcher, mut found) = (matching.matcher(), Vec::new());
    let (skip, count) = (matching.after.unwrap_or(0) as usize, matching.count.unwrap_or(u64::MAX) as usize);
    let (deadline, first_own) = (Deadline::on(&*call.view), call.view.genesis().number() + 1);
    // On a fork, blocks before the fork point count only if the range begins at a stated one.
    let goes_upstream = range.from != BlockId::Earliest && call.view.upstream().is_some();
    let older = if goes_upstream { from.max(1) } else { first_own }..first_own.min(to.saturating_add(1));
    let older = older.map(|number| call.view.replayable_block(BlockId::Number(number), call.now));
    for block in older.chain(call.view.mined_blocks(from.max(first_own)..=to).cloned().map(Ok)) {
        deadline.check()?;
        if found.len() >= skip.saturating_add(count) {
            break;
        }
        found.extend(of_block(call, &*block?)?.into_iter().filter(|it| matcher.matches(&it.trace)));
    }
    Ok(found.into_iter().skip(skip).take(count).collect())
}

/// Each call runs after those before it.
fn call_many(
    call: &RequestContext<'_>,
    requests: Vec<(TransactionArgs, Types)>,
    id: BlockId,
) -> Result<Vec<TraceResults>> {
    let mut call_env = calls::prepare(&call.dialect, call.view.call_env(id, call.now)?, None, None)?;
    let trace = |(request, types): (TransactionArgs, Types)| {
        types.trace(call, call_env.trace_target(&request.checked()?).map_err(CallError::from)?)
    };
    requests.into_iter().map(trace).collect()
}

/// Without a block, it runs as it would if it were sent now.
fn raw_transaction(call: &RequestContext<'_>, raw: Bytes, types: Types, id: Option<BlockId>) -> Result<TraceResults> {
    let tx = Transaction::decode(&raw, &call.view.next_rules(call.now))?;
    types.trace(call, call.view.call_env(id.unwrap_or(BlockId::Pending), call.now)?.signed_trace_target(&tx)?)
}

fn replay_block(call: &RequestContext<'_>, id: BlockId, types: Types) -> Result<Vec<TraceResultsWithTransactionHash>> {
    let block = call.view.replayable_block(id, call.now)?;
    replay_all(call, &block, |index, trace_target| {
        let transaction_hash = block.transactions[index].hash();
        Ok(TraceResultsWithTransactionHash { full_trace: types.trace(call, trace_target)?, transaction_hash })
    })
}
