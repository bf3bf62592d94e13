//! Turns revm's inspector events into the events that geth gives its tracers.

use alloy_primitives::{Address, Bytes, Log, U256};
use alloy_rpc_types_trace::geth::CallFrame;
use revm::Inspector;
use revm::context::CreateScheme;
use revm::interpreter::interpreter_types::LoopControl;
use revm::interpreter::{
    CallInputs, CallOutcome, CallScheme, CreateInputs, CreateOutcome, InstructionResult, Interpreter,
    InterpreterAction, InterpreterResult,
};

use crate::evm::Context;
use crate::trace::attempt::{Attempt, StepEnd, halt_text};
use crate::trace::live_state::LiveState;

pub(super) const CODE_STORE_OUT_OF_GAS: &str = "contract creation code storage out of gas";

/// Every `enter` is matched by an `exit`, and every `step` by a `step_end`. A self-destruct is a frame too.
pub(super) trait Hooks {
    /// The frame has its type, sender, recipient, input, gas and value.
    fn enter(&mut self, frame: CallFrame);
    fn exit(&mut self, _end: FrameEnd) {}
    fn step(&mut self, _attempt: &Attempt, _interpreter: &Interpreter, _context: &Context<'_>) {}
    fn step_end(&mut self, _attempt: &Attempt, _end: &StepEnd, _interpreter: &Interpreter, _context: &mut Context<'_>) {
    }
    fn log(&mut self, _log: Log) {}
    /// Whether the tracer has failed, so that the rest of the execution is of no use.
    fn has_failed(&self) -> bool {
        false
    }
}

#[derive(Default)]
pub(super) struct FrameEnd {
    pub(super) gas_used: u64,
    pub(super) output: Bytes,
    pub(super) error: Option<String>,
}

pub(super) struct HookInspector<'h> {
    hooks: &'h mut dyn Hooks,
    attempt: Attempt,
    /// What the last opcode of the frame that is about to end gave: an error, or its return data.
    last_opcode: Option<Result<Bytes, String>>,
}

impl<'h> HookInspector<'h> {
    pub(super) fn new(hooks: &'h mut dyn Hooks) -> Self {
        Self { hooks, attempt: Attempt::default(), last_opcode: None }
    }

    fn frame_end(&mut self, ended: &InterpreterResult, is_creation: bool) -> FrameEnd {
        let InterpreterResult { result, output, gas } = ended;
        let gas_used = if result.is_ok_or_revert() { gas.limit().saturating_sub(gas.remaining()) } else { gas.limit() };
        let (output, error) = match self.last_opcode.take() {
            Some(Err(error)) => (output.clone(), Some(error)),
            // Frontier keeps a creation that cannot pay for its code, and geth shows the code all the same.
            Some(Ok(returned)) if result.is_ok() => (returned, None),
            None if result.is_ok() => (output.clone(), None),
            Some(Ok(_)) if is_creation && *result == InstructionResult::OutOfGas => {
                (Bytes::new(), Some(CODE_STORE_OUT_OF_GAS.into()))
            }
            _ => (output.clone(), Some(halt_text(*result))),
        };
        FrameEnd { gas_used, output: if result.is_ok_or_revert() { output } else { Bytes::new() }, error }
    }
}

/// revm gives code that is empty one `STOP`, where geth runs nothing.
pub(in crate::trace) fn has_no_code(interpreter: &Interpreter) -> bool {
    interpreter.bytecode.is_empty()
}

impl Inspector<Context<'_>> for HookInspector<'_> {
    fn step(&mut self, interpreter: &mut Interpreter, context: &mut Context<'_>) {
        if self.hooks.has_failed() {
            interpreter.halt(InstructionResult::OutOfGas);
        } else if !has_no_code(interpreter) {
            self.attempt.capture(interpreter, context);
            self.hooks.step(&self.attempt, interpreter, context);
        }
    }

    fn step_end(&mut self, interpreter: &mut Interpreter, context: &mut Context<'_>) {
        if has_no_code(interpreter) {
            return;
        }
        let end = self.attempt.end(interpreter, context);
        self.hooks.step_end(&self.attempt, &end, interpreter, context);
        if let Some(InterpreterAction::Return(returned)) = interpreter.bytecode.action() {
            self.last_opcode = Some(end.error.map_or_else(|| Ok(returned.output.clone()), Err));
        }
    }

    fn log(&mut self, _: &mut Context<'_>, log: Log) {
        self.hooks.log(log);
    }

    fn call(&mut self, context: &mut Context<'_>, inputs: &mut CallInputs) -> Option<CallOutcome> {
        let (typ, from, to) = match inputs.scheme {
            CallScheme::Call => ("CALL", inputs.caller, inputs.target_address),
            CallScheme::StaticCall => ("STATICCALL", inputs.caller, inputs.target_address),
            CallScheme::CallCode => ("CALLCODE", inputs.target_address, inputs.bytecode_address),
            CallScheme::DelegateCall => ("DELEGATECALL", inputs.target_address, inputs.bytecode_address),
        };
        let value = (inputs.scheme != CallScheme::StaticCall).then(|| inputs.call_value());
        self.hooks.enter(CallFrame { value, ..frame(typ, from, to, inputs.input.bytes(context), inputs.gas_limit) });
        None
    }

    fn call_end(&mut self, _: &mut Context<'_>, _: &CallInputs, outcome: &mut CallOutcome) {
        let end = self.frame_end(&outcome.result, false);
        self.hooks.exit(end);
    }

    fn create(&mut self, context: &mut Context<'_>, inputs: &mut CreateInputs) -> Option<CreateOutcome> {
        let typ = if matches!(inputs.scheme(), CreateScheme::Create2 { .. }) { "CREATE2" } else { "CREATE" };
        // The creator is loaded already, so this fetches nothing.
        let creator = LiveState::of(context).account(inputs.caller()).ok().flatten().unwrap_or_default();
        let created = inputs.created_address(creator.nonce);
        let frame = frame(typ, inputs.caller(), created, inputs.init_code().clone(), inputs.gas_limit());
        self.hooks.enter(CallFrame { value: Some(inputs.value()), ..frame });
        None
    }

    fn create_end(&mut self, _: &mut Context<'_>, _: &CreateInputs, outcome: &mut CreateOutcome) {
        let mut end = self.frame_end(&outcome.result, true);
        // revm reports a creator at the highest nonce (EIP-2681) as a success without an address.
        if end.error.is_none() && outcome.address.is_none() {
            end.error = Some(halt_text(InstructionResult::NonceOverflow));
        }
        self.hooks.exit(end);
    }

    fn selfdestruct(&mut self, contract: Address, beneficiary: Address, value: U256) {
        self.hooks
            .enter(CallFrame { value: Some(value), ..frame("SELFDESTRUCT", contract, beneficiary, Bytes::new(), 0) });
        self.hooks.exit(FrameEnd::default());
    }
}

pub(super) fn frame(typ: &str, from: Address, to: Address, input: Bytes, gas: u64) -> CallFrame {
    CallFrame { typ: typ.into(), from, to: Some(to), input, gas: U256::from(gas), ..CallFrame::default() }
}

pub(super) fn is_creation(frame: &CallFrame) -> bool {
    frame.typ.starts_with("CREATE")
}
