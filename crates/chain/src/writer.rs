use std::ops::Deref;
use std::time::Duration;

use devnode_evm::Block;
use devnode_state::State;

use crate::blocks::BlockStore;
use crate::{ChainView, Event};

/// The next view while it is being made. Nobody sees it, or its events, unless the whole change succeeds.
#[derive(Clone)]
pub struct ChainWriter {
    pub(crate) view: ChainView,
    pub(crate) events: Vec<Event>,
    pub(crate) now: Duration,
    pub mining: Mining,
}

/// When blocks are mined unasked. Snapshots do not cover it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mining {
    pub mode: MiningMode,
    pub interval: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MiningMode {
    /// The transaction is mined before the send returns.
    Mine,
    /// The send returns first, and mining follows at once.
    MineAfter,
    Wait,
}

impl ChainWriter {
    /// The wall clock when this step began.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// This first draft, for a start at a later moment. A clock that was set starts from the same time again.
    pub fn again(&self, now: Duration) -> Self {
        let mut draft = Self { now, ..self.clone() };
        if draft.view.clock.offset() != 0 {
            draft.view.clock.skip(self.now, now);
        }
        draft
    }

    /// Becomes the chain of `other`, under its own settings and spec. Its accounts that `other` lacks stay.
    pub fn adopt(&mut self, other: &ChainView) {
        let (own, settings, spec) = (self.view.state.clone(), self.view.settings.clone(), self.view.spec.clone());
        self.view = ChainView { settings, spec, ..other.clone() };
        if self.view.upstream().is_none() && own.remote().is_none() {
            let lacking = own.accounts().filter(|account| other.state.account(account.address).is_none());
            lacking.for_each(|account| self.view.state.insert(account.clone()));
        }
        self.events.push(Event::Reverted { head: other.head().number() });
    }

    /// Takes a run of linked blocks that were mined elsewhere, and the state after them. They follow their parent if it
    /// is here, and otherwise replace all blocks. On a fork they must follow, and the answer says whether they did.
    pub fn adopt_blocks(&mut self, blocks: Vec<Block>, state: State) -> bool {
        let (view, mut blocks) = (&mut self.view, blocks.into_iter());
        let Some(first) = blocks.next() else { return false };
        let parent = first.number().checked_sub(1).filter(|&number| number >= view.blocks.first());
        match parent.and_then(|number| view.blocks.get(number)).filter(|parent| parent.hash == first.header.parent_hash)
        {
            Some(parent) => {
                view.blocks.truncate(parent);
                view.blocks.push(first);
            }
            None if view.upstream().is_some() => return false,
            None => view.blocks = BlockStore::new(first, None),
        }
        blocks.for_each(|block| _ = view.blocks.push(block));
        view.clock.rewind(view.blocks.head().header.timestamp);
        view.state = state;
        self.events.push(Event::Reverted { head: view.head().number() });
        true
    }
}

impl Deref for ChainWriter {
    type Target = ChainView;

    fn deref(&self) -> &ChainView {
        &self.view
    }
}

impl Mining {
    pub const MANUAL: Self = Self { mode: MiningMode::Wait, interval: None };

    pub(crate) fn has_subsecond_blocks(self) -> bool {
        self.interval.is_some_and(|interval| interval < Duration::from_secs(1))
    }
}
