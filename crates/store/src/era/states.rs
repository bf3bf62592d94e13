//! Rebuilds the state of an archived block, from the nearest one that is at hand.

use std::sync::Arc;

use devnode_chain::apply_state_change;
use devnode_state::{FetchError, State};

use super::{CHANGES, PackedEra, Storage, malformed, rows};
use crate::records::Record;
use crate::wire::get;

impl PackedEra {
    /// Returns the state of the entry that begins at block `number`.
    pub(super) fn state_at(self: &Arc<Self>, number: u64) -> Result<State, FetchError> {
        let first = self.summary.first;
        let (from, mut state) = match self.cache.state_up_to(self.id, number) {
            Some(known) => known,
            None => (first, self.first_state()?),
        };
        if from < number {
            self.apply_changes(&mut state, from + 1, number)?;
            self.cache.keep_state(self.id, first, number, state.clone());
        }
        Ok(state)
    }

    fn first_state(self: &Arc<Self>) -> Result<State, FetchError> {
        if let Storage::Memory { first_state, .. } = &*self.storage() {
            return Ok(first_state.clone());
        }
        let _alone = self.cache.rebuilding.lock();
        // Each era on the way back, with the last block whose changes are needed.
        let mut path = vec![(self.clone(), self.summary.first)];
        let (mut at, mut state) = loop {
            let (era, until) = path[path.len() - 1].clone();
            if let Some(known) = self.cache.state_up_to(era.id, until) {
                break known;
            }
            let Storage::Disk(disk) = &*era.storage() else { break (era.summary.first, era.first_state()?) };
            match disk.base()? {
                Base::Previous(previous) => path.push((previous.clone(), previous.summary.last)),
                Base::Snapshot(records) => {
                    let mut state = State::default();
                    era.apply(&mut state, &records)?;
                    break (era.summary.first, state);
                }
            }
        };
        for (era, until) in path.into_iter().rev() {
            era.apply_changes(&mut state, at + 1, until)?;
            at = until;
        }
        self.cache.keep_state(self.id, at, at, state.clone());
        Ok(state)
    }

    fn apply_changes(&self, state: &mut State, from: u64, to: u64) -> Result<(), FetchError> {
        let changes = self.part(CHANGES)?;
        let mut wanted =
            rows(&changes).skip_while(|&(number, _)| number < from).take_while(|&(number, _)| number <= to);
        wanted.try_for_each(|(_, records)| self.apply(state, records))
    }

    fn apply(&self, state: &mut State, mut records: &[u8]) -> Result<(), FetchError> {
        while !records.is_empty() {
            let Some(Record::Change(change)) = get(&mut records) else { return Err(malformed()) };
            apply_state_change(state, change, &self.blank).ok_or_else(malformed)?;
        }
        Ok(())
    }
}

/// What an era on disk gets its first state from.
pub(super) enum Base {
    Snapshot(Vec<u8>),
    Previous(Arc<PackedEra>),
}
