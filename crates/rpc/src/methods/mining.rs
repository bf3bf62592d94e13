//! Mining blocks, choosing when they are mined, and what goes into their headers.

use std::ops::RangeInclusive;
use std::time::Duration;

use alloy_primitives::Address;
use devnode_chain::{BlockId, BlockTemplate, ChainWriter, Mining, MiningMode};
use devnode_evm::Hardfork;

use super::sending::failure_of;
use crate::error::{Error, Result};
use crate::params::{Json, Message, OneOrMany, Param, Word};
use crate::registry::{Registry, RequestContext};
use crate::views::{BlockView, Detail};

/// The most blocks that `mine_detailed` shows.
const MAX_DETAILED: u64 = 10_000;

pub(super) fn register(methods: &mut Registry) {
    methods.cheat("mine", mine_spaced);
    methods.add("evm_mine", evm_mine);
    methods.cheat("mine_detailed", mine_detailed);

    methods.add("eth_mining", |call: &RequestContext<'_>| Ok(call.chain.mining() != Mining::MANUAL));
    methods.add("miner_start", start);
    methods.add("miner_stop", stop);
    methods.cheat("getAutomine", |call: &RequestContext<'_>| Ok(call.chain.mining().mode != MiningMode::Wait));
    methods.cheat("setAutomine", set_automine);
    methods.cheat("getIntervalMining", |call: &RequestContext<'_>| {
        let exact = |it: Duration| if it.subsec_nanos() == 0 { it.as_secs().into() } else { it.as_secs_f64().into() };
        Ok(call.chain.mining().interval.map_or(serde_json::Value::Null, exact))
    });
    methods.cheat("setIntervalMining", set_interval);

    methods.add("eth_coinbase", |call: &RequestContext<'_>| Ok(call.view.template().coinbase));
    methods.cheat("setCoinbase", set_coinbase);
    methods.add("miner_setEtherbase", |call: &RequestContext<'_>, address| set_coinbase(call, address).map(|_| true));
    methods.add("miner_setExtra", set_extra_data);
    methods.add("miner_setGasPrice", |call: &RequestContext<'_>, price| {
        set(call, |next| next.gas_price = Some(price)).map(|_| true)
    });
    methods.cheat("setMinGasPrice", set_min_gas_price);
    methods.cheat("setBlockGasLimit", set_gas_limit);
    methods.cheat("setNextBlockBaseFeePerGas", |call: &RequestContext<'_>, fee| {
        require(call, Hardfork::London)?;
        set(call, |next| next.base_fee = Some(fee))
    });
    methods.cheat("setPrevRandao setNextBlockPrevRandao", |call: &RequestContext<'_>, Word(value)| {
        require(call, Hardfork::Merge)?;
        set(call, |next| next.prev_randao = Some(value.into()))
    });
}

/// A timestamp, or an object with that and a number of blocks.
#[derive(Default)]
struct MineOptions {
    timestamp: Option<u64>,
    blocks: Option<u64>,
}

impl Param for MineOptions {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let Ok(object) = json.object() else { return Ok(Self { timestamp: json.read()?, blocks: None }) };
        Ok(Self { timestamp: object.field("timestamp")?, blocks: object.field("blocks")? })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}

/// Clients pass an interval of zero when they have none. Anvil lets it pass before the first block too.
fn mine_spaced(call: &RequestContext<'_>, count: Option<u64>, interval: Option<u64>) -> Result<Option<bool>> {
    let (count, interval) = (count.unwrap_or(1), interval.filter(|&seconds| seconds > 0));
    call.chain.try_write(|draft| {
        if let Some(seconds) = interval.filter(|_| call.method == "anvil_mine" && count > 0) {
            draft.increase_time(seconds.try_into().unwrap_or(i64::MAX))?;
        }
        draft.mine_many(count, interval)
    })?;
    call.done()
}

/// Returns the numbers of the new blocks.
fn mine_with(call: &RequestContext<'_>, draft: &mut ChainWriter, options: &MineOptions) -> Result<RangeInclusive<u64>> {
    if let Some(timestamp) = options.timestamp.filter(|&timestamp| timestamp > 0) {
        draft.set_next_timestamp(timestamp, call.dialect.mines_into_the_past)?;
    }
    let first = draft.head().number() + 1;
    draft.mine_many(options.blocks.unwrap_or(1), None)?;
    Ok(first..=draft.head().number())
}

fn evm_mine(call: &RequestContext<'_>, options: MineOptions) -> Result<&'static str> {
    let reports = call.dialect.failed_send_is_error && call.dialect.detailed_failures;
    let failures: Vec<_> = call.chain.try_write(|draft| {
        let numbers = mine_with(call, draft, &options)?;
        let blocks = draft.mined_blocks(numbers).filter(|_| reports);
        let places = blocks.flat_map(|block| (0..block.receipts.len()).map(move |index| (block, index)));
        Ok::<_, Error>(places.filter_map(|(block, index)| failure_of(call, draft, block, index)).collect())
    })?;
    if !failures.is_empty() {
        return Err(Error::MinedFailures(failures));
    }
    Ok(if call.dialect.answers_in_decimal { "0" } else { "0x0" })
}

fn mine_detailed(call: &RequestContext<'_>, options: MineOptions) -> Result<Vec<BlockView>> {
    if options.blocks.is_some_and(|count| count > MAX_DETAILED) {
        return Err(Error::Params(format!("cannot show more than {MAX_DETAILED} blocks: mine them with evm_mine")));
    }
    call.chain.try_write(|draft| {
        let numbers = mine_with(call, draft, &options)?;
        numbers
            .map(|number| Ok(call.dialect.format.block(draft.block(BlockId::Number(number), call.now)?, Detail::Full)))
            .collect()
    })
}

fn start(call: &RequestContext<'_>) -> Result<bool> {
    let paused = *call.paused.lock();
    call.chain.write(|draft| {
        if draft.mining != Mining::MANUAL {
            return;
        }
        draft.mining = paused.unwrap_or(Mining { mode: MiningMode::Mine, interval: None });
        if draft.mining.mode != MiningMode::Wait {
            if call.dialect.starting_the_miner_mines {
                draft.mine();
            }
            draft.mine_pool(usize::MAX);
        }
    })?;
    Ok(true)
}

fn stop(call: &RequestContext<'_>) -> Result<bool> {
    let was = call.chain.write(|draft| std::mem::replace(&mut draft.mining, Mining::MANUAL))?;
    if was != Mining::MANUAL {
        *call.paused.lock() = Some(was);
    }
    Ok(true)
}

fn set_automine(call: &RequestContext<'_>, on: bool) -> Result<Option<bool>> {
    call.chain.write(|draft| {
        draft.mining.mode = if on { MiningMode::Mine } else { MiningMode::Wait };
        if on && !call.dialect.mining_switches_are_separate {
            draft.mining.interval = None;
            draft.mine_pool(usize::MAX);
        }
    })?;
    call.done()
}

/// Of Hardhat's range, the middle is taken. Zero ends mining by interval.
fn set_interval(call: &RequestContext<'_>, OneOrMany(range): OneOrMany<f64>) -> Result<Option<bool>> {
    let unit = if call.dialect.interval_takes_millis && call.method != "anvil_setIntervalMining" { 0.001 } else { 1.0 };
    let interval = Duration::try_from_secs_f64(range.iter().sum::<f64>() / range.len() as f64 * unit);
    let interval =
        interval.map_err(|_| Error::Params("invalid argument 0: expected an interval that is not negative".into()))?;
    call.chain.write(|draft| {
        draft.mining.interval = (!interval.is_zero()).then_some(interval);
        if !call.dialect.mining_switches_are_separate {
            draft.mining.mode = MiningMode::Wait;
        }
    })?;
    call.done()
}

fn set(call: &RequestContext<'_>, change: impl Fn(&mut BlockTemplate)) -> Result<Option<bool>> {
    call.chain.write(|draft| change(draft.template_mut()))?;
    call.done()
}

fn set_coinbase(call: &RequestContext<'_>, address: Address) -> Result<Option<bool>> {
    set(call, |next| next.coinbase = address)
}

fn set_extra_data(call: &RequestContext<'_>, Message(extra): Message) -> Result<bool> {
    if extra.len() > 32 {
        return Err(Error::ExtraData(extra.len()));
    }
    set(call, |next| next.extra_data = extra.clone()).map(|_| true)
}

fn set_min_gas_price(call: &RequestContext<'_>, price: u128) -> Result<Option<bool>> {
    if call.view.next_rules(call.now).hardfork >= Hardfork::London {
        return Err(Error::Other(format!(
            "{} is not supported when EIP-1559 is active: set the base fee",
            call.method
        )));
    }
    set(call, |next| (next.gas_price, next.min_gas_price) = (Some(price), price))
}

fn set_gas_limit(call: &RequestContext<'_>, limit: u64) -> Result<bool> {
    if limit == 0 {
        return Err(Error::Other("Block gas limit must be greater than 0".into()));
    }
    set(call, |next| next.gas_limit = limit).map(|_| true)
}

fn require(call: &RequestContext<'_>, first: Hardfork) -> Result<()> {
    match call.view.next_rules(call.now).hardfork {
        hardfork if hardfork < first => {
            Err(Error::Other(format!("{} needs {first} or later, and this is {hardfork}", call.method)))
        }
        _ => Ok(()),
    }
}
