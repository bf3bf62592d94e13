//! `eth_config` (EIP-7910): the rules now, after the next hardfork, and after the last.

use std::collections::BTreeMap;

use alloy_primitives::FixedBytes;
use devnode_chain::BlockId;
use devnode_evm::{Activation, Hardfork, system};
use serde_json::{Value, json};

use crate::error::Result;
use crate::registry::{Registry, RequestContext};
use crate::views::hex;

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_config", config);
}

fn config(call: &RequestContext<'_>) -> Result<Value> {
    let (spec, head, genesis) =
        (call.view.spec(), &call.view.head().header, call.view.block(BlockId::Earliest, call.now)?);
    let describe = |at: Activation| {
        let (rules, time) = match at {
            Activation::Block(_) => (spec.rules(head), 0),
            Activation::Time(time) => (spec.schedule.rules_at(head.number, time, true), time),
        };
        let deposits =
            (rules.hardfork >= Hardfork::Prague).then_some(("DEPOSIT_CONTRACT_ADDRESS", spec.deposit_contract));
        let contracts =
            system::contracts(rules.hardfork).map(|contract| (contract.name, contract.address)).chain(deposits);
        json!({
            "activationTime": if time > genesis.header.timestamp { time } else { 0 },
            "blobSchedule": rules.blobs.map(|blobs| json!({
                "target": blobs.target_blob_count,
                "max": blobs.max_blob_count,
                "baseFeeUpdateFraction": u64::try_from(blobs.update_fraction).ok(),
            })),
            "chainId": hex(spec.chain_id),
            "forkId": FixedBytes(spec.schedule.fork_hash(genesis.hash, genesis.header.timestamp, at)),
            "precompiles": system::precompiles(rules.hardfork).collect::<BTreeMap<_, _>>(),
            "systemContracts": contracts.collect::<BTreeMap<_, _>>(),
        })
    };
    let by_time = spec.schedule.activations().into_iter().filter(|at| matches!(at, Activation::Time(_)));
    let (passed, coming): (Vec<_>, Vec<_>) = by_time.partition(|&at| at <= Activation::Time(head.timestamp));
    Ok(json!({
        "current": describe(passed.last().copied().unwrap_or(Activation::Block(head.number))),
        "next": coming.first().copied().map(describe),
        "last": coming.last().copied().map(describe),
    }))
}
