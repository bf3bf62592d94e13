//! Follows a path through the code on a symbolic stack, and notes what it computes and where it may leave.

use std::collections::VecDeque;

use alloy_primitives::U256;
use revm::bytecode::JumpTable;
use revm::bytecode::opcode::*;
use revm::context_interface::cfg::GasParams;
use revm::interpreter::GasTable;
use revm::primitives::hardfork::SpecId;

use crate::arithmetic::{evaluate, exact_log2, power, small};

/// After this many instructions, a trace ends at its next jump. It ends anywhere after twice as many.
const PREFERRED_LENGTH: usize = 400;
/// Each exit may move this many words.
const MAX_STACK_SPAN: usize = 64;
/// A hash can take long, and time is checked only between traces.
const MAX_HASHES: usize = 8;
/// How far ahead a path is searched for a revert.
const LOOKAHEAD: usize = 24;

/// A slot is an index into the stack, counted from its height at the trace's entry. So -1 is the top word there.
pub(crate) type Slot = i32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Value {
    /// What a slot held at the entry.
    Input(Slot),
    Constant(U256),
    /// The result of the step with this index.
    Result(usize),
}

pub(crate) struct Step {
    pub(crate) opcode: u8,
    /// The top of the stack is first.
    pub(crate) operands: Vec<Value>,
    /// The static gas of the trace up to and including this step.
    pub(crate) gas: u32,
    /// For a branch: the outcome of its comparison on which it leaves the trace, and how.
    pub(crate) exit: Option<(bool, Exit)>,
}

pub(crate) struct Exit {
    /// The stack from this slot up. The slots below it have not been touched.
    pub(crate) base: Slot,
    pub(crate) stack: Vec<Value>,
    pub(crate) gas: u32,
    pub(crate) next: Next,
}

#[derive(Clone, Copy)]
pub(crate) enum Next {
    /// The program counter at which another trace may begin. After a jump, that is the one after the `JUMPDEST`.
    Trace(usize),
    /// The program counter of an instruction that revm must run.
    Revm(usize),
    Jump(Value),
}

pub(crate) struct Trace {
    pub(crate) steps: Vec<Step>,
    pub(crate) end: Exit,
    /// For slot -1 and those below it, the number of steps before the trace first reached it.
    pub(crate) reached_at: Vec<usize>,
    /// The most that the stack grows on the EVM.
    pub(crate) growth: Slot,
    pub(crate) instructions: usize,
}

pub(crate) struct Code<'a> {
    /// revm pads the code so that a `STOP` follows the data of the last push.
    pub(crate) bytes: &'a [u8],
    pub(crate) jumps: &'a JumpTable,
    pub(crate) spec: SpecId,
    pub(crate) static_gas: &'a GasTable,
    pub(crate) gas_params: &'a GasParams,
}

struct Tracer<'a> {
    code: &'a Code<'a>,
    pc: usize,
    stack: VecDeque<Value>,
    gas: u32,
    steps: Vec<Step>,
    reached_at: Vec<usize>,
    growth: Slot,
    instructions: usize,
    hashes: usize,
    /// Each place that a jump has led to, with the stack's height there. To meet one again is to go round a loop.
    visited: Vec<(usize, Slot)>,
}

impl Code<'_> {
    pub(crate) fn trace(&self, pc: usize) -> Trace {
        let (stack, steps, reached_at) = Default::default();
        let visited = vec![(pc, 0)];
        let mut tracer =
            Tracer { code: self, pc, stack, gas: 0, steps, reached_at, growth: 0, instructions: 0, hashes: 0, visited };
        let next = loop {
            if let Err(next) = tracer.advance() {
                break next;
            }
        };
        let end = tracer.exit(next);
        let Tracer { steps, reached_at, growth, instructions, .. } = tracer;
        Trace { steps, end, reached_at, growth, instructions }
    }

    fn opcode(&self, pc: usize) -> u8 {
        self.bytes.get(pc).copied().unwrap_or(STOP)
    }

    /// The value of the push at `pc`, and where the next instruction is.
    fn pushed(&self, pc: usize) -> Option<(U256, usize)> {
        let end = pc + 1 + usize::from(self.opcode(pc).checked_sub(PUSH0).filter(|&length| length <= 32)?);
        Some((U256::from_be_slice(self.bytes.get(pc + 1..end)?), end))
    }

    fn destination(&self, target: U256) -> Option<usize> {
        small(target).filter(|&pc| self.jumps.is_valid(pc))
    }

    /// Whether the code at `pc` runs straight into a failure, and so is the unlikely side of a branch.
    fn fails_soon(&self, mut pc: usize) -> bool {
        let mut last_push = None;
        for _ in 0..LOOKAHEAD {
            let pushed = self.pushed(pc);
            pc = match (self.opcode(pc), last_push) {
                (REVERT | INVALID, _) => return true,
                (JUMP, Some(target)) => match self.destination(target) {
                    Some(destination) => destination,
                    None => return true,
                },
                (JUMP | JUMPI | STOP | RETURN, _) => return false,
                _ => pushed.map_or(pc + 1, |(_, next)| next),
            };
            last_push = pushed.map(|(value, _)| value);
        }
        false
    }
}

impl Tracer<'_> {
    /// Takes in one instruction, or returns how the trace ends.
    fn advance(&mut self) -> Result<(), Next> {
        let (pc, opcode) = (self.pc, self.code.opcode(self.pc));
        if self.instructions >= 2 * PREFERRED_LENGTH || self.stack.len() > MAX_STACK_SPAN || self.hashes == MAX_HASHES {
            return Err(Next::Trace(pc));
        }
        let operand_count = match opcode {
            JUMP | JUMPI => return self.jump(opcode),
            PUSH0 if !self.code.spec.is_enabled_in(SpecId::SHANGHAI) => return Err(Next::Revm(pc)),
            SHL..=SAR if !self.code.spec.is_enabled_in(SpecId::PETERSBURG) => return Err(Next::Revm(pc)),
            JUMPDEST | PC | PUSH0..=SWAP16 => 0,
            POP | ISZERO | NOT | MLOAD => 1,
            ADDMOD | MULMOD => 3,
            ADD..=SIGNEXTEND | LT..=SAR | KECCAK256 | MSTORE | MSTORE8 => 2,
            _ => return Err(Next::Revm(pc)),
        };
        let pushed =
            matches!(opcode, PUSH0..=PUSH32).then(|| self.code.pushed(pc).ok_or(Next::Revm(pc))).transpose()?;
        self.charge(opcode);
        self.pc = pushed.map_or(pc + 1, |(_, next)| next);
        let result = match opcode {
            JUMPDEST => return self.arrive(),
            PC => Some(Value::Constant(U256::from(pc))),
            PUSH0..=PUSH32 => pushed.map(|(value, _)| Value::Constant(value)),
            DUP1..=DUP16 => Some(self.peek(usize::from(opcode - DUP1))),
            SWAP1..=SWAP16 => {
                let depth = usize::from(opcode - SWAP1) + 1;
                self.peek(depth);
                self.stack.swap(self.stack.len() - 1, self.stack.len() - 1 - depth);
                None
            }
            _ => {
                let operands = (0..operand_count).map(|_| self.pop()).collect();
                (opcode != POP).then(|| self.compute(opcode, operands)).filter(|_| !matches!(opcode, MSTORE | MSTORE8))
            }
        };
        self.stack.extend(result);
        self.growth = self.growth.max(self.height());
        Ok(())
    }

    fn compute(&mut self, opcode: u8, operands: Vec<Value>) -> Value {
        use Value::Constant;
        let constant = |number: usize| Constant(U256::from(number));
        let (opcode, operands) = match (opcode, &operands[..]) {
            (MLOAD | MSTORE | MSTORE8 | ADDMOD | MULMOD, _) => (opcode, operands),
            (KECCAK256, _) => {
                self.hashes += 1;
                (opcode, operands)
            }
            (EXP, &[Constant(base), Constant(exponent)]) => {
                self.gas += self.code.gas_params.exp_cost(exponent) as u32;
                return Constant(power(base, exponent));
            }
            (_, &[Constant(a)]) => return Constant(evaluate(opcode, a, a)),
            (_, &[Constant(a), Constant(b)]) => return Constant(evaluate(opcode, a, b)),
            (ADD | OR | XOR, &[Constant(zero), other] | &[other, Constant(zero)])
            | (SUB, &[other, Constant(zero)])
            | (SHL | SHR | SAR, &[Constant(zero), other])
                if zero.is_zero() =>
            {
                return other;
            }
            (AND, &[Constant(U256::MAX), other] | &[other, Constant(U256::MAX)]) => return other,
            (MUL, &[Constant(factor), other] | &[other, Constant(factor)]) if let Some(bits) = exact_log2(factor) => {
                return self.compute(SHL, vec![constant(bits), other]);
            }
            (DIV, &[other, Constant(divisor)]) if let Some(bits) = exact_log2(divisor) => {
                return self.compute(SHR, vec![constant(bits), other]);
            }
            (MOD, &[other, Constant(divisor)]) if divisor.is_power_of_two() => {
                (AND, vec![other, Constant(divisor - U256::ONE)])
            }
            _ => (opcode, operands),
        };
        self.steps.push(Step { opcode, operands, gas: self.gas, exit: None });
        Value::Result(self.steps.len() - 1)
    }

    fn jump(&mut self, opcode: u8) -> Result<(), Next> {
        let destination = match self.peek(0) {
            Value::Constant(target) => self.code.destination(target),
            target if opcode == JUMP => {
                self.charge(JUMP);
                self.pop();
                return Err(Next::Jump(target));
            }
            _ => None,
        };
        let destination = destination.ok_or(Next::Revm(self.pc))?;
        self.charge(opcode);
        self.pop();
        let fall_through = self.pc + 1;
        let jumps = match if opcode == JUMP { Value::Constant(U256::ONE) } else { self.pop() } {
            Value::Constant(condition) => !condition.is_zero(),
            condition => {
                let is_likely =
                    self.code.fails_soon(fall_through) || (destination < self.pc && !self.code.fails_soon(destination));
                let mut exit = self.exit(Next::Trace(if is_likely { fall_through } else { destination + 1 }));
                exit.gas += if is_likely { 0 } else { u32::from(self.code.static_gas[usize::from(JUMPDEST)]) };
                self.branch(condition, !is_likely, exit);
                is_likely
            }
        };
        self.pc = if jumps { destination } else { fall_through };
        Ok(())
    }

    /// Adds a branch that leaves if whether `condition` is non-zero equals `leaves_if`. It makes the comparison itself.
    fn branch(&mut self, condition: Value, leaves_if: bool, exit: Exit) {
        let source = if let Value::Result(index) = condition { Some(&self.steps[index]) } else { None };
        let (opcode, operands, leaves_if) = match source {
            Some(Step { opcode: ISZERO, operands, .. }) => return self.branch(operands[0], !leaves_if, exit),
            Some(Step { opcode: opcode @ LT..=EQ, operands, .. }) => (*opcode, operands.clone(), leaves_if),
            Some(Step { opcode: SUB | XOR, operands, .. }) => (EQ, operands.clone(), !leaves_if),
            _ => (ISZERO, vec![condition], !leaves_if),
        };
        self.steps.push(Step { opcode, operands, gas: self.gas, exit: Some((leaves_if, exit)) });
    }

    /// Called after a `JUMPDEST`.
    fn arrive(&mut self) -> Result<(), Next> {
        let here = (self.pc, self.height());
        if self.instructions >= PREFERRED_LENGTH || self.visited.contains(&here) {
            return Err(Next::Trace(self.pc));
        }
        self.visited.push(here);
        Ok(())
    }

    fn exit(&self, next: Next) -> Exit {
        Exit { base: self.base(), stack: self.stack.iter().copied().collect(), gas: self.gas, next }
    }

    fn charge(&mut self, opcode: u8) {
        self.gas += u32::from(self.code.static_gas[usize::from(opcode)]);
        self.instructions += 1;
    }

    fn base(&self) -> Slot {
        -(self.reached_at.len() as Slot)
    }

    fn height(&self) -> Slot {
        self.base() + self.stack.len() as Slot
    }

    fn peek(&mut self, depth: usize) -> Value {
        while self.stack.len() <= depth {
            self.reached_at.push(self.steps.len());
            self.stack.push_front(Value::Input(self.base()));
        }
        self.stack[self.stack.len() - 1 - depth]
    }

    fn pop(&mut self) -> Value {
        let top = self.peek(0);
        self.stack.pop_back();
        top
    }
}
