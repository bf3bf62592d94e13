//! One call frame of an execution, followed in its source.

use std::sync::Arc;

use alloy_primitives::{Address, B256, Bytes};
use devnode_evm::trace::{Ending, FrameEntry, FrameExit, FrameStep};

use crate::call_stack::{CallStack, Entry, Level};
use crate::opcodes::{EXTCODESIZE, JUMPI, RETURNDATACOPY, RETURNDATASIZE};
use crate::source_map::{Place, Role};
use crate::{Contract, ContractIndex};

const MAX_BRANCH_TARGETS: usize = 256;

/// It is fed from the methods of a `FrameInspector`.
pub struct TrackedFrame {
    pub entry: FrameEntry,
    /// The account whose storage the code uses. For a creation it is zero until the init code starts.
    pub address: Address,
    pub has_code: bool,
    pub contract: Option<Arc<Contract>>,
    /// It is `None` for code without a source map.
    pub stack: Option<CallStack>,
    pub(crate) clues: Clues,
}

/// What has happened lately, to tell where a failure arose.
#[derive(Default)]
pub(crate) struct Clues {
    /// The levels at the last `JUMPI`, which is the check that failed unless the failure is unconditional.
    pub(crate) branch: Vec<Level>,
    branch_version: u32,
    /// The place of the last shuffle since the levels changed, as it was at the last `JUMPI` and as it is now.
    pub(crate) shuffle_at_branch: Option<Place>,
    shuffle: Option<Place>,
    /// The targets of the first `JUMPI`s since the levels changed.
    pub(crate) branch_targets: Vec<usize>,
    /// The number of `JUMPI`s since the last `EXTCODESIZE`.
    pub(crate) branches_since_code_size: Option<u32>,
    pub(crate) subcall: Option<Subcall>,
}

/// The last call or creation that the frame made.
pub(crate) struct Subcall {
    pub(crate) succeeded: bool,
    pub(crate) output: Bytes,
    pub(crate) levels: Vec<Level>,
    pub(crate) is_measured: bool,
    pub(crate) is_copied: bool,
}

impl TrackedFrame {
    pub fn new(entry: FrameEntry) -> Self {
        Self {
            address: entry.code_address.unwrap_or_default(),
            entry,
            has_code: false,
            contract: None,
            stack: None,
            clues: Clues::default(),
        }
    }

    pub fn is_creation(&self) -> bool {
        self.entry.code_address.is_none()
    }

    pub fn start(&mut self, builds: &ContractIndex, address: Address, code: &[u8], code_hash: B256) {
        (self.address, self.has_code) = (address, true);
        self.contract = if self.is_creation() { builds.created_by(code) } else { builds.deployed_as(code_hash, code) };
        let Some(contract) = &self.contract else { return };
        let entry = match builds.function_of(contract, &self.entry.input) {
            _ if self.is_creation() => Entry::Constructor,
            Some(function) => Entry::Function { name: function.name.clone(), parameters: function.inputs.len() },
            None => Entry::Unknown,
        };
        let map = if self.is_creation() { contract.creation_map() } else { contract.runtime_map() };
        self.stack = map
            .filter(|map| !map.sources.is_empty())
            .map(|map| CallStack::new(map.clone(), contract.name.clone(), entry));
    }

    /// The active functions and modifiers, the outermost first.
    pub fn levels(&self) -> &[Level] {
        self.stack.as_ref().map_or(&[], CallStack::levels)
    }

    /// Returns whether the levels have changed.
    pub fn step(&mut self, step: &FrameStep<'_, '_>) -> bool {
        let clues = &mut self.clues;
        match (step.opcode, &mut clues.subcall) {
            (EXTCODESIZE, _) => clues.branches_since_code_size = Some(0),
            (JUMPI, _) => {
                clues.branches_since_code_size = clues.branches_since_code_size.map(|it| it.saturating_add(1))
            }
            (RETURNDATASIZE, Some(subcall)) => subcall.is_measured = true,
            (RETURNDATACOPY, Some(subcall)) => subcall.is_copied = true,
            _ => {}
        }
        let Some(stack) = &mut self.stack else { return false };
        let before = stack.version();
        stack.step(step.pc, step.opcode, step.stack);
        match stack.map.instruction(step.pc) {
            (instruction, place) if instruction.role == Role::Shuffle => clues.shuffle = place.copied(),
            (instruction, _) if instruction.role == Role::Work || stack.version() != before => clues.shuffle = None,
            _ => {}
        }
        if stack.version() != before {
            clues.branch_targets.clear();
        }
        if step.opcode == JUMPI {
            let target = step.stack.last().filter(|_| clues.branch_targets.len() < MAX_BRANCH_TARGETS);
            clues.branch_targets.extend(target.map(|target| target.saturating_to::<usize>()));
            clues.shuffle_at_branch = clues.shuffle;
            if std::mem::replace(&mut clues.branch_version, stack.version()) != stack.version() {
                stack.levels().clone_into(&mut clues.branch);
            }
        }
        stack.version() != before
    }

    /// Tells the frame how a call or a creation of its own ended.
    pub fn resume(&mut self, exit: &FrameExit<'_>) {
        self.clues.branches_since_code_size = None;
        self.clues.subcall = Some(Subcall {
            succeeded: exit.ending == Ending::Success,
            output: exit.output.clone(),
            levels: self.levels().to_vec(),
            is_measured: false,
            is_copied: false,
        });
    }
}

/// Keeps a value for each level of a frame.
pub struct PerLevel<T>(Vec<(u32, T)>);

impl<T> Default for PerLevel<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> PerLevel<T> {
    /// Removes the values of levels that are not among `levels` any more, and yields them, the innermost first.
    pub fn drain_ended(&mut self, levels: &[Level]) -> impl Iterator<Item = T> {
        let kept = self.0.iter().zip(levels).rposition(|((serial, _), level)| *serial == level.serial);
        self.0.drain(kept.map_or(0, |index| index + 1)..).rev().map(|(_, value)| value)
    }

    /// The number of levels that have a value. They are the outermost.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, level: &Level, value: T) {
        self.0.push((level.serial, value));
    }

    pub fn innermost(&mut self) -> Option<&mut T> {
        self.0.last_mut().map(|(_, value)| value)
    }
}
