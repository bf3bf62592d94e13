//! The chain as it changes: one published view, and one writer at a time.

use std::ops::Deref;
use std::sync::{Arc, Weak};
use std::time::Duration;

use parking_lot::{Mutex, RwLock};

use crate::alarm::{Alarm, Ring};
use crate::snapshots::{Snapshot, Snapshots};
use crate::{ClockOnRevert, Event, Listener, View, WallClock};

pub struct Chain {
    view: RwLock<Arc<View>>,
    writer: Mutex<Writer>,
    /// Changed only under the writer's lock.
    mining: RwLock<Mining>,
    /// What a reset goes back to.
    start: (Snapshot, Mining),
    wall: WallClock,
    alarm: Alarm,
}

#[derive(Default)]
struct Writer {
    snapshots: Snapshots,
    listeners: Vec<Arc<dyn Listener>>,
}

/// When blocks are mined unasked. Snapshots do not cover it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mining {
    pub on_send: OnSend,
    pub interval: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnSend {
    /// The transaction is mined before the send returns.
    Mine,
    /// The send returns first, and mining follows at once.
    MineAfter,
    Wait,
}

/// The next view while it is being made. Nobody sees it, or its events, unless the whole change succeeds.
pub struct Draft {
    pub(crate) view: View,
    pub(crate) events: Vec<Event>,
    pub(crate) now: Duration,
    pub mining: Mining,
}

impl Chain {
    pub fn new(start: Draft, wall: WallClock) -> Arc<Self> {
        let Draft { mut view, mining, now, .. } = start;
        view.rapid = mining.is_rapid();
        let view = Arc::new(view);
        let chain = Arc::new_cyclic(|chain: &Weak<Self>| {
            let chain = chain.clone();
            Self {
                start: (Snapshot { view: view.clone(), taken_at: now }, mining),
                view: RwLock::new(view),
                writer: Mutex::default(),
                mining: RwLock::new(mining),
                wall,
                alarm: Alarm::new(move |ring| chain.upgrade().into_iter().for_each(|chain| chain.mine_unasked(ring))),
            }
        });
        chain.alarm.set_interval(mining.interval);
        chain
    }

    pub fn view(&self) -> Arc<View> {
        self.view.read().clone()
    }

    pub fn now(&self) -> Duration {
        (self.wall)()
    }

    pub fn mining(&self) -> Mining {
        *self.mining.read()
    }

    pub fn listen(&self, listener: Arc<dyn Listener>) {
        self.writer.lock().listeners.push(listener);
    }

    /// Makes a change as one step: all of it, or on an error none.
    pub fn try_write<T, E>(&self, change: impl FnOnce(&mut Draft) -> Result<T, E>) -> Result<T, E> {
        let writer = self.writer.lock();
        let mut draft = self.draft(View::clone(&self.view()));
        let answer = change(&mut draft)?;
        self.publish(&writer, draft);
        Ok(answer)
    }

    pub fn write<T>(&self, change: impl FnOnce(&mut Draft) -> T) -> T {
        let Ok(answer) = self.try_write(|draft| Ok::<_, std::convert::Infallible>(change(draft)));
        answer
    }

    pub fn snapshot(&self) -> u64 {
        let mut writer = self.writer.lock();
        writer.snapshots.add(Snapshot { view: self.view(), taken_at: self.now() })
    }

    pub fn snapshots(&self) -> Vec<(u64, Arc<View>)> {
        self.writer.lock().snapshots.iter().map(|(id, view)| (id, view.clone())).collect()
    }

    /// Goes back to a snapshot, which is spent unless it is to `stay`. Later ones are always spent.
    /// Says whether there was such a snapshot.
    pub fn revert(&self, id: u64, stay: bool) -> bool {
        let mut writer = self.writer.lock();
        let Some(snapshot) = writer.snapshots.take(id, stay) else { return false };
        self.publish(&writer, self.resume(&snapshot, snapshot.view.settings.clock_on_revert));
        true
    }

    /// Goes back to how the chain started.
    pub fn reset(&self) {
        let (mut writer, (start, mining)) = (self.writer.lock(), &self.start);
        writer.snapshots.clear();
        let has_own_time = start.view.clock.offset() != 0;
        let draft =
            self.resume(start, if has_own_time { ClockOnRevert::SnapshotTime } else { ClockOnRevert::SavedOffset });
        self.publish(&writer, Draft { mining: *mining, ..draft });
    }

    fn draft(&self, view: View) -> Draft {
        Draft { view, events: Vec::new(), now: self.now(), mining: self.mining() }
    }

    fn resume(&self, snapshot: &Snapshot, clock: ClockOnRevert) -> Draft {
        let mut draft = self.draft(snapshot.resume(clock, self.now()));
        draft.events.push(Event::Reverted { head: draft.head().number() });
        draft
    }

    fn publish(&self, writer: &Writer, Draft { mut view, events, mining, .. }: Draft) {
        view.rapid = mining.is_rapid();
        // The old view is freed outside the readers' lock.
        let _old = std::mem::replace(&mut *self.view.write(), Arc::new(view));
        if std::mem::replace(&mut *self.mining.write(), mining).interval != mining.interval {
            self.alarm.set_interval(mining.interval);
        }
        for event in &events {
            writer.listeners.iter().for_each(|listener| listener.hear(event));
            if mining.on_send == OnSend::MineAfter && matches!(event, Event::Pooled { .. }) {
                self.alarm.ask();
            }
        }
    }

    /// The mode is read again under the lock: no block may follow the reply that turned mining off.
    fn mine_unasked(&self, ring: Ring) {
        self.write(|draft| match ring {
            Ring::Interval if draft.mining.interval.is_some() => _ = draft.mine(),
            Ring::Asked if draft.mining.on_send == OnSend::MineAfter => draft.mine_ready(),
            _ => {}
        });
    }
}

impl Mining {
    pub const MANUAL: Self = Self { on_send: OnSend::Wait, interval: None };

    fn is_rapid(self) -> bool {
        self.interval.is_some_and(|interval| interval < Duration::from_secs(1))
    }
}

impl Draft {
    /// The wall clock when this step began.
    pub fn now(&self) -> Duration {
        self.now
    }
}

impl Deref for Draft {
    type Target = View;

    fn deref(&self) -> &View {
        &self.view
    }
}
