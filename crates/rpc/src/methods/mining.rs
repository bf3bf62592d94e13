//! Mining blocks, choosing when they are mined, and choosing what goes into their headers.

use std::time::Duration;

use devnode_chain::{Mining, MiningMode};
use devnode_node::{MineOptions, MiningApi, NodeError};
use serde_json::Value;

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::params::json::{Json, Param};
use crate::params::lists::OneOrMany;
use crate::params::scalars::{Message, Word};
use crate::registry::Registry;
use crate::views::block::{BlockView, Detail};

/// The most blocks that `mine_detailed` shows.
const MAX_DETAILED: u64 = 10_000;

pub(super) fn register(methods: &mut Registry) {
    methods.write("*_mine", mine);
    methods.write("evm_mine", evm_mine);
    methods.write("*_mine_detailed", mine_detailed);

    methods.read("eth_mining", |ctx: &RequestContext<'_>| Ok(ctx.node.chain().mining() != Mining::MANUAL));
    methods.write("miner_start", |ctx: &RequestContext<'_>| succeeded(MiningApi(ctx.node).start()));
    methods.write("miner_stop", |ctx: &RequestContext<'_>| succeeded(MiningApi(ctx.node).stop()));
    methods
        .read("*_getAutomine", |ctx: &RequestContext<'_>| Ok(ctx.node.chain().mining().mode != MiningMode::Deferred));
    methods.write("*_setAutomine", |ctx: &RequestContext<'_>, on| ctx.done(MiningApi(ctx.node).set_automine(on)));
    methods.read("*_getIntervalMining", get_interval);
    methods.write("*_setIntervalMining", set_interval);

    methods.read("eth_coinbase", |ctx: &RequestContext<'_>| Ok(ctx.view.template().coinbase));
    methods.write("*_setCoinbase", |ctx: &RequestContext<'_>, address| {
        ctx.done(MiningApi(ctx.node).set_coinbase(address))
    });
    methods.write("miner_setEtherbase", |ctx: &RequestContext<'_>, address| {
        succeeded(MiningApi(ctx.node).set_coinbase(address))
    });
    methods.write("miner_setExtra", |ctx: &RequestContext<'_>, Message(extra)| {
        succeeded(MiningApi(ctx.node).set_extra_data(&extra))
    });
    methods.write("miner_setGasPrice", |ctx: &RequestContext<'_>, price| {
        succeeded(MiningApi(ctx.node).set_gas_price(price))
    });
    methods.write("*_setMinGasPrice", |ctx: &RequestContext<'_>, price| {
        ctx.done(MiningApi(ctx.node).set_min_gas_price(price))
    });
    methods.write("*_setBlockGasLimit", |ctx: &RequestContext<'_>, limit| {
        succeeded(MiningApi(ctx.node).set_block_gas_limit(limit))
    });
    methods.write("*_setNextBlockBaseFeePerGas", |ctx: &RequestContext<'_>, fee| {
        ctx.done(MiningApi(ctx.node).set_next_base_fee(fee))
    });
    methods.write("*_setPrevRandao *_setNextBlockPrevRandao", |ctx: &RequestContext<'_>, Word(value)| {
        ctx.done(MiningApi(ctx.node).set_next_prev_randao(value.into()))
    });
}

/// Parses a timestamp, or an object with `timestamp` and `blocks`. Zero counts as no timestamp, because clients send it
/// when they have none.
impl Param for MineOptions {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let (timestamp, blocks): (Option<u64>, Option<u64>) = match json.object() {
            Ok(object) => (object.field("timestamp")?, object.field("blocks")?),
            Err(_) => (json.read()?, None),
        };
        Ok(Self { timestamp: timestamp.filter(|&timestamp| timestamp > 0), ..Self::blocks(blocks.unwrap_or(1)) })
    }

    fn absent() -> Option<Self> {
        Some(Self::blocks(1))
    }
}

/// Turns success into `true`, for the methods that return it in every dialect.
fn succeeded(outcome: Result<(), NodeError>) -> Result<bool> {
    Ok(outcome.map(|()| true)?)
}

/// An interval of zero counts as no interval, because clients send it when they have none.
fn mine(ctx: &RequestContext<'_>, count: Option<u64>, interval: Option<u64>) -> Result<Option<bool>> {
    ctx.done(MiningApi(ctx.node).mine(MineOptions {
        interval: interval.filter(|&seconds| seconds > 0),
        interval_comes_first: ctx.method == "anvil_mine",
        ..MineOptions::blocks(count.unwrap_or(1))
    }))
}

fn evm_mine(ctx: &RequestContext<'_>, options: MineOptions) -> Result<&'static str> {
    MiningApi(ctx.node).mine_reporting_failures(options)?;
    Ok(if ctx.node.dialect().answers_in_decimal { "0" } else { "0x0" })
}

fn mine_detailed(ctx: &RequestContext<'_>, options: MineOptions) -> Result<Vec<BlockView>> {
    if options.blocks > MAX_DETAILED {
        return Err(Error::Params(format!("cannot show more than {MAX_DETAILED} blocks: mine them with evm_mine")));
    }
    let blocks = MiningApi(ctx.node).mine_and_list(options)?;
    Ok(blocks.into_iter().map(|block| BlockView::new(ctx.format(), block, Detail::Full)).collect())
}

fn get_interval(ctx: &RequestContext<'_>) -> Result<Value> {
    Ok(match ctx.node.chain().mining().interval {
        None => Value::Null,
        Some(interval) if interval.subsec_nanos() == 0 => interval.as_secs().into(),
        Some(interval) => interval.as_secs_f64().into(),
    })
}

/// Hardhat also accepts a `[min, max]` range. Its midpoint is used as the interval.
fn set_interval(ctx: &RequestContext<'_>, OneOrMany(range): OneOrMany<f64>) -> Result<Option<bool>> {
    let takes_millis = ctx.node.dialect().interval_takes_millis && ctx.method != "anvil_setIntervalMining";
    let middle = range.iter().sum::<f64>() / range.len() as f64;
    let interval = Duration::try_from_secs_f64(if takes_millis { middle * 0.001 } else { middle })
        .map_err(|_| Error::Params("invalid argument 0: expected an interval that is not negative".into()))?;
    ctx.done(MiningApi(ctx.node).set_interval(interval))
}
