//! Tells where in its source a call frame failed.
//!
//! The last instruction's place is often wrong: the optimiser keeps one copy of identical code, and reverts are much
//! alike. So the statement is chosen by the last conditional jump, and checked against the revert's data: a statement
//! that fails with a reason has that reason in its text.

use std::ops::Range;

use alloy_dyn_abi::JsonAbiExt;
use alloy_json_abi::StateMutability;
use alloy_primitives::{Selector, U256};
use devnode_evm::Reason;
use devnode_evm::trace::{Ending, FrameExit};

use crate::ContractIndex;
use crate::call_stack::{CallStack, Level};
use crate::frame::TrackedFrame;
use crate::outline::{DefinitionKind, RegionKind, Shape, is_word};
use crate::source_map::{DefinitionId, Place, SourceMap};

pub struct Blame {
    /// The active functions, the outermost first, with the innermost at the failing statement.
    pub levels: Vec<Level>,
    /// Whether the frame only passed on the failure of its last subcall. The levels are then those at that call.
    pub is_from_subcall: bool,
    pub cause: Option<Cause>,
}

/// Why code that the compiler added reverted without data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    UnknownSelector,
    /// The calldata is empty, and the contract has neither a fallback nor a receive function.
    NoReceiveFunction,
    NotPayable(U256),
    MalformedArguments,
    CalleeHasNoCode,
    ShortReturnData,
}

/// What the text of the failing statement should show.
enum Evidence {
    /// A string, or the name of a custom error.
    Literal(String),
    Word(String),
    NoReason,
}

impl TrackedFrame {
    /// `exit` is the frame's own, and is a failure.
    pub fn blame(&self, exit: &FrameExit<'_>, builds: &ContractIndex) -> Blame {
        // Solidity and Vyper copy a subcall's revert data and revert with it, even if there is none.
        if let Some(subcall) = &self.clues.subcall
            && !subcall.succeeded
            && subcall.output == *exit.output
            && (!exit.output.is_empty() || (subcall.is_copied && exit.ending == Ending::Revert))
        {
            return Blame { levels: subcall.levels.clone(), is_from_subcall: true, cause: None };
        }
        let is_silent = exit.ending == Ending::Revert && exit.output.is_empty();
        let cause = is_silent.then(|| self.cause(builds)).flatten();
        let levels = self.stack.as_ref().map_or_else(Vec::new, |stack| {
            let levels = match cause {
                Some(Cause::UnknownSelector | Cause::NoReceiveFunction) => Vec::new(),
                Some(Cause::NotPayable(_) | Cause::MalformedArguments) => {
                    stack.levels().iter().take(1).map(|it| at(it, stack.map.whole(it.place.id()))).collect()
                }
                Some(Cause::CalleeHasNoCode | Cause::ShortReturnData) => self.at_branch(&stack.map),
                None => self.failing_levels(stack, exit, builds),
            };
            if levels.is_empty() { outermost(stack, cause).into_iter().collect() } else { levels }
        });
        Blame { levels, is_from_subcall: false, cause }
    }

    fn cause(&self, builds: &ContractIndex) -> Option<Cause> {
        let contract = self.contract.as_ref()?;
        let (abi, input, value) = (&contract.abi, &self.entry.input, self.entry.value);
        let function = builds.function_of(contract, input).filter(|_| !self.is_creation());
        let has_run_source = self.levels().iter().chain(&self.clues.branch).any(|level| level.place.region.is_some());
        let mutability = match function {
            _ if self.is_creation() => {
                Some(abi.constructor.as_ref().map_or(StateMutability::NonPayable, |it| it.state_mutability))
            }
            Some(function) => Some(function.state_mutability),
            None if input.is_empty() && abi.receive.is_some() => Some(StateMutability::Payable),
            None => abi.fallback.as_ref().map(|it| it.state_mutability),
        };
        // A library's ABI lacks the functions that change state, and it is called with its caller's value.
        if !has_run_source
            && self.clues.subcall.is_none()
            && self.entry.code_address.is_none_or(|it| it == self.address)
        {
            return match mutability {
                None if input.is_empty() => Some(Cause::NoReceiveFunction),
                None => Some(Cause::UnknownSelector),
                Some(mutability) if mutability != StateMutability::Payable && !value.is_zero() => {
                    Some(Cause::NotPayable(value))
                }
                _ => function.filter(|it| it.abi_decode_input(&input[4..]).is_err()).map(|_| Cause::MalformedArguments),
            };
        }
        let map = &self.stack.as_ref()?.map;
        let place = self.clues.branch.last()?.place;
        let (statement, text) = (map.statement(&place)?, map.sources[place.source].slice(&map.head(&place)));
        if self.clues.branches_since_code_size == Some(1)
            && !(statement.1.kind != RegionKind::Simple && text.contains("code"))
        {
            return Some(Cause::CalleeHasNoCode);
        }
        let subcall =
            self.clues.subcall.as_ref().filter(|it| it.succeeded && it.is_measured && it.output.len() < 32)?;
        let caller = subcall.levels.last()?.place;
        let is_same_statement = caller.id() == place.id() && map.statement(&caller)?.0 == statement.0;
        is_same_statement.then_some(Cause::ShortReturnData)
    }

    fn failing_levels(&self, stack: &CallStack, exit: &FrameExit<'_>, builds: &ContractIndex) -> Vec<Level> {
        let (map, now) = (&*stack.map, stack.levels());
        // Some compilers give all of an assembly block one place.
        let is_in_assembly = now.last().and_then(|it| map.statement_kind(&it.place)) == Some(RegionKind::Assembly);
        let evidence = match (exit.ending, Reason::of(exit.output)) {
            (Ending::OtherHalt, _) => return now.to_vec(),
            _ if map.codegen.is_plain && !is_in_assembly => return at_statement(map, now.to_vec()),
            (_, Reason::Panic(code)) if code == U256::ONE => Evidence::Word("assert".into()),
            (_, Reason::Panic(code)) if map.codegen.via_ir != Some(false) => {
                return self.at_operator(stack, code.saturating_to()).unwrap_or_else(|| self.at_branch(map));
            }
            (Ending::InvalidOpcode, _) | (_, Reason::Panic(_)) => return self.at_branch(map),
            (_, Reason::Text(text)) => Evidence::Literal(text),
            (_, Reason::Empty) => Evidence::NoReason,
            (_, Reason::Custom) => {
                let selector = exit.output.first_chunk().map(Selector::from).unwrap_or_default();
                Evidence::Word(builds.errors(selector).first().map_or("revert", |error| &error.name).into())
            }
        };
        let branch = or_outermost(stack, self.at_branch(map));
        let within = |levels: &[Level], range: Option<Range<usize>>| {
            let (level, callers) = levels.split_last()?;
            let found = evidence.find(map, level.place.id(), &range?)?;
            Some([callers, &[at(level, found)]].concat())
        };
        let statement = |levels: &[Level]| Some(map.statement(&levels.last()?.place)?.1.range.clone());
        let is_inside_branch = statement(&branch)
            .zip(statement(now))
            .is_some_and(|(outer, inner)| outer != inner && outer.contains(&inner.start))
            && branch.last().map(|it| it.serial) == now.last().map(|it| it.serial);
        let likely = is_inside_branch
            .then(|| within(now, statement(now)))
            .flatten()
            .or_else(|| within(&branch, statement(&branch)))
            .or_else(|| within(now, statement(now)));
        likely.or_else(|| evidence.search(map, &branch)).or_else(|| evidence.search(map, now)).unwrap_or_else(|| {
            let is_refusing = now.last().and_then(|it| map.statement_kind(&it.place)) == Some(RegionKind::Revert);
            at_statement(map, if is_refusing || branch.is_empty() { now.to_vec() } else { branch })
        })
    }

    /// Via IR, a panic's check may have no place near it. It is then the next operator that can panic in this way, after
    /// as many as the checks that have passed since the last known place.
    fn at_operator(&self, stack: &CallStack, panic_code: u8) -> Option<Vec<Level>> {
        let map = &stack.map;
        let mut levels = or_outermost(stack, self.clues.branch.clone());
        let level = levels.last_mut()?;
        let (source, definition) = (&map.sources[level.place.source], map.definition(level.place.id()));
        let outline = source.outline();
        let count_in = |text: &str| match panic_code {
            0x11 => text.split(|it| !matches!(it, '+' | '-' | '*')).filter(|operator| !operator.is_empty()).count(),
            0x12 => text.matches(['/', '%']).count(),
            0x21 => {
                let enums = map
                    .sources
                    .iter()
                    .flat_map(|it| &it.outline().types)
                    .filter(|it| matches!(it.shape, Shape::Enum(_)));
                enums.map(|it| text.matches(&format!("{}(", it.name)).count()).sum()
            }
            0x31 => text.matches(".pop(").count(),
            0x32 => text.matches('[').count() - text.matches("[]").count(),
            _ => 0,
        };
        let known = map.statement(&level.place).map(|(_, statement)| statement);
        if known.is_some_and(|it| count_in(source.slice(&(it.range.start..it.head_end))) > 0)
            && self.clues.branch_targets.len() < 2
        {
            return None;
        }
        let (last, earlier) = self.clues.branch_targets.split_last()?;
        let passed = earlier.iter().filter(|&target| target == last).count();
        let from = known.map_or(definition.body_start, |it| it.range.start);
        let statements =
            outline.regions_in(&(from..definition.range.end)).filter(|&it| outline.regions[it].kind.is_statement());
        let head = |index: usize| outline.regions[index].range.start..outline.regions[index].head_end;
        let index = statements
            .flat_map(|it| std::iter::repeat_n(it, count_in(source.slice(&head(it)))))
            .take(passed + 1)
            .last()?;
        if known.is_none_or(|known| known.range.start != head(index).start) {
            level.place = Place { region: Some(index), start: head(index).start, end: head(index).end, ..level.place };
        }
        Some(levels)
    }

    /// The levels at the last `JUMPI`. An inlined check has the place of its contract, so the last shuffle, which fetched
    /// an operand, may be all that tells of its statement.
    fn at_branch(&self, map: &SourceMap) -> Vec<Level> {
        let mut levels = self.clues.branch.clone();
        if let (Some(level), Some(shuffle)) = (levels.last_mut(), self.clues.shuffle_at_branch)
            && map.codegen.via_ir != Some(false)
            && shuffle.id() == level.place.id()
            && shuffle.start > level.place.start
        {
            level.place = shuffle;
        }
        levels
    }
}

fn at(level: &Level, place: Place) -> Level {
    Level { place, ..*level }
}

/// Moves the innermost level to the start of its statement, if that is one that fails on purpose.
fn at_statement(map: &SourceMap, mut levels: Vec<Level>) -> Vec<Level> {
    if let Some(level) = levels.last_mut()
        && let Some((index, statement)) = map.statement(&level.place).filter(|(_, it)| it.kind.is_refusal())
    {
        level.place =
            Place { region: Some(index), start: statement.range.start, end: statement.range.end, ..level.place };
    }
    levels
}

fn or_outermost(stack: &CallStack, levels: Vec<Level>) -> Vec<Level> {
    if levels.is_empty() { outermost(stack, None).into_iter().collect() } else { levels }
}

/// The function that was called, or else the contract, for a failure before any statement.
fn outermost(stack: &CallStack, cause: Option<Cause>) -> Option<Level> {
    let map = &stack.map;
    let is_missing = matches!(cause, Some(Cause::UnknownSelector | Cause::NoReceiveFunction));
    let called =
        stack.entries().into_iter().find(|&id| !is_missing && map.definition(id).kind != DefinitionKind::Variable);
    let id = called.or_else(|| {
        map.places().iter().map(Place::id).find(|&id| map.definition(id).kind == DefinitionKind::Contract)
    })?;
    Some(Level { serial: u32::MAX, place: map.whole(id), entry_height: None })
}

impl Evidence {
    fn fits(&self, text: &str) -> bool {
        match self {
            Self::Literal(reason) => text.contains(&format!("\"{reason}\"")) || text.contains(&format!("'{reason}'")),
            Self::Word(word) => text.split(|it| !is_word(it)).any(|it| it == word),
            Self::NoReason => {
                let is_custom = text.strip_prefix("revert").is_some_and(|rest| !rest.trim_start().starts_with('('));
                let is_solidity_assert = text.starts_with("assert") && text.ends_with(';');
                !(is_custom || is_solidity_assert || text.contains(['"', '\'']))
            }
        }
    }

    /// Returns the first statement that begins in `range`, and can fail in this way.
    fn find(&self, map: &SourceMap, (source, definition): DefinitionId, range: &Range<usize>) -> Option<Place> {
        let outline = map.sources[source].outline();
        outline.regions_in(range).find_map(|index| {
            let region = &outline.regions[index];
            let place =
                Place { source, definition, region: Some(index), start: region.range.start, end: region.range.end };
            (region.kind.is_refusal() && self.fits(map.sources[source].slice(&region.range))).then_some(place)
        })
    }

    /// Looks further, for a statement that has left no place of its own: in the rest of each active function, and in what
    /// that may have inlined. Too many statements have no reason for this to tell one of those.
    fn search(&self, map: &SourceMap, levels: &[Level]) -> Option<Vec<Level>> {
        if matches!(self, Self::NoReason) {
            return None;
        }
        (0..levels.len()).rev().find_map(|index| {
            let (callers, level) = (&levels[..index], &levels[index]);
            let (id, from) = (level.place.id(), map.head(&level.place).start);
            let own = self.find(map, id, &(from..map.definition(id).range.end));
            let inlined = map.callees(id).filter_map(|callee| {
                let site = map.mentions(id, callee).find(|it| it.start >= from)?;
                Some((map.place_of(id.0, site.clone())?, self.find(map, callee, &map.definition(callee).range)?))
            });
            let inlined = inlined
                .min_by_key(|(site, _)| site.start)
                .filter(|(site, _)| own.is_none_or(|own| site.start < own.start));
            Some(match inlined {
                Some((site, place)) => {
                    [callers, &[at(level, site), Level { serial: u32::MAX, place, entry_height: None }]].concat()
                }
                None => [callers, &[at(level, own?)]].concat(),
            })
        })
    }
}
