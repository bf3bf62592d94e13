//! Running code without sending anything.

use std::sync::Arc;

use alloy_primitives::Bytes;
use devnode_chain::BlockId;
use devnode_evm::{BlockOverrides, CallEnv, CallError, Failure, Halt, StateOverrides, TransactionRequest};
use serde_json::{Value, json};

use crate::error::{Error, Failed, Origin, Result};
use crate::params::TransactionArgs;
use crate::registry::{Registry, RequestContext};
use crate::views::{Quantity, hex};
use crate::{Activity, CallReport, Dialect};

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_call", eth_call);
    methods.add("eth_estimateGas", estimate);
    methods.add("eth_createAccessList", access_list);
}

/// Sets a site up as the dialect runs calls, with the caller's overrides.
pub(super) fn prepare<'a>(
    dialect: &Dialect,
    call_env: CallEnv<'a>,
    state: Option<StateOverrides>,
    block: Option<BlockOverrides>,
) -> Result<CallEnv<'a>> {
    let call_env = call_env.ignoring_base_fee(!dialect.calls_check_base_fee).ignoring_funds(!dialect.calls_check_funds);
    Ok(call_env.with_overrides(state.as_ref(), block.as_ref()).map_err(CallError::from)?)
}

/// Tells the hooks of a call at a block.
pub(super) fn announce(
    call: &RequestContext<'_>,
    request: &TransactionRequest,
    id: BlockId,
    state: &Option<StateOverrides>,
    block: &Option<BlockOverrides>,
) {
    call.runs.tell(|| {
        let (view, setup, now) = (call.view.clone(), call.setup.clone(), call.now);
        let (request, state, block) = (request.clone(), state.clone(), block.clone());
        Arc::new(move |each| {
            let call_env = view
                .call_env(id, now)
                .ok()
                .and_then(|call_env| prepare(&setup.dialect, call_env, state.clone(), block.clone()).ok());
            call_env
                .into_iter()
                .for_each(|mut call_env| call_env.trace_target(&request).into_iter().for_each(&mut *each));
        })
    });
}

fn eth_call(
    call: &RequestContext<'_>,
    request: TransactionArgs,
    id: BlockId,
    state: Option<StateOverrides>,
    mut block: Option<BlockOverrides>,
) -> Result<Bytes> {
    let request = request.checked()?;
    let place = (state.is_none() && block.is_none()).then_some(id);
    if call.dialect.calls_fill_their_block {
        block.get_or_insert_default().gas_limit.get_or_insert(request.gas.unwrap_or(call.view.settings().call_gas));
    }
    announce(call, &request, id, &state, &block);
    let outcome = prepare(&call.dialect, call.view.call_env(id, call.now)?, state, block)?
        .call(&request)
        .map_err(CallError::from)?;
    if outcome.result.is_err() || !outcome.console.is_empty() {
        report(call, "eth_call", place, &request, &outcome.console, outcome.result.as_ref().err());
    }
    outcome.result.map_err(|failure| Error::Failed(Failed::new(failure, Origin::Call, 0)))
}

/// An estimate is for a transaction yet to be sent, so `latest` too means the next block.
fn estimate(
    call: &RequestContext<'_>,
    request: TransactionArgs,
    id: Option<BlockId>,
    state: Option<StateOverrides>,
    block: Option<BlockOverrides>,
) -> Result<Quantity> {
    let request = request.checked()?;
    let place = (state.is_none() && block.is_none())
        .then_some(id.filter(|&id| id != BlockId::Latest).unwrap_or(BlockId::Pending));
    let call_env = match id.unwrap_or(BlockId::Pending) {
        BlockId::Latest => call.view.next_call_env(call.now),
        id => call.view.call_env(id, call.now)?,
    };
    let mut call_env =
        prepare(&call.dialect, call_env, state, block)?.ignoring_funds(!call.dialect.estimates_check_funds);
    let failure = match call_env.estimate(&request, call.dialect.estimates) {
        Ok(gas) => return Ok(hex(gas)),
        Err(CallError::Failed(failure)) => failure,
        Err(CallError::Allowance(_)) if call.dialect.detailed_failures => Failure::Halt(Halt::OutOfGas),
        Err(error) => return Err(error.into()),
    };
    report(call, "eth_estimateGas", place, &request, &[], Some(&failure));
    Err(Error::Failed(Failed::new(failure, Origin::Estimate, stopped_at(call, call_env, &request))))
}

fn report(
    call: &RequestContext<'_>,
    method: &'static str,
    block: Option<BlockId>,
    request: &TransactionRequest,
    console: &[Bytes],
    failure: Option<&Failure>,
) {
    call.tell(&Activity::Call(&|| {
        let (view, request, console) = (call.view.clone(), request.clone(), console.to_vec());
        CallReport { method, view, block, now: call.now, request, console, failure: failure.cloned() }
    }));
}

fn stopped_at(call: &RequestContext<'_>, mut call_env: CallEnv<'_>, request: &TransactionRequest) -> usize {
    let trace_target = call_env.trace_target(request).ok().filter(|_| call.dialect.detailed_failures);
    trace_target.and_then(|trace_target| trace_target.last_program_counter().ok()).unwrap_or(0)
}

fn access_list(
    call: &RequestContext<'_>,
    request: TransactionArgs,
    id: BlockId,
    state: Option<StateOverrides>,
) -> Result<Value> {
    let mut call_env = prepare(&call.dialect, call.view.call_env(id, call.now)?, state, None)?;
    let (list, outcome) = call_env.access_list(&request.checked()?).map_err(CallError::from)?;
    let mut answer = json!({ "accessList": list, "gasUsed": hex(outcome.gas_used) });
    if let Err(failure) = outcome.result {
        answer["error"] = json!(failure.to_string());
    }
    Ok(answer)
}
