//! Runs the EVM's pure instructions faster than revm, inside revm's own interpreter.
//!
//! Code that has run a few times is translated, one *trace* at a time. A trace is a path through the code with one entry
//! and several exits. It follows every jump whose target is known, and so runs through internal calls and their returns.
//! Pushes, pops, swaps and copies disappear from it: each operation reads its operands wherever they are, and the stack is
//! put in order only at an exit. The stack's bounds are checked once at the entry, and static gas is charged once at the
//! exit. Charging late is safe, because a trace changes nothing that outlives a frame that runs out of gas.
//!
//! revm runs all the rest: whatever touches state or the environment, code that is still cold, and any trace whose bounds
//! do not hold. This crate is internal to devnode, with no stable interface.

mod arithmetic;
mod assemble;
mod ops;
mod program;
#[cfg(test)]
mod tests;
mod trace;

use revm::bytecode::opcode::*;
use revm::handler::instructions::EthInstructions;
use revm::interpreter::interpreter::EthInterpreter;
use revm::interpreter::interpreter_types::Jumps;
use revm::interpreter::{
    Host, Instruction, InstructionContext, InstructionExecResult, InstructionResult, InstructionTable,
    instruction_table,
};

pub use program::translate_eagerly;

/// Init code has no hash to find its traces by. It is hashed only once it has spent this much gas.
const GAS_BEFORE_HASHING: u64 = 500_000;
/// The clock is read after any one instruction that costs this much, such as a hash or a copy of a large piece of memory.
const COSTLY: u64 = 30_000;

/// Tells whether an execution has run for too long. It then halts as if out of gas.
pub trait Timer<H> {
    /// Called at least once in each loop and each call, so it must be cheap. It need not read a clock every time, unless
    /// `is_due` says that much work has been done.
    fn has_expired(host: &mut H, is_due: bool) -> bool;
}

/// Makes revm hand over to the engine. The instructions must not be used with an inspector, which has to see every step.
pub fn install<H: Host, T: Timer<H>>(instructions: &mut EthInstructions<EthInterpreter, H>) {
    let table = instructions.instruction_table_mut();
    table[usize::from(JUMPDEST)] = Instruction::new(|context| resume::<H, T>(context, false));
    table[usize::from(KECCAK256)] = Instruction::new(hash_in_time::<H, T>);
    for opcode in (ADDRESS..=BLOBBASEFEE).chain(LOG0..=LOG4).chain([SLOAD, SSTORE, MSIZE, GAS, TLOAD, TSTORE, MCOPY]) {
        table[usize::from(opcode)] = Instruction::new(run_and_resume::<H, T>);
    }
    for opcode in [CREATE, CALL, CALLCODE, DELEGATECALL, CREATE2, STATICCALL] {
        table[usize::from(opcode)] = Instruction::new(run_in_time::<H, T>);
    }
}

fn run_on_revm<H: Host>(context: InstructionContext<'_, H, EthInterpreter>) -> InstructionExecResult {
    let table: &InstructionTable<EthInterpreter, H> = const { &instruction_table() };
    let code = &context.interpreter.bytecode;
    // revm has already moved past the opcode.
    table[usize::from(code.bytes_slice()[code.pc() - 1])].execute(context)
}

fn run_in_time<H: Host, T: Timer<H>>(context: InstructionContext<'_, H, EthInterpreter>) -> InstructionExecResult {
    if T::has_expired(context.host, false) { Err(InstructionResult::OutOfGas) } else { run_on_revm(context) }
}

/// Returns whether the instruction was costly.
fn run_and_weigh<H: Host>(context: &mut InstructionContext<'_, H, EthInterpreter>) -> Result<bool, InstructionResult> {
    let before = context.interpreter.gas.remaining();
    run_on_revm(InstructionContext { interpreter: &mut *context.interpreter, host: &mut *context.host })?;
    Ok(before.saturating_sub(context.interpreter.gas.remaining()) >= COSTLY)
}

/// A trace may have hashes in it, so only cold code comes here, and there is no trace to resume.
fn hash_in_time<H: Host, T: Timer<H>>(mut context: InstructionContext<'_, H, EthInterpreter>) -> InstructionExecResult {
    if run_and_weigh(&mut context)? && T::has_expired(context.host, true) {
        Err(InstructionResult::OutOfGas)
    } else {
        Ok(())
    }
}

fn run_and_resume<H: Host, T: Timer<H>>(
    mut context: InstructionContext<'_, H, EthInterpreter>,
) -> InstructionExecResult {
    let is_due = run_and_weigh(&mut context)?;
    resume::<H, T>(context, is_due)
}

fn resume<H: Host, T: Timer<H>>(
    InstructionContext { interpreter, host }: InstructionContext<'_, H, EthInterpreter>,
    mut is_due: bool,
) -> InstructionExecResult {
    while !T::has_expired(host, is_due) {
        let is_cheap_init_code =
            interpreter.bytecode.hash().is_none() && interpreter.gas.total_gas_spent() < GAS_BEFORE_HASHING;
        if is_cheap_init_code || program::run(interpreter, host.gas_params())? == program::Pause::ForRevm {
            return Ok(());
        }
        is_due = true;
    }
    Err(InstructionResult::OutOfGas)
}
