//! Matches the bytecode of an artifact against code on the chain.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use alloy_primitives::hex;

use crate::compiled_map::CompiledMap;
use crate::contract::Sources;
use crate::opcodes::{PUSH1, PUSH20, PUSH32};
use crate::source_map::{Codegen, SourceMap};

/// The CBOR bytes that precede the hash in solc's metadata, each with the hash's length. They are searched for in all
/// of the bytecode, because a factory embeds the metadata of the contracts that it creates.
const METADATA_HASHES: [(&[u8], usize); 3] = [(b"dipfsX\"", 34), (b"ebzzr0X ", 32), (b"ebzzr1X ", 32)];

pub(crate) struct Code {
    bytes: Vec<u8>,
    /// The offset at which the trailing metadata begins, or the bytecode's length if it has none.
    body: usize,
    /// The byte ranges that matching ignores, in ascending order: linked library addresses, immutables and metadata
    /// hashes.
    masked_ranges: Vec<Range<usize>>,
    compiled_map: CompiledMap,
    source_map: OnceLock<Arc<SourceMap>>,
}

impl Code {
    /// Parses hex bytecode. Returns `None` if it is malformed, or empty as that of an interface is.
    pub(crate) fn parse(text: &str, compiled_map: CompiledMap) -> Option<Self> {
        let mut digits = text.trim().as_bytes().to_vec();
        // The placeholder of an unlinked library is 40 characters long, and starts with two underscores.
        while let Some(start) = digits.iter().position(|&digit| digit == b'_') {
            digits.get_mut(start..start + 40)?.fill(b'0');
        }
        let bytes = hex::decode(digits).ok().filter(|bytes| !bytes.is_empty())?;

        let is_blank = |(pc, operand): &(usize, Range<usize>)| {
            matches!(bytes[*pc], PUSH20 | PUSH32) && bytes[operand.clone()].iter().all(|&byte| byte == 0)
        };
        let mut masked_ranges: Vec<_> = instructions(&bytes).filter(is_blank).map(|(_, operand)| operand).collect();
        for (marker, length) in METADATA_HASHES {
            let starts = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(marker)).map(|at| at + marker.len());
            masked_ranges.extend(starts.map(|start| start..start + length));
        }
        masked_ranges.sort_by_key(|blank| blank.start);
        Some(Self { body: body_length(&bytes), bytes, masked_ranges, compiled_map, source_map: OnceLock::new() })
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Returns `None` unless `code` starts with this bytecode, ignoring `masked_ranges` and the trailing metadata. Otherwise
    /// returns whether that metadata is equal too, which means that both were compiled from identical sources.
    pub(crate) fn fit(&self, code: &[u8]) -> Option<bool> {
        let mut at = 0;
        for blank in
            self.masked_ranges.iter().take_while(|blank| blank.start < self.body).chain([&(self.body..self.body)])
        {
            if at < blank.start && code.get(at..blank.start)? != &self.bytes[at..blank.start] {
                return None;
            }
            at = at.max(blank.end);
        }
        Some(code.get(self.body..)?.starts_with(&self.bytes[self.body..]))
    }

    /// Like [`Self::fit`], but `code` may have nothing else after this bytecode, and equal metadata counts only if it has a
    /// hash of the sources.
    pub(crate) fn fit_whole(&self, code: &[u8]) -> Option<bool> {
        let has_hash = METADATA_HASHES
            .iter()
            .any(|(marker, _)| self.bytes[self.body..].windows(marker.len()).any(|it| it == *marker));
        self.fit(code).filter(|_| body_length(code) == self.body).map(|is_equal| is_equal && has_hash)
    }

    pub(crate) fn source_map(&self, sources: &Sources, codegen: Codegen) -> &Arc<SourceMap> {
        self.source_map.get_or_init(|| {
            let has = |marker: &[u8]| self.bytes.windows(marker.len()).any(|window| window == marker);
            // Metadata has named its compiler since 0.5.9.
            let codegen = Codegen { may_predate_scopes: has(b"ebzzr0X ") && !has(b"dsolcC"), ..codegen };
            Arc::new(SourceMap::new(&self.bytes, self.compiled_map.mappings(&self.bytes, sources), sources, codegen))
        })
    }
}

/// The length of `code` without the metadata at its end, which is a CBOR map followed by its own length.
fn body_length(code: &[u8]) -> usize {
    let metadata = code.last_chunk().map_or(0, |length| usize::from(u16::from_be_bytes(*length)) + 2);
    let start = code.len().checked_sub(metadata);
    start.filter(|&at| at > 0 && code.get(at).is_some_and(|map| (0xa1..=0xa5).contains(map))).unwrap_or(code.len())
}

/// Yields the program counter of each instruction, and the byte range of its immediate data.
pub(crate) fn instructions(code: &[u8]) -> impl Iterator<Item = (usize, Range<usize>)> {
    let at = |pc: usize| {
        let width =
            code.get(pc).map(|&op| if (PUSH1..=PUSH32).contains(&op) { usize::from(op - PUSH1) + 1 } else { 0 })?;
        Some((pc, pc + 1..code.len().min(pc + 1 + width)))
    };
    std::iter::successors(at(0), move |(_, operand)| at(operand.end))
}
