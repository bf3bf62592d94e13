//! The methods that use the project's artifacts to decode transactions, calls and storage, and to encode calls.

use alloy_primitives::{Address, B256, Bytes};
use devnode_chain::BlockId;
use devnode_node::{DecodeApi, DecodedFrame, Explanation};
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::params::scalars::Raw;
use crate::registry::Registry;

pub(super) fn register(methods: &mut Registry) {
    methods.trace("devnode_decodeTransaction", |ctx: &RequestContext<'_>, hash| {
        Ok(DecodeApi::new(ctx.node).transaction(hash)?.map(explanation))
    });
    methods.trace("devnode_decodeCall", |ctx: &RequestContext<'_>, request, id| {
        Ok(explanation(DecodeApi::new(ctx.node).call(&request, id)?))
    });
    methods.trace("devnode_stackTrace", stack_trace);
    methods.trace("devnode_contractState", contract_state);
    methods.trace("devnode_encodeCall", encode_call);
    methods.write(
        "hardhat_addCompilationResult",
        |ctx: &RequestContext<'_>, _version: String, Raw(input), Raw(output)| {
            ctx.node
                .config()
                .project
                .add(devnode_contracts::compiled_contracts(&input, &output).map_err(Error::Params)?);
            Ok(true)
        },
    );
}

fn explanation(run: Explanation) -> Value {
    let status = match (&run.trace, &run.error) {
        (None, _) => "pending",
        (_, None) => "success",
        (_, Some(_)) => "failed",
    };
    let balances = run.balance_changes.iter().map(|change| {
        json!({ "address": change.address, "name": change.name, "before": change.before, "after": change.after })
    });
    let slots = run.storage_changes.iter().map(|change| {
        json!({
            "address": change.address,
            "name": change.name,
            "slot": change.slot,
            "variable": change.variable,
            "before": change.before,
            "after": change.after,
        })
    });
    let mut answer = json!({
        "status": status,
        "call": run.call,
        "events": run.events,
        "error": run.error,
        "console": run.console,
        "balanceChanges": balances.collect::<Value>(),
        "storageChanges": slots.collect::<Value>(),
    });
    answer["trace"] = run.trace.as_ref().map_or(Value::Null, frame);
    answer
}

fn frame(decoded: &DecodedFrame) -> Value {
    let mut answer = json!({
        "type": decoded.kind,
        "from": decoded.from,
        "to": decoded.to,
        "value": decoded.value,
        "gasUsed": decoded.gas_used,
        "input": decoded.input,
        "output": decoded.output,
        "returns": decoded.returns,
        "call": decoded.call,
        "error": decoded.error,
    });
    // `json!` would copy the inner frames once for each level above them.
    answer["calls"] = decoded.calls.iter().map(frame).collect();
    answer
}

fn stack_trace(ctx: &RequestContext<'_>, hash: B256) -> Result<Value> {
    let (error, frames) = DecodeApi::new(ctx.node).stack_trace(hash)?;
    Ok(json!({ "error": error, "frames": frames }))
}

fn contract_state(ctx: &RequestContext<'_>, address: Address, id: BlockId) -> Result<Value> {
    let (identity, variables) = DecodeApi::new(ctx.node).contract_state(address, id)?;
    Ok(json!({
        "contract": identity.contract.as_ref().map(|contract| &contract.name),
        "implementation": identity.implementation,
        "abi": identity.contract.as_ref().map(|contract| &contract.abi),
        "variables": variables,
    }))
}

fn encode_call(ctx: &RequestContext<'_>, function: String, arguments: Vec<Raw>) -> Result<Bytes> {
    let texts: Vec<_> = arguments.into_iter().map(|Raw(text)| text).collect();
    devnode_contracts::encode(&ctx.node.config().project.latest_builds(), &function, &texts).map_err(Error::Params)
}
