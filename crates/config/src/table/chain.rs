use super::Kind::{Many, One, Optional, Switch};
use super::{OptionSpec, to};
use crate::values::read;

/// No code or init code can be this large, and twice it is still a size.
const UNLIMITED: usize = usize::MAX / 4;

pub(super) const CHAIN: &[OptionSpec] = &[
    OptionSpec::new(
        "compat",
        One("NAME"),
        "Answer as ganache, hardhat or anvil does [default: by the binary's name]",
        |options, text| text.parse().map(|dialect| options.dialect = dialect),
    ),
    OptionSpec::new("chain.chainId chainId chain-id", One("ID"), "The chain id [default: 1337]", to!(chain_id)),
    OptionSpec::new(
        "chain.networkId networkId i",
        One("ID"),
        "What net_version answers [default: the chain id]",
        to!(network_id),
    ),
    OptionSpec::new(
        "chain.hardfork hardfork k",
        One("NAME"),
        "From frontier to amsterdam [default: osaka]",
        to!(hardfork),
    ),
    OptionSpec::new(
        "chain.time time timestamp t",
        One("DATE"),
        "The time of genesis: a date or a timestamp [default: now]",
        to!(time),
    ),
    OptionSpec::new(
        "chain.number number",
        One("NUMBER"),
        "The number of the genesis block [default: 0]",
        to!(first_number),
    ),
    OptionSpec::new("init chain.genesis", One("FILE"), "Start from a geth genesis.json", to!(genesis)),
    OptionSpec::new(
        "import chain.import",
        Many("FILE"),
        "Run the blocks that geth export wrote, gzipped or not",
        to!(push imports),
    ),
    OptionSpec::new(
        "chain.codeSizeLimit code-size-limit",
        One("BYTES"),
        "The largest contract [default: 24576]",
        |options, text| {
            let size = read::<usize>(text)?.min(UNLIMITED);
            (options.code_size, options.init_code_size) = (Some(size), Some(size * 2));
            Ok(())
        },
    ),
    OptionSpec::new(
        "chain.allowUnlimitedContractSize allowUnlimitedContractSize",
        Switch,
        "Lift EIP-170's limit",
        |options, text| read(text).map(|on: bool| options.code_size = on.then_some(UNLIMITED).or(options.code_size)),
    ),
    OptionSpec::new(
        "chain.allowUnlimitedInitCodeSize allowUnlimitedInitCodeSize",
        Switch,
        "Lift EIP-3860's limit",
        |options, text| {
            read(text).map(|on: bool| options.init_code_size = on.then_some(UNLIMITED).or(options.init_code_size))
        },
    ),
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
    ),
    OptionSpec::new(
        "chain.vmErrorsOnRPCResponse vmErrorsOnRPCResponse",
        Switch,
        "Answer a send that is mined and fails with an error",
        to!(dialect.failed_send_is_error),
    ),
    OptionSpec::new(
        "chain.safeLag slots-in-an-epoch",
        One("BLOCKS"),
        "How far `safe` is behind `latest`; `finalized` is twice as far [default: 0]",
        to!(dialect.chain.safe_lag),
    ),
    OptionSpec::new(
        "prune-history chain.pruneHistory",
        Optional("STATES"),
        "Keep only this many states before the latest, and 1024 more blocks; alone it means 0 [default: all]",
        |options, text| {
            let states = if text.trim().is_empty() { Ok(0) } else { read(text) };
            states.map(|states| options.dialect.chain.history = Some(states))
        },
    ),
    OptionSpec::new(
        "disable-default-create2-deployer no-create2",
        Switch,
        "Leave the CREATE2 deployer out",
        to!(no_create2_deployer),
    ),
];
