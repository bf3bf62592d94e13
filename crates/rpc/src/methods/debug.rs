//! geth's traces.

use std::sync::Arc;

use alloy_primitives::{Address, B256, Bytes};
use alloy_rpc_types_trace::geth::GethDebugTracingOptions;
use devnode_chain::BlockId;
use devnode_evm::trace::{StepFormat, StepOptions, TraceTarget};
use devnode_evm::{Block, BlockExecutor, BlockOverrides, CallError, StateOverrides};
use serde_json::{Map, Value, json};

use super::calls;
use crate::error::{Error, Result};
use crate::params::{Json, Param, TransactionArgs};
use crate::registry::{Registry, RequestContext, Written};
use crate::runs;

pub(super) fn register(methods: &mut Registry) {
    methods.add("debug_traceTransaction", |call: &RequestContext<'_>, hash, options: Options| {
        let (block, index) = mined(call, hash)?;
        call.runs.tell(|| runs::of_block(&call.view, &block, index..index + 1));
        replay(call, hash, |trace_target| options.trace(call, trace_target))
    });
    methods.add("debug_traceBlockByNumber debug_traceBlockByHash", trace_block);
    methods.add("debug_traceCall", trace_call);
    methods.add("debug_storageRangeAt", storage_range);
}

#[derive(Default)]
struct Options {
    /// A named tracer, with its configuration. Without one, the trace is struct logs.
    tracer: Option<GethDebugTracingOptions>,
    memory: Option<bool>,
    no_stack: bool,
    no_storage: bool,
    return_data: bool,
    most_steps: Option<u64>,
    state: Option<StateOverrides>,
    block: Option<BlockOverrides>,
    /// A call runs before the transaction at this index, and not after the block.
    index: Option<usize>,
}

impl Param for Options {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let flag = |key| object.field::<Option<bool>>(key);
        let config = object.field::<Option<Value>>("tracerConfig")?;
        let name = object.field::<Option<String>>("tracer")?.filter(|name| !name.is_empty());
        let tracer = name.map(|name| serde_json::from_value(json!({ "tracer": name, "tracerConfig": config })));
        Ok(Self {
            tracer: tracer.transpose().map_err(|error| error.to_string())?,
            memory: flag("enableMemory")?.or(flag("disableMemory")?.map(|off| !off)),
            no_stack: flag("disableStack")? == Some(true),
            no_storage: flag("disableStorage")? == Some(true),
            return_data: flag("enableReturnData")? == Some(true),
            most_steps: object.field::<Option<_>>("limit")?.filter(|&limit| limit > 0),
            state: object.field("stateOverrides")?,
            block: object.field("blockOverrides")?,
            index: object.field("txIndex")?,
        })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}

impl Options {
    fn trace(&self, call: &RequestContext<'_>, trace_target: TraceTarget<'_, '_>) -> Result<Written> {
        let format = call.dialect.steps;
        let steps = StepOptions {
            format,
            stack: !self.no_stack,
            memory: self.memory.unwrap_or(format == StepFormat::Ganache),
            storage: !self.no_storage,
            return_data: self.return_data,
            most_steps: self.most_steps.unwrap_or(u64::MAX),
        };
        match &self.tracer {
            Some(tracer) => call.write(&trace_target.geth(tracer.clone(), call.limits.reply_size)?)?,
            None => trace_target.steps(&steps, &mut call.out.borrow_mut(), call.limits.reply_size)?,
        }
        Ok(Written)
    }
}

pub(super) fn mined(call: &RequestContext<'_>, hash: B256) -> Result<(Arc<Block>, usize)> {
    call.view.replayable_transaction(hash).ok_or(Error::UnknownTransaction(hash))
}

/// Runs a mined transaction again.
pub(super) fn replay<T>(
    call: &RequestContext<'_>,
    hash: B256,
    trace: impl FnOnce(TraceTarget<'_, '_>) -> Result<T>,
) -> Result<T> {
    let (block, index) = mined(call, hash)?;
    trace(call.view.replay(&block, index)?.trace_target(&block, index).ok_or(Error::UnknownTransaction(hash))?)
}

/// Runs each transaction of a block again.
pub(super) fn replay_all<T>(
    call: &RequestContext<'_>,
    block: &Block,
    mut trace: impl FnMut(usize, TraceTarget<'_, '_>) -> Result<T>,
) -> Result<Vec<T>> {
    if block.transactions.is_empty() {
        return Ok(Vec::new());
    }
    let mut executor = call.view.replay(block, 0)?;
    (0..).map_while(|index| Some(trace(index, executor.trace_target(block, index)?))).collect()
}

fn trace_block(call: &RequestContext<'_>, id: BlockId, options: Options) -> Result<Written> {
    let block = call.view.replayable_block(id, call.now)?;
    if block.number() == call.view.number(BlockId::Earliest)? {
        return Err(Error::Other("genesis is not traceable".into()));
    }
    call.runs.tell(|| runs::of_block(&call.view, &block, 0..block.transactions.len()));
    let text = |text: &str| call.out.borrow_mut().extend_from_slice(text.as_bytes());
    text("[");
    replay_all(call, &block, |index, trace_target| {
        text(&format!(
            r#"{}{{"txHash":"{}","result":"#,
            if index > 0 { "," } else { "" },
            block.transactions[index].hash()
        ));
        options.trace(call, trace_target).map(|_| text("}"))
    })?;
    text("]");
    Ok(Written)
}

fn trace_call(
    call: &RequestContext<'_>,
    request: TransactionArgs,
    id: BlockId,
    mut options: Options,
) -> Result<Written> {
    let request = request.checked()?;
    let call_env = match options.index {
        Some(index) => before(call, id, index)?.into_call_env().with_gas_cap(call.view.settings().call_gas),
        None => {
            calls::announce(call, &request, id, &options.state, &options.block);
            call.view.call_env(id, call.now)?
        }
    };
    let mut call_env = calls::prepare(&call.dialect, call_env, options.state.take(), options.block.take())?;
    options.trace(call, call_env.trace_target(&request).map_err(CallError::from)?)
}

/// A block as it was before the transaction at `index`. The index after the last is the block's end.
fn before<'a>(call: &'a RequestContext<'_>, id: BlockId, index: usize) -> Result<BlockExecutor<'a>> {
    let block = call.view.replayable_block(id, call.now)?;
    if index > block.transactions.len() {
        return Err(Error::IndexOutOfRange { index, block: block.hash });
    }
    Ok(call.view.replay(&block, index)?)
}

fn storage_range(
    call: &RequestContext<'_>,
    id: BlockId,
    index: usize,
    address: Address,
    start: Start,
    limit: usize,
) -> Result<Value> {
    let executor = before(call, id, index)?;
    let account = executor.state().account(address);
    if account.is_none() && call.dialect.storage_ranges_need_an_account {
        return Err(Error::UnknownAccount(address));
    }
    let mut slots = account.iter().flat_map(|account| account.storage().iter_from(&start.0));
    let page = slots.by_ref().take(limit);
    let page = page.map(|(hash, slot)| {
        (hash.to_string(), json!({ "key": B256::from(slot.key), "value": B256::from(slot.value) }))
    });
    Ok(json!({ "storage": page.collect::<Map<_, _>>(), "nextKey": slots.next().map(|(hash, _)| hash) }))
}

/// The first bytes of a hashed key. Debuggers start from `0x0`, which is not whole bytes.
struct Start(Bytes);

impl Param for Start {
    fn read(json: Json<'_>) -> Result<Self, String> {
        json.read()
            .or_else(|cause| json.read::<u8>().ok().filter(|&it| it == 0).map(|_| Bytes::new()).ok_or(cause))
            .map(Self)
    }
}
