//! A persistent Merkle Patricia trie.

mod diff;
mod edit;
mod encode;
mod lanes;
mod node;
mod rehash;

use std::sync::Arc;

use alloy_primitives::{B256, Bytes};
use alloy_trie::EMPTY_ROOT_HASH;

use node::{END, Kind, Node, nibble};

/// A map whose copies share every node that neither has changed.
#[derive(Clone)]
pub struct Trie<K, V> {
    root: Option<Arc<Node<K, V>>>,
}

/// A value that can be stored in a trie.
pub trait Value: Clone {
    /// Appends the bytes that the leaf commits to.
    fn write(&self, out: &mut Vec<u8>);

    /// Called before a batch of values is encoded, so that accounts can hash their storage tries together.
    fn rehash<'a>(_values: impl Iterator<Item = &'a Self>)
    where
        Self: 'a,
    {
    }
}

impl<K, V> Default for Trie<K, V> {
    fn default() -> Self {
        Self { root: None }
    }
}

impl<K: AsRef<[u8]> + Clone, V: Value> Trie<K, V> {
    pub fn is_empty(&self) -> bool {
        self.root.is_none()
    }

    pub fn get(&self, key: &[u8]) -> Option<&V> {
        match &self.path(key).last()?.0.kind {
            Kind::Leaf(entry) if entry.0.as_ref() == key => Some(&entry.1),
            _ => None,
        }
    }

    pub fn insert(&mut self, key: K, value: V) {
        match &mut self.root {
            Some(root) => edit::insert(root, 0, key, value),
            None => self.root = Some(Node::leaf(key, value)),
        }
    }

    pub fn remove(&mut self, key: &[u8]) {
        if self.get(key).is_some() {
            self.root = self.root.take().and_then(|root| edit::remove(root, 0, key));
        }
    }

    pub fn root(&self) -> B256 {
        self.root.as_ref().map_or(EMPTY_ROOT_HASH, |root| root.reference(0).hash())
    }

    /// Returns the Merkle proof for `key` (EIP-1186): the encoded nodes on its path, which prove its value or absence.
    pub fn proof(&self, key: &[u8]) -> Vec<Bytes> {
        let own_nodes = self.path(key).filter(|&(_, depth)| depth <= key.len() * 2);
        let encoded = own_nodes.map(|(node, depth)| (node.encode(depth), depth));
        // A node shorter than 32 bytes is inlined in its parent, so it is not listed unless it is the root.
        encoded.filter(|(rlp, depth)| *depth == 0 || rlp.len() >= 32).map(|(rlp, _)| rlp.into()).collect()
    }

    /// The entries from `start` on, in the order of their keys.
    pub fn iter_from<'a>(&'a self, start: &'a [u8]) -> impl Iterator<Item = (&'a K, &'a V)> {
        // A stack entry has a depth only while its node is on the path of `start`, since only such subtrees can hold
        // keys that must be skipped.
        let mut stack: Vec<_> = self.root.iter().map(|root| (&**root, Some(0))).collect();
        std::iter::from_fn(move || {
            loop {
                let (node, depth) = stack.pop()?;
                let depth = depth.filter(|&depth| depth < start.len() * 2);
                match &node.kind {
                    Kind::Leaf(entry) if entry.0.as_ref() >= start => return Some((&entry.0, &entry.1)),
                    Kind::Leaf(_) => {}
                    Kind::Extension { path, child } => {
                        let on_path = depth.filter(|&depth| node::shared(path, start, depth) == path.len());
                        stack.push((child, on_path.map(|depth| depth + path.len())));
                    }
                    Kind::Branch(branch) => {
                        let first = depth.map_or(0, |depth| nibble(start, depth));
                        for slot in (first..END).rev().chain([END]) {
                            let depth = depth.filter(|_| slot == first).map(|depth| depth + 1);
                            stack.extend(branch.get(slot).map(|child| (&**child, depth)));
                        }
                    }
                }
            }
        })
    }

    /// Iterates over the nodes on the path from the root towards `key`, each with its depth in nibbles.
    fn path<'a>(&'a self, key: &[u8]) -> impl Iterator<Item = (&'a Node<K, V>, usize)> {
        std::iter::successors(self.root.as_deref().map(|root| (root, 0)), |&(node, depth)| match &node.kind {
            Kind::Leaf(_) => None,
            Kind::Extension { path, child } => {
                (node::shared(path, key, depth) == path.len()).then(|| (&**child, depth + path.len()))
            }
            Kind::Branch(branch) => branch.get(nibble(key, depth)).map(|child| (&**child, depth + 1)),
        })
    }
}
