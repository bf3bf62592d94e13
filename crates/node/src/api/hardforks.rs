//! The rules of the current hardfork, the next and the last, as `eth_config` describes them (EIP-7910).

use alloy_primitives::Address;
use devnode_chain::BlockId;
use devnode_evm::{Activation, Hardfork, Rules, system};

use crate::error::Result;
use crate::node::Node;

pub struct HardforkApi<'a>(pub &'a Node);

pub struct HardforkConfigs {
    pub current: HardforkConfig,
    pub next: Option<HardforkConfig>,
    pub last: Option<HardforkConfig>,
}

pub struct HardforkConfig {
    /// It is zero for a hardfork that was active at genesis.
    pub activation_time: u64,
    pub rules: Rules,
    pub chain_id: u64,
    pub fork_id: [u8; 4],
    pub precompiles: Vec<(&'static str, Address)>,
    pub system_contracts: Vec<(&'static str, Address)>,
}

impl HardforkApi<'_> {
    pub fn configs(&self) -> Result<HardforkConfigs> {
        let view = self.0.view();
        let spec = view.spec();
        let head = &view.head().header;
        let genesis = view.block(BlockId::Earliest, self.0.now())?;
        let describe = |at: Activation| {
            let (rules, time) = match at {
                Activation::Block(_) => (spec.rules(head), 0),
                Activation::Time(time) => (spec.schedule.rules_at(head.number, time, true), time),
            };
            let deposits = (rules.hardfork >= Hardfork::Prague && rules.protocol == Default::default())
                .then_some(("DEPOSIT_CONTRACT_ADDRESS", spec.deposit_contract));
            let contracts = system::contracts(rules).map(|contract| (contract.name, contract.address));
            HardforkConfig {
                activation_time: if time > genesis.header.timestamp { time } else { 0 },
                rules,
                chain_id: spec.chain_id,
                fork_id: spec.schedule.fork_hash(genesis.hash, genesis.header.timestamp, at),
                precompiles: system::precompiles(rules).collect(),
                system_contracts: contracts.chain(deposits).collect(),
            }
        };
        let by_time = spec.schedule.activations().into_iter().filter(|at| matches!(at, Activation::Time(_)));
        let (passed, coming): (Vec<_>, Vec<_>) = by_time.partition(|&at| at <= Activation::Time(head.timestamp));
        Ok(HardforkConfigs {
            current: describe(passed.last().copied().unwrap_or(Activation::Block(head.number))),
            next: coming.first().copied().map(describe),
            last: coming.last().copied().map(describe),
        })
    }
}
