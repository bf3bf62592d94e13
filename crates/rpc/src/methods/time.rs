//! Moving the chain's clock.

use devnode_chain::BlockId;
use devnode_config::in_seconds;
use devnode_node::CheatApi;
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::params::json::{Json, Param};
use crate::registry::Registry;

pub(super) fn register(methods: &mut Registry) {
    methods.write("*_increaseTime", increase_time);
    methods.write("*_setTime", set_time);
    methods.write("*_setNextBlockTimestamp", set_next_timestamp);
    methods.write("*_setBlockTimestampInterval", set_timestamp_interval);
    methods.write("*_removeBlockTimestampInterval", |ctx: &RequestContext<'_>| {
        Ok(CheatApi(ctx.node).set_timestamp_step(None)?.is_some())
    });
    methods.read("*_getGenesisTime", |ctx: &RequestContext<'_>| {
        Ok(ctx.view.block(BlockId::Earliest, ctx.now)?.header.timestamp)
    });
    methods.read("*_getLastBlockWallTime", |ctx: &RequestContext<'_>| Ok(ctx.view.mined_at().as_millis()));
}

/// A number of seconds. A fraction is accepted and truncated, because date arithmetic in JavaScript produces them.
struct Seconds(i64);

enum Moment {
    Number(u64),
    Date(jiff::Timestamp),
}

impl Param for Seconds {
    fn read(json: Json<'_>) -> Result<Self, String> {
        Ok(Self(json.read::<u64>().ok().and_then(|whole| whole.try_into().ok()).unwrap_or(json.read::<f64>()? as i64)))
    }
}

impl Param for Moment {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let date = || json.text()?.parse().ok().map(Self::Date);
        json.read()
            .ok()
            .map(Self::Number)
            .or_else(date)
            .ok_or_else(|| json.type_error("a timestamp, or a date like 2030-01-01T00:00:00Z"))
    }
}

fn increase_time(ctx: &RequestContext<'_>, Seconds(seconds): Seconds) -> Result<Value> {
    let offset = CheatApi(ctx.node).increase_time(seconds)?;
    Ok(if ctx.node.dialect().answers_in_decimal { json!(offset.to_string()) } else { json!(offset) })
}

fn set_time(ctx: &RequestContext<'_>, moment: Option<Moment>) -> Result<i64> {
    let takes_millis = ctx.node.dialect().set_time_takes_millis && ctx.method == "evm_setTime";
    let time = moment.map(|moment| match moment {
        Moment::Number(timestamp) => Ok(in_seconds(timestamp, takes_millis)),
        Moment::Date(date) => date.as_second().try_into().map_err(|_| Error::Params(format!("{date} is before 1970"))),
    });
    let offset = CheatApi(ctx.node).set_time(time.transpose()?)?;
    // Anvil's clients parse the result as unsigned, so only Ganache's `evm_setTime` returns a negative offset.
    Ok(if takes_millis { offset } else { offset.max(0) })
}

fn set_next_timestamp(ctx: &RequestContext<'_>, timestamp: u64) -> Result<Option<String>> {
    CheatApi(ctx.node).set_next_timestamp(timestamp)?;
    Ok(ctx.node.dialect().answers_in_decimal.then(|| timestamp.to_string()))
}

fn set_timestamp_interval(ctx: &RequestContext<'_>, amount: u64) -> Result<Option<bool>> {
    // viem sends milliseconds under the `hardhat_` name, which Hardhat itself lacks.
    let seconds = if ctx.method.starts_with("hardhat_") { amount / 1000 } else { amount };
    let seconds = seconds.try_into().map_err(|_| Error::Params(format!("an interval of {seconds} s is too long")))?;
    ctx.done(CheatApi(ctx.node).set_timestamp_step(Some(seconds)).map(drop))
}
