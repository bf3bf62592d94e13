//! Starting again or elsewhere: resets, forks and branches.

use alloy_primitives::B256;

use crate::error::{Error, Result};
use crate::fork;
use crate::params::{Forking, Raw};
use crate::registry::{Registry, RequestContext};

pub(super) fn register(methods: &mut Registry) {
    methods.cheat("reset", reset);
    methods
        .cheat("setRpcUrl", |call: &RequestContext<'_>, Raw(url)| fork::set_url(call, &url).and_then(|()| call.done()));
    methods.add("devnode_branches", |call: &RequestContext<'_>| Ok(call.branches.names()));
    methods.add("devnode_dropBranch", |call: &RequestContext<'_>, name: String| Ok(call.branches.drop_branch(&name)));
}

fn reset(call: &RequestContext<'_>, forking: Forking) -> Result<Option<bool>> {
    let start = (call.restart)(fork::next(call, forking)?, call.now).map_err(Error::Other)?;
    call.chain.reset(start)?;
    (*call.instance_id.lock(), *call.paused.lock()) = (B256::random(), None);
    call.change_wallet(|wallet| wallet.stop_impersonating())?;
    call.done()
}
