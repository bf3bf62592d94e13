//! Where in its sources each instruction of a contract comes from.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use alloy_primitives::map::HashMap;
use parking_lot::Mutex;

use crate::compiled_map::Mapping;
use crate::contract::Sources;
use crate::opcodes::{JUMP, JUMPDEST, JUMPI, POP, PUSH0, PUSH2, SWAP16};
use crate::outline::{Definition, DefinitionKind, Region, RegionKind};
use crate::{Language, Source};

/// How many functions may lie between a caller and an inlined callee without leaving an instruction of their own.
const MAX_HIDDEN_CALLERS: usize = 2;

/// A definition, by the index of its source in [`SourceMap::sources`] and its index in that source's outline.
pub type DefinitionId = (usize, usize);

#[derive(Default)]
pub struct SourceMap {
    /// The sources that have code here.
    pub sources: Vec<Arc<Source>>,
    pub codegen: Codegen,
    /// By program counter.
    instructions: Vec<Instruction>,
    places: Vec<Place>,
    routes: Mutex<HashMap<(DefinitionId, DefinitionId), Option<Route>>>,
}

/// The definitions that lie between a caller and a callee.
pub(crate) type Route = Arc<[DefinitionId]>;

/// How the compiler made the code, as far as the build says.
#[derive(Clone, Copy, Default)]
pub struct Codegen {
    /// Whether the optimiser is known to have been off. If it was on, instructions are shared, moved and dropped.
    pub is_plain: bool,
    /// It is `None` if the build has no settings.
    pub via_ir: Option<bool>,
    /// Whether the compiler may be older than 0.5, when locals were scoped to whole functions.
    pub may_predate_scopes: bool,
}

/// A range of a source inside a definition. Code that the compiler generates has its contract's range, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub source: usize,
    pub definition: usize,
    /// The innermost region. It is `None` in a definition's header.
    pub region: Option<usize>,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Instruction {
    place: Option<u32>,
    pub(crate) role: Role,
    pub(crate) jumps_in: bool,
}

/// How far an instruction's place can be believed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// It has no place, or it only joins statements.
    #[default]
    Glue,
    /// It has all of a definition as its place, as the code that enters and leaves a function does.
    Frame,
    /// It only moves values on the stack. The optimiser shares and reorders those most.
    Shuffle,
    /// It pushes the target of a `break`, `continue` or `return` for the `JUMPI` of the `if` around that.
    FoldedJump,
    /// It does part of the work of its place.
    Work,
}

impl SourceMap {
    pub(crate) fn new(code: &[u8], mappings: Vec<Mapping>, sources: &Sources, codegen: Codegen) -> Self {
        let mut map = Self { codegen, instructions: vec![Instruction::default(); code.len()], ..Self::default() };
        let mut known: HashMap<(i64, Range<usize>), Option<u32>> = HashMap::default();
        for Mapping { pc, range, jumps_in } in mappings {
            let add = |(id, range): &(i64, Range<usize>)| map.add_place(sources.get(id)?, range);
            let place = range.and_then(|range| *known.entry(range).or_insert_with_key(add));
            let role = place.map_or(Role::Glue, |index| map.role(&map.places[index as usize], code, pc, jumps_in));
            map.instructions[pc] = Instruction { place, role, jumps_in };
        }
        map
    }

    fn add_place(&mut self, source: &Arc<Source>, range: &Range<usize>) -> Option<u32> {
        source.text.get(range.clone())?;
        source.outline().definition_around(range)?;
        let index = self.sources.iter().position(|known| Arc::ptr_eq(known, source)).unwrap_or_else(|| {
            self.sources.push(source.clone());
            self.sources.len() - 1
        });
        self.places.push(self.place_of(index, range.clone())?);
        u32::try_from(self.places.len() - 1).ok()
    }

    fn role(&self, place: &Place, code: &[u8], pc: usize, jumps_in: bool) -> Role {
        let opcode = code[pc];
        let pushed = code[pc + 1..].first_chunk().filter(|_| opcode == PUSH2).map(|&bytes| u16::from_be_bytes(bytes));
        let pushes_label = pushed.is_some_and(|target| code.get(usize::from(target)) == Some(&JUMPDEST));
        let (source, definition) = (&self.sources[place.source], self.definition(place.id()));
        let is_shuffle = matches!(opcode, POP | PUSH0..=SWAP16);
        let is_block =
            source.text[place.start..].starts_with('{') || source.text[place.start..].starts_with("unchecked");
        let region = place.region.map(|index| &source.outline().regions[index]);
        let is_compound = is_block || region.is_some_and(|it| it.range.start == place.start && place.end > it.head_end);
        let leaves =
            matches!(source.text[place.start..place.end].trim_end_matches(';'), "break" | "continue" | "return");
        match definition.kind {
            DefinitionKind::Contract => Role::Glue,
            _ if place.start == definition.range.start => Role::Frame,
            DefinitionKind::Constant => Role::Glue,
            _ if opcode == JUMPDEST || (region.is_none() && place.start >= definition.body_start) => Role::Glue,
            _ if is_compound && (is_shuffle || (opcode == JUMP && !jumps_in)) => Role::Glue,
            _ if is_shuffle && region.is_none() => Role::Glue,
            _ if pushes_label && code.get(pc + 3) == Some(&JUMPI) && leaves => Role::FoldedJump,
            // A return address may be pushed long before its call.
            _ if pushes_label && source.language == Language::Solidity => Role::Shuffle,
            _ if is_shuffle && !self.codegen.is_plain && source.language == Language::Solidity => Role::Shuffle,
            _ => Role::Work,
        }
    }

    pub(crate) fn instruction(&self, pc: usize) -> (Instruction, Option<&Place>) {
        let instruction = self.instructions.get(pc).copied().unwrap_or_default();
        (instruction, instruction.place.map(|index| &self.places[index as usize]))
    }

    /// Whether the instruction is a jump into a function, be it the user's or the compiler's.
    pub fn jumps_in(&self, pc: usize) -> bool {
        self.instruction(pc).0.jumps_in
    }

    /// The loop statement that the instruction at `pc` belongs to, unless it is part of the loop's body.
    pub fn loop_at(&self, pc: usize) -> Option<&Place> {
        self.instruction(pc).1.filter(|place| self.statement_kind(place) == Some(RegionKind::Loop))
    }

    /// Whether the instruction does work for the statement with this index.
    pub fn is_work_of(&self, pc: usize, statement: usize) -> bool {
        let (instruction, place) = self.instruction(pc);
        instruction.role == Role::Work
            && place.and_then(|place| self.statement(place)).is_some_and(|it| it.0 == statement)
    }

    /// Yields the place of each instruction that shows, when it runs, that its statement does.
    pub fn working_places(&self) -> impl Iterator<Item = &Place> {
        let working = self.instructions.iter().filter(|it| matches!(it.role, Role::Work | Role::FoldedJump));
        working.filter_map(|it| self.places.get(it.place? as usize))
    }

    /// The places that have code, each once, in the order of their first instructions.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    pub fn definition(&self, (source, index): DefinitionId) -> &Definition {
        &self.sources[source].outline().definitions[index]
    }

    /// Such as `Pair.swap`.
    pub fn name(&self, id: DefinitionId) -> String {
        match self.definition(id) {
            Definition { contract: Some(contract), name, kind, .. } if *kind != DefinitionKind::Contract => {
                format!("{contract}.{name}")
            }
            Definition { name, .. } => name.clone(),
        }
    }

    /// The innermost statement around a place, and its index among the regions.
    pub fn statement(&self, place: &Place) -> Option<(usize, &Region)> {
        let outline = self.sources[place.source].outline();
        outline
            .outwards_from(place.region)
            .map(|index| (index, &outline.regions[index]))
            .find(|(_, it)| it.kind.is_statement())
    }

    /// What a user would call the place: its statement or its definition, without their bodies.
    pub fn head(&self, place: &Place) -> Range<usize> {
        let definition = self.definition(place.id());
        let head = match self.statement(place) {
            // The condition of a `do` loop follows its body, and old compilers place assembly as a whole.
            Some((_, it)) if place.start >= it.head_end => return place.start..place.end,
            Some((_, it)) => it.range.start..it.head_end,
            None => definition.range.start..definition.body_start,
        };
        head.start..head.start + self.sources[place.source].slice(&head).trim_end().len()
    }

    pub(crate) fn statement_kind(&self, place: &Place) -> Option<RegionKind> {
        self.statement(place).map(|(_, statement)| statement.kind)
    }

    pub(crate) fn place_of(&self, source: usize, range: Range<usize>) -> Option<Place> {
        let outline = self.sources[source].outline();
        let definition = outline.definition_around(&range)?;
        // The assembly block around a function is not part of it.
        let is_own =
            |&region: &usize| outline.regions[region].range.start >= outline.definitions[definition].range.start;
        let region = outline.region_around(&range).filter(is_own);
        Some(Place { source, definition, region, start: range.start, end: range.end })
    }

    pub fn whole(&self, id @ (source, definition): DefinitionId) -> Place {
        let Range { start, end } = self.definition(id).range;
        Place { source, definition, region: None, start, end }
    }

    /// Yields where `caller` has the name of `callee`.
    pub(crate) fn mentions(&self, caller: DefinitionId, callee: DefinitionId) -> impl Iterator<Item = &Range<usize>> {
        let name = &self.definition(callee).name;
        self.definition(caller).identifiers.iter().filter(move |it| self.sources[caller.0].slice(it) == name)
    }

    /// Yields every definition of the sources that have code here.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = DefinitionId> {
        let all = self.sources.iter().enumerate();
        all.flat_map(|(source, it)| (0..it.outline().definitions.len()).map(move |index| (source, index)))
    }

    /// Yields the functions and modifiers whose names `caller` has.
    pub(crate) fn callees(&self, caller: DefinitionId) -> impl Iterator<Item = DefinitionId> {
        self.definitions().filter(move |&id| {
            matches!(self.definition(id).kind, DefinitionKind::Function | DefinitionKind::Modifier)
                && id != caller
                && self.mentions(caller, id).next().is_some()
        })
    }

    /// Returns the shortest way by which `caller` may call `callee`, judged by names alone.
    pub(crate) fn route(&self, caller: DefinitionId, callee: DefinitionId) -> Option<Route> {
        let search = || {
            let mut seen = vec![caller, callee];
            let mut routes = VecDeque::from([Vec::new()]);
            while let Some(route) = routes.pop_front() {
                let last = route.last().copied().unwrap_or(caller);
                if self.mentions(last, callee).next().is_some() {
                    return Some(route.into());
                }
                // Without the optimiser, nothing is inlined.
                if route.len() < MAX_HIDDEN_CALLERS && !self.codegen.is_plain {
                    let next: Vec<_> = self.callees(last).filter(|id| !seen.contains(id)).collect();
                    routes.extend(next.iter().map(|&id| [&route[..], &[id]].concat()));
                    seen.extend(next);
                }
            }
            None
        };
        self.routes.lock().entry((caller, callee)).or_insert_with(search).clone()
    }
}

impl Place {
    pub fn id(&self) -> DefinitionId {
        (self.source, self.definition)
    }
}
