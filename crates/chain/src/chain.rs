//! The chain as it changes: one published view, and one writer at a time.

use std::sync::{Arc, Weak};
use std::time::Duration;

use devnode_state::take_failure;
use parking_lot::{Mutex, RwLock};

use crate::snapshots::{Snapshot, Snapshots};
use crate::timer::{MiningTimer, Trigger};
use crate::{ChainError, ChainView, ChainWriter, Event, Journal, Listener, Mining, MiningMode, WallClock};

/// How often a change to a fork is tried without the lock before it takes it.
const UNLOCKED_TRIES: usize = 3;

pub struct Chain {
    /// Changed only under the writer's lock.
    current: RwLock<(Arc<ChainView>, Mining)>,
    writer: Mutex<Writer>,
    wall: WallClock,
    timer: MiningTimer,
}

struct Writer {
    snapshots: Snapshots,
    listeners: Vec<Arc<dyn Listener>>,
    journal: Option<Arc<dyn Journal>>,
}

impl Chain {
    /// The journal must hold `start` already.
    pub fn new(start: ChainWriter, wall: WallClock, journal: Option<Arc<dyn Journal>>) -> Arc<Self> {
        let ChainWriter { mut view, mining, .. } = start;
        view.subsecond_blocks = mining.has_subsecond_blocks();
        let chain = Arc::new_cyclic(|chain: &Weak<Self>| {
            let chain = chain.clone();
            Self {
                current: RwLock::new((Arc::new(view), mining)),
                writer: Mutex::new(Writer { snapshots: Snapshots::default(), listeners: Vec::new(), journal }),
                wall,
                timer: MiningTimer::new(move |trigger| {
                    chain.upgrade().into_iter().for_each(|chain| chain.mine_unasked(trigger))
                }),
            }
        });
        chain.timer.set_interval(mining.interval);
        chain
    }

    /// A copy that goes its own way, in memory and without snapshots.
    pub fn branch(&self) -> Arc<Self> {
        Self::new(self.draft(&self.view()), self.wall.clone(), None)
    }

    pub fn view(&self) -> Arc<ChainView> {
        self.current.read().0.clone()
    }

    pub fn mining(&self) -> Mining {
        self.current.read().1
    }

    pub fn now(&self) -> Duration {
        (self.wall)()
    }

    pub fn listen(&self, listener: Arc<dyn Listener>) {
        self.writer.lock().listeners.push(listener);
    }

    /// Makes a change as one step: all of it, or on an error none.
    ///
    /// On a fork the change may have to wait for upstream, so it runs without the lock and counts only if no other came
    /// between. If one did, it runs again, and by then what it reads is at hand.
    pub fn try_write<T, E: From<ChainError>>(&self, change: impl Fn(&mut ChainWriter) -> Result<T, E>) -> Result<T, E> {
        for _ in 0..UNLOCKED_TRIES {
            let Some(base) = Some(self.view()).filter(|view| view.upstream().is_some()) else { break };
            let (draft, answer) = self.attempt(&base, &change)?;
            let writer = self.writer.lock();
            if Arc::ptr_eq(&base, &self.view()) {
                return Ok(self.publish(&writer, draft).map(|()| answer)?);
            }
        }
        let writer = self.writer.lock();
        let (draft, answer) = self.attempt(&self.view(), &change)?;
        Ok(self.publish(&writer, draft).map(|()| answer)?)
    }

    pub fn write<T>(&self, change: impl Fn(&mut ChainWriter) -> T) -> Result<T, ChainError> {
        self.try_write(|draft| Ok(change(draft)))
    }

    pub fn snapshot(&self) -> u64 {
        let mut writer = self.writer.lock();
        let (view, taken_at) = (self.view(), self.now());
        writer.listeners.iter().for_each(|listener| listener.on_event(&Event::Published, &view));
        writer.snapshots.add(Snapshot { view, taken_at })
    }

    pub fn snapshots(&self) -> Vec<(u64, Arc<ChainView>)> {
        self.writer.lock().snapshots.iter().map(|(id, view)| (id, view.clone())).collect()
    }

    /// Goes back to a snapshot, which is spent unless it is to `stay`. Later ones are always spent.
    /// Says whether there was such a snapshot.
    pub fn revert(&self, id: u64, stay: bool) -> Result<bool, ChainError> {
        let (mut writer, now) = (self.writer.lock(), self.now());
        let Some(view) = writer.snapshots.get(id).map(|snapshot| snapshot.resume(now)) else { return Ok(false) };
        let events = vec![Event::Reverted { head: view.head().number() }];
        self.publish(&writer, ChainWriter { view, events, now, mining: self.mining() })?;
        writer.snapshots.forget_from(id + u64::from(stay));
        Ok(true)
    }

    /// Starts again, as `start` is. Every snapshot is spent.
    pub fn reset(&self, start: ChainWriter) -> Result<(), ChainError> {
        let (mut writer, events) = (self.writer.lock(), vec![Event::Reverted { head: start.head().number() }]);
        self.publish(&writer, ChainWriter { events, ..start })?;
        writer.snapshots.forget_from(0);
        Ok(())
    }

    /// Mines now what would otherwise be mined just after its send has returned.
    pub fn mine_owed(&self) {
        if self.mining().mode == MiningMode::MineAfter && !self.view().pool.is_empty() {
            self.mine_unasked(Trigger::Asked);
        }
    }

    fn draft(&self, view: &ChainView) -> ChainWriter {
        ChainWriter { view: view.clone(), events: Vec::new(), now: self.now(), mining: self.mining() }
    }

    fn attempt<T, E: From<ChainError>>(
        &self,
        base: &ChainView,
        change: impl Fn(&mut ChainWriter) -> Result<T, E>,
    ) -> Result<(ChainWriter, T), E> {
        let mut draft = self.draft(base);
        let answer = change(&mut draft);
        match take_failure() {
            Some(cause) => Err(ChainError::Unavailable(cause).into()),
            None => Ok((draft, answer?)),
        }
    }

    fn publish(
        &self,
        writer: &Writer,
        ChainWriter { mut view, events, mining, .. }: ChainWriter,
    ) -> Result<(), ChainError> {
        view.subsecond_blocks = mining.has_subsecond_blocks();
        view.prune();
        writer
            .journal
            .iter()
            .try_for_each(|journal| journal.record(&self.view(), &view))
            .map_err(ChainError::Unsaved)?;
        let view = Arc::new(view);
        // The old view is freed outside the readers' lock.
        let (_old, was) = std::mem::replace(&mut *self.current.write(), (view.clone(), mining));
        if was.interval != mining.interval {
            self.timer.set_interval(mining.interval);
        }
        for event in events.iter().chain([&Event::Published]) {
            writer.listeners.iter().for_each(|listener| listener.on_event(event, &view));
            if mining.mode == MiningMode::MineAfter && matches!(event, Event::Pooled { .. }) {
                self.timer.ask();
            }
        }
        Ok(())
    }

    /// The mode is read again in the step: no block may follow the reply that turned mining off.
    fn mine_unasked(&self, trigger: Trigger) {
        let outcome = self.write(|draft| match trigger {
            Trigger::Interval if draft.mining.interval.is_some() => _ = draft.mine(),
            Trigger::Asked if draft.mining.mode == MiningMode::MineAfter => draft.mine_ready(),
            _ => {}
        });
        if let Err(cause) = outcome {
            let event = Event::Stalled(cause);
            self.writer.lock().listeners.iter().for_each(|listener| listener.on_event(&event, &self.view()));
        }
    }
}
