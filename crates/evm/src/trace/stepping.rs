//! An inspector that reports each opcode to a program that embeds the node.

use alloy_primitives::{Address, B256, U256};
use devnode_state::Account;
use revm::Inspector;
use revm::bytecode::opcode::{CREATE, CREATE2};
use revm::context::{CfgEnv, JournalTr};
use revm::interpreter::instructions::gas_table_spec;
use revm::interpreter::interpreter_types::Jumps;
use revm::interpreter::{CallInputs, CallOutcome, Interpreter};

use crate::console;
use crate::evm::Context;

/// The state of the EVM just before an opcode executes.
#[derive(Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The program counter: the opcode's offset in the bytecode.
    pub pc: usize,
    /// The opcode's byte.
    pub opcode: u8,
    /// The mnemonic, such as `SSTORE`, or `INVALID` for an undefined opcode.
    pub name: &'static str,
    /// The part of the opcode's gas cost that does not depend on its operands.
    pub static_gas: u64,
    /// The gas remaining in this call frame.
    pub gas_left: u64,
    /// The gas refund accumulated by this call frame and its callers.
    pub refund: i64,
    /// The call depth, which is 0 in the transaction's top-level frame.
    pub depth: usize,
    /// The executing account, whose storage and balance the code uses.
    pub address: Address,
    /// The account that the code was loaded from. It differs from `address` in a `DELEGATECALL`.
    pub code_address: Address,
    /// The stack, with the top word last.
    pub stack: &'a [U256],
    /// This frame's memory.
    pub memory: &'a [u8],
}

/// The executing account at a step, including the changes that the transaction has made so far.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StepAccount {
    pub nonce: u64,
    pub balance: U256,
    pub code_hash: B256,
    /// The storage root before the transaction. It does not reflect the transaction's own writes.
    pub storage_root: B256,
}

pub trait StepInspector {
    fn step(&mut self, step: &Step<'_>, account: &dyn Fn() -> StepAccount);

    /// Called with the calldata of each call to Hardhat's `console.log` address.
    fn console(&mut self, _input: &[u8]) {}
}

pub(super) struct StepInspectorAdapter<'a> {
    inspector: &'a mut dyn StepInspector,
    costs: [u64; 256],
    /// The refund counter of each open call frame.
    refunds: Vec<i64>,
}

impl<'a> StepInspectorAdapter<'a> {
    pub(super) fn new(inspector: &'a mut dyn StepInspector, cfg: &CfgEnv) -> Self {
        let mut costs = gas_table_spec(cfg.spec).map(u64::from);
        // revm charges the base cost of a creation as dynamic gas, so its static gas table lacks it.
        [CREATE, CREATE2].into_iter().for_each(|opcode| costs[usize::from(opcode)] += cfg.gas_params.create_cost());
        Self { inspector, costs, refunds: Vec::new() }
    }
}

impl Inspector<Context<'_>> for StepInspectorAdapter<'_> {
    fn step(&mut self, interpreter: &mut Interpreter, context: &mut Context<'_>) {
        let opcode = interpreter.bytecode.opcode();
        let address = interpreter.input.target_address;
        let depth = context.journaled_state.depth().saturating_sub(1);
        self.refunds.truncate(depth);
        self.refunds.push(interpreter.gas.refunded());
        let step = Step {
            pc: interpreter.bytecode.pc(),
            opcode,
            name: super::opcode_name(opcode),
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
    // The executing account has already been loaded, so it is cached and needs no fetch.
    let before = journal.database.state.cached_account(address).flatten();
    let storage_root = before.as_deref().unwrap_or(&Account::new(address)).storage().root();
    StepAccount { nonce: info.nonce, balance: info.balance, code_hash: info.code_hash, storage_root }
}
