//! An interpreter fast path that executes consecutive simple instructions in one loop.
//!
//! revm makes an indirect call for each instruction, and keeps the program counter, the gas and the stack length in
//! memory. Nine in ten instructions only move or combine words, and cost less than that overhead. The loop here stops
//! before any other instruction, and before one that would fail or expand memory, so revm handles all those cases.

use alloy_primitives::U256;
use revm::bytecode::JumpTable;
use revm::bytecode::opcode::*;
use revm::handler::instructions::EthInstructions;
use revm::interpreter::instructions::{GasTable, gas_table};
use revm::interpreter::interpreter::EthInterpreter;
use revm::interpreter::interpreter_types::Jumps;
use revm::interpreter::{
    Host, Instruction, InstructionContext, InstructionExecResult, Interpreter, STACK_LIMIT, instruction_table,
};
use revm::primitives::hardfork::SpecId;

/// The static gas costs. One table is enough, because no hardfork has repriced the instructions handled here.
const STATIC_GAS: GasTable = gas_table();

/// Installs the fast path from Shanghai on, when all of its instructions exist (`PUSH0`, EIP-3855). It must not be used
/// with an inspector, which has to see every step.
pub(crate) fn install<H: Host>(instructions: &mut EthInstructions<EthInterpreter, H>) {
    if instructions.spec.is_enabled_in(SpecId::SHANGHAI) {
        for opcode in (PUSH0..=SWAP16).chain([POP, JUMPDEST, ADD, SUB, LT, GT, EQ, ISZERO, AND]) {
            instructions.instruction_table_mut()[usize::from(opcode)] = Instruction::new(fast_path);
        }
    }
}

fn fast_path<H: Host>(context: InstructionContext<'_, H, EthInterpreter>) -> InstructionExecResult {
    match run(context.interpreter) {
        Ok(()) => Ok(()),
        Err(opcode) => instruction_table()[usize::from(opcode)].execute(context),
    }
}

/// Executes instructions until one needs revm. On entry, revm has already advanced past the first opcode and charged
/// its static gas. If that instruction cannot be executed here, its opcode is returned as the error.
fn run(Interpreter { bytecode, stack, memory, gas: meter, .. }: &mut Interpreter) -> Result<(), u8> {
    let code = bytecode.bytes_slice();
    let pc = bytecode.pc() - 1;
    let first = code[pc];
    let jumps = bytecode.legacy_jump_table().ok_or(first)?;
    let gas = meter.remaining() + static_gas(first);
    let mut memory = memory.context_memory_mut();
    let mut frame = Frame { code, jumps, memory: &mut memory, stack: std::mem::take(stack.data_mut()), pc, gas };
    while frame.step().is_some() {}
    *stack.data_mut() = frame.stack;
    if frame.gas == gas {
        return Err(first);
    }
    meter.set_remaining(frame.gas);
    let pc = frame.pc;
    bytecode.absolute_jump(pc);
    Ok(())
}

struct Frame<'a> {
    /// The bytecode, which revm pads so that a `STOP` follows the data of the last push.
    code: &'a [u8],
    jumps: &'a JumpTable,
    memory: &'a mut [u8],
    stack: Vec<U256>,
    pc: usize,
    gas: u64,
}

impl Frame<'_> {
    /// Executes one instruction, or returns `None` and leaves that instruction to revm with no effect applied. The most
    /// common opcodes are selected by comparisons, which a CPU predicts better than the jump table of a `match`.
    #[inline(always)]
    fn step(&mut self) -> Option<()> {
        let opcode = *self.code.get(self.pc)?;
        // `PUSH1` to `PUSH32` share one gas cost, as do the `DUP`s and the `SWAP`s, so it compiles to a constant.
        let gas;
        if (PUSH1..=PUSH32).contains(&opcode) {
            gas = self.gas.checked_sub(static_gas(PUSH1))?;
            let end = self.pc + 2 + usize::from(opcode - PUSH1);
            self.push(match *self.code.get(self.pc + 1..end)? {
                [byte] => U256::from(byte),
                [high, low] => U256::from(u16::from_be_bytes([high, low])),
                ref bytes => word(bytes),
            })?;
            (self.pc, self.gas) = (end, gas);
            return match self.code.get(end) {
                Some(&next @ (JUMP | JUMPI)) => self.jump(next),
                _ => Some(()),
            };
        } else if (DUP1..=DUP16).contains(&opcode) {
            gas = self.gas.checked_sub(static_gas(DUP1))?;
            self.push(*self.stack.iter().nth_back(usize::from(opcode - DUP1))?)?;
        } else if (SWAP1..=SWAP16).contains(&opcode) {
            gas = self.gas.checked_sub(static_gas(SWAP1))?;
            let (top, rest) = self.stack.split_last_mut()?;
            std::mem::swap(top, rest.iter_mut().nth_back(usize::from(opcode - SWAP1))?);
        } else {
            gas = self.gas.checked_sub(static_gas(opcode))?;
            match opcode {
                JUMP | JUMPI => return self.jump(opcode),
                JUMPDEST => {}
                POP => _ = self.stack.pop()?,
                PUSH0 => self.push(U256::ZERO)?,
                ADD => self.binary_op(U256::wrapping_add)?,
                SUB => self.binary_op(U256::wrapping_sub)?,
                MUL => self.binary_op(U256::wrapping_mul)?,
                DIV => self.binary_op(|a, b| a.checked_div(b).unwrap_or_default())?,
                MOD => self.binary_op(|a, b| a.checked_rem(b).unwrap_or_default())?,
                ADDMOD => self.combine_three(U256::add_mod)?,
                MULMOD => self.combine_three(U256::mul_mod)?,
                LT => self.binary_op(|a, b| U256::from(a < b))?,
                GT => self.binary_op(|a, b| U256::from(a > b))?,
                EQ => self.binary_op(|a, b| U256::from(a == b))?,
                AND => self.binary_op(|a, b| a & b)?,
                OR => self.binary_op(|a, b| a | b)?,
                XOR => self.binary_op(|a, b| a ^ b)?,
                SHL => self.binary_op(|shift, value| value.wrapping_shl(shift.saturating_to()))?,
                SHR => self.binary_op(|shift, value| value.wrapping_shr(shift.saturating_to()))?,
                ISZERO => self.stack.last_mut().map(|top| *top = U256::from(top.is_zero()))?,
                NOT => self.stack.last_mut().map(|top| *top = !*top)?,
                MLOAD => {
                    let top = self.stack.last_mut()?;
                    *top = U256::from_be_bytes(*word_at(self.memory, top)?);
                }
                MSTORE => {
                    let [value, offset] = self.stack.last_chunk()?;
                    *word_at(self.memory, offset)? = value.to_be_bytes::<32>();
                    self.stack.truncate(self.stack.len() - 2);
                }
                _ => return None,
            }
        }
        (self.pc, self.gas) = (self.pc + 1, gas);
        Some(())
    }

    /// Executes `JUMP` or `JUMPI`. A taken jump also executes the `JUMPDEST` at its target.
    #[inline(always)]
    fn jump(&mut self, opcode: u8) -> Option<()> {
        let (target, rest) = self.stack.split_last()?;
        let (is_taken, rest) = match opcode {
            JUMP => (true, rest),
            _ => rest.split_last().map(|(condition, rest)| (!condition.is_zero(), rest))?,
        };
        (self.pc, self.gas) = if is_taken {
            let target = usize::try_from(target).ok().filter(|&target| self.jumps.is_valid(target))?;
            (target + 1, self.gas.checked_sub(static_gas(opcode) + static_gas(JUMPDEST))?)
        } else {
            (self.pc + 1, self.gas.checked_sub(static_gas(opcode))?)
        };
        self.stack.truncate(rest.len());
        Some(())
    }

    /// Checking the capacity rules out reallocation, which lets the compiler keep the stack length in a register.
    #[inline(always)]
    fn push(&mut self, value: U256) -> Option<()> {
        (self.stack.len() < STACK_LIMIT && self.stack.len() != self.stack.capacity()).then(|| self.stack.push(value))
    }

    #[inline(always)]
    fn binary_op(&mut self, operation: impl FnOnce(U256, U256) -> U256) -> Option<()> {
        let [second, top] = self.stack.last_chunk_mut()?;
        *second = operation(*top, *second);
        self.stack.pop().map(drop)
    }

    #[inline(always)]
    fn combine_three(&mut self, operation: impl FnOnce(U256, U256, U256) -> U256) -> Option<()> {
        let [third, second, top] = self.stack.last_chunk_mut()?;
        *third = operation(*top, *second, *third);
        self.stack.truncate(self.stack.len() - 2);
        Some(())
    }
}

#[inline(always)]
fn static_gas(opcode: u8) -> u64 {
    STATIC_GAS[usize::from(opcode)].into()
}

#[inline(always)]
fn word(bytes: &[u8]) -> U256 {
    let mut padded = [0; 32];
    padded[32 - bytes.len()..].copy_from_slice(bytes);
    U256::from_be_bytes(padded)
}

#[inline(always)]
fn word_at<'a>(memory: &'a mut [u8], offset: &U256) -> Option<&'a mut [u8; 32]> {
    memory.get_mut(usize::try_from(offset).ok()?..)?.first_chunk_mut()
}

#[cfg(test)]
mod tests {
    use revm::bytecode::Bytecode;
    use revm::context_interface::DummyHost;
    use revm::interpreter::interpreter::ExtBytecode;
    use revm::interpreter::{InputsImpl, InstructionResult, SharedMemory};

    use super::*;

    const OTHERS: [u8; 26] = [
        POP, JUMPDEST, JUMPDEST, PUSH0, ADD, SUB, MUL, LT, GT, EQ, AND, OR, XOR, SHL, SHR, ISZERO, NOT, MLOAD, MSTORE,
        DIV, MOD, ADDMOD, MULMOD, GAS, PC, MSIZE,
    ];

    fn program(random: &mut fastrand::Rng) -> Vec<u8> {
        let mut code = Vec::new();
        let mut targets = vec![0];
        for index in 0..random.usize(1..80) {
            let target = targets[random.usize(..targets.len())];
            match if index < 12 { random.u8(..5) } else { random.u8(..20) } {
                0..=2 => code.extend([PUSH1, random.u8(..100)]),
                3 => code.extend([PUSH2, random.u8(..2), random.u8(..)]),
                4 => {
                    let length = random.u8(..32);
                    code.push(PUSH1 + length);
                    code.extend((0..=length).map(|_| random.u8(..)));
                }
                5..=7 => code.push(random.u8(DUP1..=DUP16)),
                8 => code.push(random.u8(SWAP1..=SWAP16)),
                9 => {
                    targets.push(code.len() as u8);
                    code.push(JUMPDEST);
                }
                10 => code.extend([PUSH1, target, random.u8(JUMP..=JUMPI)]),
                11 => code.extend([ISZERO, PUSH1, target, DUP1, POP, random.u8(JUMP..=JUMPI)]),
                12 => code.extend([PUSH1, random.u8(..100), random.u8(MLOAD..=MSTORE)]),
                _ => code.push(OTHERS[random.usize(..OTHERS.len())]),
            }
        }
        code.truncate(code.len() - random.usize(..2));
        code
    }

    fn outcome(code: &[u8], gas: u64, spec: SpecId, sprints: bool) -> (InstructionResult, u64, Vec<U256>, Vec<u8>) {
        let mut instructions = EthInstructions::new_mainnet_with_spec(spec);
        if sprints {
            install(&mut instructions);
        }
        let code = ExtBytecode::new(Bytecode::new_legacy(code.to_vec().into()));
        let mut interpreter = Interpreter::new(SharedMemory::new(), code, InputsImpl::default(), false, spec, gas);
        let action = interpreter.run_plain(
            instructions.instruction_table(),
            instructions.gas_table(),
            &mut DummyHost::new(spec),
        );
        let memory = interpreter.memory.context_memory().to_vec();
        (action.instruction_result().unwrap(), interpreter.gas.remaining(), interpreter.stack.into_data(), memory)
    }

    #[test]
    fn random_programs_end_as_they_do_on_revm_alone() {
        use InstructionResult::*;
        let mut random = fastrand::Rng::with_seed(1);
        let mut unseen = vec![Stop, OutOfGas, InvalidJump];
        unseen.extend([StackOverflow, StackUnderflow, NotActivated]);
        for _ in 0..30_000 {
            let spec = [SpecId::BYZANTIUM, SpecId::SHANGHAI, SpecId::OSAKA, SpecId::AMSTERDAM][random.usize(..4)];
            let code = program(&mut random);
            let max_tx_gas_limit = if random.bool() { 300 } else { 20_000 };
            let gas = random.u64(..max_tx_gas_limit);
            let expected = outcome(&code, gas, spec, false);
            assert_eq!(outcome(&code, gas, spec, true), expected, "{code:02x?} with {gas} gas on {spec}");
            unseen.retain(|end| *end != expected.0);
        }
        assert_eq!(unseen, []);
    }
}
