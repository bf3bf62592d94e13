//! Running code without sending anything.

use std::sync::Arc;

use alloy_primitives::Bytes;
use devnode_chain::BlockId;
use devnode_evm::{BlockOverrides, CallError, Failure, Halt, Request, Site, StateOverrides};
use serde_json::{Value, json};

use crate::error::{Error, Failed, Origin, Result};
use crate::params::TransactionRequest;
use crate::registry::{Call, Registry};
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
    site: Site<'a>,
    state: Option<StateOverrides>,
    block: Option<BlockOverrides>,
) -> Result<Site<'a>> {
    let site = site.ignoring_base_fee(!dialect.calls_check_base_fee).ignoring_funds(!dialect.calls_check_funds);
    Ok(site.with_overrides(state.as_ref(), block.as_ref()).map_err(CallError::from)?)
}

/// Tells the hooks of a call at a block.
pub(super) fn announce(
    call: &Call<'_>,
    request: &Request,
    id: BlockId,
    state: &Option<StateOverrides>,
    block: &Option<BlockOverrides>,
) {
    call.runs.tell(|| {
        let (view, setup, now) = (call.view.clone(), call.setup.clone(), call.now);
        let (request, state, block) = (request.clone(), state.clone(), block.clone());
        Arc::new(move |each| {
            let site = view
                .site(id, now)
                .ok()
                .and_then(|site| prepare(&setup.dialect, site, state.clone(), block.clone()).ok());
            site.into_iter().for_each(|mut site| site.subject(&request).into_iter().for_each(&mut *each));
        })
    });
}

fn eth_call(
    call: &Call<'_>,
    request: TransactionRequest,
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
    let outcome =
        prepare(&call.dialect, call.view.site(id, call.now)?, state, block)?.call(&request).map_err(CallError::from)?;
    if outcome.result.is_err() || !outcome.console.is_empty() {
        report(call, "eth_call", place, &request, &outcome.console, outcome.result.as_ref().err());
    }
    outcome.result.map_err(|failure| Error::Failed(Failed::new(failure, Origin::Call, 0)))
}

/// An estimate is for a transaction yet to be sent, so `latest` too means the next block.
fn estimate(
    call: &Call<'_>,
    request: TransactionRequest,
    id: Option<BlockId>,
    state: Option<StateOverrides>,
    block: Option<BlockOverrides>,
) -> Result<Quantity> {
    let request = request.checked()?;
    let place = (state.is_none() && block.is_none())
        .then_some(id.filter(|&id| id != BlockId::Latest).unwrap_or(BlockId::Pending));
    let site = match id.unwrap_or(BlockId::Pending) {
        BlockId::Latest => call.view.next_site(call.now),
        id => call.view.site(id, call.now)?,
    };
    let mut site = prepare(&call.dialect, site, state, block)?.ignoring_funds(!call.dialect.estimates_check_funds);
    let failure = match site.estimate(&request, call.dialect.estimates) {
        Ok(gas) => return Ok(hex(gas)),
        Err(CallError::Failed(failure)) => failure,
        Err(CallError::Allowance(_)) if call.dialect.detailed_failures => Failure::Halt(Halt::OutOfGas),
        Err(error) => return Err(error.into()),
    };
    report(call, "eth_estimateGas", place, &request, &[], Some(&failure));
    Err(Error::Failed(Failed::new(failure, Origin::Estimate, stopped_at(call, site, &request))))
}

fn report(
    call: &Call<'_>,
    method: &'static str,
    block: Option<BlockId>,
    request: &Request,
    console: &[Bytes],
    failure: Option<&Failure>,
) {
    call.tell(&Activity::Call(&|| {
        let (view, request, console) = (call.view.clone(), request.clone(), console.to_vec());
        CallReport { method, view, block, now: call.now, request, console, failure: failure.cloned() }
    }));
}

fn stopped_at(call: &Call<'_>, mut site: Site<'_>, request: &Request) -> usize {
    let subject = site.subject(request).ok().filter(|_| call.dialect.detailed_failures);
    subject.and_then(|subject| subject.last_program_counter().ok()).unwrap_or(0)
}

fn access_list(
    call: &Call<'_>,
    request: TransactionRequest,
    id: BlockId,
    state: Option<StateOverrides>,
) -> Result<Value> {
    let mut site = prepare(&call.dialect, call.view.site(id, call.now)?, state, None)?;
    let (list, outcome) = site.access_list(&request.checked()?).map_err(CallError::from)?;
    let mut answer = json!({ "accessList": list, "gasUsed": hex(outcome.gas_used) });
    if let Err(failure) = outcome.result {
        answer["error"] = json!(failure.to_string());
    }
    Ok(answer)
}
