//! Threaded code: each operation is a function that does its work and calls the next. This is the crate's only unsafe code.
//!
//! An operand is a byte offset, from the top of the stack at the trace's entry, or for a constant from the operation itself.
//! [`Assembly::end_trace`] records the lowest and the highest slot that a trace's operations use, and [`Assembly::run`]
//! enters the trace only if the stack's buffer has both. The calls are tail calls in an optimised build, and in any other
//! they nest no deeper than one trace is long.
#![allow(unsafe_code)]

use std::ptr;

use alloy_primitives::{KECCAK256_EMPTY, U256, keccak256};
use revm::bytecode::JumpTable;
use revm::bytecode::opcode::*;
use revm::context_interface::cfg::GasParams;
use revm::interpreter::interpreter::resize_memory;
use revm::interpreter::{Gas, InstructionResult, STACK_LIMIT, SharedMemory};

use crate::arithmetic::{Modulus, add_mod, evaluate, holds, power, shift_left, shift_right, small};
use crate::trace::{Next, Slot};

const WORD: i32 = size_of::<U256>() as i32;
const _: () = assert!(size_of::<Cell>() == size_of::<U256>());

/// Returns the operation that ends the trace, or null after setting [`Machine::failure`].
type Handler = unsafe fn(*const Op, *mut U256, &mut Machine<'_>) -> *const Op;

#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct Op {
    handler: Handler,
    output: i32,
    operands: [i32; 3],
    /// The static gas of the trace up to here.
    gas: u32,
    /// The offset of a branch's exit, the bits of a shift, or the program counter that follows an exit.
    extra: u32,
}

#[derive(Clone, Copy)]
#[repr(C)]
union Cell {
    op: Op,
    constant: U256,
    bounds: Bounds,
}

/// The first cell of a trace: the heights of the stack at which it can be entered.
#[derive(Clone, Copy)]
struct Bounds {
    lowest: usize,
    highest: usize,
}

/// The kinds of exits, kept in their first operand.
const TO_TRACE: i32 = 0;
const TO_REVM: i32 = 1;
const TO_TARGET: i32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operand {
    Slot(Slot),
    Constant(U256),
}

/// The traces of one program.
#[derive(Default)]
pub(crate) struct Assembly {
    cells: Vec<Cell>,
    /// For the trace that is being assembled: each constant with the operation and the operand that refer to it.
    constants: Vec<(usize, usize, U256)>,
    /// The lowest and the highest slot that it uses.
    used: (Slot, Slot),
}

/// What a trace works on, apart from the stack.
pub(crate) struct Machine<'a> {
    /// The gas at the trace's entry, less the dynamic costs since.
    pub(crate) gas: u64,
    /// revm's meter, which also counts the memory that has been paid for.
    meter: &'a mut Gas,
    memory: &'a mut SharedMemory,
    /// The frame's part of `memory`, until that is resized.
    bytes: *mut [u8],
    gas_params: &'a GasParams,
    modulus: &'a mut Modulus,
    target: usize,
    failure: InstructionResult,
}

/// Why [`Assembly::run`] has stopped.
pub(crate) enum Stop {
    /// No trace begins here yet.
    Cold,
    ForRevm,
    /// The gas has fallen below the mark.
    Mark,
}

/// Selects the variant of a handler that knows which of its operands are constants.
macro_rules! variant {
    ($handler:ident [$($fixed:expr),*] $operands:expr, $($index:literal)+) => {
        variant!(@ $handler [$({ $fixed }),*] $operands, $($index)+)
    };
    (@ $handler:ident [$($known:tt),*] $operands:expr, $index:literal $($rest:literal)*) => {
        match $operands[$index] {
            Operand::Constant(_) => variant!(@ $handler [$($known,)* true] $operands, $($rest)*),
            Operand::Slot(_) => variant!(@ $handler [$($known,)* false] $operands, $($rest)*),
        }
    };
    (@ $handler:ident [$($known:tt),*] $operands:expr,) => { $handler::<$($known),*> as Handler };
}

/// Selects among the variants of a handler for these opcodes, each of two operands.
macro_rules! by_opcode {
    ($opcode:expr, $handler:ident $([$flag:literal])?, $operands:expr, $($each:ident)+) => {
        by_opcode!(@ $opcode, $handler [$(, $flag)?], $operands, $($each)+)
    };
    (@ $opcode:expr, $handler:ident [$($flag:tt)*], $operands:expr, $first:ident $($rest:ident)*) => {
        if $opcode == $first {
            variant!($handler [$first $($flag)*] $operands, 0 1)
        } else {
            by_opcode!(@ $opcode, $handler [$($flag)*], $operands, $($rest)*)
        }
    };
    (@ $opcode:expr, $handler:ident [$($flag:tt)*], $operands:expr,) => { unreachable!("{:#x} has no operation", $opcode) };
}

impl Assembly {
    pub(crate) fn bytes(&self) -> usize {
        self.cells.capacity() * size_of::<Cell>()
    }

    pub(crate) fn begin_trace(&mut self) -> u32 {
        self.used = (0, 0);
        self.cells.push(Cell { bounds: Bounds { lowest: usize::MAX, highest: 0 } });
        self.cells.len() as u32 - 1
    }

    /// On the EVM, the trace needs `depth` words, and room for `growth` more.
    pub(crate) fn end_trace(&mut self, start: u32, depth: usize, growth: Slot) {
        for (op, operand, constant) in std::mem::take(&mut self.constants) {
            let offset = (self.cells.len() - op) as i32 * WORD;
            self.op_mut(op).operands[operand] = offset;
            self.cells.push(Cell { constant });
        }
        let lowest = depth.max(self.used.0.unsigned_abs() as usize);
        if let Some(highest) = STACK_LIMIT.checked_sub(growth.max(self.used.1 + 1) as usize) {
            self.cells[start as usize] = Cell { bounds: Bounds { lowest, highest } };
        }
    }

    pub(crate) fn operation(&mut self, opcode: u8, operands: &[Operand], output: Slot, gas: u32) {
        if let (SHL | SHR, &[Operand::Constant(bits), word @ Operand::Slot(_)]) = (opcode, operands)
            && let Some(bits @ ..256) = small(bits)
        {
            let left: [Handler; 4] = [shift::<true, 0>, shift::<true, 1>, shift::<true, 2>, shift::<true, 3>];
            let right: [Handler; 4] = [shift::<false, 0>, shift::<false, 1>, shift::<false, 2>, shift::<false, 3>];
            return self.push(if opcode == SHL { left } else { right }[bits / 64], &[word], output, 0, bits as u32);
        }
        let handler = match opcode {
            ISZERO => variant!(unary[ISZERO] operands, 0),
            NOT => variant!(unary[NOT] operands, 0),
            MLOAD => variant!(load[] operands, 0),
            MSTORE => variant!(store[32] operands, 0 1),
            MSTORE8 => variant!(store[1] operands, 0 1),
            KECCAK256 => variant!(hash[] operands, 0 1),
            EXP => variant!(exponentiate[] operands, 0 1),
            ADDMOD => variant!(modular[ADDMOD] operands, 0 1 2),
            MULMOD => variant!(modular[MULMOD] operands, 0 1 2),
            _ => {
                by_opcode!(opcode, binary, operands, ADD SUB MUL DIV MOD SDIV SMOD SIGNEXTEND LT GT SLT SGT EQ AND OR XOR BYTE SHL SHR SAR)
            }
        };
        self.push(handler, operands, output, gas, 0);
    }

    /// Returns what [`Self::link_here`] must be given, before the trace ends.
    pub(crate) fn branch(&mut self, comparison: u8, operands: &[Operand], leaves_if: bool) -> usize {
        let operands = [operands[0], operands[operands.len() - 1]];
        let handler = match leaves_if {
            true => by_opcode!(comparison, branch[true], operands, LT GT SLT SGT EQ ISZERO),
            false => by_opcode!(comparison, branch[false], operands, LT GT SLT SGT EQ ISZERO),
        };
        self.push(handler, &operands, 0, 0, 0);
        self.cells.len() - 1
    }

    /// Makes a branch lead to the next operation that is added.
    pub(crate) fn link_here(&mut self, branch: usize) {
        self.op_mut(branch).extra = (self.cells.len() - branch) as u32 * WORD as u32;
    }

    pub(crate) fn copy(&mut self, from: Operand, to: Slot) {
        self.push(variant!(copy[] [from], 0), &[from], to, 0, 0);
    }

    pub(crate) fn set_target(&mut self, target: Operand) {
        self.push(variant!(set_target[] [target], 0), &[target], 0, 0, 0);
    }

    /// Every path through a trace must end with this, after writing each slot from 0 up to `height`.
    pub(crate) fn leave(&mut self, height: Slot, gas: u32, next: Next) {
        let (kind, pc) = match next {
            Next::Trace(pc) => (TO_TRACE, pc),
            Next::Revm(pc) => (TO_REVM, pc),
            Next::Jump(_) => (TO_TARGET, 0),
        };
        self.offset_of(height);
        self.cells
            .push(Cell { op: Op { handler: leave, output: height, operands: [kind, 0, 0], gas, extra: pc as u32 } });
    }

    fn push(&mut self, handler: Handler, operands: &[Operand], output: Slot, gas: u32, extra: u32) {
        let mut op = Op { handler, output: self.offset_of(output), operands: [0; 3], gas, extra };
        for (index, &operand) in operands.iter().enumerate() {
            match operand {
                Operand::Slot(slot) => op.operands[index] = self.offset_of(slot),
                Operand::Constant(constant) => self.constants.push((self.cells.len(), index, constant)),
            }
        }
        self.cells.push(Cell { op });
    }

    fn offset_of(&mut self, slot: Slot) -> i32 {
        self.used = (self.used.0.min(slot), self.used.1.max(slot));
        slot * WORD
    }

    fn op_mut(&mut self, index: usize) -> &mut Op {
        // SAFETY: only the indexes of operations are handed out and recorded.
        unsafe { &mut self.cells[index].op }
    }

    /// Runs trace after trace from `pc`, and leaves `pc` at the next instruction. `start_of` gives what
    /// [`Self::begin_trace`] returned for the trace at a program counter, if there is one.
    #[inline(always)]
    pub(crate) fn run(
        &self,
        pc: &mut usize,
        stack: &mut Vec<U256>,
        machine: &mut Machine<'_>,
        jumps: &JumpTable,
        gas_mark: u64,
        start_of: impl Fn(usize) -> Option<usize>,
    ) -> Result<Stop, InstructionResult> {
        if stack.capacity() < STACK_LIMIT {
            return Ok(Stop::ForRevm);
        }
        let (words, mut height, mut at) = (stack.as_mut_ptr(), stack.len(), *pc);
        let stop = loop {
            let Some(start) = start_of(at) else { break Stop::Cold };
            // SAFETY: a trace is its bounds and then its operations. With the bounds checked, those use only slots in the
            // buffer, and read only slots that are on the stack or that they have written.
            let exit = unsafe {
                let trace = self.cells.as_ptr().add(start);
                if height < (*trace).bounds.lowest || height > (*trace).bounds.highest {
                    break Stop::ForRevm;
                }
                go_on(trace.cast(), words.add(height), machine).as_ref().ok_or(machine.failure)?
            };
            machine.gas = machine.gas.checked_sub(exit.gas.into()).ok_or(InstructionResult::OutOfGas)?;
            height = height.wrapping_add_signed(exit.output as isize);
            at = exit.extra as usize;
            match exit.operands[0] {
                TO_TRACE => {}
                TO_REVM => break Stop::ForRevm,
                _ if !jumps.is_valid(machine.target) => return Err(InstructionResult::InvalidJump),
                _ => {
                    // This is the gas of the `JUMPDEST`.
                    machine.gas = machine.gas.checked_sub(1).ok_or(InstructionResult::OutOfGas)?;
                    at = machine.target + 1;
                }
            }
            if machine.gas < gas_mark {
                break Stop::Mark;
            }
        };
        // SAFETY: an exit's height is within its trace's bounds, and it has written all the slots that it adds.
        unsafe { stack.set_len(height) };
        *pc = at;
        Ok(stop)
    }
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        meter: &'a mut Gas,
        memory: &'a mut SharedMemory,
        gas_params: &'a GasParams,
        modulus: &'a mut Modulus,
    ) -> Self {
        let bytes = bytes_of(memory);
        Self {
            gas: meter.remaining(),
            meter,
            memory,
            bytes,
            gas_params,
            modulus,
            target: 0,
            failure: InstructionResult::OutOfGas,
        }
    }

    /// Returns the bytes at `offset`, if memory already has them.
    #[inline(always)]
    fn present<const LENGTH: usize>(&self, offset: U256) -> Option<*mut [u8; LENGTH]> {
        let offset =
            small(offset).filter(|&offset| offset.checked_add(LENGTH).is_some_and(|end| end <= self.bytes.len()))?;
        Some(self.bytes.cast::<u8>().wrapping_add(offset).cast())
    }

    /// Pays `cost` and then for memory up to `offset + length`, at an operation before which `static_gas` is still owed.
    fn pay(&mut self, static_gas: u32, cost: u64, offset: U256, length: usize) -> Option<usize> {
        let left = self.gas.checked_sub(static_gas.into())?.checked_sub(cost)?;
        self.meter.set_remaining(left);
        let offset = if length == 0 { Some(0) } else { small(offset) };
        let resized = offset.ok_or(InstructionResult::InvalidOperandOOG);
        let resized =
            resized.and_then(|offset| resize_memory(self.meter, self.memory, self.gas_params, offset, length));
        self.bytes = bytes_of(self.memory);
        self.gas = self.meter.remaining() + u64::from(static_gas);
        resized.map_err(|failure| self.failure = failure).ok().and(offset)
    }
}

fn bytes_of(memory: &mut SharedMemory) -> *mut [u8] {
    &raw mut *memory.context_memory_mut()
}

// SAFETY, for all below: `op` is an operation of a trace that `Assembly::run` has entered at `top`, and was made with
// the variant of its handler that fits its operands.

#[inline(always)]
unsafe fn go_on(op: *const Op, top: *mut U256, machine: &mut Machine<'_>) -> *const Op {
    unsafe { ((*op.add(1)).handler)(op.add(1), top, machine) }
}

/// Words are written limb by limb, and a processor stalls on a wide load of what several stores have just written. So
/// they are read limb by limb too, which only a volatile read ensures.
#[inline(always)]
unsafe fn operand<const IS_CONSTANT: bool>(op: *const Op, top: *mut U256, index: usize) -> U256 {
    unsafe {
        let base = if IS_CONSTANT { op.cast::<u64>() } else { top.cast_const().cast() };
        let limbs = base.byte_offset((*op).operands[index] as isize);
        let limb = |index| if IS_CONSTANT { limbs.add(index).read() } else { limbs.add(index).read_volatile() };
        U256::from_limbs([limb(0), limb(1), limb(2), limb(3)])
    }
}

#[inline(always)]
unsafe fn finish(op: *const Op, top: *mut U256, machine: &mut Machine<'_>, result: U256) -> *const Op {
    unsafe {
        let limbs = top.byte_offset((*op).output as isize).cast::<u64>();
        result.into_limbs().into_iter().enumerate().for_each(|(index, limb)| limbs.add(index).write_volatile(limb));
        go_on(op, top, machine)
    }
}

unsafe fn leave(op: *const Op, _: *mut U256, _: &mut Machine<'_>) -> *const Op {
    op
}

unsafe fn copy<const A: bool>(op: *const Op, top: *mut U256, machine: &mut Machine<'_>) -> *const Op {
    unsafe { finish(op, top, machine, operand::<A>(op, top, 0)) }
}

unsafe fn set_target<const A: bool>(op: *const Op, top: *mut U256, machine: &mut Machine<'_>) -> *const Op {
    unsafe {
        machine.target = small(operand::<A>(op, top, 0)).unwrap_or(usize::MAX);
        go_on(op, top, machine)
    }
}

unsafe fn unary<const OPCODE: u8, const A: bool>(
    op: *const Op,
    top: *mut U256,
    machine: &mut Machine<'_>,
) -> *const Op {
    unsafe { finish(op, top, machine, evaluate(OPCODE, operand::<A>(op, top, 0), U256::ZERO)) }
}

unsafe fn binary<const OPCODE: u8, const A: bool, const B: bool>(
    op: *const Op,
    top: *mut U256,
    machine: &mut Machine<'_>,
) -> *const Op {
    unsafe { finish(op, top, machine, evaluate(OPCODE, operand::<A>(op, top, 0), operand::<B>(op, top, 1))) }
}

unsafe fn shift<const IS_LEFT: bool, const LIMBS: usize>(
    op: *const Op,
    top: *mut U256,
    machine: &mut Machine<'_>,
) -> *const Op {
    unsafe {
        let (word, bits) = (operand::<false>(op, top, 0), LIMBS * 64 + (*op).extra as usize % 64);
        finish(op, top, machine, if IS_LEFT { shift_left(word, bits) } else { shift_right(word, bits, false) })
    }
}

unsafe fn modular<const OPCODE: u8, const A: bool, const B: bool, const C: bool>(
    op: *const Op,
    top: *mut U256,
    machine: &mut Machine<'_>,
) -> *const Op {
    unsafe {
        let (a, b, modulus) = (operand::<A>(op, top, 0), operand::<B>(op, top, 1), operand::<C>(op, top, 2));
        let result = if OPCODE == ADDMOD { add_mod(a, b, modulus) } else { machine.modulus.mul_mod(a, b, modulus) };
        finish(op, top, machine, result)
    }
}

unsafe fn branch<const COMPARISON: u8, const LEAVES_IF: bool, const A: bool, const B: bool>(
    op: *const Op,
    top: *mut U256,
    machine: &mut Machine<'_>,
) -> *const Op {
    unsafe {
        let second = if COMPARISON == ISZERO { U256::ZERO } else { operand::<B>(op, top, 1) };
        if holds(COMPARISON, operand::<A>(op, top, 0), second) == LEAVES_IF {
            std::hint::cold_path();
            return go_on(op.byte_add((*op).extra as usize).sub(1), top, machine);
        }
        go_on(op, top, machine)
    }
}

unsafe fn load<const A: bool>(op: *const Op, top: *mut U256, machine: &mut Machine<'_>) -> *const Op {
    unsafe {
        let Some(bytes) = machine.present::<32>(operand::<A>(op, top, 0)) else {
            return grow::<32, A>(op, top, machine);
        };
        let limb = |index: usize| u64::from_be(bytes.cast::<u64>().add(3 - index).read_unaligned());
        finish(op, top, machine, U256::from_limbs([limb(0), limb(1), limb(2), limb(3)]))
    }
}

unsafe fn store<const LENGTH: usize, const A: bool, const B: bool>(
    op: *const Op,
    top: *mut U256,
    machine: &mut Machine<'_>,
) -> *const Op {
    unsafe {
        let Some(bytes) = machine.present::<LENGTH>(operand::<A>(op, top, 0)) else {
            return grow::<LENGTH, A>(op, top, machine);
        };
        let limbs = operand::<B>(op, top, 1).into_limbs();
        match LENGTH {
            1 => bytes.cast::<u8>().write(limbs[0] as u8),
            _ => (0..4).for_each(|index| bytes.cast::<u64>().add(3 - index).write_unaligned(limbs[index].to_be())),
        }
        go_on(op, top, machine)
    }
}

/// Grows memory for an access at the first operand, and runs the operation again.
#[cold]
#[inline(never)]
unsafe fn grow<const LENGTH: usize, const A: bool>(
    op: *const Op,
    top: *mut U256,
    machine: &mut Machine<'_>,
) -> *const Op {
    unsafe {
        let offset = operand::<A>(op, top, 0);
        match machine.pay((*op).gas, 0, offset, LENGTH).and_then(|_| machine.present::<LENGTH>(offset)) {
            Some(_) => ((*op).handler)(op, top, machine),
            None => ptr::null(),
        }
    }
}

unsafe fn hash<const A: bool, const B: bool>(op: *const Op, top: *mut U256, machine: &mut Machine<'_>) -> *const Op {
    unsafe {
        let Some(length) = small(operand::<B>(op, top, 1)) else {
            machine.failure = InstructionResult::InvalidOperandOOG;
            return ptr::null();
        };
        let cost = machine.gas_params.keccak256_cost(length);
        let Some(offset) = machine.pay((*op).gas, cost, operand::<A>(op, top, 0), length) else { return ptr::null() };
        let hash = if length == 0 { KECCAK256_EMPTY } else { keccak256(&(&*machine.bytes)[offset..offset + length]) };
        finish(op, top, machine, hash.into())
    }
}

unsafe fn exponentiate<const A: bool, const B: bool>(
    op: *const Op,
    top: *mut U256,
    machine: &mut Machine<'_>,
) -> *const Op {
    unsafe {
        let exponent = operand::<B>(op, top, 1);
        let Some(left) = machine.gas.checked_sub(machine.gas_params.exp_cost(exponent)) else { return ptr::null() };
        machine.gas = left;
        finish(op, top, machine, power(operand::<A>(op, top, 0), exponent))
    }
}
