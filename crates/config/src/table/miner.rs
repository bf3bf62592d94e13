use super::Kind::{One, Switch};
use super::{OptionSpec, to};
use crate::values::{choice, read};

pub(super) const MINER: &[OptionSpec] = &[
    OptionSpec::new(
        "miner.blockTime blockTime block-time b",
        One("SECONDS"),
        "Mine at this interval, which may be a fraction; 0 mines each transaction at once [default: 0]",
        to!(block_time),
    ),
    OptionSpec::new("no-mining no-mine miner.manual", Switch, "Mine only when asked to", to!(no_mining)),
    OptionSpec::new(
        "mixed-mining miner.mixed",
        Switch,
        "Mine each transaction at once, and at the interval too",
        to!(mixed_mining),
    ),
    OptionSpec::new(
        "miner.instamine instamine",
        One("MODE"),
        "eager: a send returns once it is mined; strict: it returns first [default: eager]",
        |options, text| {
            choice(text, &[("eager", false), ("strict", true)]).map(|strict| options.strict_instamine = strict)
        },
    ),
    OptionSpec::new(
        "miner.timestampIncrement timestampIncrement",
        One("SECONDS"),
        "A fixed time between blocks, or `clock` [default: clock]",
        |options, text| {
            choice(text, &[("clock", None)]).or_else(|_| read(text)).map(|step| options.timestamp_step = step)
        },
    ),
    OptionSpec::new(
        "miner.allowSameTimestamp allowBlocksWithSameTimestamp",
        Switch,
        "Let blocks in one second share a timestamp",
        to!(dialect.chain.same_timestamps),
    ),
    OptionSpec::new("miner.mineEveryBlock", Switch, "Really mine long runs of empty blocks", to!(!dialect.chain.spans)),
    OptionSpec::new(
        "miner.blockGasLimit gasLimit gas-limit l",
        One("GAS"),
        "The gas limit of a block [default: 60000000]",
        to!(block_gas_limit),
    ),
    OptionSpec::new(
        "disable-block-gas-limit no-gas-limit",
        Switch,
        "Make the block gas limit 2^53 - 1",
        |options, text| {
            read(text).map(|on: bool| options.block_gas_limit = on.then_some((1 << 53) - 1).or(options.block_gas_limit))
        },
    ),
    OptionSpec::new(
        "miner.callGasLimit callGasLimit",
        One("GAS"),
        "The gas of a call that states none [default: 50000000]",
        to!(call_gas),
    ),
    OptionSpec::new(
        "miner.defaultTransactionGasLimit defaultTransactionGasLimit",
        One("GAS"),
        "The gas of a send that states none, or `estimate` [default: estimate]",
        to!(dialect.chain.default_gas),
    ),
    OptionSpec::new(
        "miner.defaultGasPrice gasPrice gas-price g",
        One("WEI"),
        "The price to suggest [default: the base fee and 1 gwei]",
        to!(dialect.gas_price),
    ),
    OptionSpec::new(
        "miner.baseFee base-fee block-base-fee-per-gas",
        One("WEI"),
        "The base fee of genesis [default: 1000000000]",
        to!(base_fee),
    ),
    OptionSpec::new(
        "miner.order order",
        One("ORDER"),
        "fees: the highest tip first; fifo: by arrival [default: fees]",
        to!(dialect.chain.order),
    ),
    OptionSpec::new(
        "miner.priceBump",
        One("PERCENT"),
        "By how much a replacement must outbid [default: 10]",
        to!(dialect.chain.price_bump),
    ),
    OptionSpec::new(
        "miner.coinbase",
        One("ACCOUNT"),
        "Who gets the tips: an address or an account's index",
        to!(coinbase),
    ),
    OptionSpec::new("miner.extraData", One("DATA"), "Up to 32 bytes for each header", |options, text| {
        options.extra_data = read(text)?;
        if options.extra_data.len() > 32 { Err("expected at most 32 bytes".into()) } else { Ok(()) }
    }),
    OptionSpec::new("miner.difficulty", One("NUMBER"), "The difficulty before the merge [default: 1]", to!(difficulty)),
];
