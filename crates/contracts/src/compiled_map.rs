//! Source maps as compilers write them.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;

use crate::code::instructions;
use crate::contract::Sources;
use crate::opcodes::{JUMP, JUMPDEST, JUMPI};
use crate::outline::is_word;

pub(crate) enum CompiledMap {
    /// solc's compressed form, with an entry for each instruction.
    Solc(String),
    /// It has the id of the contract's own source. Vyper's imitation of solc's form does not keep step with the
    /// instructions, so its maps by program counter are used.
    Vyper(VyperMap, Option<i64>),
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct VyperMap {
    /// The first line, its column, the last line and its column. Columns count bytes from 0.
    pc_pos_map: BTreeMap<usize, [Option<usize>; 4]>,
    pc_jump_map: BTreeMap<usize, String>,
    /// What the check at each program counter is for.
    error_map: BTreeMap<usize, String>,
    /// The source id and a node's id. Only Vyper 0.4, which has modules, writes it.
    pc_ast_map: BTreeMap<usize, (i64, i64)>,
}

/// What a compiler says of one instruction.
pub(crate) struct Mapping {
    pub(crate) pc: usize,
    /// A source id and a range of bytes, which may not exist.
    pub(crate) range: Option<(i64, Range<usize>)>,
    pub(crate) jumps_in: bool,
}

impl CompiledMap {
    /// A malformed map is used up to its first error.
    pub(crate) fn mappings(&self, code: &[u8], sources: &Sources) -> Vec<Mapping> {
        match self {
            Self::Solc(text) => solc(text, code),
            Self::Vyper(map, own_id) => map.mappings(*own_id, code, sources),
        }
    }
}

fn solc(text: &str, code: &[u8]) -> Vec<Mapping> {
    // An entry is `start:length:file:jump`, and a field that it leaves empty repeats the one before.
    let mut fields = ["0", "0", "-1", "-"];
    let mapping = |((pc, _), entry)| {
        for (field, given) in fields.iter_mut().zip(str::split(entry, ':')).filter(|(_, given)| !given.is_empty()) {
            *field = given;
        }
        let [start, length, file, jump] = fields;
        let range = || {
            let start: usize = start.parse().ok()?;
            Some((file.parse().ok()?, start..start.checked_add(length.parse().ok()?)?))
        };
        Mapping { pc, range: range(), jumps_in: jump == "i" }
    };
    instructions(code).zip(text.split(';')).map(mapping).collect()
}

impl VyperMap {
    /// The id of the source that the code's first instruction belongs to, which is the contract's own.
    pub(crate) fn own_source(&self) -> Option<i64> {
        self.pc_ast_map.get(&0).map(|&(id, _)| id)
    }

    fn mappings(&self, own_id: Option<i64>, code: &[u8], sources: &Sources) -> Vec<Mapping> {
        let range = |pc| {
            let id = self.pc_ast_map.get(&pc).map(|&(id, _)| id).or(own_id)?;
            let source = sources.get(&id)?;
            let [line, column, end_line, end_column] = *self.pc_pos_map.get(&pc)?;
            let offset = |line: Option<usize>, column: Option<usize>| source.start_of_line(line?)?.checked_add(column?);
            let range = offset(line, column)?..offset(end_line, end_column)?;
            // All uses of a variable share the position of one of them.
            let text = source.slice(&range);
            let is_variable = text.chars().all(is_word) && !matches!(text, "raise" | "return" | "break" | "continue");
            (!is_variable).then_some((id, range))
        };
        let jumps_in = |pc| self.pc_jump_map.get(&pc).is_some_and(|jump| jump == "i");
        let mut mappings: Vec<_> =
            instructions(code).map(|(pc, _)| Mapping { pc, range: range(pc), jumps_in: jumps_in(pc) }).collect();
        // Vyper gives a position only to the instruction that finishes a node. Those before it in the same basic block
        // compute its operands, and so do the blocks before that which end in a check of a value.
        let checks_value = |pc| {
            let is_of_call = |what: &String| {
                ["calldatasize", "callvalue", "nonpayable", "fallback"].iter().any(|it| what.contains(it))
            };
            code[pc] == JUMPI && self.error_map.get(&pc).is_some_and(|what| !is_of_call(what))
        };
        let mut next = None;
        for Mapping { pc, range, .. } in mappings.iter_mut().rev() {
            if range.is_some()
                || (matches!(code[*pc], JUMP | JUMPI | JUMPDEST | 0 | 0xf3 | 0xfd..) && !checks_value(*pc))
            {
                next = range.clone().filter(|_| code[*pc] != JUMPDEST);
            } else {
                range.clone_from(&next);
            }
        }
        mappings
    }
}
