//! What happened, in the contracts' own words.

use std::collections::BTreeMap;

use alloy_consensus::Transaction as _;
use alloy_primitives::map::HashSet;
use alloy_primitives::{Address, B256, U256};
use alloy_rpc_types_trace::geth::{CallConfig, CallFrame, GethDebugTracingOptions, GethTrace};
use alloy_rpc_types_trace::parity::{Delta, TraceType};
use devnode_chain::{BlockId, Located};
use devnode_contracts::{Decoder, Preimages};
use devnode_evm::trace::TraceTarget;
use devnode_evm::{CallError, Failure, Halt, Outcome, console};
use serde_json::{Value, json};

use super::debug::{mined, replay};
use crate::error::{Error, Result};
use crate::params::{Raw, TransactionArgs};
use crate::registry::{Registry, RequestContext};

pub(super) fn register(methods: &mut Registry) {
    methods.add("devnode_decodeTransaction", transaction);
    methods.add("devnode_decodeCall", decode_call);
    methods.add("devnode_stackTrace", stack_trace);
    methods.add("devnode_contractState", contract_state);
    methods.add("devnode_encodeCall", |call: &RequestContext<'_>, function: String, arguments: Vec<Raw>| {
        let texts: Vec<_> = arguments.into_iter().map(|Raw(text)| text).collect();
        devnode_contracts::encode(&call.project.latest_builds(), &function, &texts).map_err(Error::Params)
    });
    methods.add(
        "hardhat_addCompilationResult",
        |call: &RequestContext<'_>, _version: String, Raw(input), Raw(output)| {
            call.project.add(&input, &output).map(|()| true).map_err(Error::Params)
        },
    );
}

/// Decodes with the contracts as they are after a block.
pub(super) fn decoding<T>(call: &RequestContext<'_>, number: u64, read: impl FnOnce(&Decoder<'_>) -> T) -> T {
    read(&Decoder::at(&call.project.latest_builds(), &call.names, &call.view, number))
}

/// Hands over the same run afresh each time, as each tracer uses one up.
type Runs<'a> = &'a dyn Fn(&mut dyn FnMut(TraceTarget<'_, '_>) -> Result<()>) -> Result<()>;

fn transaction(call: &RequestContext<'_>, hash: B256) -> Result<Option<Value>> {
    if let Some(Located::Pooled(tx)) = call.view.transaction(hash) {
        let decoded = decoding(call, call.view.head().number(), |decoder| decoder.call(tx.to(), tx.input()));
        return Ok(Some(json!({
            "status": "pending", "call": decoded, "events": [], "error": null, "console": [], "trace": null,
            "balanceChanges": [], "storageChanges": [],
        })));
    }
    let Ok((block, _)) = mined(call, hash) else { return Ok(None) };
    decoding(call, block.number(), |decoder| explain(call, decoder, &|trace| replay(call, hash, trace))).map(Some)
}

fn decode_call(call: &RequestContext<'_>, request: TransactionArgs, id: BlockId) -> Result<Value> {
    let request = request.checked()?;
    let runs: Runs<'_> = &|trace| {
        let mut call_env = super::calls::prepare(&call.dialect, call.view.call_env(id, call.now)?, None, None)?;
        trace(call_env.trace_target(&request).map_err(CallError::from)?)
    };
    decoding(call, call.view.number(id)?, |decoder| explain(call, decoder, runs))
}

fn once<T>(runs: Runs<'_>, mut trace: impl FnMut(TraceTarget<'_, '_>) -> Result<T>) -> Result<T> {
    let mut found = None;
    runs(&mut |trace_target| trace(trace_target).map(|result| found = Some(result)))?;
    found.ok_or(Error::Other("the transaction did not run".into()))
}

fn explain(call: &RequestContext<'_>, decoder: &Decoder<'_>, runs: Runs<'_>) -> Result<Value> {
    let (limit, mut preimages) = (call.limits.reply_size, Preimages::default());
    let Outcome { result, logs, console, .. } =
        once(runs, |trace_target| Ok(trace_target.inspect_frames(&mut preimages)?))?;
    let tree = once(runs, |trace_target| {
        Ok(trace_target.geth(GethDebugTracingOptions::call_tracer(CallConfig::default()), limit)?)
    })?;
    let GethTrace::CallTracer(top) = tree else {
        return Err(Error::Other("the call tracer gave another kind of trace".into()));
    };
    let diff = once(runs, |trace_target| {
        Ok(trace_target.parity(&HashSet::from_iter([TraceType::StateDiff]), limit)?.state_diff)
    })?;

    let (mut balances, mut slots) = (Vec::new(), Vec::new());
    for (address, account) in diff.map_or_else(BTreeMap::new, |diff| diff.0) {
        let name = decoder.name(address);
        balances.extend(
            ends(&account.balance)
                .map(|(before, after)| json!({ "address": address, "name": name, "before": before, "after": after })),
        );
        if account.storage.is_empty() {
            continue;
        }
        let paths = decoder.variables(address, &preimages).map(|(_, paths)| paths);
        for (slot, (before, after)) in account.storage.iter().filter_map(|(slot, delta)| Some((slot, ends(delta)?))) {
            let variable = paths.as_ref().and_then(|paths| Some(paths.get(&U256::from_be_bytes(slot.0))?.join(", ")));
            slots.push(json!({ "address": address, "name": name, "slot": slot, "variable": variable, "before": before, "after": after }));
        }
    }
    let trace = frame(decoder, &top);
    Ok(json!({
        "status": if result.is_ok() { "success" } else { "failed" },
        "call": trace["call"],
        "events": logs.iter().map(|log| decoder.event(log)).collect::<Vec<_>>(),
        "error": result.err().map(|failure| decoder.failure(&failure)),
        "console": console.iter().filter_map(|input| console::format(input)).collect::<Vec<_>>(),
        "trace": trace,
        "balanceChanges": balances,
        "storageChanges": slots,
    }))
}

/// The value before and after, if they differ.
fn ends<T: Copy + Default + PartialEq>(delta: &Delta<T>) -> Option<(T, T)> {
    let ends = match delta {
        Delta::Unchanged => return None,
        Delta::Added(after) => (T::default(), *after),
        Delta::Removed(before) => (*before, T::default()),
        Delta::Changed(change) => (change.from, change.to),
    };
    (ends.0 != ends.1).then_some(ends)
}

fn frame(decoder: &Decoder<'_>, it: &CallFrame) -> Value {
    let (decoded, output) = (
        decoder.call(it.to.filter(|_| !it.typ.starts_with("CREATE")), &it.input),
        it.output.clone().unwrap_or_default(),
    );
    let failure = it.error.as_deref().map(|words| match words {
        "execution reverted" => Failure::Revert(output.clone()),
        words => Failure::Halt(Halt::from_words(words)),
    });
    let inner = it.calls.iter().filter(|inner| inner.to != Some(console::ADDRESS));
    let mut answer = json!({
        "type": it.typ,
        "from": it.from,
        "to": it.to,
        "value": it.value.unwrap_or_default(),
        "gasUsed": it.gas_used.saturating_to::<u64>(),
        "input": it.input,
        "output": output,
        "returns": decoder.returned(&decoded, &output).filter(|_| failure.is_none()),
        "call": decoded,
        "error": failure.map(|failure| decoder.failure(&failure)),
    });
    answer["calls"] = inner.map(|inner| frame(decoder, inner)).collect();
    answer
}

fn stack_trace(call: &RequestContext<'_>, hash: B256) -> Result<Value> {
    let (block, _) = mined(call, hash)?;
    decoding(call, block.number(), |decoder| {
        let (frames, outcome) = replay(call, hash, |trace_target| Ok(decoder.stack_trace(trace_target)?))?;
        Ok(json!({ "error": outcome.result.err().map(|failure| decoder.failure(&failure)), "frames": frames }))
    })
}

fn contract_state(call: &RequestContext<'_>, address: Address, id: BlockId) -> Result<Value> {
    let number = call.view.block(if id == BlockId::Pending { BlockId::Latest } else { id }, call.now)?.number();
    decoding(call, number, |decoder| {
        let identity = decoder.identify(address);
        let has_layout = identity.contract.as_ref().is_some_and(|contract| contract.has_layout());
        let preimages = has_layout.then(|| Preimages::of_history(&call.view, address, number)).transpose()?;
        Ok(json!({
            "contract": identity.contract.as_ref().map(|contract| &contract.name),
            "implementation": identity.implementation,
            "abi": identity.contract.as_ref().map(|contract| &contract.abi),
            "variables": preimages.and_then(|preimages| decoder.variables(address, &preimages)).map(|(variables, _)| variables),
        }))
    })
}
