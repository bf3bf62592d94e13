//! What a chain's eras have read and rebuilt lately. Its size does not depend on the chain's length.

use std::collections::VecDeque;
use std::sync::Arc;

use devnode_state::{FetchError, State};
use parking_lot::Mutex;

const MAX_PART_BYTES: usize = 16 << 20;
const MAX_PARTS: usize = 256;
/// A rebuild leaves two states that share most of their tries, so this serves two readers of distant blocks.
const MAX_STATES: usize = 4;

/// An era's id, and the index of one of its parts.
type PartId = (u64, usize);

/// In each list the latest use is first.
#[derive(Default)]
pub(super) struct Cache {
    parts: Mutex<VecDeque<(PartId, Arc<[u8]>)>>,
    /// Each has its era's id and its entry's first block.
    states: Mutex<VecDeque<(u64, u64, State)>>,
    /// Rebuilding from a snapshot takes the memory of a whole state, so only one thread does it at a time.
    pub(super) rebuilding: Mutex<()>,
}

impl Cache {
    pub(super) fn part(
        &self,
        id: PartId,
        read: impl FnOnce() -> Result<Vec<u8>, FetchError>,
    ) -> Result<Arc<[u8]>, FetchError> {
        let known = {
            let mut parts = self.parts.lock();
            parts.iter().position(|(own, _)| *own == id).and_then(|index| parts.remove(index))
        };
        let part = known.map_or_else(|| read().map(Arc::from), |(_, part)| Ok(part))?;
        let (mut parts, mut bytes) = (self.parts.lock(), 0);
        parts.truncate(MAX_PARTS - 1);
        parts.retain(|(_, part)| {
            bytes += part.len();
            bytes <= MAX_PART_BYTES
        });
        parts.push_front((id, part.clone()));
        Ok(part)
    }

    /// Returns the latest known state of an era up to block `number`, with the block that it belongs to.
    pub(super) fn state_up_to(&self, era: u64, number: u64) -> Option<(u64, State)> {
        let states = self.states.lock();
        let earlier = states.iter().filter(|&&(own, at, _)| own == era && at <= number);
        earlier.max_by_key(|(_, at, _)| at).map(|(_, at, state)| (*at, state.clone()))
    }

    /// Keeps at most two states of an era: that of `first`, its first block, and one other.
    pub(super) fn keep_state(&self, era: u64, first: u64, number: u64, state: State) {
        let mut states = self.states.lock();
        states.retain(|&(own, at, _)| own != era || (at == first) != (number == first));
        let dropped = if states.len() == MAX_STATES { states.pop_back() } else { None };
        states.push_front((era, number, state));
        drop(states);
        drop(dropped);
    }
}
