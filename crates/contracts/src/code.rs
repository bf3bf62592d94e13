//! Matches the bytecode of an artifact against code on the chain, and maps its instructions to source locations.

use std::ops::Range;
use std::sync::OnceLock;

use alloy_primitives::hex;

use crate::contract::Sources;
use crate::source::SourceLocation;

const PUSH1: u8 = 0x60;
const PUSH20: u8 = 0x73;
const PUSH32: u8 = 0x7f;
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
    source_map: String,
    places: OnceLock<Vec<Option<SourceLocation>>>,
}

impl Code {
    /// Parses hex bytecode. Returns `None` if it is malformed, or empty as that of an interface is.
    pub(crate) fn parse(text: &str, source_map: String) -> Option<Self> {
        let mut digits = text.trim().as_bytes().to_vec();
        // The placeholder of an unlinked library is 40 characters long, and starts with two underscores.
        while let Some(start) = digits.iter().position(|&digit| digit == b'_') {
            digits.get_mut(start..start + 40)?.fill(b'0');
        }
        let bytes = hex::decode(digits).ok().filter(|bytes| !bytes.is_empty())?;
        let metadata = bytes.last_chunk().map_or(0, |length| usize::from(u16::from_be_bytes(*length)) + 2);
        let body = bytes
            .len()
            .checked_sub(metadata)
            .filter(|&at| at > 0 && bytes.get(at).is_some_and(|map| (0xa1..=0xa5).contains(map)));

        let is_blank = |(pc, operand): &(usize, Range<usize>)| {
            matches!(bytes[*pc], PUSH20 | PUSH32) && bytes[operand.clone()].iter().all(|&byte| byte == 0)
        };
        let mut masked_ranges: Vec<_> = instructions(&bytes).filter(is_blank).map(|(_, operand)| operand).collect();
        for (marker, length) in METADATA_HASHES {
            let starts = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(marker)).map(|at| at + marker.len());
            masked_ranges.extend(starts.map(|start| start..start + length));
        }
        masked_ranges.sort_by_key(|blank| blank.start);
        Some(Self { body: body.unwrap_or(bytes.len()), bytes, masked_ranges, source_map, places: OnceLock::new() })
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

    /// Returns the source location of each instruction, indexed by program counter.
    pub(crate) fn places(&self, sources: &Sources) -> &[Option<SourceLocation>] {
        self.places.get_or_init(|| {
            // A malformed source map is used up to its first error.
            let mut places = vec![None; self.bytes.len()];
            // An entry is `start:length:file:jump`, and a field that it leaves empty repeats the one before.
            let mut fields = ["0", "0", "-1", "-"];
            for ((pc, _), entry) in instructions(&self.bytes).zip(self.source_map.split(';')) {
                for (field, given) in fields.iter_mut().zip(entry.split(':')).filter(|(_, given)| !given.is_empty()) {
                    *field = given;
                }
                places[pc] = SourceLocation::new(fields, sources);
            }
            places
        })
    }
}

/// Yields the program counter of each instruction, and the byte range of its immediate data.
fn instructions(code: &[u8]) -> impl Iterator<Item = (usize, Range<usize>)> {
    let at = |pc: usize| {
        let width =
            code.get(pc).map(|&op| if (PUSH1..=PUSH32).contains(&op) { usize::from(op - PUSH1) + 1 } else { 0 })?;
        Some((pc, pc + 1..code.len().min(pc + 1 + width)))
    };
    std::iter::successors(at(0), move |(_, operand)| at(operand.end))
}
