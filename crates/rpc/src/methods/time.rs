//! Moving the chain's clock.

use devnode_chain::BlockId;
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::params::{Json, Param, in_seconds};
use crate::registry::{Registry, RequestContext};

pub(super) fn register(methods: &mut Registry) {
    methods.cheat("increaseTime", |call: &RequestContext<'_>, Seconds(seconds)| {
        Ok(number(call, call.chain.try_write(|draft| draft.increase_time(seconds))?))
    });
    methods.cheat("setTime", set_time);
    methods.cheat("setNextBlockTimestamp", |call: &RequestContext<'_>, timestamp: u64| {
        call.chain.try_write(|draft| draft.set_next_timestamp(timestamp, false))?;
        Ok(call.dialect.answers_in_decimal.then(|| timestamp.to_string()))
    });
    methods.cheat("setBlockTimestampInterval", |call: &RequestContext<'_>, amount: u64| {
        // viem sends milliseconds under this name, which Hardhat itself lacks.
        let seconds = if call.method.starts_with("hardhat_") { amount / 1000 } else { amount };
        let seconds =
            seconds.try_into().map_err(|_| Error::Params(format!("an interval of {seconds} s is too long")))?;
        call.chain.write(|draft| draft.set_timestamp_step(Some(seconds)))?;
        call.done()
    });
    methods.cheat("removeBlockTimestampInterval", |call: &RequestContext<'_>| {
        Ok(call.chain.write(|draft| draft.set_timestamp_step(None))?.is_some())
    });
    methods.cheat("getGenesisTime", |call: &RequestContext<'_>| {
        Ok(call.view.block(BlockId::Earliest, call.now)?.header.timestamp)
    });
    methods.cheat("getLastBlockWallTime", |call: &RequestContext<'_>| Ok(call.view.mined_at().as_millis()));
}

/// A fraction is dropped, as JavaScript's arithmetic on dates leaves them.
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
            .ok_or_else(|| json.is_not("a timestamp, or a date like 2030-01-01T00:00:00Z"))
    }
}

fn number(call: &RequestContext<'_>, seconds: i64) -> Value {
    if call.dialect.answers_in_decimal { json!(seconds.to_string()) } else { json!(seconds) }
}

/// Without a time, the chain goes back to the wall clock's.
fn set_time(call: &RequestContext<'_>, moment: Option<Moment>) -> Result<i64> {
    let takes_millis = call.dialect.set_time_takes_millis && call.method == "evm_setTime";
    let time = match moment {
        None => call.now.as_secs(),
        Some(Moment::Number(timestamp)) => in_seconds(timestamp, takes_millis),
        Some(Moment::Date(date)) => {
            date.as_second().try_into().map_err(|_| Error::Params(format!("{date} is before 1970")))?
        }
    };
    let offset = call.chain.try_write(|draft| draft.set_time(time))?;
    // Anvil's clients read this as unsigned.
    Ok(if takes_millis { offset } else { offset.max(0) })
}
