//! What the chain's thread has to do.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use devnode_reporter::LogEntry;
use devnode_rpc::Rerun;
use parking_lot::{Condvar, Mutex};

/// A test sends its next request within this, and waking a thread would cost more than most requests do.
const WAKEFUL: Duration = Duration::from_micros(200);

pub(crate) enum Job {
    Request(String),
    Follow(u8),
    Stop,
    Tell(Happening),
}

pub(crate) enum Happening {
    Notification(Vec<u8>),
    Log(LogEntry),
    Run { rerun: Rerun, with_steps: bool },
}

#[derive(Default)]
pub(crate) struct Inbox {
    queues: Mutex<Queues>,
    has_more: AtomicBool,
    filled: Condvar,
}

#[derive(Default)]
struct Queues {
    happenings: VecDeque<Happening>,
    others: VecDeque<Job>,
}

impl Inbox {
    pub(crate) fn push(&self, job: Job) {
        let mut queues = self.queues.lock();
        match job {
            Job::Tell(happening) => queues.happenings.push_back(happening),
            other => queues.others.push_back(other),
        }
        self.has_more.store(true, Relaxed);
        drop(queues);
        self.filled.notify_one();
    }

    /// Requests go first, so that a busy miner cannot starve them. Each reply waits for what happened before it.
    pub(crate) fn next(&self) -> Job {
        let began = Instant::now();
        while !self.has_more.load(Relaxed) && began.elapsed() < WAKEFUL {
            std::thread::yield_now();
        }
        let mut queues = self.queues.lock();
        loop {
            let job = queues.others.pop_front().or_else(|| queues.happenings.pop_front().map(Job::Tell));
            self.has_more.store(!queues.others.is_empty() || !queues.happenings.is_empty(), Relaxed);
            match job {
                Some(job) => return job,
                None => self.filled.wait(&mut queues),
            }
        }
    }

    pub(crate) fn take_happenings(&self) -> VecDeque<Happening> {
        let mut queues = self.queues.lock();
        self.has_more.store(!queues.others.is_empty(), Relaxed);
        std::mem::take(&mut queues.happenings)
    }
}

impl devnode_rpc::Outbox for Inbox {
    fn push(&self, notification: Vec<u8>) {
        self.push(Job::Tell(Happening::Notification(notification)));
    }
}
