//! Copy-on-write insertion and removal. A node is changed in place unless another trie shares it.

use std::sync::Arc;

use super::node::{Branch, Kind, Node, nibble, shared};

pub(super) fn insert<K: AsRef<[u8]> + Clone, V: Clone>(node: &mut Arc<Node<K, V>>, depth: usize, key: K, value: V) {
    let bytes = key.as_ref();
    // Find where the key diverges from this node: the length of the common prefix, and the slot and subtree that the
    // existing content takes in the new branch.
    let (common, slot, rest) = match Node::open(node) {
        Kind::Branch(branch) => {
            let slot = nibble(bytes, depth);
            return match branch.get_mut(slot) {
                Some(child) => insert(child, depth + 1, key, value),
                None => branch.put(slot, Node::leaf(key, value)),
            };
        }
        Kind::Leaf(entry) if entry.0.as_ref() == bytes => return entry.1 = value,
        Kind::Leaf(entry) => {
            let old = entry.0.as_ref();
            let common = (depth..).take_while(|&at| nibble(old, at) == nibble(bytes, at)).count();
            (common, nibble(old, depth + common), node.clone())
        }
        Kind::Extension { path, child } => match shared(path, bytes, depth) {
            common if common == path.len() => return insert(child, depth + common, key, value),
            common => (common, path[common], extend(&path[common + 1..], child.clone())),
        },
    };
    let path: Vec<u8> = (depth..depth + common).map(|at| nibble(bytes, at)).collect();
    let added = (nibble(bytes, depth + common), Node::leaf(key, value));
    *node = extend(&path, Node::new(Kind::Branch(Branch::pair([(slot, rest), added]))));
}

/// Removes `key`, which must be in the subtree of `node`. Returns the remaining subtree, or `None` if it is empty.
pub(super) fn remove<K: Clone, V: Clone>(
    mut node: Arc<Node<K, V>>,
    depth: usize,
    key: &[u8],
) -> Option<Arc<Node<K, V>>> {
    match Node::open(&mut node) {
        Kind::Leaf(_) => None,
        Kind::Extension { path, child } => Some(extend(path, remove(child.clone(), depth + path.len(), key)?)),
        Kind::Branch(branch) => {
            let slot = nibble(key, depth);
            if let Some(child) = branch.take(slot).and_then(|child| remove(child, depth + 1, key)) {
                branch.put(slot, child);
            }
            match branch.only_slot() {
                Some(slot) => Some(extend(&[slot], branch.take(slot)?)),
                None => Some(node),
            }
        }
    }
}

/// Prefixes `node` with the nibbles of `path`. A leaf needs no change, because it stores its whole key.
fn extend<K: Clone, V: Clone>(path: &[u8], mut node: Arc<Node<K, V>>) -> Arc<Node<K, V>> {
    if path.is_empty() {
        return node;
    }
    if let Kind::Branch(_) = node.kind {
        return Node::new(Kind::Extension { path: path.into(), child: node });
    }
    if let Kind::Extension { path: rest, .. } = Node::open(&mut node) {
        *rest = [path, rest].concat().into();
    }
    node
}
