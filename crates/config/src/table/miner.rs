use devnode_evm::Precision;

use super::Kind::{One, Switch};
use super::{OptionSpec, to};
use crate::values::{choice, read};

pub(super) const MINER: &[OptionSpec] = &[
    OptionSpec::new(
        "miner.blockTime blockTime block-time b",
        One("SECONDS"),
        "Mine at this interval, which may be a fraction; 0 mines each transaction at once [default: 0]",
        to!(block_time),
    )
    .rust("block_time(interval: Duration)", "interval.as_secs_f64()")
    .rust_doc("Mines at this interval, and not on each send.")
    .js_type("number | string"),
    OptionSpec::new("no-mining no-mine miner.manual", Switch, "Mine only when asked to", to!(no_mining))
        .rust("manual_mining(on: bool)", "on"),
    OptionSpec::new(
        "mixed-mining miner.mixed",
        Switch,
        "Mine each transaction at once, and at the interval too",
        to!(mixed_mining),
    )
    .rust("mixed_mining(on: bool)", "on"),
    OptionSpec::new(
        "miner.instamine instamine",
        One("MODE"),
        "eager: a send returns once it is mined; strict: it returns first [default: eager]",
        |options, text| {
            choice(text, &[("eager", false), ("strict", true)]).map(|strict| options.strict_instamine = strict)
        },
    )
    .rust("strict_instamine(on: bool)", r#"if on { "strict" } else { "eager" }"#)
    .rust_doc("Lets a send return before it is mined.")
    .js_type(r#""eager" | "strict" | (string & {})"#),
    OptionSpec::new(
        "miner.timestampIncrement timestampIncrement",
        One("SECONDS"),
        "A fixed time between blocks, or `clock` [default: clock]",
        |options, text| {
            choice(text, &[("clock", None)]).or_else(|_| read(text)).map(|step| options.timestamp_step = step)
        },
    )
    .rust("timestamp_increment(seconds: u32)", "seconds")
    .rust_doc("Puts a fixed number of seconds between blocks."),
    OptionSpec::new(
        "miner.allowSameTimestamp allowBlocksWithSameTimestamp",
        Switch,
        "Let blocks in one second share a timestamp",
        to!(dialect.chain.same_timestamps),
    )
    .rust("same_timestamps(on: bool)", "on"),
    OptionSpec::new("miner.mineEveryBlock", Switch, "Really mine long runs of empty blocks", to!(!dialect.chain.spans))
        .rust("mine_every_block(on: bool)", "on"),
    OptionSpec::new(
        "miner.blockGasLimit gasLimit gas-limit l",
        One("GAS"),
        "The gas limit of a block [default: 60000000]",
        to!(block_gas_limit),
    )
    .rust("block_gas_limit(gas: u64)", "gas"),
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
    )
    .rust("call_gas_limit(gas: u64)", "gas"),
    OptionSpec::new(
        "miner.estimateInnerCalls",
        Switch,
        "Estimate enough gas that no inner call runs out of it, even one whose failure the contract ignores",
        |options, text| {
            if read(text)? {
                options.dialect.estimates = Precision::EveryCall;
            }
            Ok(())
        },
    )
    .rust("estimate_inner_calls(on: bool)", "on"),
    OptionSpec::new(
        "miner.defaultTransactionGasLimit defaultTransactionGasLimit",
        One("GAS"),
        "The gas of a send that states none, or `estimate` [default: estimate]",
        to!(dialect.chain.default_gas),
    )
    .rust("transaction_gas_limit(gas: u64)", "gas")
    .rust_doc("The gas of a send that states none, in place of an estimate."),
    OptionSpec::new(
        "miner.defaultGasPrice gasPrice gas-price g",
        One("WEI"),
        "The price to suggest [default: the base fee and 1 gwei]",
        to!(dialect.gas_price),
    )
    .rust("gas_price(wei: u128)", "wei"),
    OptionSpec::new(
        "miner.baseFee base-fee block-base-fee-per-gas",
        One("WEI"),
        "The base fee of genesis [default: 1000000000]",
        to!(base_fee),
    )
    .rust("base_fee(wei: u64)", "wei"),
    OptionSpec::new(
        "miner.order order",
        One("ORDER"),
        "fees: the highest tip first; fifo: by arrival [default: fees]",
        to!(dialect.chain.order),
    )
    .rust("first_in_first_out(on: bool)", r#"if on { "fifo" } else { "fees" }"#)
    .rust_doc("Mines pooled transactions as they arrived, and not by their tips.")
    .js_type(r#""fees" | "fifo" | (string & {})"#),
    OptionSpec::new(
        "miner.priceBump",
        One("PERCENT"),
        "By how much a replacement must outbid [default: 10]",
        to!(dialect.chain.price_bump),
    )
    .rust("price_bump(percent: u32)", "percent"),
    OptionSpec::new(
        "miner.coinbase",
        One("ACCOUNT"),
        "Who gets the tips: an address or an account's index",
        to!(coinbase),
    )
    .rust("coinbase(address: Address)", "address")
    .rust_doc("Who gets the tips.")
    .js_type("string | number | Uint8Array"),
    OptionSpec::new("miner.extraData", One("DATA"), "Up to 32 bytes for each header", |options, text| {
        options.extra_data = read(text)?;
        if options.extra_data.len() > 32 { Err("expected at most 32 bytes".into()) } else { Ok(()) }
    })
    .rust("extra_data(bytes: &[u8])", "Bytes::copy_from_slice(bytes)")
    .rust_doc("Up to 32 bytes for each header.")
    .js_type("string | Uint8Array"),
    OptionSpec::new("miner.difficulty", One("NUMBER"), "The difficulty before the merge [default: 1]", to!(difficulty))
        .rust("difficulty(difficulty: U256)", "difficulty"),
];
