//! Follows which functions and modifiers are active in one call frame, and where each of them is.
//!
//! Source maps mark jumps into and out of functions, but the optimiser inlines functions, turns calls into jumps, and
//! lets functions share code that is mapped to just one of them. So three more kinds of evidence are used:
//!
//! - the selector names the outermost function;
//! - a function has returned when a jump goes to an address that was on the stack as it was entered;
//! - a function can be active only if its caller has its name. Any other place belongs to shared code, and is ignored.

use std::sync::Arc;

use alloy_primitives::U256;

use crate::Language;
use crate::opcodes::{JUMP, PUSH0, PUSH32};
use crate::outline::DefinitionKind;
use crate::source_map::{DefinitionId, Place, Role, SourceMap};

/// A return address lies under the arguments, of which the EVM can reach 16.
const RETURN_ADDRESS_DEPTH: usize = 18;
/// The EVM's stack cannot hold more return addresses, so any more calls than this have ended unseen.
const MAX_CALLS: usize = 1024;

/// An active function or modifier.
#[derive(Clone, Copy)]
pub struct Level {
    /// It tells this activation from every other in the call frame.
    pub serial: u32,
    pub place: Place,
    /// The height of the stack at the function's first instruction. An inlined function has none.
    pub entry_height: Option<usize>,
}

/// Where execution enters the source.
#[derive(Clone)]
pub(crate) enum Entry {
    Constructor,
    Function {
        name: String,
        parameters: usize,
    },
    /// The selector is not in the ABI. That is so for a fallback, and for some functions of libraries.
    Unknown,
}

pub struct CallStack {
    pub map: Arc<SourceMap>,
    entry: Entry,
    contract: String,
    /// The outermost is first.
    levels: Vec<Level>,
    calls: Vec<Call>,
    next_serial: u32,
    /// It grows whenever `levels` changes.
    version: u32,
    /// What is known of the jump that led to this instruction, if it went into a function.
    entering: Option<CallSite>,
    follows_push: bool,
    /// The statement that runs if this instruction, a `JUMPI`, jumps.
    folded_jump: Option<Place>,
}

/// A jump into a function, be it the user's or the compiler's, that has not returned yet.
struct Call {
    /// The number of levels at the jump.
    depth: usize,
    /// The levels below this index cannot change until the call returns.
    floor: usize,
    height: usize,
    /// The top of the stack after the jump, with the top word first.
    words: [u32; RETURN_ADDRESS_DEPTH],
}

#[derive(Clone, Copy)]
struct CallSite {
    /// Whether the jump is part of an expression in the innermost function, which is then sure to call something.
    is_in_expression: bool,
}

impl CallStack {
    pub(crate) fn new(map: Arc<SourceMap>, contract: String, entry: Entry) -> Self {
        let (levels, calls) = Default::default();
        Self {
            map,
            entry,
            contract,
            levels,
            calls,
            next_serial: 0,
            version: 0,
            entering: None,
            follows_push: false,
            folded_jump: None,
        }
    }

    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    pub(crate) fn version(&self) -> u32 {
        self.version
    }

    pub(crate) fn step(&mut self, pc: usize, opcode: u8, stack: &[U256]) {
        let (instruction, place) = self.map.instruction(pc);
        let place = place.copied();
        let entering = self.entering.take();
        if let (Some(place), [.., condition, _]) = (self.folded_jump.take(), stack)
            && !condition.is_zero()
        {
            self.follows_push = false;
            return self.go_to(place);
        }
        match (instruction.role, place) {
            (Role::FoldedJump, place) => self.folded_jump = place,
            (Role::Frame, Some(place)) => self.enter(place, entering, stack.len()),
            (Role::Work, Some(place)) => self.go_to(place),
            _ => {}
        }
        if let (JUMP, Some((target, rest))) = (opcode, stack.split_last()) {
            if instruction.jumps_in && self.calls.len() < MAX_CALLS {
                let is_in_expression = place.is_some_and(|it| it.region.is_some() && self.top() == Some(it));
                self.entering = Some(CallSite { is_in_expression });
                let mut words = [u32::MAX; RETURN_ADDRESS_DEPTH];
                words.iter_mut().zip(rest.iter().rev()).for_each(|(word, value)| *word = value.saturating_to());
                self.calls.push(Call { depth: self.levels.len(), floor: self.levels.len(), height: rest.len(), words });
            } else if !self.follows_push {
                self.return_to(target.saturating_to());
            }
        }
        self.follows_push = matches!(opcode, PUSH0..=PUSH32);
    }

    fn top(&self) -> Option<Place> {
        self.levels.last().map(|level| level.place)
    }

    fn return_to(&mut self, target: u32) {
        let slot = |call: &Call| {
            call.words.iter().position(|&word| word == target).map(|depth| call.height.wrapping_sub(depth))
        };
        let Some(mut returning) = self.calls.iter().rposition(|call| slot(call).is_some()) else { return };
        // A function that ends with a call may hand its own return address on.
        while returning > 0 && slot(&self.calls[returning - 1]) == slot(&self.calls[returning]) {
            returning -= 1;
        }
        let Call { depth, floor, .. } = self.calls[returning];
        self.calls.truncate(returning);
        self.truncate(depth);
        // The function has returned to its own wrapper, which encodes its results.
        if let Some(level) = self.levels.last().filter(|_| floor < depth && self.calls.is_empty()) {
            self.move_level(self.levels.len() - 1, self.map.whole(level.place.id()));
        }
    }

    /// Handles an instruction whose place is a whole definition.
    fn enter(&mut self, place: Place, site: Option<CallSite>, height: usize) {
        let id = place.id();
        let Some(top) = self.top() else {
            if self.is_entry(id) {
                self.push(place, site.map(|_| height));
            }
            return;
        };
        let Some(site) = site else { return };
        if top.id() == id && top.region.is_none() {
            // The wrapper that decodes the arguments has the same place as the function that it calls.
            self.unfreeze_top();
            if let ([_], Some(level)) = (&self.calls[..], self.levels.last_mut()) {
                level.entry_height = Some(height);
                self.version += 1;
            }
            return;
        }
        // Via IR, a modifier calls the next modifier or the function's body, and has the name of neither.
        let is_modified = self.map.definition(top.id()).kind == DefinitionKind::Modifier
            && self
                .levels
                .iter()
                .rev()
                .any(|it| it.place.id() == id || self.map.mentions(it.place.id(), id).next().is_some());
        if is_modified || site.is_in_expression || (top.id() == id && self.names_here(&top, id)) {
            self.push(place, Some(height));
        } else if top.id() != id
            && let Some(route) = self.map.route(top.id(), id)
        {
            self.descend(&route, place, Some(height));
        }
    }

    fn go_to(&mut self, place: Place) {
        let id = place.id();
        if self.top().is_some_and(|top| top.id() == id && top.region.is_none()) {
            self.unfreeze_top();
        }
        let floor = self.calls.last().map_or(0, |call| call.floor).min(self.levels.len());
        if let Some(index) = self.levels[floor..].iter().rposition(|level| level.place.id() == id) {
            self.truncate(floor + index + 1);
            return self.move_level(floor + index, place);
        }
        // A helper of the compiler's may have the place of any of its uses.
        if floor > 0 && self.levels[floor - 1].place.id() == id {
            return;
        }
        let routes = (floor.saturating_sub(1)..self.levels.len()).rev();
        let routes = routes.filter_map(|index| Some((index, self.map.route(self.levels[index].place.id(), id)?)));
        if let Some((caller, route)) = routes.min_by_key(|(_, route)| route.len()) {
            self.truncate(caller + 1);
            self.descend(&route, place, None);
        } else if self.levels.is_empty() {
            self.begin_at(place);
        } else if self.is_entry(id) && self.map.definition(id).kind != DefinitionKind::Function {
            // Initialisers and the constructors of bases run one after another.
            self.truncate(floor);
            self.push(place, None);
        } else if self.is_entry(id) && self.levels.len() == 1 && self.levels[0].place.region.is_none() {
            // The dispatcher went through code of an overload.
            self.truncate(0);
            self.push(place, None);
        } else if self.map.codegen.is_plain {
            self.push(place, None);
        }
    }

    fn begin_at(&mut self, place: Place) {
        let id = place.id();
        let map = self.map.clone();
        let entries = if self.is_entry(id) { Vec::new() } else { self.entries() };
        match entries.into_iter().find_map(|entry| Some((entry, map.route(entry, id)?))) {
            Some((entry, route)) => {
                self.push(map.whole(entry), None);
                self.descend(&route, place, None);
            }
            None if self.is_entry(id) || !matches!(self.entry, Entry::Function { .. }) => self.push(place, None),
            None => {}
        }
    }

    /// The definitions that may be the one that was called, the likeliest first. Via IR, it may have no place at all.
    pub fn entries(&self) -> Vec<DefinitionId> {
        let mut entries: Vec<_> = self.map.definitions().filter(|&id| self.is_entry(id)).collect();
        entries.sort_by_cached_key(|&id| {
            let has_code = self.map.places().iter().any(|place| place.id() == id);
            (self.map.definition(id).contract.as_ref() != Some(&self.contract), !has_code)
        });
        entries
    }

    fn is_entry(&self, id: DefinitionId) -> bool {
        let definition = self.map.definition(id);
        match (&self.entry, definition.kind) {
            (Entry::Constructor, kind) => matches!(kind, DefinitionKind::Constructor | DefinitionKind::Variable),
            (Entry::Function { .. }, DefinitionKind::Contract | DefinitionKind::Modifier) => false,
            (Entry::Function { name, parameters }, kind) => {
                let lists_parameters =
                    kind == DefinitionKind::Function && self.map.sources[id.0].language == Language::Solidity;
                definition.name == *name && (!lists_parameters || definition.parameters.len() == *parameters)
            }
            (Entry::Unknown, kind) => kind == DefinitionKind::Fallback,
        }
    }

    /// Lets the innermost level move during the current call, because that call runs the level's own body.
    fn unfreeze_top(&mut self) {
        let top = self.levels.len().saturating_sub(1);
        self.calls.last_mut().into_iter().for_each(|call| call.floor = call.floor.min(top));
    }

    fn names_here(&self, place: &Place, callee: DefinitionId) -> bool {
        let head = self.map.head(place);
        self.map.mentions(place.id(), callee).any(|mention| head.contains(&mention.start))
    }

    /// Opens a level for each definition of `route` and then for `place`, with each caller at its call.
    fn descend(&mut self, route: &[DefinitionId], place: Place, entry_height: Option<usize>) {
        for (index, &callee) in route.iter().chain([&place.id()]).enumerate() {
            if let Some(caller) =
                self.top().filter(|caller| caller.region.is_none() || !self.names_here(caller, callee))
            {
                let mentions = || self.map.mentions(caller.id(), callee);
                let site = mentions().find(|it| it.start >= caller.start).or_else(|| mentions().next());
                if let Some(site) = site.and_then(|site| self.map.place_of(caller.source, site.clone())) {
                    self.move_level(self.levels.len() - 1, site);
                }
            }
            if index < route.len() { self.push(self.map.whole(callee), None) } else { self.push(place, entry_height) }
        }
    }

    fn push(&mut self, place: Place, entry_height: Option<usize>) {
        if self.levels.len() < MAX_CALLS {
            self.levels.push(Level { serial: self.next_serial, place, entry_height });
            self.next_serial = self.next_serial.wrapping_add(1);
            self.version += 1;
        }
    }

    fn truncate(&mut self, depth: usize) {
        self.version += u32::from(depth < self.levels.len());
        self.levels.truncate(depth);
    }

    fn move_level(&mut self, index: usize, place: Place) {
        self.version += u32::from(self.levels[index].place != place);
        self.levels[index].place = place;
    }
}
