//! Starting again or elsewhere: resets, forks, dumps and branches.

use std::sync::Arc;

use alloy_primitives::{B256, Bytes};
use devnode_chain::Upstream;
use devnode_fork::{Credentials, Endpoint, Fork, ForkOptions};
use devnode_store::{Dump, dump};

use crate::error::{Error, Result};
use crate::fork_of;
use crate::params::{Json, Param, Raw};
use crate::registry::{Call, Registry};

pub(super) fn register(methods: &mut Registry) {
    methods.cheat("reset", reset);
    methods.cheat("setRpcUrl", set_url);
    methods.cheat("dumpState", |call: &Call<'_>| Ok(Bytes::from(dump(&call.view, true))));
    methods.cheat("loadState", load);
    methods.add("devnode_branches", |call: &Call<'_>| Ok(call.branches.names()));
    methods.add("devnode_dropBranch", |call: &Call<'_>, name: String| Ok(call.branches.drop_branch(&name)));
}

/// What a reset says of forking. Hardhat puts it under `forking`, and Anvil takes it with or without that.
#[derive(Default)]
struct Forking {
    is_mentioned: bool,
    url: Option<String>,
    block: Option<u64>,
    headers: Vec<(String, String)>,
}

impl Param for Forking {
    /// No error repeats the value, which may hold a key.
    fn read(json: Json<'_>) -> Result<Self, String> {
        let read = || {
            let outer = json.object()?;
            let is_nested = outer.get("forking").is_some();
            let object = outer.get("forking").map(Json::object).transpose()?.unwrap_or(outer);
            let headers =
                object.get("httpHeaders").map(|headers| headers.object()?.entries()).transpose()?.unwrap_or_default();
            let (url, block): (Option<_>, Option<_>) = (object.field("jsonRpcUrl")?, object.field("blockNumber")?);
            Ok(Self { is_mentioned: is_nested || url.is_some() || block.is_some(), url, block, headers })
        };
        read().map_err(|_: String| {
            "expected {forking: {jsonRpcUrl, blockNumber, httpHeaders}}, any of which may be left out".into()
        })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}

fn reset(call: &Call<'_>, forking: Forking) -> Result<Option<bool>> {
    let start = (call.restart)(next_fork(call, forking)?, call.now).map_err(Error::Other)?;
    call.chain.reset(start)?;
    (*call.instance_id.lock(), *call.paused.lock()) = (B256::random(), None);
    call.change_wallet(|wallet| wallet.stop_impersonating())?;
    call.done()
}

fn next_fork(call: &Call<'_>, Forking { is_mentioned, url, block, headers }: Forking) -> Result<Option<Arc<Fork>>> {
    let current = fork_of(&call.view).filter(|_| is_mentioned);
    let mut options = match (url, current) {
        (None, Some(fork)) if block.is_none_or(|number| number == fork.point().number) => return Ok(Some(fork)),
        (None, Some(fork)) => fork.options(),
        (None, None) if block.is_none() => return Ok(None),
        (None, None) => call.fork.clone(),
        (Some(url), _) if call.fork.url.as_deref().is_some_and(|own| Endpoint::split_block(own).0 == url) => {
            ForkOptions { url: Some(url), ..call.fork.clone() }
        }
        (Some(url), _) => {
            check_url(call)?;
            // What lets the node into its own upstream is not for another.
            ForkOptions { url: Some(url), credentials: Credentials::default(), chain_id: None, ..call.fork.clone() }
        }
    };
    options.credentials.headers.extend(headers.into_iter().map(|(name, value)| format!("{name}: {value}")));
    Fork::connect(&ForkOptions { block, ..options }).map(Some).map_err(Error::Other)
}

fn set_url(call: &Call<'_>, Raw(url): Raw) -> Result<Option<bool>> {
    check_url(call)?;
    let fork = fork_of(&call.view).ok_or(Error::Other("the chain is not a fork: start one with anvil_reset".into()))?;
    fork.move_to(&url).map_err(Error::Other)?;
    call.done()
}

fn check_url(call: &Call<'_>) -> Result<()> {
    if call.allows_fork_urls {
        return Ok(());
    }
    Err(Error::Other(
        "this node listens beyond loopback, so it takes no URL over RPC: start it with --fork.allowRpcUrls".into(),
    ))
}

fn load(call: &Call<'_>, Raw(text): Raw) -> Result<bool> {
    let refusal = |cause| Error::Params(format!("the state {cause}"));
    let dump = Dump::parse(text.into_bytes()).map_err(refusal)?;
    call.chain.try_write(|draft| dump.load_into(draft).map_err(refusal)).map(|()| true)
}
