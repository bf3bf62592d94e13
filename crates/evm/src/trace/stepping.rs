//! Shows each step of a run to the program around the node.

use alloy_primitives::{Address, B256, U256};
use devnode_state::Account;
use revm::Inspector;
use revm::bytecode::opcode::{CREATE, CREATE2, OpCode};
use revm::context::{CfgEnv, JournalTr};
use revm::interpreter::instructions::gas_table_spec;
use revm::interpreter::interpreter_types::Jumps;
use revm::interpreter::{CallInputs, CallOutcome, Interpreter};

use crate::console;
use crate::evm::Context;

/// The moment before an opcode runs.
#[derive(Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The opcode's place in its code.
    pub pc: usize,
    /// The opcode's byte.
    pub opcode: u8,
    /// Such as `SSTORE`, or `INVALID` for a byte that is no opcode.
    pub name: &'static str,
    /// The part of the opcode's gas that does not depend on its operands.
    pub static_gas: u64,
    /// The gas that this frame has.
    pub gas_left: u64,
    /// The refund that this frame and those around it have earned.
    pub refund: i64,
    /// How many frames are around this one.
    pub depth: usize,
    /// The account whose storage and balance the code works on.
    pub address: Address,
    /// Where the code is from. It differs from `address` in a `DELEGATECALL`.
    pub code_address: Address,
    /// Its top is last.
    pub stack: &'a [U256],
    /// This frame's memory.
    pub memory: &'a [u8],
}

/// The account of a step, as the run has it by then.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StepAccount {
    pub nonce: u64,
    pub balance: U256,
    pub code_hash: B256,
    /// From before the run.
    pub storage_root: B256,
}

pub trait StepInspector {
    fn step(&mut self, step: &Step<'_>, account: &dyn Fn() -> StepAccount);

    /// Hears the input of a call to Hardhat's console.
    fn console(&mut self, _input: &[u8]) {}
}

pub(super) struct StepInspectorAdapter<'a> {
    inspector: &'a mut dyn StepInspector,
    costs: [u64; 256],
    /// Of each open frame.
    refunds: Vec<i64>,
}

impl<'a> StepInspectorAdapter<'a> {
    pub(super) fn new(inspector: &'a mut dyn StepInspector, cfg: &CfgEnv) -> Self {
        let mut costs = gas_table_spec(cfg.spec).map(u64::from);
        // revm charges this with the part that depends on the operands.
        [CREATE, CREATE2].into_iter().for_each(|opcode| costs[usize::from(opcode)] += cfg.gas_params.create_cost());
        Self { inspector, costs, refunds: Vec::new() }
    }
}

impl Inspector<Context<'_>> for StepInspectorAdapter<'_> {
    fn step(&mut self, interpreter: &mut Interpreter, context: &mut Context<'_>) {
        let (opcode, address) = (interpreter.bytecode.opcode(), interpreter.input.target_address);
        let depth = context.journaled_state.depth().saturating_sub(1);
        self.refunds.truncate(depth);
        self.refunds.push(interpreter.gas.refunded());
        let step = Step {
            pc: interpreter.bytecode.pc(),
            opcode,
            name: OpCode::new(opcode).map_or("INVALID", OpCode::as_str),
            static_gas: self.costs[usize::from(opcode)],
            gas_left: interpreter.gas.remaining(),
            refund: self.refunds.iter().sum(),
            depth,
            address,
            code_address: interpreter.input.bytecode_address.unwrap_or(address),
            stack: interpreter.stack.data(),
            memory: &interpreter.memory.context_memory(),
        };
        self.inspector.step(&step, &|| account(context, address));
    }

    fn call(&mut self, context: &mut Context<'_>, inputs: &mut CallInputs) -> Option<CallOutcome> {
        if inputs.bytecode_address == console::ADDRESS {
            self.inspector.console(&inputs.input.bytes(context));
        }
        None
    }
}

fn account(context: &Context<'_>, address: Address) -> StepAccount {
    let journal = &context.journaled_state;
    let info = journal.inner.state.get(&address).map(|account| account.info.clone()).unwrap_or_default();
    // The run has loaded the account whose code it runs, so reading it needs no fetch.
    let before = journal.database.state.cached_account(address).flatten();
    let storage_root = before.as_deref().unwrap_or(&Account::new(address)).storage().root();
    StepAccount { nonce: info.nonce, balance: info.balance, code_hash: info.code_hash, storage_root }
}
