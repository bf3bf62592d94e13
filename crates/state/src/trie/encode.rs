//! The encoding and hashing of nodes (Yellow Paper, appendices C and D).

use alloy_primitives::{B256, keccak256};
use alloy_rlp::{EMPTY_STRING_CODE, Encodable, Header};

use super::Value;
use super::node::{END, Kind, Node, nibble};

/// Room for the longest list header, so that a payload can be written before its length is known.
const HEADER_ROOM: usize = 9;

/// How a parent refers to a child node: by its hash, or by its inlined RLP if that is shorter than 32 bytes.
#[derive(Clone, Copy)]
pub(super) struct Reference {
    len: u8,
    bytes: [u8; 32],
}

impl Reference {
    pub(super) fn new(rlp: &[u8], hash: B256) -> Self {
        if rlp.len() >= 32 {
            return Self { len: 32, bytes: hash.0 };
        }
        let mut bytes = [0; 32];
        bytes[..rlp.len()].copy_from_slice(rlp);
        Self { len: rlp.len() as u8, bytes }
    }

    pub(super) fn hash(&self) -> B256 {
        if self.len == 32 { self.bytes.into() } else { keccak256(&self.bytes[..self.len.into()]) }
    }

    fn write(&self, out: &mut Vec<u8>) {
        if self.len == 32 {
            out.push(EMPTY_STRING_CODE + 32);
            out.extend_from_slice(&self.bytes);
        } else {
            out.extend_from_slice(&self.bytes[..self.len.into()]);
        }
    }
}

impl<K: AsRef<[u8]>, V: Value> Node<K, V> {
    pub(super) fn encode(&self, depth: usize) -> Vec<u8> {
        self.encode_into(depth, &mut Vec::new()).to_vec()
    }

    /// Returns the node's RLP, using `out` as the buffer. The previous contents of `out` are discarded.
    pub(super) fn encode_into<'a>(&self, depth: usize, out: &'a mut Vec<u8>) -> &'a [u8] {
        out.clear();
        out.reserve(HEADER_ROOM + 17 * 33);
        out.resize(HEADER_ROOM, 0);
        match &self.kind {
            Kind::Leaf(entry) => {
                let key = entry.0.as_ref();
                write_path((depth..key.len() * 2).map(|at| nibble(key, at)), true, out);
                write_value(&entry.1, out);
            }
            Kind::Extension { path, child } => {
                write_path(path.iter().copied(), false, out);
                child.reference(depth + path.len()).write(out);
            }
            Kind::Branch(branch) => {
                for child in branch.slots().take(END.into()) {
                    match child {
                        Some(child) => child.reference(depth + 1).write(out),
                        None => out.push(EMPTY_STRING_CODE),
                    }
                }
                match branch.get(END).and_then(|child| child.value()) {
                    Some(value) => write_value(value, out),
                    None => out.push(EMPTY_STRING_CODE),
                }
            }
        }
        let header = Header { list: true, payload_length: out.len() - HEADER_ROOM };
        let start = HEADER_ROOM - header.length();
        header.encode(&mut &mut out[start..HEADER_ROOM]);
        &out[start..]
    }
}

/// Hex-prefix encoding: a first nibble says whether the path is a leaf's, and whether its length is odd.
fn write_path(mut nibbles: impl ExactSizeIterator<Item = u8>, is_leaf: bool, out: &mut Vec<u8>) {
    let length = nibbles.len() / 2 + 1;
    if length > 1 {
        Header { list: false, payload_length: length }.encode(out);
    }
    let odd = if nibbles.len() % 2 == 1 { nibbles.next() } else { None };
    out.push(u8::from(is_leaf) << 5 | odd.map_or(0, |first| 0x10 | first));
    while let (Some(high), Some(low)) = (nibbles.next(), nibbles.next()) {
        out.push(high << 4 | low);
    }
}

fn write_value(value: &impl Value, out: &mut Vec<u8>) {
    let mut bytes = Vec::with_capacity(128);
    value.write(&mut bytes);
    bytes.as_slice().encode(out);
}
