//! The thread that mines at an interval, or right after a send. It starts when first needed, and ends with its owner.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trigger {
    Interval,
    Send,
}

pub(crate) struct MiningTimer {
    shared: Arc<Shared>,
    thread: Mutex<Option<JoinHandle<()>>>,
}

struct Shared {
    state: Mutex<TimerState>,
    changed: Condvar,
    trigger: Box<dyn Fn(Trigger) + Send + Sync>,
}

#[derive(Default)]
struct TimerState {
    /// The mining interval, and when the next block is due.
    every: Option<(Duration, Instant)>,
    is_triggered: bool,
    stopped: bool,
}

impl MiningTimer {
    pub(crate) fn new(trigger: impl Fn(Trigger) + Send + Sync + 'static) -> Self {
        let shared = Shared { state: Mutex::default(), changed: Condvar::new(), trigger: Box::new(trigger) };
        Self { shared: Arc::new(shared), thread: Mutex::default() }
    }

    pub(crate) fn set_interval(&self, interval: Option<Duration>) {
        self.change(|state| {
            state.every = interval.and_then(|interval| Some((interval, Instant::now().checked_add(interval)?)))
        });
    }

    pub(crate) fn trigger_now(&self) {
        self.change(|state| state.is_triggered = true);
    }

    fn change(&self, change: impl FnOnce(&mut TimerState)) {
        let mut state = self.shared.state.lock();
        change(&mut state);
        if state.is_triggered || state.every.is_some() {
            let shared = self.shared.clone();
            self.thread.lock().get_or_insert_with(|| thread::spawn(move || shared.run()));
        }
        self.shared.changed.notify_one();
    }
}

impl Shared {
    fn run(&self) {
        let mut state = self.state.lock();
        while !state.stopped {
            let now = Instant::now();
            let is_triggered = std::mem::take(&mut state.is_triggered);
            let every = state.every;
            match every {
                _ if is_triggered => MutexGuard::unlocked(&mut state, || (self.trigger)(Trigger::Send)),
                Some((interval, due)) if due <= now => {
                    // Counting from the due time keeps the interval from drifting. Missed blocks are skipped.
                    let next = due.checked_add(interval).filter(|&next| next > now).or(now.checked_add(interval));
                    state.every = next.map(|next| (interval, next));
                    MutexGuard::unlocked(&mut state, || (self.trigger)(Trigger::Interval));
                }
                Some((_, due)) => _ = self.changed.wait_until(&mut state, due),
                None => self.changed.wait(&mut state),
            }
        }
    }
}

impl Drop for MiningTimer {
    fn drop(&mut self) {
        self.shared.state.lock().stopped = true;
        self.shared.changed.notify_one();
        // If the timer thread held the last reference to the chain, this runs on it, and it must not join itself.
        if let Some(thread) = self.thread.get_mut().take().filter(|it| it.thread().id() != thread::current().id()) {
            _ = thread.join();
        }
    }
}
