//! Keeps each thread's translated code by its hash, and decides what is worth translating.

use std::cell::{Cell, RefCell};

use alloy_primitives::B256;
use alloy_primitives::map::HashMap;
use revm::context_interface::cfg::GasParams;
use revm::interpreter::instructions::gas_table_spec;
use revm::interpreter::interpreter_types::Jumps;
use revm::interpreter::{InstructionResult, Interpreter};
use revm::primitives::hardfork::SpecId;

use crate::arithmetic::Modulus;
use crate::assemble::assemble;
use crate::ops::{Assembly, Machine, Stop};
use crate::trace::Code;

/// A trace is made when its start has been reached this often, which is about when that pays.
const HOT: u32 = 8;
/// A program gets its table of starts once revm has offered it to the engine this often.
const WARM: u32 = 200;
/// Traces overlap, and so could take the square of the code's length. This many instructions for each byte is the limit.
const INSTRUCTIONS_PER_BYTE: usize = 32;
/// A thread forgets all its programs when they take more than this, and translates no more of one that does so alone.
pub(crate) const MAX_BYTES: usize = 16 << 20;
/// Longer code is possible only with the limit on its size lifted.
const MAX_CODE_LENGTH: usize = 1 << 20;
/// Time is checked after this much gas.
const GAS_PER_SLICE: u64 = 2_000_000;

thread_local! {
    static PROGRAMS: RefCell<Programs> = RefCell::default();
    static IS_EAGER: Cell<bool> = const { Cell::new(false) };
}

/// Makes this thread translate all code when it first runs. Tests need that, as most of theirs never gets hot.
pub fn translate_eagerly() {
    IS_EAGER.set(true);
}

/// The code's hash, its length and the hardfork.
type Key = (B256, usize, SpecId);

#[derive(Default)]
struct Programs {
    all: Vec<Program>,
    indexes: HashMap<Key, usize>,
    last: usize,
    bytes: usize,
    modulus: Modulus,
}

struct Program {
    key: Key,
    offers: u32,
    /// By program counter: below [`HOT`], how often it has been reached, and otherwise that much more than its trace's start.
    starts: Vec<u32>,
    assembly: Assembly,
    instructions: usize,
}

#[derive(PartialEq, Eq)]
pub(crate) enum Pause {
    ForRevm,
    ForTimer,
}

/// Runs traces from the interpreter's next instruction, for as long as there are any.
pub(crate) fn run(interpreter: &mut Interpreter, gas_params: &GasParams) -> Result<Pause, InstructionResult> {
    let key = (
        interpreter.bytecode.get_or_calculate_hash(),
        interpreter.bytecode.bytes_slice().len(),
        interpreter.runtime_flag.spec_id,
    );
    // A thread that is ending may run code after it has dropped its programs.
    PROGRAMS.try_with(|programs| programs.borrow_mut().run(key, interpreter, gas_params)).unwrap_or(Ok(Pause::ForRevm))
}

#[cfg(test)]
pub(crate) fn bytes() -> usize {
    PROGRAMS.with_borrow(|programs| programs.all.iter().map(Program::bytes).sum())
}

impl Programs {
    fn run(
        &mut self,
        key: Key,
        interpreter: &mut Interpreter,
        gas_params: &GasParams,
    ) -> Result<Pause, InstructionResult> {
        if self.all.get(self.last).is_none_or(|program| program.key != key) {
            self.select(key);
        }
        let program = &mut self.all[self.last];
        let before = program.bytes();
        let pause = program.run(interpreter, gas_params, &mut self.modulus);
        self.bytes += program.bytes() - before;
        pause
    }

    fn select(&mut self, key: Key) {
        if self.bytes > MAX_BYTES {
            *self = Self::default();
        }
        self.last = *self.indexes.entry(key).or_insert_with(|| {
            self.all.push(Program {
                key,
                offers: 0,
                starts: Vec::new(),
                assembly: Assembly::default(),
                instructions: 0,
            });
            self.bytes += 2 * size_of::<Program>();
            self.all.len() - 1
        });
    }
}

impl Program {
    fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + self.assembly.bytes()
    }

    fn run(
        &mut self,
        interpreter: &mut Interpreter,
        gas_params: &GasParams,
        modulus: &mut Modulus,
    ) -> Result<Pause, InstructionResult> {
        let Interpreter { bytecode, stack, memory, gas: meter, .. } = interpreter;
        let (bytes, mut pc) = (bytecode.bytes_slice(), bytecode.pc());
        if self.starts.is_empty() {
            self.offers = self.offers.saturating_add(1);
            if (self.offers < WARM && !IS_EAGER.get()) || bytes.len() > MAX_CODE_LENGTH {
                return Ok(Pause::ForRevm);
            }
            self.starts = vec![0; bytes.len()];
        }
        let Some(jumps) = bytecode.legacy_jump_table() else { return Ok(Pause::ForRevm) };
        let gas_mark = meter.remaining().saturating_sub(GAS_PER_SLICE);
        let mut machine = Machine::new(meter, memory, gas_params, modulus);
        let pause = loop {
            let start_of = |pc: usize| Some(self.starts.get(pc)?.checked_sub(HOT)? as usize);
            match self.assembly.run(&mut pc, stack.data_mut(), &mut machine, jumps, gas_mark, start_of)? {
                Stop::ForRevm => break Pause::ForRevm,
                Stop::Mark => break Pause::ForTimer,
                Stop::Cold if !self.count_visit(pc) => break Pause::ForRevm,
                Stop::Cold => {
                    let spec = self.key.2;
                    let trace = Code { bytes, jumps, spec, static_gas: &gas_table_spec(spec), gas_params }.trace(pc);
                    self.instructions += trace.instructions + 1;
                    self.starts[pc] = HOT + assemble(&trace, &mut self.assembly);
                }
            }
        };
        let gas = machine.gas;
        meter.set_remaining(gas);
        // revm reads its next opcode unchecked.
        assert!(pc < bytes.len(), "a trace ends inside its code");
        bytecode.absolute_jump(pc);
        Ok(pause)
    }

    /// Returns whether a trace should now be made at `pc`.
    fn count_visit(&mut self, pc: usize) -> bool {
        let has_room = self.instructions < INSTRUCTIONS_PER_BYTE * self.starts.len() && self.bytes() < MAX_BYTES;
        let Some(visits) = self.starts.get_mut(pc) else { return false };
        let is_hot = *visits + 1 == HOT || IS_EAGER.get();
        *visits += u32::from(!is_hot);
        is_hot && has_room
    }
}
