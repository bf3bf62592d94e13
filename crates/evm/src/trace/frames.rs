//! An inspector interface for call frames, for code that does not depend on revm.

use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, B256, Bytes, U256};
use revm::Inspector;
use revm::bytecode::opcode::{self, OpCode};
use revm::interpreter::interpreter_types::Jumps;
use revm::interpreter::{
    CallInputs, CallOutcome, CreateInputs, CreateOutcome, InstructionResult, Interpreter, InterpreterResult,
};

use crate::evm::Context;

/// Observes the call frames of a transaction. Every `enter` is matched by an `exit`. `start` is not called for a frame
/// that has no bytecode to interpret. All amounts of gas include the reservoir of state gas (EIP-8037).
pub trait FrameInspector {
    /// Called when a call or a creation begins.
    fn enter(&mut self, _entry: FrameEntry) {}
    /// Called before the frame's first opcode. The address is that of the account whose storage the code uses.
    fn start(&mut self, _address: Address, _code: &[u8], _code_hash: B256) {}
    fn step(&mut self, _step: &FrameStep<'_, '_>) {}
    /// Called before `KECCAK256`, with the executing account and the bytes to hash, if they lie within current memory.
    fn hash(&mut self, _address: Address, _preimage: &[u8]) {}
    fn exit(&mut self, _exit: &FrameExit<'_>) {}
}

#[derive(Clone)]
pub struct FrameEntry {
    /// It is `None` for a creation, whose input is its init code.
    pub code_address: Option<Address>,
    pub sender: Address,
    pub value: U256,
    pub input: Bytes,
    pub gas: u64,
}

/// The EVM just before an opcode executes.
pub struct FrameStep<'s, 'a> {
    pub pc: usize,
    pub opcode: u8,
    pub gas_left: u64,
    /// The top word is last.
    pub stack: &'s [U256],
    interpreter: &'s Interpreter,
    context: &'s Context<'a>,
}

pub struct FrameExit<'e> {
    pub ending: Ending,
    pub output: &'e Bytes,
    pub gas_left: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Success,
    Revert,
    /// `INVALID`, which is how Solidity before 0.8 fails an assertion.
    InvalidOpcode,
    OtherHalt,
}

impl FrameStep<'_, '_> {
    pub fn memory(&self) -> Vec<u8> {
        self.interpreter.memory.context_memory().to_vec()
    }

    /// The present value of each slot that the transaction has loaded so far.
    pub fn loaded_slots(&self) -> HashMap<(Address, U256), U256> {
        let accounts = self.context.journaled_state.inner.state.iter();
        accounts
            .flat_map(|(&address, account)| {
                account.storage.iter().map(move |(&key, slot)| ((address, key), slot.present_value))
            })
            .collect()
    }
}

/// The mnemonic, such as `SSTORE`, or `INVALID` for an undefined opcode.
pub fn opcode_name(opcode: u8) -> &'static str {
    OpCode::new(opcode).map_or("INVALID", OpCode::as_str)
}

pub(super) struct FrameInspectorAdapter<'a>(pub(super) &'a mut dyn FrameInspector);

impl FrameInspectorAdapter<'_> {
    fn exit(&mut self, InterpreterResult { result, output, gas }: &InterpreterResult) {
        let ending = match result {
            result if result.is_ok() => Ending::Success,
            result if result.is_revert() => Ending::Revert,
            InstructionResult::InvalidFEOpcode => Ending::InvalidOpcode,
            _ => Ending::OtherHalt,
        };
        let unspent = if result.is_ok_or_revert() { gas.remaining() } else { 0 };
        self.0.exit(&FrameExit { ending, output, gas_left: unspent.saturating_add(gas.reservoir()) });
    }
}

impl Inspector<Context<'_>> for FrameInspectorAdapter<'_> {
    fn initialize_interp(&mut self, interpreter: &mut Interpreter, _: &mut Context<'_>) {
        let hash = interpreter.bytecode.get_or_calculate_hash();
        self.0.start(interpreter.input.target_address, interpreter.bytecode.original_byte_slice(), hash);
    }

    fn step(&mut self, interpreter: &mut Interpreter, context: &mut Context<'_>) {
        let step = FrameStep {
            pc: interpreter.bytecode.pc(),
            opcode: interpreter.bytecode.opcode(),
            gas_left: interpreter.gas.remaining().saturating_add(interpreter.gas.reservoir()),
            stack: interpreter.stack.data(),
            interpreter,
            context,
        };
        self.0.step(&step);
        if let (opcode::KECCAK256, [.., length, offset]) = (step.opcode, step.stack) {
            let memory = interpreter.memory.context_memory();
            let preimage =
                memory.get(offset.saturating_to()..).and_then(|rest: &[u8]| rest.get(..length.saturating_to()));
            preimage.into_iter().for_each(|bytes| self.0.hash(interpreter.input.target_address, bytes));
        }
    }

    fn call(&mut self, context: &mut Context<'_>, inputs: &mut CallInputs) -> Option<CallOutcome> {
        self.0.enter(FrameEntry {
            code_address: Some(inputs.bytecode_address),
            sender: inputs.caller,
            value: inputs.value.get(),
            input: inputs.input.bytes(context),
            gas: inputs.gas_limit.saturating_add(inputs.reservoir),
        });
        None
    }

    fn call_end(&mut self, _: &mut Context<'_>, _: &CallInputs, outcome: &mut CallOutcome) {
        self.exit(&outcome.result);
    }

    fn create(&mut self, _: &mut Context<'_>, inputs: &mut CreateInputs) -> Option<CreateOutcome> {
        self.0.enter(FrameEntry {
            code_address: None,
            sender: inputs.caller(),
            value: inputs.value(),
            input: inputs.init_code().clone(),
            gas: inputs.gas_limit().saturating_add(inputs.reservoir()),
        });
        None
    }

    fn create_end(&mut self, _: &mut Context<'_>, _: &CreateInputs, outcome: &mut CreateOutcome) {
        self.exit(&outcome.result);
    }
}
