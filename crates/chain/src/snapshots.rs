//! The views that `evm_snapshot` saves and `evm_revert` restores.

use std::sync::Arc;
use std::time::Duration;

use crate::{ChainView, ClockOnRevert, TxPool};

#[derive(Default)]
pub(crate) struct Snapshots {
    /// The snapshots that can still be reverted to, with their ids, oldest first.
    live: Vec<(u64, Snapshot)>,
    last_id: u64,
}

pub(crate) struct Snapshot {
    pub(crate) view: Arc<ChainView>,
    pub(crate) taken_at: Duration,
}

impl Snapshots {
    /// Ids start at 1 and are never reused, so that a stale one cannot restore the wrong view.
    pub(crate) fn add(&mut self, snapshot: Snapshot) -> u64 {
        self.last_id += 1;
        self.live.push((self.last_id, snapshot));
        self.last_id
    }

    pub(crate) fn get(&self, id: u64) -> Option<&Snapshot> {
        self.live.binary_search_by_key(&id, |(id, _)| *id).ok().map(|index| &self.live[index].1)
    }

    pub(crate) fn forget_from(&mut self, id: u64) -> Vec<(u64, Snapshot)> {
        self.live.split_off(self.live.partition_point(|(own, _)| *own < id))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (u64, &Arc<ChainView>)> {
        self.live.iter().map(|(id, snapshot)| (*id, &snapshot.view))
    }
}

impl Snapshot {
    /// Returns the saved view for a revert at `now`, with its clock and pool adjusted as the settings ask.
    pub(crate) fn resume(&self, current: &ChainView, now: Duration) -> ChainView {
        let mut view = ChainView::clone(&self.view);
        match view.settings.clock_on_revert {
            ClockOnRevert::SavedOffset => {}
            ClockOnRevert::SnapshotTime => view.clock.skip(self.taken_at, now),
            ClockOnRevert::BlockTime => {
                view.clock.resume_at(view.head().header.timestamp, now);
                view.clock.next = None;
            }
        }
        if view.settings.revert_keeps_chain_id_and_coinbase {
            view.spec = view.spec_with_chain_id(current.spec.chain_id);
            view.template.coinbase = current.template.coinbase;
        }
        if view.settings.revert_keeps_gas_price {
            view.template.gas_price = current.template.gas_price;
        }
        if view.settings.revert_empties_pool {
            view.pool = TxPool::default();
        }
        view
    }
}
