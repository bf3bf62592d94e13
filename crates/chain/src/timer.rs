//! A thread that rings at an interval, or when asked to. It starts when first needed, and ends with its owner.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trigger {
    Interval,
    Asked,
}

pub(crate) struct MiningTimer {
    shared: Arc<Shared>,
    thread: Mutex<Option<JoinHandle<()>>>,
}

struct Shared {
    plan: Mutex<Plan>,
    changed: Condvar,
    trigger: Box<dyn Fn(Trigger) + Send + Sync>,
}

#[derive(Default)]
struct Plan {
    /// The interval, and when it next ends.
    every: Option<(Duration, Instant)>,
    asked: bool,
    stopped: bool,
}

impl MiningTimer {
    pub(crate) fn new(trigger: impl Fn(Trigger) + Send + Sync + 'static) -> Self {
        let shared = Shared { plan: Mutex::default(), changed: Condvar::new(), trigger: Box::new(trigger) };
        Self { shared: Arc::new(shared), thread: Mutex::default() }
    }

    pub(crate) fn set_interval(&self, interval: Option<Duration>) {
        self.change(|plan| {
            plan.every = interval.and_then(|interval| Some((interval, Instant::now().checked_add(interval)?)))
        });
    }

    pub(crate) fn ask(&self) {
        self.change(|plan| plan.asked = true);
    }

    fn change(&self, change: impl FnOnce(&mut Plan)) {
        let mut plan = self.shared.plan.lock();
        change(&mut plan);
        if plan.asked || plan.every.is_some() {
            let shared = self.shared.clone();
            self.thread.lock().get_or_insert_with(|| thread::spawn(move || shared.run()));
        }
        self.shared.changed.notify_one();
    }
}

impl Shared {
    fn run(&self) {
        let mut plan = self.plan.lock();
        while !plan.stopped {
            let now = Instant::now();
            let (asked, every) = (std::mem::take(&mut plan.asked), plan.every);
            match every {
                _ if asked => MutexGuard::unlocked(&mut plan, || (self.trigger)(Trigger::Asked)),
                Some((interval, due)) if due <= now => {
                    // Counting from when it was due keeps the pace. Rings that were missed are not made up for.
                    let next = due.checked_add(interval).filter(|&next| next > now).or(now.checked_add(interval));
                    plan.every = next.map(|next| (interval, next));
                    MutexGuard::unlocked(&mut plan, || (self.trigger)(Trigger::Interval));
                }
                Some((_, due)) => _ = self.changed.wait_until(&mut plan, due),
                None => self.changed.wait(&mut plan),
            }
        }
    }
}

impl Drop for MiningTimer {
    fn drop(&mut self) {
        self.shared.plan.lock().stopped = true;
        self.shared.changed.notify_one();
        // The thread itself drops the owner if it held the last reference.
        if let Some(thread) = self.thread.get_mut().take().filter(|it| it.thread().id() != thread::current().id()) {
            _ = thread.join();
        }
    }
}
