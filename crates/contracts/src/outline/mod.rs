//! The structure of a source file: its definitions, statements and variables.
//!
//! It is read from the text, because many builds have no AST: Foundry's by default, and whatever a block explorer sends.
//! All ranges are byte offsets, as in source maps.

mod solidity;
mod vyper;

use std::ops::Range;

use crate::Language;

#[derive(Default)]
pub struct Outline {
    /// In the order of their starts. A contract comes before its members, and a function before those in its assembly.
    pub definitions: Vec<Definition>,
    /// In the order of their starts. A region comes before those inside it.
    pub regions: Vec<Region>,
    pub types: Vec<TypeDefinition>,
    /// Each name that an import's `as` gives, with the symbol that it stands for. For a whole file that is `None`.
    pub aliases: Vec<(String, Option<String>)>,
}

#[derive(Default)]
pub struct Definition {
    pub kind: DefinitionKind,
    /// The name of the enclosing contract, or `None` for a free function.
    pub contract: Option<String>,
    pub name: String,
    pub range: Range<usize>,
    /// Where the header ends. For a variable, that is its end.
    pub body_start: usize,
    pub parameters: Vec<Variable>,
    pub results: Vec<Variable>,
    /// In the order of their declarations.
    pub locals: Vec<Variable>,
    /// The names of the modifiers in a function's header.
    pub modifiers: Vec<String>,
    /// Where a modifier has its `_` statements.
    pub placeholders: Vec<usize>,
    /// Each identifier in the definition, apart from its own name.
    pub identifiers: Vec<Range<usize>>,
    /// Each identifier that is assigned to, or that inline assembly uses.
    pub assigned: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DefinitionKind {
    Contract,
    #[default]
    Function,
    Constructor,
    /// A fallback or receive function.
    Fallback,
    Modifier,
    /// A state variable. Its code is its getter and its initialiser.
    Variable,
    /// Its value's code is copied to each use.
    Constant,
}

/// A statement, or a part of one that may or may not run.
pub struct Region {
    pub kind: RegionKind,
    pub range: Range<usize>,
    /// Where the first body of a compound statement begins. For other regions, their end.
    pub head_end: usize,
    pub parent: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionKind {
    Simple,
    /// `require` or `assert`.
    Check,
    /// `revert`, `throw` or `raise`.
    Revert,
    Loop,
    Assembly,
    /// `if`, `switch` or `try`. It is exhaustive if one of its arms always runs, as with an `else`.
    Choice {
        is_exhaustive: bool,
    },
    /// `a ? b : c`.
    Conditional,
    /// An alternative of its parent.
    Arm,
}

pub struct Variable {
    /// It is empty for a parameter or a result that has none.
    pub name: String,
    pub ty: Type,
    /// The type as it is written, with its data location.
    pub type_text: String,
    pub location: Option<DataLocation>,
    /// For a local variable, the statement that declares it.
    pub declaration: Range<usize>,
    pub scope_end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DataLocation {
    Memory,
    Calldata,
    Storage,
}

pub enum Type {
    /// Such as `uint256` or `string`.
    Elementary(String),
    /// A contract, struct, enum or user-defined value type, after the names that qualify it.
    Named(Vec<String>),
    Array(Box<Type>, ArrayLength),
    Function {
        is_external: bool,
    },
    /// A mapping, or what could not be parsed.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ArrayLength {
    Dynamic,
    Fixed(usize),
    /// It is given by a constant or a calculation.
    Computed,
}

pub struct TypeDefinition {
    pub name: String,
    /// The contract that it is defined in, if any.
    pub contract: Option<String>,
    pub shape: Shape,
}

pub enum Shape {
    Contract {
        bases: Vec<String>,
    },
    Struct(Vec<Variable>),
    Enum(Vec<String>),
    /// A user-defined value type, with the elementary type that it wraps.
    Value(String),
}

impl Outline {
    /// Whatever does not parse is left out.
    pub(crate) fn of(text: &str, language: Language) -> Self {
        match language {
            Language::Solidity => solidity::outline(text),
            Language::Vyper => vyper::outline(text),
        }
    }

    /// Returns the innermost definition that holds all of `range`.
    pub(crate) fn definition_around(&self, range: &Range<usize>) -> Option<usize> {
        let started = self.definitions.partition_point(|it| it.range.start <= range.start);
        self.definitions[..started].iter().rposition(|it| range.end <= it.range.end)
    }

    /// Returns the innermost region that holds all of `range`.
    pub(crate) fn region_around(&self, range: &Range<usize>) -> Option<usize> {
        let last_started = self.regions.partition_point(|it| it.range.start <= range.start).checked_sub(1);
        self.outwards_from(last_started).find(|&index| range.end <= self.regions[index].range.end)
    }

    /// Yields a region, and then each that encloses it.
    pub fn outwards_from(&self, region: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(region, |&index| self.regions[index].parent)
    }

    /// Yields the regions of a definition, without those of the functions in its assembly.
    pub fn regions_of(&self, definition: usize) -> impl DoubleEndedIterator<Item = usize> + Clone {
        let within = self.regions_in(&self.definitions[definition].range);
        within.filter(move |&region| self.definition_around(&self.regions[region].range) == Some(definition))
    }

    /// Whether the definition is a modifier that may run a function's body more than once.
    pub fn repeats_body(&self, definition: usize) -> bool {
        let is_in_loop = |offset| {
            self.outwards_from(self.region_around(&(offset..offset + 1)))
                .any(|it| self.regions[it].kind == RegionKind::Loop)
        };
        let placeholders = &self.definitions[definition].placeholders;
        placeholders.len() > 1 || placeholders.iter().copied().any(is_in_loop)
    }

    /// Returns the indexes of the regions that begin in `range`.
    pub fn regions_in(&self, range: &Range<usize>) -> Range<usize> {
        let before = |offset| self.regions.partition_point(|it| it.range.start < offset);
        before(range.start)..before(range.end)
    }
}

impl RegionKind {
    pub fn is_statement(self) -> bool {
        !matches!(self, Self::Conditional | Self::Arm)
    }

    /// Whether its purpose is to fail.
    pub fn is_refusal(self) -> bool {
        matches!(self, Self::Check | Self::Revert)
    }
}

pub(crate) fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '$')
}

#[cfg(test)]
mod tests {
    use super::DefinitionKind::{Constructor, Contract, Fallback, Function, Modifier, Variable};
    use super::*;

    fn definitions(outline: &Outline) -> Vec<(DefinitionKind, &str)> {
        outline.definitions.iter().map(|it| (it.kind, it.name.as_str())).collect()
    }

    fn heads<'t>(outline: &Outline, text: &'t str) -> Vec<(RegionKind, &'t str)> {
        let statements = outline.regions.iter().filter(|it| it.kind.is_statement());
        statements.map(|it| (it.kind, text[it.range.start..it.head_end].trim())).collect()
    }

    #[test]
    fn comments_strings_and_function_types_are_not_definitions() {
        let text = r#"function free() { "}\""; } /* function no() {} */ contract A is B(1) {
            function (uint) external hook; struct S { uint f; } // function no() {}
            function open(); modifier m { _; } constructor() m(S({f: g})) { assembly { function y() {} } }
            function() external payable {} }"#;
        let expected = [
            (Function, "free"),
            (Contract, "A"),
            (Variable, "hook"),
            (Modifier, "m"),
            (Constructor, "constructor"),
            (Function, "y"),
            (Fallback, "fallback"),
        ];
        assert_eq!(definitions(&Outline::of(text, Language::Solidity)), expected);
    }

    #[test]
    fn solidity_has_statements_and_scopes() {
        let text = "contract A { function f(uint a) public returns (uint r) {
            require(a > 0); if (a > 1) { uint b = a; r = b; } else revert E(); for (uint i; i < a; i++) r++; } }";
        let outline = Outline::of(text, Language::Solidity);
        let expected = [
            (RegionKind::Check, "require(a > 0);"),
            (RegionKind::Choice { is_exhaustive: true }, "if (a > 1)"),
            (RegionKind::Simple, "uint b = a;"),
            (RegionKind::Simple, "r = b;"),
            (RegionKind::Revert, "revert E();"),
            (RegionKind::Loop, "for (uint i; i < a; i++)"),
            (RegionKind::Simple, "r++;"),
        ];
        assert_eq!(heads(&outline, text), expected);
        let function = &outline.definitions[1];
        let scopes: Vec<_> = function.locals.iter().map(|it| &text[it.declaration.start..it.scope_end]).collect();
        assert_eq!(scopes, ["uint b = a; r = b; }", "uint i; i < a; i++) r++;"]);
        assert_eq!(function.assigned.iter().map(|it| &text[it.clone()]).collect::<String>(), "rir");
    }

    #[test]
    fn vyper_has_functions_and_statements() {
        let text = "total: public(uint256)\n\n@external\ndef go(\n    a: uint256\n):\n    \"\"\"\ndef no():\n\"\"\"\n    \
                    if a > 1:  # (\n        raise \"a: b\"\n    else:\n        assert a == (\n0)\n    self.total = a\n";
        let outline = Outline::of(text, Language::Vyper);
        assert_eq!(definitions(&outline), [(Variable, "total"), (Function, "go")]);
        let expected = [
            (RegionKind::Choice { is_exhaustive: true }, "if a > 1:"),
            (RegionKind::Revert, "raise \"a: b\""),
            (RegionKind::Check, "assert a == (\n0)"),
            (RegionKind::Simple, "self.total = a"),
        ];
        assert_eq!(heads(&outline, text), expected);
    }
}
