//! Where each step of an execution is, in its code, its source and its call stack.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use alloy_primitives::{Address, U256};
use devnode_contracts::{Contract, ListedSource, Place, Preimages, SourceList, SourceMap};
use devnode_evm::trace::{FrameEntry, opcode_name};
use serde::Serialize;

#[derive(Default)]
pub struct Recording {
    pub(crate) steps: Vec<Step>,
    pub(crate) positions: Vec<Position>,
    pub(crate) scopes: Vec<Scope>,
    pub(crate) calls: Vec<Call>,
    pub(crate) sources: SourceList,
    pub(crate) failed_step: Option<usize>,
    pub(crate) preimages: Preimages,
    pub(crate) touched_slots: BTreeMap<Address, BTreeSet<U256>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) gas: u64,
    pub(crate) pc: u32,
    pub(crate) position: u32,
    pub(crate) opcode: u8,
    /// Whether stepping stops here: at the start of a function or a statement, and anywhere in code without source.
    pub(crate) is_stop: bool,
}

/// Consecutive steps share one.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub(crate) scope: usize,
    pub(crate) place: Option<Place>,
}

/// One activation of a function or a modifier, or the part of a call frame that is outside any.
pub(crate) struct Scope {
    pub(crate) call: usize,
    /// Where the caller was, be it in this call frame or in the one before.
    pub(crate) caller: Option<Position>,
    /// The caller's last step.
    pub(crate) call_step: usize,
    pub(crate) first_step: usize,
    /// The number of callers.
    pub(crate) depth: usize,
    /// The height of the stack at the function's first instruction, unless the function is inlined.
    pub(crate) entry_height: Option<usize>,
}

/// A call frame that ran code.
pub(crate) struct Call {
    pub(crate) entry: FrameEntry,
    pub(crate) address: Address,
    pub(crate) depth: usize,
    pub(crate) contract: Option<Arc<Contract>>,
    pub(crate) map: Option<Arc<SourceMap>>,
    /// The id of each of the map's sources.
    pub(crate) source_ids: Vec<usize>,
}

#[derive(Serialize)]
pub struct StepSummary {
    pub step: usize,
    pub pc: u32,
    pub op: &'static str,
    pub gas: u64,
    pub depth: usize,
    pub source: Option<usize>,
    pub line: Option<usize>,
}

#[derive(Serialize)]
pub struct SteppedSource {
    #[serde(flatten)]
    pub source: ListedSource,
    /// The lines at which some step stops.
    pub lines: BTreeSet<usize>,
}

impl Recording {
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// The first stop that has source, or else 0.
    pub fn first_step(&self) -> usize {
        (0..self.steps.len()).find(|&step| self.steps[step].is_stop && self.position(step).place.is_some()).unwrap_or(0)
    }

    /// The step at which the execution's failure arose.
    pub fn failed_step(&self) -> Option<usize> {
        self.failed_step
    }

    /// The sources that the execution passes through.
    pub fn sources(&self) -> Vec<SteppedSource> {
        let ids = self.positions.iter().filter_map(|it| Some(self.call_of(it).source_ids[it.place?.source]));
        let mut lines: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        ids.for_each(|id| _ = lines.entry(id).or_default());
        for (id, line) in
            (0..self.steps.len()).filter(|&step| self.steps[step].is_stop).filter_map(|step| self.line(step))
        {
            lines.entry(id).or_default().insert(line);
        }
        lines.into_iter().map(|(id, lines)| SteppedSource { source: self.sources.describe(id), lines }).collect()
    }

    pub fn summaries(&self, from: usize, count: usize) -> Vec<StepSummary> {
        let summary = |step: usize| {
            let Step { pc, opcode, gas, .. } = self.steps[step];
            let (source, line) = self.line(step).unzip();
            StepSummary {
                step,
                pc,
                op: opcode_name(opcode),
                gas,
                depth: self.call_of(self.position(step)).depth,
                source,
                line,
            }
        };
        (from..self.steps.len()).take(count).map(summary).collect()
    }

    pub(crate) fn position(&self, step: usize) -> &Position {
        &self.positions[self.steps[step].position as usize]
    }

    pub(crate) fn call_of(&self, position: &Position) -> &Call {
        &self.calls[self.scopes[position.scope].call]
    }

    /// The source id and the line of a step's statement.
    pub(crate) fn line(&self, step: usize) -> Option<(usize, usize)> {
        let position = self.position(step);
        let (call, place) = (self.call_of(position), position.place?);
        let id = call.source_ids[place.source];
        let start = if Some(step) == self.failed_step { place.start } else { call.map.as_ref()?.head(&place).start };
        Some((id, self.sources.get(id).line_of(start)))
    }
}
