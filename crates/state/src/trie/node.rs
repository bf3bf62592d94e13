//! The trie's nodes, and keys read as nibbles.

use std::sync::{Arc, OnceLock};

use super::encode::Reference;

/// The index of a branch's 17th slot, which holds the entry whose key ends at the branch.
pub(super) const END: u8 = 16;

pub(super) struct Node<K, V> {
    pub(super) kind: Kind<K, V>,
    /// The cached hash or inlined RLP. It is valid only at the node's current depth, because a leaf encodes the part of
    /// its key below that depth.
    pub(super) reference: OnceLock<Reference>,
}

#[derive(Clone)]
pub(super) enum Kind<K, V> {
    Leaf(Box<(K, V)>),
    Extension { path: Box<[u8]>, child: Arc<Node<K, V>> },
    Branch(Branch<K, V>),
}

/// Up to 17 children, packed: bit `n` of `mask` says that slot `n` has one.
#[derive(Clone)]
pub(super) struct Branch<K, V> {
    mask: u32,
    children: Box<[Arc<Node<K, V>>]>,
}

impl<K: Clone, V: Clone> Clone for Node<K, V> {
    /// The cached hash is not copied, because a node is cloned only in order to be changed or moved.
    fn clone(&self) -> Self {
        Self { kind: self.kind.clone(), reference: OnceLock::new() }
    }
}

impl<K: Clone, V: Clone> Node<K, V> {
    pub(super) fn new(kind: Kind<K, V>) -> Arc<Self> {
        Arc::new(Self { kind, reference: OnceLock::new() })
    }

    pub(super) fn leaf(key: K, value: V) -> Arc<Self> {
        Self::new(Kind::Leaf(Box::new((key, value))))
    }

    /// Prepares `node` for mutation: clones it if another trie shares it, and clears its cached hash.
    pub(super) fn open(node: &mut Arc<Self>) -> &mut Kind<K, V> {
        let node = Arc::make_mut(node);
        node.reference.take();
        &mut node.kind
    }
}

impl<K, V> Node<K, V> {
    pub(super) fn value(&self) -> Option<&V> {
        if let Kind::Leaf(entry) = &self.kind { Some(&entry.1) } else { None }
    }

    /// The number of children of a branch, or 0 for other nodes. It serves as an estimate of the encoded length.
    pub(super) fn width(&self) -> usize {
        if let Kind::Branch(branch) = &self.kind { branch.children.len() } else { 0 }
    }
}

impl<K, V> Branch<K, V> {
    pub(super) fn pair(mut slots: [(u8, Arc<Node<K, V>>); 2]) -> Self {
        slots.sort_by_key(|(slot, _)| *slot);
        let [(a, first), (b, second)] = slots;
        Self { mask: 1 << a | 1 << b, children: Box::new([first, second]) }
    }

    pub(super) fn get(&self, slot: u8) -> Option<&Arc<Node<K, V>>> {
        self.has(slot).then(|| &self.children[self.index(slot)])
    }

    /// Iterates over all 17 slots, giving `None` for an empty one.
    pub(super) fn slots(&self) -> impl Iterator<Item = Option<&Arc<Node<K, V>>>> {
        let mut children = self.children.iter();
        (0..END + 1).map(move |slot| if self.has(slot) { children.next() } else { None })
    }

    pub(super) fn get_mut(&mut self, slot: u8) -> Option<&mut Arc<Node<K, V>>> {
        let index = self.index(slot);
        self.has(slot).then(|| &mut self.children[index])
    }

    /// Fills an empty slot.
    pub(super) fn put(&mut self, slot: u8, child: Arc<Node<K, V>>) {
        let mut children = std::mem::take(&mut self.children).into_vec();
        children.reserve_exact(1);
        children.insert(self.index(slot), child);
        self.children = children.into();
        self.mask |= 1 << slot;
    }

    pub(super) fn take(&mut self, slot: u8) -> Option<Arc<Node<K, V>>> {
        self.has(slot).then(|| {
            let mut children = std::mem::take(&mut self.children).into_vec();
            let child = children.remove(self.index(slot));
            self.children = children.into();
            self.mask &= !(1 << slot);
            child
        })
    }

    pub(super) fn only_slot(&self) -> Option<u8> {
        (self.children.len() == 1).then(|| self.mask.trailing_zeros() as u8)
    }

    fn has(&self, slot: u8) -> bool {
        self.mask & (1 << slot) != 0
    }

    fn index(&self, slot: u8) -> usize {
        (self.mask & ((1 << slot) - 1)).count_ones() as usize
    }
}

/// The nibble of `key` at `depth`, or [`END`] past its last.
pub(super) fn nibble(key: &[u8], depth: usize) -> u8 {
    key.get(depth / 2).map_or(END, |byte| if depth.is_multiple_of(2) { byte >> 4 } else { byte & 0xf })
}

/// Returns the length of the common prefix of `path` and the nibbles of `key` from `depth` on.
pub(super) fn shared(path: &[u8], key: &[u8], depth: usize) -> usize {
    path.iter().zip(depth..).take_while(|&(&step, depth)| step == nibble(key, depth)).count()
}
