//! Gives each value of a trace a slot, and lays the trace out as operations.
//!
//! A result goes straight to the slot that it has at the trace's end, if what was there is no longer needed. Any other goes
//! to a spare slot above the stack.

use revm::bytecode::opcode::{EXP, KECCAK256, MLOAD, MSTORE, MSTORE8};

use crate::ops::{Assembly, Operand};
use crate::trace::{Exit, Next, Slot, Step, Trace, Value};

/// For each value, the index of the last step that reads it. The trace's end counts as one more step.
struct LastUses {
    results: Vec<Option<usize>>,
    /// For slot -1 and those below it.
    inputs: Vec<Option<usize>>,
}

struct Assembler<'a> {
    assembly: &'a mut Assembly,
    /// The slot of each step's result.
    slots: Vec<Slot>,
    /// No exit's stack reaches it.
    scratch: Slot,
}

impl Exit {
    fn height(&self) -> Slot {
        self.base + self.stack.len() as Slot
    }

    fn values(&self) -> impl Iterator<Item = Value> {
        self.stack.iter().copied().chain(if let Next::Jump(target) = self.next { Some(target) } else { None })
    }
}

impl Step {
    /// Whether it must run even if its result is not used, because it branches, or may grow memory or cost more gas.
    fn has_effect(&self) -> bool {
        self.exit.is_some() || matches!(self.opcode, MLOAD | MSTORE | MSTORE8 | KECCAK256 | EXP)
    }

    fn values(&self) -> impl Iterator<Item = Value> {
        self.operands.iter().copied().chain(self.exit.iter().flat_map(|(_, exit)| exit.values()))
    }
}

impl LastUses {
    fn of(trace: &Trace) -> Self {
        let mut uses = Self { results: vec![None; trace.steps.len()], inputs: vec![None; trace.reached_at.len()] };
        trace.end.values().for_each(|value| uses.note(value, trace.steps.len()));
        for (index, step) in trace.steps.iter().enumerate().rev() {
            if step.has_effect() || uses.results[index].is_some() {
                step.values().for_each(|value| uses.note(value, index));
            }
        }
        uses
    }

    fn note(&mut self, value: Value, step: usize) {
        match value {
            Value::Input(slot) => _ = self.inputs[!slot as usize].get_or_insert(step),
            Value::Result(index) => _ = self.results[index].get_or_insert(step),
            Value::Constant(_) => {}
        }
    }
}

/// Appends the trace to `assembly`, and returns where it begins.
pub(crate) fn assemble(trace: &Trace, assembly: &mut Assembly) -> u32 {
    let uses = LastUses::of(trace);
    let side_exits = trace.steps.iter().filter_map(|step| Some(&step.exit.as_ref()?.1));
    let scratch = side_exits.chain([&trace.end]).map(Exit::height).fold(0, Slot::max);
    let start = assembly.begin_trace();
    let mut assembler = Assembler { assembly, slots: vec![scratch; trace.steps.len()], scratch };
    // For each spare slot, the last step that needs what it holds.
    let mut spares: Vec<usize> = Vec::new();
    let mut branches = Vec::new();
    for (index, step) in trace.steps.iter().enumerate() {
        if let Some(last_use) = uses.results[index] {
            let is_vacant = |slot: Slot| {
                slot >= 0 || (trace.reached_at[!slot as usize] <= index && uses.inputs[!slot as usize] <= Some(index))
            };
            let homes = (trace.end.base..).zip(&trace.end.stack).filter(|(_, value)| **value == Value::Result(index));
            assembler.slots[index] = homes.map(|(slot, _)| slot).find(|&slot| is_vacant(slot)).unwrap_or_else(|| {
                let spare = spares.iter().position(|&needed_until| needed_until <= index).unwrap_or(spares.len());
                spares.resize(spares.len().max(spare + 1), 0);
                spares[spare] = last_use;
                scratch + 1 + spare as Slot
            });
        } else if !step.has_effect() {
            continue;
        }
        let operands: Vec<_> = step.operands.iter().map(|&value| assembler.operand(value)).collect();
        match &step.exit {
            Some((leaves_if, exit)) => {
                branches.push((assembler.assembly.branch(step.opcode, &operands, *leaves_if), exit))
            }
            None => assembler.assembly.operation(step.opcode, &operands, assembler.slots[index], step.gas),
        }
    }
    assembler.leave(&trace.end);
    for (branch, exit) in branches {
        assembler.assembly.link_here(branch);
        assembler.leave(exit);
    }
    assembly.end_trace(start, trace.reached_at.len(), trace.growth.max(scratch + 1 + spares.len() as Slot));
    start
}

impl Assembler<'_> {
    fn operand(&self, value: Value) -> Operand {
        match value {
            Value::Input(slot) => Operand::Slot(slot),
            Value::Result(index) => Operand::Slot(self.slots[index]),
            Value::Constant(word) => Operand::Constant(word),
        }
    }

    /// Puts the stack in order. A slot is written only when no other move is still to read it.
    fn leave(&mut self, exit: &Exit) {
        if let Next::Jump(target) = exit.next {
            self.assembly.set_target(self.operand(target));
        }
        let moves = (exit.base..).zip(&exit.stack).map(|(slot, &value)| (slot, self.operand(value)));
        let mut moves: Vec<_> = moves.filter(|&(to, from)| from != Operand::Slot(to)).collect();
        while let Some(&(first, _)) = moves.first() {
            match moves.iter().position(|&(to, _)| moves.iter().all(|&(_, from)| from != Operand::Slot(to))) {
                Some(ready) => {
                    let (to, from) = moves.swap_remove(ready);
                    self.assembly.copy(from, to);
                }
                // Only cycles are left.
                None => {
                    self.assembly.copy(Operand::Slot(first), self.scratch);
                    let readers = moves.iter_mut().filter(|(_, from)| *from == Operand::Slot(first));
                    readers.for_each(|(_, from)| *from = Operand::Slot(self.scratch));
                }
            }
        }
        self.assembly.leave(exit.height(), exit.gas, exit.next);
    }
}
