//! Counts how often executions enter each function, statement and arm of their sources.

use std::sync::Arc;

use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, B256};
use devnode_contracts::opcodes::{JUMP, JUMPI};
use devnode_contracts::outline::{DefinitionKind, Outline, RegionKind};
use devnode_contracts::{ContractIndex, Level, PerLevel, Place, Source, TrackedFrame};
use devnode_evm::Reason;
use devnode_evm::trace::{Ending, FrameEntry, FrameExit, FrameInspector, FrameStep, TraceError, TraceTarget};

#[derive(Default)]
pub struct Counts {
    pub(crate) sources: Vec<SourceCounts>,
    /// The index in `sources` by the address of the source, which `sources` keeps alive.
    indexes: HashMap<usize, usize>,
}

/// The vectors follow the source's outline.
pub(crate) struct SourceCounts {
    pub(crate) source: Arc<Source>,
    pub(crate) definitions: Vec<u64>,
    pub(crate) regions: Vec<RegionCounts>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct RegionCounts {
    pub(crate) entered: u64,
    /// How often a check passed, or a choice took none of its arms.
    pub(crate) passed: u64,
    pub(crate) failed: u64,
    /// How often its call frame failed while it ran, for any reason.
    pub(crate) interrupted: u64,
}

struct Counter<'a> {
    builds: &'a ContractIndex,
    counts: &'a mut Counts,
    frames: Vec<Frame>,
}

struct Frame {
    tracked: TrackedFrame,
    /// The index in [`Counts::sources`] of each of the map's sources.
    sources: Vec<usize>,
    levels: PerLevel<OpenLevel>,
    has_had_level: bool,
}

struct OpenLevel {
    source: usize,
    definition: usize,
    /// The outermost is first.
    regions: Vec<OpenRegion>,
    /// The regions that have been counted, in this round of any loop around them. Shared code may seem to enter one again.
    counted: Vec<usize>,
}

struct OpenRegion {
    index: usize,
    is_counted: bool,
    has_branched: bool,
    has_taken_arm: bool,
}

impl Counts {
    pub fn add(&mut self, target: TraceTarget<'_, '_>, builds: &ContractIndex) -> Result<(), TraceError> {
        target.inspect_frames(&mut Counter { builds, counts: self, frames: Vec::new() }).map(drop)
    }

    fn index_of(&mut self, source: &Arc<Source>) -> usize {
        *self.indexes.entry(Arc::as_ptr(source).addr()).or_insert_with(|| {
            let Outline { definitions, regions, .. } = source.outline();
            let (definitions, regions) = (vec![0; definitions.len()], vec![RegionCounts::default(); regions.len()]);
            self.sources.push(SourceCounts { source: source.clone(), definitions, regions });
            self.sources.len() - 1
        })
    }
}

impl OpenLevel {
    /// Leaves all regions but the outermost `kept`, in the normal way.
    fn leave(&mut self, kept: usize, counts: &mut Counts) {
        for OpenRegion { index, is_counted, has_branched, has_taken_arm } in self.regions.drain(kept..) {
            counts.sources[self.source].regions[index].passed +=
                u64::from(is_counted && has_branched && !has_taken_arm);
        }
    }

    fn move_to(&mut self, place: &Place, outline: &Outline, counts: &mut Counts) {
        if self.regions.last().map(|open| open.index) == place.region {
            return;
        }
        let is_open = |index| self.regions.iter().position(|open| open.index == index);
        let kept = outline.outwards_from(place.region).find_map(is_open).map_or(0, |position| position + 1);
        self.leave(kept, counts);
        if let Some(round) = place.region.filter(|&it| outline.regions[it].kind == RegionKind::Loop) {
            self.counted.retain(|&index| {
                index == round || !outline.regions[round].range.contains(&outline.regions[index].range.start)
            });
        }
        let innermost_kept = self.regions.last().map(|open| open.index);
        let entered = outline.outwards_from(place.region).take_while(|&index| Some(index) != innermost_kept);
        self.regions.extend(entered.map(|index| OpenRegion {
            index,
            is_counted: false,
            has_branched: false,
            has_taken_arm: false,
        }));
        self.regions[kept..].reverse();
        for position in kept..self.regions.len() {
            let index = self.regions[position].index;
            if !self.counted.contains(&index) {
                self.counted.push(index);
                self.regions[position].is_counted = true;
                counts.sources[self.source].regions[index].entered += 1;
            }
            if outline.regions[index].kind == RegionKind::Arm && position > 0 {
                self.regions[position - 1].has_taken_arm = true;
            }
        }
    }
}

impl Frame {
    fn follow(&mut self, counts: &mut Counts) {
        let Some(stack) = &self.tracked.stack else { return };
        let (map, levels) = (&stack.map, stack.levels());
        self.has_had_level |= !levels.is_empty();
        let mut may_run_again = false;
        for mut level in self.levels.drain_ended(levels) {
            level.leave(0, counts);
            may_run_again |= counts.sources[level.source].source.outline().repeats_body(level.definition);
        }
        self.levels.innermost().filter(|_| may_run_again).into_iter().for_each(|body| body.counted.clear());
        for (index, level) in levels.iter().enumerate().skip(self.levels.count().saturating_sub(1)) {
            let Place { source, definition, .. } = level.place;
            if index == self.levels.count() {
                // Via IR, a function's body is a second function, which its last modifier calls.
                let is_body = index > 0
                    && map.definition(levels[index - 1].place.id()).kind == DefinitionKind::Modifier
                    && levels[..index].iter().any(|it| it.place.id() == level.place.id());
                counts.sources[self.sources[source]].definitions[definition] += u64::from(!is_body);
                self.levels.push(
                    level,
                    OpenLevel { source: self.sources[source], definition, regions: Vec::new(), counted: Vec::new() },
                );
            }
            if let Some(open) = self.levels.innermost() {
                open.move_to(&level.place, map.sources[source].outline(), counts);
            }
        }
    }

    /// A loop without a condition has only its backward jump to show that a round has ended. The compiler may fold that into
    /// the body's last `if`, and then only the `PUSH2` of its target belongs to the loop.
    fn end_round(&mut self, pc: usize, counts: &mut Counts) {
        let Some(stack) = &self.tracked.stack else { return };
        let place = stack.map.loop_at(pc).or_else(|| stack.map.loop_at(pc.checked_sub(3)?));
        let (Some(place), Some(open)) = (place, self.levels.innermost()) else { return };
        let is_open = open.regions.iter().any(|it| Some(it.index) == place.region);
        if is_open && open.source == self.sources[place.source] && !stack.map.jumps_in(pc) {
            open.move_to(place, stack.map.sources[place.source].outline(), counts);
        }
    }

    /// Counts the function that a successful call has run, though no instruction has shown it.
    fn count_unseen_function(&self, counts: &mut Counts) {
        let Some(stack) = self.tracked.stack.as_ref().filter(|_| !self.has_had_level) else { return };
        let mut entries = stack.entries();
        // A contract with both runs `receive` for empty calldata, and `fallback` for any other.
        entries.sort_by_key(|&id| (stack.map.definition(id).name == "receive") != self.tracked.entry.input.is_empty());
        entries
            .first()
            .inspect(|&&(source, definition)| counts.sources[self.sources[source]].definitions[definition] += 1);
    }

    /// Counts the statement that is to blame, which shared code may have hidden.
    fn fail(&mut self, exit: &FrameExit<'_>, builds: &ContractIndex, counts: &mut Counts) {
        let blame = self.tracked.blame(exit, builds);
        let (Some(stack), Some(level)) = (&self.tracked.stack, blame.levels.last()) else { return };
        for Level { place, .. } in blame.levels.iter().chain(stack.levels()) {
            let regions = &mut counts.sources[self.sources[place.source]].regions;
            stack.map.statement(place).into_iter().for_each(|(index, _)| regions[index].interrupted += 1);
        }
        let Some((index, statement)) = stack.map.statement(&level.place) else { return };
        let source = &stack.map.sources[level.place.source];
        let is_assertion = source.slice(&statement.range).starts_with("assert");
        let is_own_failure = match (exit.ending, Reason::of(exit.output)) {
            (Ending::OtherHalt, _) => false,
            (Ending::InvalidOpcode, _) => is_assertion,
            (_, Reason::Panic(code)) => code == 1,
            _ => !blame.is_from_subcall && blame.cause.is_none(),
        };
        if is_own_failure && statement.kind.is_refusal() {
            let regions = &mut counts.sources[self.sources[level.place.source]].regions;
            regions[index].failed += 1;
            let failures = regions[index].failed;
            source
                .outline()
                .outwards_from(Some(index))
                .for_each(|it| regions[it].entered = regions[it].entered.max(failures));
        }
    }
}

impl FrameInspector for Counter<'_> {
    fn enter(&mut self, entry: FrameEntry) {
        let (sources, levels) = Default::default();
        self.frames.push(Frame { tracked: TrackedFrame::new(entry), sources, levels, has_had_level: false });
    }

    fn start(&mut self, address: Address, code: &[u8], code_hash: B256) {
        let Some(frame) = self.frames.last_mut() else { return };
        frame.tracked.start(self.builds, address, code, code_hash);
        let sources = frame.tracked.stack.iter().flat_map(|stack| &stack.map.sources);
        frame.sources = sources.map(|source| self.counts.index_of(source)).collect();
    }

    fn step(&mut self, step: &FrameStep<'_, '_>) {
        let Some(frame) = self.frames.last_mut() else { return };
        if frame.tracked.step(step) {
            frame.follow(self.counts);
        }

        if step.opcode == JUMPI {
            let innermost = frame.levels.innermost().and_then(|level| level.regions.last_mut());
            innermost.into_iter().for_each(|region| region.has_branched = true);
        }
        let target = match (step.opcode, step.stack) {
            (JUMP, [.., target]) => target,
            (JUMPI, [.., condition, target]) if !condition.is_zero() => target,
            _ => return,
        };
        if target.saturating_to::<usize>() < step.pc {
            frame.end_round(step.pc, self.counts);
        }
    }

    fn exit(&mut self, exit: &FrameExit<'_>) {
        let Some(mut frame) = self.frames.pop() else { return };
        if exit.ending == Ending::Success {
            frame.count_unseen_function(self.counts);
            frame.levels.drain_ended(&[]).for_each(|mut level| level.leave(0, self.counts));
        } else {
            frame.fail(exit, self.builds, self.counts);
        }
        self.frames.last_mut().into_iter().for_each(|caller| caller.tracked.resume(exit));
    }
}
