//! An inspector interface for call frames, for code that does not depend on revm.

use alloy_primitives::{Address, Bytes};
use revm::Inspector;
use revm::bytecode::opcode;
use revm::interpreter::interpreter_types::Jumps;
use revm::interpreter::{CallInputs, CallOutcome, CreateInputs, CreateOutcome, Interpreter};

use crate::evm::Context;

/// Observes the call frames of a transaction. Every `enter` is matched by an `exit`. `start` is not called for a frame
/// that has no bytecode to interpret.
pub trait FrameInspector {
    /// Called when a call or a creation begins. For a creation, the address is `None` and the input is the init code.
    fn enter(&mut self, _code_address: Option<Address>, _input: Bytes) {}
    /// Called before the frame's first opcode. The address is that of the account whose storage the code uses.
    fn start(&mut self, _address: Address, _code: Bytes) {}
    fn step(&mut self, _pc: usize, _opcode: u8) {}
    /// Called before `KECCAK256`, with the executing account and the bytes to hash, if they lie within current memory.
    fn hash(&mut self, _address: Address, _preimage: &[u8]) {}
    fn exit(&mut self, _succeeded: bool, _output: &Bytes) {}
}

pub(super) struct FrameInspectorAdapter<'a>(pub(super) &'a mut dyn FrameInspector);

impl Inspector<Context<'_>> for FrameInspectorAdapter<'_> {
    fn initialize_interp(&mut self, interpreter: &mut Interpreter, _: &mut Context<'_>) {
        self.0.start(interpreter.input.target_address, interpreter.bytecode.original_bytes());
    }

    fn step(&mut self, interpreter: &mut Interpreter, _: &mut Context<'_>) {
        let op = interpreter.bytecode.opcode();
        self.0.step(interpreter.bytecode.pc(), op);
        if let (opcode::KECCAK256, [.., length, offset]) = (op, &interpreter.stack.data()[..]) {
            let memory = interpreter.memory.context_memory();
            let preimage =
                memory.get(offset.saturating_to()..).and_then(|rest: &[u8]| rest.get(..length.saturating_to()));
            preimage.into_iter().for_each(|bytes| self.0.hash(interpreter.input.target_address, bytes));
        }
    }

    fn call(&mut self, context: &mut Context<'_>, inputs: &mut CallInputs) -> Option<CallOutcome> {
        self.0.enter(Some(inputs.bytecode_address), inputs.input.bytes(context));
        None
    }

    fn call_end(&mut self, _: &mut Context<'_>, _: &CallInputs, outcome: &mut CallOutcome) {
        self.0.exit(outcome.result.is_ok(), &outcome.result.output);
    }

    fn create(&mut self, _: &mut Context<'_>, inputs: &mut CreateInputs) -> Option<CreateOutcome> {
        self.0.enter(None, inputs.init_code().clone());
        None
    }

    fn create_end(&mut self, _: &mut Context<'_>, _: &CreateInputs, outcome: &mut CreateOutcome) {
        self.0.exit(outcome.result.is_ok(), &outcome.result.output);
    }
}
