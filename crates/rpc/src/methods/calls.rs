//! `eth_call`, `eth_estimateGas` and `eth_createAccessList`, which execute code without changing the chain.

use alloy_primitives::Bytes;
use devnode_chain::BlockId;
use devnode_evm::{BlockOverrides, StateOverrides, TransactionRequest};
use devnode_node::{CallApi, Overrides};
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::Result;
use crate::registry::Registry;
use crate::views::fields::{Quantity, hex};

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_call", call);
    methods.read("eth_estimateGas", estimate_gas);
    methods.read("eth_createAccessList", create_access_list);
}

fn call(
    ctx: &RequestContext<'_>,
    request: TransactionRequest,
    id: BlockId,
    state: Option<StateOverrides>,
    block: Option<BlockOverrides>,
) -> Result<Bytes> {
    Ok(CallApi::new(ctx.node).call(&request, id, Overrides { state, block })?)
}

fn estimate_gas(
    ctx: &RequestContext<'_>,
    request: TransactionRequest,
    id: Option<BlockId>,
    state: Option<StateOverrides>,
    block: Option<BlockOverrides>,
) -> Result<Quantity> {
    Ok(hex(CallApi::new(ctx.node).estimate(&request, id, &Overrides { state, block })?))
}

fn create_access_list(
    ctx: &RequestContext<'_>,
    request: TransactionRequest,
    id: BlockId,
    state: Option<StateOverrides>,
) -> Result<Value> {
    let (list, outcome) = CallApi::new(ctx.node).access_list(&request, id, &Overrides { state, block: None })?;
    let mut answer = json!({ "accessList": list, "gasUsed": hex(outcome.gas_used) });
    if let Err(failure) = outcome.result {
        answer["error"] = json!(failure.to_string());
    }
    Ok(answer)
}
