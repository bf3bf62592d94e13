//! Finds a function's variables on the stack.
//!
//! solc's legacy code generator keeps them in a fixed order above the return address: the parameters, the results, each
//! modifier's parameters and locals, and the function's own locals. Its optimiser keeps that order wherever a basic
//! block begins or ends, and nowhere else. Via IR there is no such order, and builds say nothing of where variables are.

use std::ops::Range;

use devnode_contracts::opcodes::{JUMP, JUMPDEST, JUMPI, PUSH0, RETURN, REVERT, STOP, SWAP1};
use devnode_contracts::outline::{ArrayLength, DataLocation, Definition, DefinitionKind, Type, Variable};
use devnode_contracts::{DefinitionId, Place, SourceMap};

use crate::recording::{Position, Recording};

pub(crate) struct Local<'r> {
    pub(crate) variable: &'r Variable,
    /// Where it is, or why that cannot be known.
    pub(crate) home: Result<Home, &'static str>,
}

/// The stack before `step` holds the variable, from `index` up.
#[derive(Clone, Copy)]
pub(crate) struct Home {
    pub(crate) step: usize,
    pub(crate) index: usize,
}

/// The number of stack words that a variable takes.
pub(crate) fn size(variable: &Variable) -> usize {
    let has_length = match &variable.ty {
        Type::Elementary(name) => name == "bytes" || name == "string",
        Type::Array(_, length) => *length == ArrayLength::Dynamic,
        _ => false,
    };
    let is_external_function = matches!(variable.ty, Type::Function { is_external: true });
    1 + usize::from(is_external_function || (has_length && variable.location == Some(DataLocation::Calldata)))
}

fn total_size<'v>(variables: impl IntoIterator<Item = &'v Variable>) -> usize {
    variables.into_iter().map(size).sum()
}

fn in_scope(definition: &Definition, offset: usize) -> impl Iterator<Item = &Variable> {
    definition.locals.iter().filter(move |local| (local.declaration.end..local.scope_end).contains(&offset))
}

impl Recording {
    /// Returns the variables of the function at `position`, whose last step so far is `step`. That of its call
    /// frame is `latest`.
    pub(crate) fn locals(&self, position: Position, step: usize, latest: usize) -> Vec<Local<'_>> {
        let (Some(map), Some(place)) = (&self.call_of(&position).map, position.place) else { return Vec::new() };
        let scope = &self.scopes[position.scope];
        let is_own = |&step: &usize| self.position(step).scope == position.scope;
        // Between statements, the stack is being cleared. So values are read as the last statement began.
        let stop = (scope.first_step..=step).rev().filter(is_own).find(|&step| self.steps[step].is_stop);
        let at_stop = stop.and_then(|stop| self.position(stop).place);
        let is_same_statement =
            at_stop.is_some_and(|it| map.statement(&it).map(|it| it.0) == map.statement(&place).map(|it| it.0));
        // A function is at its header as it begins, while a modifier runs, and once it has returned.
        let is_at_header = place.region.is_none();
        let is_in_modifier = is_at_header && latest > step;
        let place = at_stop.filter(|_| !is_at_header && (map.codegen.is_plain || is_same_statement)).unwrap_or(place);

        let definition = map.definition(place.id());
        let header =
            definition.parameters.iter().chain(definition.results.iter().filter(|_| !is_at_header || is_in_modifier));
        let bases = self.bases(map, position, place.id());
        let homes = |variables: Vec<&Variable>, base: Result<usize, &'static str>| {
            let offsets = (0..variables.len()).map(|index| total_size(variables[..index].iter().copied()));
            offsets.map(|offset| base.map(|base| base + offset)).collect::<Vec<_>>()
        };
        let indexes = [
            homes(header.clone().collect(), bases.and_then(|(header, _)| header)),
            homes(in_scope(definition, place.start).collect(), bases.and_then(|(_, locals)| locals)),
        ];
        let local = |(variable, index): (_, Result<usize, _>)| {
            let moment = match stop {
                _ if is_in_modifier => map.codegen.is_plain.then_some(latest).ok_or(MOVING),
                _ if is_at_header && at_stop.is_some_and(|it| it.region.is_some()) => Err("its function has returned"),
                _ if is_at_header
                    || (map.codegen.is_plain && !stop.is_some_and(|it| self.may_follow_dropped_code(it))) =>
                {
                    stop.ok_or(MOVING)
                }
                _ => self.moment_in_optimised_code(map, position.scope, &place, step, variable).ok_or(MOVING),
            };
            let home = index.and_then(|index| Ok(Home { step: moment?, index }));
            Local { variable, home }
        };
        let all = header.chain(in_scope(definition, place.start)).zip(indexes.concat());
        all.filter(|(variable, _)| !variable.name.is_empty()).map(local).collect()
    }

    /// Even without its optimiser, solc drops instructions whose results nothing can read before the call ends. So the
    /// assignments just before a bare `revert()` may never have run.
    fn may_follow_dropped_code(&self, step: usize) -> bool {
        let mut opcodes = self.steps[step..].iter().map(|it| it.opcode).take(3);
        let ends_at_once = matches!(opcodes.find(|it| !(PUSH0..SWAP1).contains(it)), Some(STOP | RETURN | REVERT));
        ends_at_once && self.steps[..step].last().is_some_and(|before| !matches!(before.opcode, JUMPI | JUMPDEST))
    }

    /// The stack indexes of the first parameter and of the first local.
    fn bases(&self, map: &SourceMap, position: Position, id: DefinitionId) -> Result<Bases, &'static str> {
        match map.codegen.via_ir {
            Some(false) if map.codegen.may_predate_scopes => return Err("the compiler may be older than 0.5"),
            Some(false) => {}
            Some(true) => return Err("the build is via IR, and does not say where variables are"),
            None => return Err("the build does not have its compiler's settings"),
        }
        let (scope, definition) = (&self.scopes[position.scope], map.definition(id));
        if definition.kind == DefinitionKind::Modifier {
            let caller = scope.caller.filter(|caller| self.scopes[caller.scope].call == scope.call).ok_or(INLINED)?;
            let function = map.definition(caller.place.ok_or(INLINED)?.id());
            let uses: Vec<_> =
                (0..function.modifiers.len()).filter(|&it| function.modifiers[it] == definition.name).collect();
            let [used] = uses[..] else { return Err(UNCLEAR_MODIFIERS) };
            let base = self.scopes[caller.scope].entry_height.ok_or(INLINED)?
                + total_size(&function.results)
                + modifiers_size(map, &function.modifiers[..used])?;
            return Ok((Ok(base), Ok(base + total_size(&definition.parameters))));
        }
        let reason = if definition.kind == DefinitionKind::Function {
            INLINED
        } else {
            "the build does not mark where its code begins"
        };
        let height = scope.entry_height.ok_or(reason)?;
        let locals =
            modifiers_size(map, &definition.modifiers).map(|size| height + total_size(&definition.results) + size);
        Ok((height.checked_sub(total_size(&definition.parameters)).ok_or(reason), locals))
    }

    /// Returns the end or else the start of the current basic block, if no assignment to `variable` lies between that and
    /// the current statement.
    fn moment_in_optimised_code(
        &self,
        map: &SourceMap,
        scope: usize,
        place: &Place,
        step: usize,
        variable: &Variable,
    ) -> Option<usize> {
        let (source, definition) = (&map.sources[place.source], map.definition(place.id()));
        let is_written_in = |range: Range<usize>| {
            let is_local = variable.declaration.start >= definition.body_start;
            (is_local && range.start < variable.declaration.end && variable.declaration.start < range.end)
                || definition.assigned.iter().any(|it| range.contains(&it.start) && source.slice(it) == variable.name)
        };
        let own_place = |step: usize| self.position(step).place.filter(|_| self.position(step).scope == scope);
        let (head, statement) = (map.head(place), map.statement(place)?.0);
        let is_in_statement =
            |step| own_place(step).is_some_and(|it| map.statement(&it).is_some_and(|it| it.0 == statement));
        let step = (self.scopes[scope].first_step..=step).rev().find(|&step| is_in_statement(step))?;
        let is_boundary = |step: usize| matches!(self.steps[step].opcode, JUMP | JUMPI | JUMPDEST);
        // A `return`, `break` or `continue` ends with a plain jump, before which it drops variables.
        let keeps_variables = |step: usize| {
            let pc = self.steps[step].pc as usize;
            is_in_statement(step)
                && map.is_work_of(pc, statement)
                && (self.steps[step].opcode == JUMPI || map.jumps_in(pc))
        };

        let call = self.scopes[scope].call;
        let end = (step..self.steps.len())
            .take_while(|&it| self.scopes[self.position(it).scope].call == call)
            .find(|&it| is_boundary(it));
        if let Some(end) = end.filter(|&end| keeps_variables(end) && !is_written_in(head.clone())) {
            return Some(end);
        }
        // Or the last such point in this statement, or else the start of the block in which the statement began.
        let mut earlier = (self.scopes[scope].first_step..=step).rev();
        let boundary = earlier.find(|&it| keeps_variables(it) || (is_boundary(it) && !is_in_statement(it)))?;
        if is_in_statement(boundary) {
            return (!is_written_in(head)).then_some(boundary);
        }
        let before = own_place(boundary)?;
        let from = match map.statement(&before) {
            // The results have no place on the stack until the function's first block has run.
            None if definition.results.iter().any(|it| std::ptr::eq(it, variable)) => return None,
            None => definition.body_start,
            Some((_, it)) if it.head_end < it.range.end && (it.head_end..it.range.end).contains(&head.start) => {
                it.head_end
            }
            Some((_, it)) if it.range.start < head.start => it.range.start,
            Some(_) => return None,
        };
        (self.steps[boundary].opcode != JUMP && !is_written_in(from..head.start)).then_some(boundary)
    }
}

type Bases = (Result<usize, &'static str>, Result<usize, &'static str>);

const MOVING: &str = "the compiler is still moving it here";
const INLINED: &str = "the compiler has inlined its function";
const UNCLEAR_MODIFIERS: &str = "it is not clear what its function's modifiers keep on the stack";

/// The words that these modifiers hold while the code at their `_` runs.
fn modifiers_size(map: &SourceMap, names: &[String]) -> Result<usize, &'static str> {
    let size_of = |name: &String| {
        let compiled = map.places().iter().map(|place| map.definition(place.id()));
        let candidates = compiled.filter(|it| it.kind == DefinitionKind::Modifier && it.name == *name);
        let mut sizes = candidates.flat_map(|it| {
            it.placeholders.iter().map(|&offset| total_size(it.parameters.iter().chain(in_scope(it, offset))))
        });
        sizes.next().filter(|&first| sizes.all(|size| size == first)).ok_or(UNCLEAR_MODIFIERS)
    };
    names.iter().map(size_of).sum()
}
