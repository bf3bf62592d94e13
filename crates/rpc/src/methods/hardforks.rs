//! `eth_config` (EIP-7910): the rules now, after the next hardfork, and after the last.

use std::collections::BTreeMap;

use alloy_primitives::FixedBytes;
use devnode_node::{HardforkApi, HardforkConfig};
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::registry::Registry;
use crate::views::fields::hex;

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_config", |ctx: &RequestContext<'_>| {
        let configs = HardforkApi(ctx.node).configs()?;
        Ok(json!({ "current": config(configs.current), "next": configs.next.map(config), "last": configs.last.map(config) }))
    });
}

fn config(config: HardforkConfig) -> Value {
    json!({
        "activationTime": config.activation_time,
        "blobSchedule": config.rules.blobs.map(|blobs| json!({
            "target": blobs.target_blob_count,
            "max": blobs.max_blob_count,
            "baseFeeUpdateFraction": u64::try_from(blobs.update_fraction).ok(),
        })),
        "chainId": hex(config.chain_id),
        "forkId": FixedBytes(config.fork_id),
        "precompiles": BTreeMap::from_iter(config.precompiles),
        "systemContracts": BTreeMap::from_iter(config.system_contracts),
    })
}
