//! The mutable chain. Readers share one published view, and one writer at a time replaces it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use devnode_evm::Invalid;
use parking_lot::{Mutex, RwLock};

use crate::snapshots::{Snapshot, Snapshots};
use crate::timer::{MiningTimer, Trigger};
use crate::{ChainError, ChainEvent, ChainListener, ChainView, ChainWriter, Journal, Mining, MiningMode, WallClock};

/// How many times a change to a fork is tried optimistically before it runs under the writer's lock.
const UNLOCKED_TRIES: usize = 3;

/// A revert that drops more blocks than this frees them on another thread.
const MANY_BLOCKS: u64 = 10_000;

pub struct Chain {
    /// The published view and the mining configuration. They are replaced only under the writer's lock.
    current: RwLock<(Arc<ChainView>, Mining)>,
    /// The writer's lock.
    write_state: Mutex<WriteState>,
    wall: WallClock,
    timer: MiningTimer,
    this: Weak<Self>,
    is_packing: AtomicBool,
}

struct WriteState {
    snapshots: Snapshots,
    listeners: Vec<Arc<dyn ChainListener>>,
    journal: Option<Arc<dyn Journal>>,
    is_closed: bool,
}

impl Chain {
    /// Creates a chain that begins as `start`. The journal, if there is one, must have recorded `start` already.
    pub fn new(start: ChainWriter, wall: WallClock, journal: Option<Arc<dyn Journal>>) -> Arc<Self> {
        let ChainWriter { mut view, mining, .. } = start;
        view.subsecond_blocks = mining.has_subsecond_blocks();
        let chain = Arc::new_cyclic(|chain: &Weak<Self>| {
            let chain = chain.clone();
            Self {
                current: RwLock::new((Arc::new(view), mining)),
                write_state: Mutex::new(WriteState {
                    snapshots: Snapshots::default(),
                    listeners: Vec::new(),
                    journal,
                    is_closed: false,
                }),
                wall,
                this: chain.clone(),
                is_packing: AtomicBool::new(false),
                timer: MiningTimer::new(move |trigger| {
                    chain.upgrade().into_iter().for_each(|chain| chain.mine_in_background(trigger))
                }),
            }
        });
        chain.timer.set_interval(mining.interval);
        chain
    }

    /// Returns an independent copy of the chain. The copy has no journal, snapshots or listeners.
    pub fn branch(&self) -> Arc<Self> {
        Self::new(self.writer_on(&self.view()), self.wall.clone(), None)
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

    pub fn listen(&self, listener: Arc<dyn ChainListener>) {
        self.write_state.lock().listeners.push(listener);
    }

    /// Applies `change` atomically. If it returns an error, the chain stays as it was.
    ///
    /// On a fork the change may have to wait for upstream, so it first runs without the lock, and is committed only if
    /// no other change was committed meanwhile. Otherwise it runs again, and by then the state that it reads is cached.
    pub fn try_write<T, E: From<ChainError>>(&self, change: impl Fn(&mut ChainWriter) -> Result<T, E>) -> Result<T, E> {
        for _ in 0..UNLOCKED_TRIES {
            let Some(base) = Some(self.view()).filter(|view| view.upstream().is_some()) else { break };
            let (writer, answer) = self.attempt(&base, &change)?;
            let locked = self.write_state.lock();
            if Arc::ptr_eq(&base, &self.view()) {
                return Ok(self.publish(&locked, writer).map(|()| answer)?);
            }
        }
        let locked = self.write_state.lock();
        let (writer, answer) = self.attempt(&self.view(), &change)?;
        Ok(self.publish(&locked, writer).map(|()| answer)?)
    }

    pub fn write<T>(&self, change: impl Fn(&mut ChainWriter) -> T) -> Result<T, ChainError> {
        self.try_write(|writer| Ok(change(writer)))
    }

    /// Runs `read` under the writer's lock, so that listeners have had every event up to its view and none after.
    pub fn with_write_lock<T>(&self, read: impl FnOnce(Arc<ChainView>) -> T) -> T {
        let _locked = self.write_state.lock();
        read(self.view())
    }

    pub fn snapshot(&self) -> u64 {
        let mut locked = self.write_state.lock();
        let view = self.view();
        let taken_at = self.now();
        locked.listeners.iter().for_each(|listener| listener.on_event(&ChainEvent::Published, &view));
        locked.snapshots.add(Snapshot { view, taken_at })
    }

    pub fn snapshots(&self) -> Vec<(u64, Arc<ChainView>)> {
        self.write_state.lock().snapshots.iter().map(|(id, view)| (id, view.clone())).collect()
    }

    /// Reverts to a snapshot, and deletes it unless `stay` is set. Later snapshots are always deleted. Returns whether
    /// the snapshot existed.
    pub fn revert(&self, id: u64, stay: bool) -> Result<bool, ChainError> {
        let mut locked = self.write_state.lock();
        let now = self.now();
        let Some(view) = locked.snapshots.get(id).map(|snapshot| snapshot.resume(&self.view(), now)) else {
            return Ok(false);
        };
        let events = vec![ChainEvent::Reverted { head: view.head().number() }];
        let old = self.view();
        let drops_many = old.head().number().saturating_sub(view.head().number()) > MANY_BLOCKS;
        self.publish(&locked, ChainWriter { view, events, now, mining: self.mining() })?;
        let dropped = (old, locked.snapshots.forget_from(id + u64::from(stay)));
        if drops_many {
            _ = thread::Builder::new().name("devnode-free".into()).spawn(move || free_last(dropped));
        }
        Ok(true)
    }

    /// Replaces the whole chain with `start`, and deletes every snapshot. With `keeps_settings`, the mining mode and
    /// what cheat methods have set for the blocks to come carry over.
    pub fn reset(&self, mut start: ChainWriter, keeps_settings: bool) -> Result<(), ChainError> {
        let mut locked = self.write_state.lock();
        if keeps_settings {
            start.take_settings_from(&self.view(), self.mining());
        }
        let events = vec![ChainEvent::Reverted { head: start.head().number() }];
        self.publish(&locked, ChainWriter { events, ..start })?;
        locked.snapshots.forget_from(0);
        Ok(())
    }

    /// In [`MiningMode::AfterReply`], mines the pooled transactions now instead of leaving them to the timer thread.
    pub fn mine_pending_sends(&self) {
        if self.mining().mode == MiningMode::AfterReply && !self.view().pool.is_empty() {
            self.mine_in_background(Trigger::Send);
        }
    }

    /// Refuses all further changes, and releases the journal. A change that holds the lock is finished first, so the
    /// returned view has every change that was or will be acknowledged.
    pub fn close(&self) -> Arc<ChainView> {
        let mut locked = self.write_state.lock();
        locked.is_closed = true;
        locked.journal = None;
        self.timer.set_interval(None);
        self.view()
    }

    fn writer_on(&self, view: &ChainView) -> ChainWriter {
        ChainWriter::new(view.clone(), self.mining(), self.now())
    }

    fn attempt<T, E>(
        &self,
        base: &ChainView,
        change: impl Fn(&mut ChainWriter) -> Result<T, E>,
    ) -> Result<(ChainWriter, T), E> {
        let mut writer = self.writer_on(base);
        let answer = change(&mut writer)?;
        Ok((writer, answer))
    }

    fn publish(
        &self,
        locked: &WriteState,
        ChainWriter { mut view, events, mining, .. }: ChainWriter,
    ) -> Result<(), ChainError> {
        if locked.is_closed {
            return Err(ChainError::Closed);
        }
        view.subsecond_blocks = mining.has_subsecond_blocks();
        if let Some(states) = view.settings.history {
            view.blocks.prune_history(states)?;
        }
        if let Some(journal) = &locked.journal {
            journal.record(&self.view(), &view).map_err(|error| ChainError::Unsaved(Arc::new(error)))?;
        }
        let view = Arc::new(view);
        // The old view is freed outside the readers' lock.
        let (old, was) = std::mem::replace(&mut *self.current.write(), (view.clone(), mining));
        if was.interval != mining.interval {
            self.timer.set_interval(mining.interval);
        }
        let is_replaced = events.iter().any(|event| matches!(event, ChainEvent::Reverted { .. }));
        let replaced = is_replaced.then(|| ChainEvent::Replaced(old));
        for event in replaced.iter().chain(&events).chain([&ChainEvent::Published]) {
            locked.listeners.iter().for_each(|listener| listener.on_event(event, &view));
            if mining.mode == MiningMode::AfterReply && matches!(event, ChainEvent::Pooled { .. }) {
                self.timer.trigger_now();
            }
        }
        if view.blocks.is_due_for_packing(&view.settings) && !self.is_packing.swap(true, Ordering::Acquire) {
            let chain = self.this.clone();
            let pack = move || chain.upgrade().iter().for_each(|chain| chain.pack_old_blocks());
            let started = thread::Builder::new().name("devnode-packer".into()).spawn(pack);
            self.is_packing.fetch_and(started.is_ok(), Ordering::Release);
        }
        Ok(())
    }

    /// Each era is made without the writer's lock, and then put in place by a change that alters no answer.
    fn pack_old_blocks(&self) {
        let pack_one = || {
            let view = self.view();
            let packed = view
                .blocks
                .pack(&view.settings)
                .inspect_err(|cause| tracing::warn!(%cause, "no era was packed"))
                .ok()??;
            self.write(|writer| writer.view.blocks.adopt(packed.clone())).ok()
        };
        while pack_one().is_some() {}
        self.is_packing.store(false, Ordering::Release);
    }

    /// Mines for the timer. An error or a panic is reported as an event, and does not prevent the next attempt.
    fn mine_in_background(&self, trigger: Trigger) {
        // The mode is read again inside the change, so that no block follows the reply that turned mining off.
        let mine = |writer: &mut ChainWriter| match trigger {
            Trigger::Interval if writer.mining.interval.is_some() => writer.miner().mine().map(drop),
            Trigger::Send if writer.mining.mode == MiningMode::AfterReply => writer.miner().mine_instantly(),
            _ => Ok(()),
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            loop {
                match self.try_write(mine) {
                    // Left in the pool, this transaction would make every later block panic too.
                    Err(ChainError::Panicked { transaction: Some(hash) }) => self.write(|writer| {
                        let cause = Invalid::Other("running it caused a panic".into());
                        let dropped = writer.pool().get(hash).map(|tx| (tx.clone(), cause));
                        writer.miner().drop_all(Vec::from_iter(dropped));
                    })?,
                    outcome => return outcome,
                }
            }
        }));
        match outcome.unwrap_or(Err(ChainError::Panicked { transaction: None })) {
            Ok(()) | Err(ChainError::Closed) => {}
            Err(cause) => {
                tracing::debug!(%cause, "no block was mined");
                let event = ChainEvent::MiningFailed(cause);
                self.write_state.lock().listeners.iter().for_each(|listener| listener.on_event(&event, &self.view()));
            }
        }
    }
}

/// The request that reverted may hold the old view too. It is given a moment to let go, so that it does not free the view.
fn free_last<T>((view, rest): (Arc<ChainView>, T)) {
    drop(rest);
    for _ in (0..100).take_while(|_| Arc::strong_count(&view) > 1) {
        thread::sleep(Duration::from_millis(1));
    }
}
