//! geth's `debug_trace*` methods, `debug_setHead` and `debug_storageRangeAt`.

use std::sync::Arc;
use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes};

use devnode_chain::BlockId;
use devnode_evm::trace::{StepFormat, StepOptions, TraceTarget, Tracer};
use devnode_evm::{Block, TransactionRequest};
use devnode_node::{CallPosition, CheatApi, InspectApi, Overrides, TraceApi};
use serde_json::{Map, Value, json};

use crate::context::{RequestContext, Written};
use crate::error::Result;
use crate::params::json::{Json, Param};
use crate::registry::Registry;

pub(super) fn register(methods: &mut Registry) {
    methods.trace("debug_traceTransaction", trace_transaction);
    methods.trace(
        "debug_traceBlockByNumber debug_traceBlockByHash",
        |ctx: &RequestContext<'_>, id, options: TraceOptions| {
            // geth refuses genesis. Indexers begin there with a tracer, and retry that error for ever.
            let traces = TraceApi::new(ctx.node);
            let block = if options.tracer.is_some() { traces.block(id) } else { traces.block_after_genesis(id) };
            trace_block(ctx, &block?, &options)
        },
    );
    methods.trace("debug_traceBlock", |ctx: &RequestContext<'_>, rlp: Bytes, options| {
        trace_block(ctx, &InspectApi::new(ctx.node).decode_block(&rlp)?, &options)
    });
    methods.write("debug_setHead", |ctx: &RequestContext<'_>, number| {
        Ok(CheatApi(ctx.node).set_head(number).map(|()| Value::Null)?)
    });
    methods.trace("debug_traceCall", trace_call);
    methods.read("debug_storageRangeAt", storage_range);
}

#[derive(Default)]
struct TraceOptions {
    /// A named tracer, with its configuration. Without one, the trace is struct logs.
    tracer: Option<(String, Value)>,
    timeout: Option<Duration>,
    memory: Option<bool>,
    no_stack: bool,
    no_storage: bool,
    return_data: bool,
    max_steps: Option<u64>,
    overrides: Overrides,
    /// For `debug_traceCall`: the call runs before the transaction at this index, instead of after the block.
    index: Option<usize>,
}

impl Param for TraceOptions {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let flag = |key| object.field::<Option<bool>>(key);
        let config = object.field::<Option<Value>>("tracerConfig")?;
        let name = object.field::<Option<String>>("tracer")?.filter(|name| !name.is_empty());
        let timeout = object.field::<Option<String>>("timeout")?;
        Ok(Self {
            tracer: name.map(|name| (name, config.unwrap_or_default())),
            timeout: timeout.as_deref().map(go_duration).transpose()?,
            memory: flag("enableMemory")?.or(flag("disableMemory")?.map(|off| !off)),
            no_stack: flag("disableStack")? == Some(true),
            no_storage: flag("disableStorage")? == Some(true),
            return_data: flag("enableReturnData")? == Some(true),
            max_steps: object.field::<Option<_>>("limit")?.filter(|&limit| limit > 0),
            overrides: Overrides { state: object.field("stateOverrides")?, block: object.field("blockOverrides")? },
            index: object.field("txIndex")?,
        })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}

/// Reads a duration as Go writes it, such as `300ms` or `1m30s`.
fn go_duration(text: &str) -> Result<Duration, String> {
    let is_number = |letter: char| letter.is_ascii_digit() || letter == '.';
    let mut rest = text.trim();
    let mut seconds = None;
    while let Some(split) = rest.find(|letter| !is_number(letter)) {
        let (number, tail) = rest.split_at(split);
        let (unit, tail) = tail.split_at(tail.find(is_number).unwrap_or(tail.len()));
        let units = [("ns", 1e-9), ("us", 1e-6), ("µs", 1e-6), ("ms", 1e-3), ("s", 1.0), ("m", 60.0), ("h", 3600.0)];
        let (Ok(number), Some((_, size))) = (number.parse::<f64>(), units.iter().find(|(name, _)| *name == unit))
        else {
            break;
        };
        *seconds.get_or_insert(0.0) += number * size;
        rest = tail;
    }
    let duration = seconds.filter(|_| rest.is_empty()).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| format!("the timeout {text:.40} is not a duration such as 300ms, 5s or 1m30s"))
}

impl TraceOptions {
    fn trace(&self, ctx: &RequestContext<'_>, target: TraceTarget<'_, '_>) -> Result<Written> {
        let format = ctx.node.dialect().steps;
        let steps = StepOptions {
            format,
            stack: !self.no_stack,
            memory: self.memory.unwrap_or(format == StepFormat::Ganache),
            storage: !self.no_storage,
            return_data: self.return_data,
            max_steps: self.max_steps.unwrap_or(u64::MAX),
        };
        let target =
            target.with_timeout(self.timeout).counting_logs_from_zero(ctx.node.dialect().traces_count_logs_from_zero);
        match &self.tracer {
            Some((name, config)) => ctx.write(&target.geth(&Tracer::new(name, config.clone())?, ctx.reply_limit())?)?,
            None => target.steps(&steps, &mut ctx.out.borrow_mut(), ctx.reply_limit())?,
        }
        Ok(Written)
    }
}

fn trace_transaction(ctx: &RequestContext<'_>, hash: B256, options: TraceOptions) -> Result<Written> {
    TraceApi::new(ctx.node).with_hooks().transaction(hash, |target| options.trace(ctx, target))
}

fn trace_block(ctx: &RequestContext<'_>, block: &Arc<Block>, options: &TraceOptions) -> Result<Written> {
    let traces = TraceApi::new(ctx.node).with_hooks();

    let write = |text: &str| ctx.out.borrow_mut().extend_from_slice(text.as_bytes());
    write("[");
    traces.transactions_of(block, |index, target| {
        let separator = if index > 0 { "," } else { "" };
        write(&format!(r#"{separator}{{"txHash":"{}","result":"#, block.transactions[index].hash()));
        options.trace(ctx, target).map(|Written| write("}"))
    })?;
    write("]");
    Ok(Written)
}

fn trace_call(
    ctx: &RequestContext<'_>,
    request: TransactionRequest,
    block: BlockId,
    options: TraceOptions,
) -> Result<Written> {
    let position = CallPosition { block, index: options.index };
    TraceApi::new(ctx.node)
        .with_hooks()
        .call(&request, position, &options.overrides, |target| options.trace(ctx, target))
}

fn storage_range(
    ctx: &RequestContext<'_>,
    id: BlockId,
    index: usize,
    address: Address,
    start: Start,
    limit: usize,
) -> Result<Value> {
    let account = TraceApi::new(ctx.node).account_before(id, index, address)?;
    if account.has_remote_storage() && account.code.is_some() {
        let reason = format!(
            "a fork cannot list the storage of {address:#x}, which is upstream's contract, after the fork block"
        );
        return Err(devnode_node::NodeError::Unanswerable(reason).into());
    }
    let mut slots = account.storage().iter_from(&start.0);
    let page = slots.by_ref().take(limit);
    let page = page.map(|(hash, slot)| {
        (hash.to_string(), json!({ "key": B256::from(slot.key), "value": B256::from(slot.value) }))
    });
    Ok(json!({ "storage": page.collect::<Map<_, _>>(), "nextKey": slots.next().map(|(hash, _)| hash) }))
}

/// The prefix of the hashed key at which a storage range starts. Debuggers send `0x0`, which has an odd number of
/// digits, so it is accepted as the empty prefix.
struct Start(Bytes);

impl Param for Start {
    fn read(json: Json<'_>) -> Result<Self, String> {
        json.read()
            .or_else(|cause| json.read::<u8>().ok().filter(|&it| it == 0).map(|_| Bytes::new()).ok_or(cause))
            .map(Self)
    }
}
