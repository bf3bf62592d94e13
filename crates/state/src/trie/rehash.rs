//! Hashes the changed nodes, from the leaves up. The nodes of one level do not depend on each other, so several can be
//! hashed at once with SIMD.

use std::cmp::Reverse;

use super::encode::Reference;
use super::lanes::{LANES, keccak256_each};
use super::node::{END, Kind, Node};
use super::{Trie, Value};

/// A level with more nodes than this is processed in chunks, so that a node is still in the CPU cache when its parent
/// is encoded.
const CHUNK_SIZE: usize = 8 * LANES;

/// A node whose hash is not cached, and its depth in nibbles.
type DirtyNode<'a, K, V> = (&'a Node<K, V>, usize);
type Buffers = [Vec<u8>; LANES];

impl<K: AsRef<[u8]>, V: Value> Trie<K, V> {
    /// Computes and caches the root hashes of several tries together. A single trie with few changes has too few nodes
    /// per level to fill the SIMD lanes.
    pub(crate) fn rehash<'a>(tries: impl Iterator<Item = &'a Self>)
    where
        Self: 'a,
    {
        let roots: Vec<_> = tries.filter_map(|trie| stale(trie.root.as_ref()?, 0)).collect();
        descend(&roots, &mut Buffers::default());
    }
}

impl<K: AsRef<[u8]>, V: Value> Node<K, V> {
    pub(super) fn reference(&self, depth: usize) -> &Reference {
        self.reference.get().unwrap_or_else(|| {
            descend(&[(self, depth)], &mut Buffers::default());
            self.reference.get().expect("the node has just been hashed")
        })
    }
}

fn stale<K, V>(node: &Node<K, V>, depth: usize) -> Option<DirtyNode<'_, K, V>> {
    node.reference.get().is_none().then_some((node, depth))
}

fn descend<K: AsRef<[u8]>, V: Value>(level: &[DirtyNode<'_, K, V>], buffers: &mut Buffers) {
    for part in level.chunks(CHUNK_SIZE) {
        // Leaves are passed down to the lowest level, so that they are hashed together.
        let mut parents = Vec::with_capacity(CHUNK_SIZE);
        let mut below = Vec::with_capacity(CHUNK_SIZE);
        for &(node, depth) in part {
            match &node.kind {
                Kind::Leaf(_) => {
                    below.push((node, depth));
                    continue;
                }
                Kind::Extension { path, child } => below.extend(stale(child, depth + path.len())),
                Kind::Branch(branch) => {
                    below.extend(branch.slots().take(END.into()).filter_map(|child| stale(child?, depth + 1)));
                }
            }
            parents.push((node, depth));
        }
        if parents.is_empty() {
            V::rehash(part.iter().filter_map(|(node, _)| node.value()));
            hash(part, buffers);
        } else {
            descend(&below, buffers);
            // A SIMD batch takes as long as its longest message, so nodes of similar encoded length are grouped.
            parents.sort_by_key(|(node, _)| Reverse(node.width()));
            hash(&parents, buffers);
        }
    }
}

fn hash<K: AsRef<[u8]>, V: Value>(nodes: &[DirtyNode<'_, K, V>], buffers: &mut Buffers) {
    for group in nodes.chunks(LANES) {
        let mut encodings = [[].as_slice(); LANES];
        for (((node, depth), buffer), encoding) in group.iter().zip(&mut *buffers).zip(&mut encodings) {
            *encoding = node.encode_into(*depth, buffer);
        }
        let hashes = keccak256_each(&encodings[..group.len()]);
        for (((node, _), encoding), hash) in group.iter().zip(encodings).zip(hashes) {
            node.reference.get_or_init(|| Reference::new(encoding, hash));
        }
    }
}
