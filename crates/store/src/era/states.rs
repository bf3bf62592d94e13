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
        let (from, mut state) = match self.state_up_to(number) {
            Some(known) => known,
            None => (first, self.first_state()?),
        };
        if from < number {
            self.apply_changes(&mut state, from + 1, number)?;
            self.cache.keep_state(self.id, first, number, state.clone());
        }
        Ok(state)
    }

    /// Returns the latest state that is at hand up to block `number`, with the block that it belongs to.
    fn state_up_to(&self, number: u64) -> Option<(u64, State)> {
        let kept = match &*self.storage() {
            Storage::Memory(memory) => memory.states.iter().rfind(|(at, _)| *at <= number).cloned(),
            Storage::Disk(_) => None,
        };
        kept.into_iter().chain(self.cache.state_up_to(self.id, number)).max_by_key(|(at, _)| *at)
    }

    fn base(&self) -> Result<Base, FetchError> {
        match &*self.storage() {
            Storage::Memory(memory) => memory.previous.clone().map(Base::Previous).ok_or_else(malformed),
            Storage::Disk(disk) => disk.base(),
        }
    }

    fn first_state(self: &Arc<Self>) -> Result<State, FetchError> {
        let _alone = self.cache.rebuilding.lock();
        // Each era on the way back, with the last block whose changes are needed.
        let mut path = vec![(self.clone(), self.summary.first)];
        let (mut at, mut state) = loop {
            let (era, until) = path[path.len() - 1].clone();
            if let Some(known) = era.state_up_to(until) {
                break known;
            }
            match era.base()? {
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

/// What an era that has no state at hand gets its first one from.
pub(super) enum Base {
    Snapshot(Vec<u8>),
    Previous(Arc<PackedEra>),
}
