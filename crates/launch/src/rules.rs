//! The rules that the options ask for, of a chain of its own or of a fork.

use devnode_config::Options;
use devnode_evm::{Block, ChainKind, ChainSpec, Hardfork, OpHardfork, Protocol, Schedule, op_evm_hardfork};

use crate::error::LaunchError;

/// The latest OP Stack hardfork that sets no cap on a transaction's gas.
const DEFAULT_OP_HARDFORK: OpHardfork = OpHardfork::Jovian;

/// Refuses options that the kind of chain cannot follow.
pub(crate) fn check(options: &Options, kind: ChainKind) -> Result<(), LaunchError> {
    let conflict = match kind {
        ChainKind::Optimism | ChainKind::Arbitrum if options.hardfork.is_some_and(|it| it < Hardfork::Merge) => {
            "a hardfork before the merge"
        }
        ChainKind::Optimism if !matches!(options.extra_data.len(), 0 | 9 | 17) => {
            "--miner.extraData that does not hold its fee parameters"
        }
        ChainKind::Ethereum => return Ok(()),
        _ if options.hardfork >= Some(Hardfork::Amsterdam) => "amsterdam",
        _ if !options.imports.is_empty() => "--import",
        _ => return Ok(()),
    };
    Err(LaunchError::Conflict(format!("a chain of the kind {kind} cannot go with {conflict}")))
}

pub(crate) fn own_schedule(options: &Options) -> Schedule {
    let usual = match options.kind {
        Some(ChainKind::Optimism) => op_evm_hardfork(DEFAULT_OP_HARDFORK),
        _ => options.dialect.hardfork,
    };
    with_protocol(options, Schedule::fixed(options.hardfork.unwrap_or(usual)))
}

/// Gives a schedule the kind of chain that the options name, at the upgrade that fits its last hardfork.
pub(crate) fn with_protocol(options: &Options, schedule: Schedule) -> Schedule {
    let hardfork = schedule.rules_at(u64::MAX, u64::MAX, true).hardfork;
    let by_kind = Protocol::new(options.kind.unwrap_or_default(), hardfork);
    Schedule { protocol: options.op_hardfork.map_or(by_kind, Protocol::Optimism), ..schedule }
}

pub(crate) fn spec(options: &Options, default_chain_id: u64, schedule: Schedule) -> ChainSpec {
    let spec = ChainSpec::new(options.chain_id.unwrap_or(default_chain_id), schedule);
    ChainSpec { caps_transaction_gas: options.dialect.caps_transaction_gas, ..spec }
}

pub(crate) fn own_spec(options: &Options) -> ChainSpec {
    let spec = spec(options, options.dialect.chain_id, own_schedule(options));
    ChainSpec { pays_rewards: options.dialect.pays_rewards, ..spec }
}

/// New blocks of a fork follow the rules of the fork block, unless the options name others.
pub(crate) fn fork_spec(options: &Options, block: &Block) -> Result<ChainSpec, LaunchError> {
    let upstream = block.rules();
    check(options, upstream.protocol.kind())?;
    let hardfork = options.hardfork.unwrap_or(upstream.hardfork);
    let protocol = match options.op_hardfork {
        Some(hardfork) => Protocol::Optimism(hardfork),
        None if hardfork == upstream.hardfork => upstream.protocol,
        None => Protocol::new(upstream.protocol.kind(), hardfork),
    };
    let dialect = &options.dialect;
    let chain_id = if dialect.forks_keep_the_chain_id { block.spec.chain_id } else { dialect.chain_id };
    let spec = spec(options, chain_id, Schedule { protocol, ..Schedule::fixed(hardfork) });
    Ok(ChainSpec { pays_rewards: dialect.pays_rewards, code_size_limit: block.spec.code_size_limit, ..spec })
}
