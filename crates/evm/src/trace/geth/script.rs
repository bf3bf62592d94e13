//! JavaScript tracers, run by QuickJS.
//!
//! revm-inspectors has these on Boa, which can bound neither the memory of a script nor the time inside one callback.
//! A script here has no access to files or the network, and cannot change the execution.

use std::cell::RefCell;
use std::rc::Rc;

use alloy_primitives::U256;
use alloy_rpc_types_trace::geth::CallFrame;
use revm::bytecode::opcode::{SELFDESTRUCT, SSTORE};
use revm::context_interface::Transaction;
use revm::interpreter::Interpreter;
use revm::interpreter::interpreter_types::Jumps;
use revm::state::EvmState;
use rquickjs::context::EvalOptions;
use rquickjs::{CatchResultExt, Ctx, Function, Object, Runtime};
use serde_json::json;
use serde_json::value::RawValue;

use super::hooks::{FrameEnd, Hooks};
use super::script_host::{EvmSnapshot, hex, host};
use crate::evm::{Context, Run};
use crate::trace::attempt::{Attempt, StepEnd};
use crate::trace::refunds::RefundCounter;
use crate::trace::{TraceError, TraceTarget};

const MAX_MEMORY: usize = 256 << 20;
const MAX_STACK: usize = 1 << 20;

/// Passes the events of an execution to the functions that `script.js` returns.
struct Script<'js> {
    ctx: Ctx<'js>,
    /// It is `None` if the script has no `step`. The opcodes that fail are then still given to `fault`.
    step: Option<Function<'js>>,
    fault: Function<'js>,
    enter: Function<'js>,
    exit: Function<'js>,
    snapshot: Rc<RefCell<EvmSnapshot>>,
    pc: usize,
    /// A copy of the loaded accounts, if the current opcode changes them.
    loaded_before: Option<EvmState>,
    refunds: RefundCounter,
    error: Option<TraceError>,
}

pub(super) fn run(
    target: &mut TraceTarget<'_, '_>,
    source: &str,
    config: &str,
) -> Result<(Box<RawValue>, Run), TraceError> {
    let broken = |error: rquickjs::Error| TraceError::Tracer(format!("the JavaScript engine did not start: {error}"));
    let deadline = target.deadline;
    let runtime = Runtime::new().map_err(broken)?;
    runtime.set_memory_limit(MAX_MEMORY);
    runtime.set_max_stack_size(MAX_STACK);
    runtime.set_interrupt_handler(Some(Box::new(move || deadline.check().is_err())));
    let snapshot = Rc::new(RefCell::new(EvmSnapshot { base: target.evm.state().clone(), ..EvmSnapshot::default() }));
    let outcome =
        rquickjs::Context::full(&runtime).map_err(broken)?.with(|ctx| trace(ctx, target, &snapshot, source, config));
    // A script may catch the exception of a failed fetch, but its result would then be wrong.
    if let Some(error) = snapshot.borrow_mut().failed_fetch.take() {
        return Err(error.into());
    }
    deadline.check()?;
    outcome
}

fn trace(
    ctx: Ctx<'_>,
    target: &mut TraceTarget<'_, '_>,
    snapshot: &Rc<RefCell<EvmSnapshot>>,
    source: &str,
    config: &str,
) -> Result<(Box<RawValue>, Run), TraceError> {
    let refunds = RefundCounter::new(target)?;
    let start = || {
        let host = host(&ctx, snapshot, target.evm.precompile_addresses().clone())?;
        let load: Function<'_> = ctx.eval::<Function<'_>, _>(include_str!("script.js"))?.call((host,))?;
        // geth does not run a tracer in strict mode, and old ones assign to variables that they never declare.
        let mut options = EvalOptions::default();
        options.strict = false;
        let tracer: rquickjs::Value<'_> = ctx.eval_with_options(format!("({source}\n)"), options)?;
        let events: Object<'_> = load.call((tracer, config))?;
        let script = Script {
            ctx: ctx.clone(),
            step: events.get("step")?,
            fault: events.get("fault")?,
            enter: events.get("enter")?,
            exit: events.get("exit")?,
            snapshot: snapshot.clone(),
            pc: 0,
            loaded_before: None,
            refunds,
            error: None,
        };
        Ok((script, events.get::<_, Function<'_>>("result")?))
    };
    let (mut script, result) = caught(&ctx, "setup", start())?;
    let run = target.run_hooks(&mut script)?;
    script.error.map_or(Ok(()), Err)?;

    snapshot.borrow_mut().base = target.state_after(&run)?;
    let block = target.evm.block();
    let mut context = json!({
        "gas": target.tx.gas_limit,
        "gasUsed": run.revm.result.tx_gas_used(),
        "gasPrice": U256::from(target.tx.effective_gas_price(block.basefee.into())),
        "block": block.number.saturating_to::<u64>(),
        "coinbase": block.beneficiary,
    });
    if let Some(position) = target.position {
        context["blockHash"] = json!(position.block_hash);
        context["txIndex"] = json!(position.index);
        context["txHash"] = json!(position.hash);
    }
    let text: String = caught(&ctx, "result", result.call((context.to_string(),)))?;
    Ok((
        RawValue::from_string(text).map_err(|error| TraceError::Tracer(format!("the result is not JSON: {error}")))?,
        run,
    ))
}

fn caught<T>(ctx: &Ctx<'_>, function: &str, outcome: rquickjs::Result<T>) -> Result<T, TraceError> {
    outcome.catch(ctx).map_err(|error| {
        let text = error.to_string();
        // With no memory left for an error, QuickJS throws `null`.
        let cause = match text.lines().next().unwrap_or_default() {
            line if line.contains("out of memory") || line.ends_with(": Null") || line.ends_with(": null") => {
                format!("it threw null, or needs more than its {} MiB of memory", MAX_MEMORY >> 20)
            }
            line => line.chars().take(500).collect(),
        };
        TraceError::Tracer(format!("the JavaScript tracer failed in {function}: {cause}"))
    })
}

impl Script<'_> {
    fn keep_error(&mut self, function: &str, outcome: rquickjs::Result<()>) {
        if let Err(error) = caught(&self.ctx, function, outcome) {
            self.error.get_or_insert(error);
        }
    }
}

impl Hooks for Script<'_> {
    fn enter(&mut self, CallFrame { typ, from, to, input, gas, value, .. }: CallFrame) {
        self.snapshot.borrow_mut().inputs.push(input.clone());
        if self.error.is_none() {
            let value = value.map(|value| format!("{value:#x}"));
            let outcome = self.enter.call((typ, hex(from), to.map(hex), hex(input), f64::from(gas), value));
            self.keep_error("enter", outcome);
        }
    }

    fn exit(&mut self, FrameEnd { gas_used, output, error }: FrameEnd) {
        self.snapshot.borrow_mut().inputs.pop();
        if self.error.is_none() {
            let outcome = self.exit.call((gas_used as f64, hex(output), error));
            self.keep_error("exit", outcome);
        }
    }

    /// The script must see the EVM as it is now, but also the opcode's cost. So this saves what the opcode may change,
    /// and `step_end` calls the script.
    fn step(&mut self, attempt: &Attempt, interpreter: &Interpreter, context: &Context<'_>) {
        let snapshot = &mut *self.snapshot.borrow_mut();
        self.pc = interpreter.bytecode.pc();
        snapshot.stack.clone_from(interpreter.stack.data());
        snapshot.memory_size = attempt.memory_size;
        let (offset, length) = attempt.memory_ranges()[0];
        let start = offset.saturating_to::<usize>().min(attempt.memory_size);
        let end = start.saturating_add(length.saturating_to()).min(attempt.memory_size);
        snapshot.overwritten = (start, interpreter.memory.context_memory()[start..end].to_vec());
        let changes_state = self.step.is_some() && matches!(attempt.op, SSTORE | SELFDESTRUCT);
        self.loaded_before = changes_state.then(|| context.journaled_state.inner.state.clone());
    }

    fn step_end(&mut self, attempt: &Attempt, end: &StepEnd, interpreter: &Interpreter, context: &mut Context<'_>) {
        let depth = context.journaled_state.inner.depth;
        let refund = self.refunds.after_step(interpreter, depth);
        let is_fault = end.error.is_some() && !end.was_refused;
        if self.step.is_none() && !is_fault {
            return;
        }
        // The script's functions own what they read, so the accounts are lent to them for the time of the call.
        let loaded = self.loaded_before.as_mut().unwrap_or(&mut context.journaled_state.inner.state);
        let mut snapshot = self.snapshot.borrow_mut();
        std::mem::swap(&mut snapshot.loaded, loaded);
        snapshot.memory = Some(interpreter.memory.clone());
        let input = &interpreter.input;
        snapshot.contract = (input.caller_address, input.target_address, input.call_value);
        drop(snapshot);

        let arguments = |error: Option<&String>| {
            (self.pc, attempt.op, attempt.gas as f64, end.cost as f64, depth, refund as f64, error.cloned())
        };
        let error = end.error.as_ref();
        let mut outcome =
            ("step", self.step.as_ref().map_or(Ok(()), |step| step.call(arguments(error.filter(|_| !is_fault)))));
        if is_fault && outcome.1.is_ok() {
            outcome = ("fault", self.fault.call(arguments(error)));
        }

        let mut snapshot = self.snapshot.borrow_mut();
        std::mem::swap(&mut snapshot.loaded, loaded);
        snapshot.memory = None;
        drop(snapshot);
        self.keep_error(outcome.0, outcome.1);
    }

    fn has_failed(&self) -> bool {
        self.error.is_some()
    }
}
