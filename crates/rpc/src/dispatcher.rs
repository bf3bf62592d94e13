//! Schedules the messages of a persistent connection, which may have many requests in flight.
//!
//! One job, the runner, executes the messages in order. So a quick request never changes threads, and a read normally
//! sees every write that was sent before it. While messages wait behind the running one, a second job, the watcher,
//! checks how long that has been running:
//!
//! - A slow read is left to finish on its own thread, and a new runner takes the rest.
//! - During a slow write, later reads run concurrently on the published chain. Writes are never reordered.
//! - A request that waits for its receipt (EIP-7966) is set aside, and does not block later messages.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use devnode_node::{Node, TrustLevel};
use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::outbox::Outbox;
use crate::reply::Reply;
use crate::session::Session;
use crate::workers::WorkerPool;

/// A read that has run for this long no longer holds up the messages behind it.
const SLOW_READ: Duration = Duration::from_millis(20);
/// A write that has run for this long no longer holds up the reads behind it. This is long enough that a client which
/// pipelines a write and a read sees the write, even on a busy machine.
const SLOW_WRITE: Duration = Duration::from_millis(500);
/// The most reads of one connection that run concurrently with the runner.
const MAX_CONCURRENT_READS: usize = 64;
/// Once the queue reaches either of these limits, a transport should stop reading from its client.
const MAX_QUEUED_MESSAGES: usize = 1024;
const MAX_QUEUED_BYTES: usize = 64 << 20;

/// The scheduler of one connection. Dropping it ends the client's subscriptions, once the submitted messages have run.
pub struct Dispatcher(Arc<Shared>);

struct Shared {
    session: Session,
    outbox: Arc<dyn Outbox>,
    workers: WorkerPool,
    queue: Mutex<Queue>,
    /// Wakes the watcher, and callers of [`Dispatcher::wait_for_replies`].
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    waiting: VecDeque<Work>,
    waiting_bytes: usize,
    /// The message that the runner is executing. It is `None` while the runner is idle or runs a task.
    turn: Option<RunningMessage>,
    has_runner: bool,
    /// The id of the current runner. A runner that finds it changed was replaced during a slow read, and exits.
    runner_id: u64,
    has_watcher: bool,
    concurrent_reads: usize,
    awaiting_receipts: Vec<(u64, Reply)>,
    has_receipt_job: bool,
    unanswered: usize,
}

enum Work {
    Message(QueuedMessage),
    /// A function that runs after all earlier writes, and before all later messages.
    Task(Box<dyn FnOnce() + Send>),
}

struct QueuedMessage {
    tag: u64,
    bytes: Vec<u8>,
    writes: bool,
}

#[derive(Clone, Copy)]
struct RunningMessage {
    /// The time from which the message counts as slow.
    slow_at: Instant,
    writes: bool,
}

impl Dispatcher {
    pub fn new(node: Arc<Node>, trust: TrustLevel, outbox: Arc<dyn Outbox>, workers: WorkerPool) -> Self {
        let session = Session::with_outbox(node, trust, outbox.clone());
        Self(Arc::new(Shared { session, outbox, workers, queue: Mutex::default(), changed: Condvar::new() }))
    }

    /// Queues a request or a batch. The outbox gets exactly one reply to it, with `tag`.
    pub fn submit(&self, tag: u64, bytes: Vec<u8>) {
        let writes = self.0.session.has_writes(&bytes);
        let mut queue = self.0.queue.lock();
        queue.unanswered += 1;
        queue.waiting_bytes += bytes.len();
        self.0.push(&mut queue, Work::Message(QueuedMessage { tag, bytes, writes }));
    }

    /// Queues a function, to run after the writes that were submitted before it and before all later messages.
    pub fn submit_task(&self, task: impl FnOnce() + Send + 'static) {
        self.0.push(&mut self.0.queue.lock(), Work::Task(Box::new(task)));
    }

    /// Whether so much is queued that the transport should not read more until the next reply or write.
    pub fn is_full(&self) -> bool {
        let queue = self.0.queue.lock();
        queue.waiting.len() >= MAX_QUEUED_MESSAGES || queue.waiting_bytes >= MAX_QUEUED_BYTES
    }

    /// Blocks until every message that was submitted has had its reply.
    pub fn wait_for_replies(&self) {
        self.0.changed.wait_while(&mut self.0.queue.lock(), |queue| queue.unanswered > 0);
    }
}

impl Shared {
    fn is_sequential(&self) -> bool {
        self.session.node().options().sequential_requests
    }

    fn push(self: &Arc<Self>, queue: &mut Queue, work: Work) {
        queue.waiting.push_back(work);
        if !queue.has_runner {
            self.start_runner(queue);
        } else if queue.has_watcher {
            // During a slow write the watcher may be asleep. It is woken so that a new read starts at once.
            if queue.turn.is_some_and(|turn| turn.slow_at <= Instant::now()) {
                self.changed.notify_all();
            }
        } else {
            self.start_watcher(queue);
        }
    }

    fn start_runner(self: &Arc<Self>, queue: &mut Queue) {
        queue.has_runner = true;
        queue.runner_id += 1;
        queue.turn = None;
        let shared = self.clone();
        let id = queue.runner_id;
        self.workers.spawn(move || shared.run(id));
    }

    fn start_watcher(self: &Arc<Self>, queue: &mut Queue) {
        if !queue.has_watcher && !queue.waiting.is_empty() && queue.turn.is_some() && !self.is_sequential() {
            queue.has_watcher = true;
            let shared = self.clone();
            self.workers.spawn(move || shared.watch());
        }
    }

    fn run(self: Arc<Self>, id: u64) {
        let mut queue = self.queue.lock();
        while let Some(work) = queue.waiting.pop_front() {
            let writes = !matches!(work, Work::Message(QueuedMessage { writes: false, .. }));
            let is_task = matches!(work, Work::Task(_));
            let turn = RunningMessage { slow_at: Instant::now() + if writes { SLOW_WRITE } else { SLOW_READ }, writes };
            queue.turn = (!is_task).then_some(turn);
            self.start_watcher(&mut queue);
            match work {
                Work::Message(message) => self.answer(&mut queue, message),
                Work::Task(task) => MutexGuard::unlocked(&mut queue, task),
            }
            if queue.runner_id != id {
                queue.concurrent_reads -= 1;
                return;
            }
        }
        queue.turn = None;
        queue.has_runner = false;
        self.changed.notify_all();
    }

    fn watch(self: Arc<Self>) {
        let mut queue = self.queue.lock();
        while let Some(turn) = queue.turn.filter(|_| !queue.waiting.is_empty()) {
            let now = Instant::now();
            if now >= turn.slow_at && queue.concurrent_reads < MAX_CONCURRENT_READS {
                if !turn.writes {
                    queue.concurrent_reads += 1;
                    self.start_runner(&mut queue);
                    break;
                }
                if self.start_concurrent_read(&mut queue) {
                    continue;
                }
            }
            // The wait is at most `SLOW_READ`, because the runner may meanwhile start a read, which becomes slow
            // sooner.
            let next_look = if now < turn.slow_at { turn.slow_at.min(now + SLOW_READ) } else { now + SLOW_READ };
            self.changed.wait_until(&mut queue, next_look);
        }
        queue.has_watcher = false;
    }

    /// Takes the first read that no task precedes out of the queue, and runs it. Returns whether there was one.
    fn start_concurrent_read(self: &Arc<Self>, queue: &mut Queue) -> bool {
        let index =
            queue.waiting.iter().position(|work| !matches!(work, Work::Message(QueuedMessage { writes: true, .. })));
        let index = index.filter(|&index| matches!(queue.waiting[index], Work::Message(_)));
        let Some(Work::Message(message)) = index.and_then(|index| queue.waiting.remove(index)) else { return false };
        queue.concurrent_reads += 1;
        let shared = self.clone();
        self.workers.spawn(move || {
            let mut queue = shared.queue.lock();
            shared.answer(&mut queue, message);
            queue.concurrent_reads -= 1;
        });
        true
    }

    /// Runs a message without the lock, and replies unless it has receipts to wait for.
    fn answer(
        self: &Arc<Self>,
        queue: &mut MutexGuard<'_, Queue>,
        QueuedMessage { tag, bytes, writes }: QueuedMessage,
    ) {
        queue.waiting_bytes -= bytes.len();
        let node = self.session.node();
        let unfinished = MutexGuard::unlocked(queue, || {
            if writes {
                self.outbox.set_writing(true);
            }
            let mut reply = self.session.begin(&bytes);
            let unfinished = match reply.poll(node) {
                Some(_) if !self.is_sequential() => Some(reply),
                _ => {
                    self.outbox.reply(tag, reply.wait(node));
                    None
                }
            };
            if writes {
                self.outbox.set_writing(false);
            }
            unfinished
        });
        let Some(reply) = unfinished else { return self.count_replies(queue, 1) };
        queue.awaiting_receipts.push((tag, reply));
        if std::mem::replace(&mut queue.has_receipt_job, true) {
            node.changes().notify();
        } else {
            let shared = self.clone();
            self.workers.spawn(move || shared.await_receipts());
        }
    }

    /// Waits for the receipts of all of this client's sends at once, so that any number of them takes one thread.
    fn await_receipts(&self) {
        let node = self.session.node();
        let mut replies = Vec::new();
        loop {
            let version = node.changes().version();
            let mut queue = self.queue.lock();
            replies.append(&mut queue.awaiting_receipts);
            queue.has_receipt_job = !replies.is_empty();
            if replies.is_empty() {
                return;
            }
            drop(queue);

            let mut deadlines = Vec::new();
            let finished: Vec<_> =
                replies.extract_if(.., |(_, reply)| reply.poll(node).map(|at| deadlines.push(at)).is_none()).collect();
            let count = finished.len();
            for (tag, reply) in finished {
                self.outbox.reply(tag, reply.json);
            }
            self.count_replies(&mut self.queue.lock(), count);
            if let Some(deadline) = deadlines.into_iter().min() {
                node.changes().wait(version, deadline);
            }
        }
    }

    fn count_replies(&self, queue: &mut Queue, count: usize) {
        queue.unanswered -= count;
        if queue.unanswered == 0 {
            self.changed.notify_all();
        }
    }
}
