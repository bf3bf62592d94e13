//! Makes a [`Recording`] by inspecting an execution.

use alloy_primitives::{Address, B256};
use devnode_contracts::opcodes::{SLOAD, SSTORE};
use devnode_contracts::outline::{DefinitionKind, RegionKind};
use devnode_contracts::{ContractIndex, Level, PerLevel, SourceMap, TrackedFrame};
use devnode_evm::Outcome;
use devnode_evm::trace::{Ending, FrameEntry, FrameExit, FrameInspector, FrameStep, TraceError, TraceTarget};

use crate::recording::{Call, Position, Recording, Scope, Step};

/// This many steps take about 1 GB.
const MAX_STEPS: usize = 20_000_000;

struct Recorder<'a> {
    builds: &'a ContractIndex,
    recording: Recording,
    frames: Vec<(TrackedFrame, Option<Cursor>)>,
    is_cut_short: bool,
}

/// How far the recording of a call frame has got.
struct Cursor {
    /// The scope for the steps that are in no function.
    outside: usize,
    scopes: PerLevel<OpenScope>,
    position: u32,
    /// Whether the frame has levels that have no scope yet.
    is_behind: bool,
}

struct OpenScope {
    position: Position,
    /// The statement of the last stop.
    statement: Option<usize>,
    /// The statements outside loops that have had their stop. Shared code may seem to lead back to one.
    passed: Vec<usize>,
}

impl Recording {
    pub fn of(target: TraceTarget<'_, '_>, builds: &ContractIndex) -> Result<(Self, Outcome), TraceError> {
        let mut recorder = Recorder { builds, recording: Self::default(), frames: Vec::new(), is_cut_short: false };
        let outcome = target.inspect_frames(&mut recorder)?;
        if recorder.is_cut_short {
            return Err(TraceError::Tracer(format!("the debugger takes at most {MAX_STEPS} steps")));
        }
        recorder.recording.failed_step.take_if(|_| outcome.result.is_ok());
        Ok((recorder.recording, outcome))
    }

    fn add_scope(&mut self, call: usize, caller: Option<Position>) -> usize {
        let depth = caller.map_or(0, |caller| self.scopes[caller.scope].depth + 1);
        self.scopes.push(Scope {
            call,
            caller,
            call_step: self.steps.len().saturating_sub(1),
            first_step: self.steps.len(),
            depth,
            entry_height: None,
        });
        self.scopes.len() - 1
    }

    fn add_position(&mut self, position: Position) -> u32 {
        self.positions.push(position);
        (self.positions.len() - 1) as u32
    }
}

impl FrameInspector for Recorder<'_> {
    fn enter(&mut self, entry: FrameEntry) {
        self.frames.push((TrackedFrame::new(entry), None));
    }

    fn start(&mut self, address: Address, code: &[u8], code_hash: B256) {
        let recording = &mut self.recording;
        let Some(((frame, cursor), callers)) = self.frames.split_last_mut().filter(|_| !self.is_cut_short) else {
            return;
        };
        frame.start(self.builds, address, code, code_hash);
        let map = frame.stack.as_ref().map(|stack| stack.map.clone());
        let source_ids = map.iter().flat_map(|map| &map.sources).map(|source| recording.sources.add(source)).collect();
        let (entry, contract) = (frame.entry.clone(), frame.contract.clone());
        recording.calls.push(Call { entry, address, depth: callers.len(), contract, map, source_ids });
        let caller =
            callers.last().and_then(|(_, cursor)| Some(recording.positions[cursor.as_ref()?.position as usize]));
        let outside = recording.add_scope(recording.calls.len() - 1, caller);
        let position = recording.add_position(Position { scope: outside, place: None });
        *cursor = Some(Cursor { outside, scopes: PerLevel::default(), position, is_behind: false });
    }

    fn step(&mut self, step: &FrameStep<'_, '_>) {
        self.is_cut_short |= self.recording.steps.len() == MAX_STEPS;
        let Some((frame, Some(cursor))) = self.frames.last_mut().filter(|_| !self.is_cut_short) else { return };
        let has_moved = frame.step(step) || cursor.is_behind;
        let is_stop = frame
            .stack
            .as_ref()
            .is_none_or(|stack| has_moved && cursor.follow(stack.levels(), &stack.map, &mut self.recording));
        if let (SLOAD | SSTORE, Some(&key)) = (step.opcode, step.stack.last()) {
            self.recording.touched_slots.entry(frame.address).or_default().insert(key);
        }
        let FrameStep { pc, opcode, gas_left: gas, .. } = *step;
        self.recording.steps.push(Step { gas, pc: pc as u32, position: cursor.position, opcode, is_stop });
    }

    fn hash(&mut self, address: Address, preimage: &[u8]) {
        self.recording.preimages.hash(address, preimage);
    }

    fn exit(&mut self, exit: &FrameExit<'_>) {
        let Some((frame, cursor)) = self.frames.pop() else { return };
        let blame = (exit.ending != Ending::Success).then(|| frame.blame(exit, self.builds));
        if let Some(blame) = blame.filter(|blame| !blame.is_from_subcall) {
            let last = self.recording.steps.pop();
            // The failing instruction may be shared code, so its step is moved to the statement that is to blame.
            let position = cursor.zip(frame.stack.as_ref()).map(|(mut cursor, stack)| {
                while cursor.follow(&blame.levels, &stack.map, &mut self.recording) && cursor.is_behind {}
                cursor.position
            });
            self.recording.failed_step = last.map(|_| self.recording.steps.len());
            self.recording.steps.extend(last.map(|last| Step { position: position.unwrap_or(last.position), ..last }));
        }
        self.frames.last_mut().into_iter().for_each(|(caller, _)| caller.resume(exit));
    }
}

impl Cursor {
    /// Moves to where `levels` are, and returns whether that is a stop. If a statement begins with an inlined call, it
    /// moves only to that statement, so that the statement has a stop of its own.
    fn follow(&mut self, levels: &[Level], map: &SourceMap, recording: &mut Recording) -> bool {
        let ended = self.scopes.drain_ended(levels).filter_map(|scope| scope.position.place);
        let may_run_again = ended.filter(|it| map.sources[it.source].outline().repeats_body(it.definition)).count() > 0;
        if let Some(body) = self.scopes.innermost().filter(|_| may_run_again) {
            (body.statement, body.passed) = (None, Vec::new());
        }
        let Scope { call, caller: outer_caller, call_step, .. } = recording.scopes[self.outside];
        let mut position = Position { scope: self.outside, place: None };
        let mut is_stop = false;
        for (index, level) in levels.iter().enumerate().skip(self.scopes.count().saturating_sub(1)) {
            if index == self.scopes.count() {
                let scope = recording.add_scope(call, if index == 0 { outer_caller } else { Some(position) });
                if index == 0 {
                    recording.scopes[scope].call_step = call_step;
                }
                self.scopes.push(
                    level,
                    OpenScope { position: Position { scope, place: None }, statement: None, passed: Vec::new() },
                );
            }
            let Some(open) = self.scopes.innermost() else { break };
            open.position.place = Some(level.place);
            position = open.position;
            let known_height =
                std::mem::replace(&mut recording.scopes[position.scope].entry_height, level.entry_height);
            is_stop = match map.statement(&level.place) {
                Some((statement, _)) => {
                    let is_new =
                        open.statement.replace(statement) != Some(statement) && !open.passed.contains(&statement);
                    let outline = map.sources[level.place.source].outline();
                    let may_repeat =
                        outline.outwards_from(Some(statement)).any(|it| outline.regions[it].kind == RegionKind::Loop);
                    open.passed.extend((is_new && !may_repeat).then_some(statement));
                    is_new
                }
                None => {
                    known_height.is_none()
                        && level.entry_height.is_some()
                        && open.statement.is_none()
                        && map.definition(level.place.id()).kind != DefinitionKind::Modifier
                }
            };
            if is_stop {
                break;
            }
        }
        self.is_behind = self.scopes.count() < levels.len();
        self.position = recording.add_position(position);
        is_stop
    }
}
