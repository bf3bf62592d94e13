//! The methods that reset the chain, change a fork's upstream, dump, load or export the chain, and manage branches.

use alloy_primitives::Bytes;
use devnode_chain::BlockId;
use devnode_node::{BranchApi, ForkTarget, ResetApi};

use crate::context::RequestContext;
use crate::error::Result;
use crate::params::json::{Json, Param};
use crate::params::scalars::Raw;
use crate::registry::Registry;

pub(super) fn register(methods: &mut Registry) {
    methods.write("*_reset", |ctx: &RequestContext<'_>, Forking(target)| {
        ctx.done(ResetApi(ctx.node).reset(target, ctx.trust))
    });
    methods.write("*_setRpcUrl", set_rpc_url);
    #[cfg(feature = "database")]
    methods.read("*_dumpState", |ctx: &RequestContext<'_>| Ok(Bytes::from(ResetApi(ctx.node).dump_state()?)));
    #[cfg(feature = "database")]
    methods.write("*_loadState", |ctx: &RequestContext<'_>, Raw(text)| {
        Ok(ResetApi(ctx.node).load_state(text.into_bytes()).map(|()| true)?)
    });
    methods.read("devnode_exportChain", export_chain);
    methods.read("devnode_branches", |ctx: &RequestContext<'_>| Ok(BranchApi(ctx.node).names()));
    methods.write("devnode_dropBranch", |ctx: &RequestContext<'_>, name: String| Ok(BranchApi(ctx.node).remove(&name)));
}

/// The fork parameters of a reset. Hardhat nests them under `forking`, and Anvil accepts them nested or not.
struct Forking(Option<ForkTarget>);

#[derive(Default)]
struct Export {
    from: Option<BlockId>,
    to: BlockId,
    force: bool,
}

impl Param for Forking {
    /// The error does not echo the value, because its URL or headers may hold an API key.
    fn read(json: Json<'_>) -> Result<Self, String> {
        let read = || {
            let outer = json.object()?;
            let is_nested = outer.get("forking").is_some();
            let object = outer.get("forking").map(Json::object).transpose()?.unwrap_or(outer);
            let headers = object.get("httpHeaders").map(|headers| headers.object()?.entries()).transpose()?;
            let target = ForkTarget {
                url: object.field("jsonRpcUrl")?,
                block: object.field("blockNumber")?,
                headers: headers.unwrap_or_default(),
            };
            Ok(Self((is_nested || target.url.is_some() || target.block.is_some()).then_some(target)))
        };
        read().map_err(|_: String| {
            "expected {forking: {jsonRpcUrl, blockNumber, httpHeaders}}, any of which may be left out".into()
        })
    }

    fn absent() -> Option<Self> {
        Some(Self(None))
    }
}

impl Param for Export {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let force = object.field::<Option<_>>("force")?.unwrap_or(false);
        Ok(Self { from: object.field("fromBlock")?, to: object.field("toBlock")?, force })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}

#[cfg(feature = "fork")]
fn set_rpc_url(ctx: &RequestContext<'_>, Raw(url): Raw) -> Result<Option<bool>> {
    ctx.done(devnode_node::ForkApi(ctx.node).set_url(&url, ctx.trust))
}

#[cfg(not(feature = "fork"))]
fn set_rpc_url(ctx: &RequestContext<'_>, _: Raw) -> Result<Option<bool>> {
    ctx.done(Err(devnode_node::NodeError::ForksNotBuilt))
}

fn export_chain(ctx: &RequestContext<'_>, Export { from, to, force }: Export) -> Result<Bytes> {
    Ok(ResetApi(ctx.node).export(from, to, force)?.into())
}
