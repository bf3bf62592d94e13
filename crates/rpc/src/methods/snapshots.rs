//! The methods for snapshots, rollbacks and reorgs.

use alloy_primitives::U256;
use devnode_node::{CheatApi, ReorgTransaction, TransactionApi};

use crate::context::RequestContext;
use crate::error::Result;
use crate::params::json::{Json, Param};
use crate::registry::Registry;
use crate::views::fields::hex;

pub(super) fn register(methods: &mut Registry) {
    methods.write("*_snapshot", |ctx: &RequestContext<'_>| Ok(hex(CheatApi(ctx.node).snapshot())));
    methods.write("*_revert", |ctx: &RequestContext<'_>, id: U256| Ok(CheatApi(ctx.node).revert(id.saturating_to())?));
    methods.write("devnode_restore", |ctx: &RequestContext<'_>, id: U256| {
        Ok(CheatApi(ctx.node).restore(id.saturating_to())?)
    });
    methods.write("*_rollback", |ctx: &RequestContext<'_>, depth: Option<u64>| {
        ctx.done(CheatApi(ctx.node).roll_back(depth.unwrap_or(1)))
    });
    methods.write("*_reorg", reorg);
}

/// The first parameter of a reorg: a depth, or an object with the depth and the new transactions.
struct Reorg {
    depth: u64,
    transactions: Vec<(ReorgTransaction, u64)>,
}

impl Param for ReorgTransaction {
    fn read(json: Json<'_>) -> Result<Self, String> {
        Ok(if json.is_object() { Self::Unsigned(Box::new(json.read()?)) } else { Self::Raw(json.read()?) })
    }
}

impl Param for Reorg {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let Ok(object) = json.object() else { return Ok(Self { depth: json.read()?, transactions: Vec::new() }) };
        Ok(Self { depth: object.field("depth")?, transactions: object.any_of(&["tx_block_pairs", "txBlockPairs"])? })
    }
}

fn reorg(ctx: &RequestContext<'_>, mut reorg: Reorg, more: Vec<(ReorgTransaction, u64)>) -> Result<Option<bool>> {
    reorg.transactions.extend(more);
    ctx.done(TransactionApi(ctx.node).reorg(reorg.depth, &reorg.transactions))
}
