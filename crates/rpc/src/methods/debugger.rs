//! The step debugger, gas profiles, and what is measured over a run.

use devnode_debugger::{Breakpoint, Motion};
use devnode_node::{DebugApi, DebugTarget, NodeError};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::params::json::{Json, Param};
use crate::registry::Registry;

const MAX_STEPS_IN_PAGE: u64 = 10_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Travel {
    motion: Motion,
    #[serde(default)]
    backwards: bool,
    #[serde(default)]
    breakpoints: Vec<Breakpoint>,
}

pub(super) fn register(methods: &mut Registry) {
    methods.trace("devnode_debugOpen", open);
    methods.trace("devnode_debugSteps", steps);
    methods.trace("devnode_debugMove", |ctx: &RequestContext<'_>, target, step, travel: Travel| {
        let Travel { motion, backwards, breakpoints } = travel;
        Ok(json!(DebugApi::new(ctx.node, target)?.travel(index(step), motion, backwards, &breakpoints)?))
    });
    methods.trace("devnode_debugState", |ctx: &RequestContext<'_>, target, step, frame: Option<u64>| {
        Ok(json!(DebugApi::new(ctx.node, target)?.state(index(step), frame.map_or(0, index))?))
    });
    methods.trace("devnode_gasProfile", |ctx: &RequestContext<'_>, target| {
        Ok(json!(DebugApi::new(ctx.node, target)?.gas_profile()?))
    });
    methods.read("devnode_gasReport", |ctx: &RequestContext<'_>| {
        let report = ctx.node.config().measurements.as_ref().and_then(|it| it.gas_report());
        Ok(json!(report.ok_or_else(|| not_measured("gas", "--gas-report"))?))
    });
    methods.read("devnode_coverage", coverage);
}

impl Param for DebugTarget {
    fn read(json: Json<'_>) -> Result<Self, String> {
        if !json.is_object() {
            return json.read().map(Self::Id);
        }
        let object = json.object()?;
        Ok(Self::Call(Box::new(object.field("call")?), object.field("block")?))
    }
}

impl Param for Travel {
    fn read(json: Json<'_>) -> Result<Self, String> {
        serde_json::from_str(json.raw()).map_err(|error| error.to_string())
    }
}

fn index(number: u64) -> usize {
    number.try_into().unwrap_or(usize::MAX)
}

fn not_measured(what: &str, flag: &str) -> NodeError {
    NodeError::Unanswerable(format!("{what} is not being measured: start the node with {flag}"))
}

fn open(ctx: &RequestContext<'_>, target: DebugTarget) -> Result<Value> {
    let (recorded, call, error) = DebugApi::new(ctx.node, target)?.open()?;
    let recording = &recorded.recording;
    Ok(json!({
        "steps": recording.step_count(),
        "call": call,
        "error": error,
        "gasUsed": recorded.outcome.gas_used,
        "firstStep": recording.first_step(),
        "failedStep": recording.failed_step(),
        "sources": recording.sources(),
    }))
}

fn steps(ctx: &RequestContext<'_>, target: DebugTarget, from: u64, count: u64) -> Result<Value> {
    if count > MAX_STEPS_IN_PAGE {
        return Err(Error::Params(format!("invalid argument 2: a page has at most {MAX_STEPS_IN_PAGE} steps")));
    }
    Ok(json!(DebugApi::new(ctx.node, target)?.recorded()?.recording.summaries(index(from), index(count))))
}

fn coverage(ctx: &RequestContext<'_>, path: Option<String>) -> Result<Value> {
    let coverage = ctx.node.config().measurements.as_ref().and_then(|it| it.coverage());
    let coverage = coverage.ok_or_else(|| not_measured("coverage", "--coverage"))?;
    let detail = |path: String| {
        coverage
            .detail(&path)
            .ok_or_else(|| Error::Params(format!("invalid argument 0: {path:?} is none of the covered files")))
    };
    Ok(json!({ "files": coverage.summaries(), "file": path.map(detail).transpose()? }))
}
