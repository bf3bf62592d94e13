use devnode_evm::{ChainKind, OpHardfork, op_evm_hardfork};

use super::Kind::{Many, One, Optional, Switch};
use super::{OptionSpec, to};
use crate::Options;
use crate::values::{choice, read};

/// Stands for no limit on code size. No code is this large, and doubling it for init code cannot overflow.
const UNLIMITED: usize = usize::MAX / 4;

const KINDS: [(&str, ChainKind); 5] = [
    ("ethereum", ChainKind::Ethereum),
    ("optimism", ChainKind::Optimism),
    ("arbitrum", ChainKind::Arbitrum),
    ("polygon", ChainKind::Polygon),
    ("bsc", ChainKind::Bsc),
];

fn set_kind(options: &mut Options, kind: ChainKind) -> Result<(), String> {
    match options.kind.replace(kind) {
        Some(other) if other != kind => Err(format!("another option asks for {other}")),
        _ => Ok(()),
    }
}

pub(super) const CHAIN: &[OptionSpec] = &[
    OptionSpec::new(
        "compat",
        One("NAME"),
        "Answer as ganache, hardhat or anvil does [default: by the binary's name]",
        |options, text| text.parse().map(|dialect| options.dialect = dialect),
    )
    .rust("compat(dialect: Compat)", r#"format!("{dialect:?}")"#)
    .rust_doc("Takes the defaults, errors and other habits of Ganache, Hardhat or Anvil.")
    .js_type(r#""ganache" | "hardhat" | "anvil" | "devnode" | (string & {})"#),
    OptionSpec::new("chain.chainId chainId chain-id", One("ID"), "The chain id [default: 1337]", to!(chain_id))
        .rust("chain_id(id: u64)", "id")
        .rust_doc("The default is 1337."),
    OptionSpec::new(
        "chain.networkId networkId i",
        One("ID"),
        "What net_version answers [default: the chain id]",
        to!(network_id),
    )
    .rust("network_id(id: u64)", "id"),
    OptionSpec::new(
        "chain.hardfork hardfork k",
        One("NAME"),
        "From frontier to amsterdam, or the OP Stack's from regolith to karst [default: osaka; on a fork, its own]",
        |options, text| match text.trim().parse::<OpHardfork>().ok().filter(|&it| it <= OpHardfork::Karst) {
            Some(hardfork) => {
                (options.hardfork, options.op_hardfork) =
                    (Some(op_evm_hardfork(hardfork)), Some(hardfork.max(OpHardfork::Regolith)));
                set_kind(options, ChainKind::Optimism)
            }
            None => read(text).map(|hardfork| options.hardfork = hardfork),
        },
    )
    .rust("hardfork(hardfork: Hardfork)", "hardfork")
    .rust_doc("The default is Osaka, and on a fork that of the forked chain."),
    OptionSpec::new(
        "chain.kind network chain-type",
        One("NAME"),
        "ethereum, optimism, arbitrum, polygon or bsc [default: ethereum; on a fork, its own]",
        |options, text| match &*text.trim().to_ascii_lowercase() {
            // Hardhat's names for its local networks, and for a chain of any kind.
            "generic" | "hardhat" | "localhost" | "default" | "node" => Ok(()),
            "l1" => set_kind(options, ChainKind::Ethereum),
            "op" => set_kind(options, ChainKind::Optimism),
            name => set_kind(options, choice(name, &KINDS)?),
        },
    )
    .rust("kind(kind: ChainKind)", "kind")
    .js_type(r#""ethereum" | "optimism" | "arbitrum" | "polygon" | "bsc""#),
    OptionSpec::new("optimism", Switch, "The same as --chain.kind optimism", |options, text| {
        if read(text)? { set_kind(options, ChainKind::Optimism) } else { Ok(()) }
    })
    .not_in_js(),
    OptionSpec::new(
        "chain.time time timestamp t",
        One("DATE"),
        "The time of genesis: a date or a timestamp [default: now]",
        to!(time),
    )
    .rust("time(seconds: u64)", r#"format!("@{seconds}")"#)
    .rust_doc("The time of genesis, in seconds since 1970.")
    .js_type("Date | string | number"),
    OptionSpec::new(
        "chain.number number",
        One("NUMBER"),
        "The number of the genesis block [default: 0]",
        to!(first_number),
    )
    .rust("genesis_number(number: u64)", "number"),
    OptionSpec::new("init chain.genesis", One("FILE"), "Start from a geth genesis.json", to!(genesis))
        .rust("genesis_file(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new(
        "import chain.import",
        Many("FILE"),
        "Run the blocks that geth export wrote, gzipped or not",
        to!(push imports),
    )
    .rust("import(path: impl AsRef<Path>)", "path.as_ref().display()"),
    OptionSpec::new(
        "chain.codeSizeLimit code-size-limit",
        One("BYTES"),
        "The largest contract [default: 24576]",
        |options, text| {
            let size = read::<usize>(text)?.min(UNLIMITED);
            (options.code_size, options.init_code_size) = (Some(size), Some(size * 2));
            Ok(())
        },
    )
    .rust("code_size_limit(bytes: usize)", "bytes"),
    OptionSpec::new(
        "chain.allowUnlimitedContractSize allowUnlimitedContractSize",
        Switch,
        "Lift EIP-170's limit",
        |options, text| read(text).map(|on: bool| options.code_size = on.then_some(UNLIMITED).or(options.code_size)),
    )
    .rust("unlimited_code_size(on: bool)", "on"),
    OptionSpec::new(
        "chain.allowUnlimitedInitCodeSize allowUnlimitedInitCodeSize",
        Switch,
        "Lift EIP-3860's limit",
        |options, text| {
            read(text).map(|on: bool| options.init_code_size = on.then_some(UNLIMITED).or(options.init_code_size))
        },
    )
    .rust("unlimited_init_code_size(on: bool)", "on"),
    OptionSpec::new("disable-code-size-limit", Switch, "Lift both limits on code size", |options, text| {
        if read(text)? {
            (options.code_size, options.init_code_size) = (Some(UNLIMITED), Some(UNLIMITED));
        }
        Ok(())
    }),
    OptionSpec::new(
        "chain.transactionGasCap enable-tx-gas-limit tx-gas-limit",
        Switch,
        "Cap a transaction at 16,777,216 gas from Osaka on (EIP-7825) [default: true]",
        to!(dialect.caps_transaction_gas),
    )
    .rust("transaction_gas_cap(on: bool)", "on"),
    OptionSpec::new(
        "chain.vmErrorsOnRPCResponse vmErrorsOnRPCResponse throwOnTransactionFailures",
        Switch,
        "Answer a send that is mined and fails with an error",
        to!(dialect.failed_send_is_error),
    )
    .rust("failed_sends_are_errors(on: bool)", "on"),
    OptionSpec::new(
        "chain.throwOnCallFailures throwOnCallFailures",
        Switch,
        "Answer a call that fails with an error; with false, its revert data is the result [default: true]",
        to!(dialect.failed_call_is_error),
    )
    .rust("failed_calls_are_errors(on: bool)", "on"),
    OptionSpec::new(
        "chain.stackTracesInErrors",
        Switch,
        "Give the error of a revert or a halt the members stackTrace and, if it was mined, transactionHash",
        to!(dialect.errors_have_stack_traces),
    ),
    OptionSpec::new(
        "chain.plainRevm",
        Switch,
        "Run every instruction on revm, without devnode's faster engine, to rule that out as a cause",
        to!(dialect.chain.runtime.is_plain_revm),
    ),
    OptionSpec::new("celo", Switch, "Refused: devnode does not model Celo", |_, _| {
        Err("devnode does not model Celo".into())
    })
    .not_in_js(),
    OptionSpec::new(
        "chain.asyncRequestProcessing asyncRequestProcessing",
        Switch,
        "Let a request pass a slow one on the same connection [default: true]",
        to!(!sequential_requests),
    )
    .rust("concurrent_requests(on: bool)", "on"),
    OptionSpec::new(
        "chain.safeLag slots-in-an-epoch",
        One("BLOCKS"),
        "How far `safe` is behind `latest`; `finalized` is twice as far [default: 0]",
        to!(dialect.chain.safe_lag),
    )
    .rust("safe_lag(blocks: u64)", "blocks"),
    OptionSpec::new(
        "prune-history chain.pruneHistory",
        Optional("STATES"),
        "Keep only this many states before the latest, and 1024 more blocks; alone it means 0 [default: all]",
        |options, text| {
            let states = if text.trim().is_empty() { Ok(0) } else { read(text) };
            states.map(|states| options.dialect.chain.history = Some(states))
        },
    )
    .rust("prune_history(states: u64)", "states")
    .rust_doc("Keeps only this many states before the latest, and 1,024 more blocks."),
    OptionSpec::new(
        "disable-default-create2-deployer no-create2",
        Switch,
        "Leave the CREATE2 deployer out",
        to!(no_create2_deployer),
    )
    .rust("create2_deployer(on: bool)", "!on")
    .rust_doc("Whether genesis has the CREATE2 deployer. It does by default."),
];
