//! The whole chain as bytes, and back.

use alloy_primitives::Bytes;
use devnode_store::{Dump, dump};

use crate::error::{Error, Result};
use crate::params::Raw;
use crate::registry::{Registry, RequestContext};

pub(super) fn register(methods: &mut Registry) {
    methods.cheat("dumpState", |call: &RequestContext<'_>| Ok(Bytes::from(dump(&call.view, true))));
    methods.cheat("loadState", load);
}

fn load(call: &RequestContext<'_>, Raw(text): Raw) -> Result<bool> {
    let refusal = |cause| Error::Params(format!("the state {cause}"));
    let dump = Dump::parse(text.into_bytes()).map_err(refusal)?;
    call.chain.try_write(|draft| dump.load_into(draft).map_err(refusal)).map(|()| true)
}
