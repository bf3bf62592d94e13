//! Compares two tries, skipping the subtrees that they share.

use std::cmp::Ordering;
use std::sync::Arc;

use super::node::{Kind, Node};
use super::{Trie, Value};

type Child<'a, K, V> = Option<&'a Arc<Node<K, V>>>;

impl<K: AsRef<[u8]> + Clone, V: Value> Trie<K, V> {
    /// Visits the old and the new value of each key that may have changed. They can be equal.
    pub fn diff(&self, old: &Self, visit: &mut impl FnMut(Option<&V>, Option<&V>)) {
        self.diff_while(old, &mut |old, new| {
            visit(old, new);
            true
        });
    }

    /// Like [`Self::diff`], but stops when `visit` returns false. Returns whether it ran to the end.
    pub fn diff_while(&self, old: &Self, visit: &mut impl FnMut(Option<&V>, Option<&V>) -> bool) -> bool {
        diff(old.root.as_ref(), self.root.as_ref(), visit)
    }
}

#[inline]
fn diff<K: AsRef<[u8]> + Clone, V: Value>(
    old: Child<'_, K, V>,
    new: Child<'_, K, V>,
    visit: &mut impl FnMut(Option<&V>, Option<&V>) -> bool,
) -> bool {
    old.map(Arc::as_ptr) == new.map(Arc::as_ptr) || descend(old, new, visit)
}

fn descend<K: AsRef<[u8]> + Clone, V: Value>(
    old: Child<'_, K, V>,
    new: Child<'_, K, V>,
    visit: &mut impl FnMut(Option<&V>, Option<&V>) -> bool,
) -> bool {
    match (old.map(|node| &node.kind), new.map(|node| &node.kind)) {
        (Some(Kind::Branch(old)), Some(Kind::Branch(new))) => {
            old.slots().zip(new.slots()).all(|(old, new)| diff(old, new, visit))
        }
        (Some(Kind::Extension { path, child }), Some(Kind::Extension { path: same, child: new })) if path == same => {
            diff(Some(child), Some(new), visit)
        }
        (Some(Kind::Leaf(old)), Some(Kind::Leaf(new))) if old.0.as_ref() == new.0.as_ref() => {
            visit(Some(&old.1), Some(&new.1))
        }
        (None, Some(Kind::Leaf(new))) => visit(None, Some(&new.1)),
        // The structures differ, so the entries are compared one by one. With hashed keys, such subtrees are small.
        _ => merge(&Trie { root: old.cloned() }, &Trie { root: new.cloned() }, visit),
    }
}

fn merge<K: AsRef<[u8]> + Clone, V: Value>(
    old: &Trie<K, V>,
    new: &Trie<K, V>,
    visit: &mut impl FnMut(Option<&V>, Option<&V>) -> bool,
) -> bool {
    let mut old = old.iter_from(&[]).peekable();
    let mut new = new.iter_from(&[]).peekable();
    loop {
        let order = match (old.peek(), new.peek()) {
            (None, None) => return true,
            (Some((a, _)), Some((b, _))) => a.as_ref().cmp(b.as_ref()),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
        };
        let goes_on = visit(
            old.next_if(|_| order.is_le()).map(|(_, value)| value),
            new.next_if(|_| order.is_ge()).map(|(_, value)| value),
        );
        if !goes_on {
            return false;
        }
    }
}
