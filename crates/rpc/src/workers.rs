//! The threads that requests run on.
//!
//! A job may block for a long time: on the writer's lock, on a fork's upstream, or in a long call. So the pool normally
//! has one thread per core, and a supervisor thread adds another whenever jobs are queued and no worker is taking any.
//! A thread exits after it has been idle for a while.

use std::cell::Cell;
use std::collections::VecDeque;
use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::polling::poll_until;

/// The stack size of a worker. Trace methods need more, and switch to a larger stack of their own.
const STACK_SIZE: usize = 4 << 20;
/// Up to this many workers start without waiting for the supervisor, even on a machine with fewer cores.
const MIN_CORE_THREADS: usize = 4;
/// How often the supervisor looks at the queue while jobs wait in it.
const SUPERVISOR_TICK: Duration = Duration::from_millis(2);
/// The supervisor keeps polling for this many ticks after the last job that needed it, so that a busy client need not
/// wake it for each request.
const QUIET_TICKS: u32 = 10;
const IDLE_TIMEOUT: Duration = Duration::from_secs(10);

thread_local! {
    /// The pool that this thread works for. The pointer is only compared.
    static CURRENT_POOL: Cell<*const Shared> = const { Cell::new(std::ptr::null()) };
}

type Job = Box<dyn FnOnce() + Send>;

/// A handle to a thread pool. Clones share the threads, and no thread is started before the first job.
#[derive(Clone)]
pub struct WorkerPool(Arc<Shared>);

struct Shared {
    state: Mutex<PoolState>,
    /// The length of the queue, for reading without the lock.
    queued: AtomicUsize,
    supervisor_needed: Condvar,
    thread_ended: Condvar,
    spin: Duration,
}

#[derive(Default)]
struct PoolState {
    queue: VecDeque<Job>,
    workers: usize,
    /// The number of workers that are awake and have no job. Each checks the queue before it sleeps.
    searching: usize,
    /// The parked workers. The last to park is woken first, because its CPU caches are the warmest.
    sleeping: Vec<Thread>,
    jobs_taken: u64,
    has_supervisor: bool,
    supervisor_ticks_left: u32,
    is_draining: bool,
}

impl WorkerPool {
    /// A worker that runs out of jobs polls for `spin` before it sleeps, which spares the next job the time to wake it.
    pub fn new(spin: Duration) -> Self {
        Self(Arc::new(Shared {
            state: Mutex::default(),
            queued: AtomicUsize::new(0),
            supervisor_needed: Condvar::new(),
            thread_ended: Condvar::new(),
            spin,
        }))
    }

    pub fn spawn(&self, job: impl FnOnce() + Send + 'static) {
        let shared = &self.0;
        let mut state = shared.state.lock();
        state.queue.push_back(Box::new(job));
        shared.queued.store(state.queue.len(), Relaxed);
        if state.queue.len() <= state.searching {
            return;
        }
        // A worker that queues a job is usually about to finish its own, and can then take the new job sooner than
        // another thread could wake.
        let is_for_this_thread = state.queue.len() == 1 && CURRENT_POOL.get() == Arc::as_ptr(shared);
        let has_worker = !is_for_this_thread
            && (state.wake_worker() || (state.workers < core_threads() && shared.start_worker(&mut state)));
        if !has_worker {
            shared.alert_supervisor(&mut state);
        }
    }

    /// Whether any job waits for a thread. A job that could go on polling should return instead.
    pub fn has_backlog(&self) -> bool {
        self.0.queued.load(Relaxed) > 0
    }

    /// Makes every thread end as soon as there is no job for it, and waits for that until the deadline, if there is one.
    /// Jobs that come later still run.
    pub fn drain(&self, deadline: Option<Instant>) {
        let mut state = self.0.state.lock();
        state.is_draining = true;
        while state.wake_worker() {}
        self.0.supervisor_needed.notify_one();
        let this_thread = usize::from(CURRENT_POOL.get() == Arc::as_ptr(&self.0));
        let is_busy = |state: &mut PoolState| state.workers > this_thread || state.has_supervisor;
        match deadline {
            Some(deadline) => _ = self.0.thread_ended.wait_while_until(&mut state, is_busy, deadline),
            None => self.0.thread_ended.wait_while(&mut state, is_busy),
        }
    }
}

fn core_threads() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));
    CORES.max(MIN_CORE_THREADS)
}

impl PoolState {
    fn wake_worker(&mut self) -> bool {
        let Some(worker) = self.sleeping.pop() else { return false };
        self.searching += 1;
        worker.unpark();
        true
    }
}

impl Shared {
    fn start_worker(self: &Arc<Self>, state: &mut PoolState) -> bool {
        let shared = self.clone();
        let started =
            thread::Builder::new().name("devnode-worker".into()).stack_size(STACK_SIZE).spawn(move || shared.work());
        if let Err(error) = started {
            tracing::warn!(%error, workers = state.workers, "no further thread could be started, so requests wait");
            return false;
        }
        state.workers += 1;
        state.searching += 1;
        true
    }

    fn alert_supervisor(self: &Arc<Self>, state: &mut PoolState) {
        let is_ticking = std::mem::replace(&mut state.supervisor_ticks_left, QUIET_TICKS) > 0;
        if !state.has_supervisor {
            let shared = self.clone();
            let started = thread::Builder::new().name("devnode-supervisor".into()).spawn(move || shared.supervise());
            state.has_supervisor = started.is_ok();
        } else if !is_ticking {
            self.supervisor_needed.notify_one();
        }
    }

    fn work(self: Arc<Self>) {
        CURRENT_POOL.set(Arc::as_ptr(&self));
        devnode_platform::threads::favour_latency();
        let mut state = self.state.lock();
        loop {
            if state.queue.is_empty() && !self.spin.is_zero() && !state.is_draining {
                MutexGuard::unlocked(&mut state, || self.poll_queue());
            }
            state.searching -= 1;
            if let Some(job) = state.queue.pop_front() {
                self.queued.store(state.queue.len(), Relaxed);
                state.jobs_taken += 1;
                // A panic is ignored: the panic hook has printed it, and the worker can still run other jobs.
                MutexGuard::unlocked(&mut state, || _ = catch_unwind(AssertUnwindSafe(job)));
                state.searching += 1;
            } else if state.is_draining || !sleep(&mut state) {
                break;
            }
        }
        state.workers -= 1;
        self.thread_ended.notify_all();
    }

    fn poll_queue(&self) {
        poll_until(Instant::now() + self.spin, || (self.queued.load(Relaxed) > 0).then_some(()));
    }

    fn supervise(self: Arc<Self>) {
        let mut state = self.state.lock();
        while !(state.is_draining && state.queue.is_empty()) {
            if state.supervisor_ticks_left == 0 {
                let timed_out = self.supervisor_needed.wait_for(&mut state, IDLE_TIMEOUT).timed_out();
                if timed_out && state.supervisor_ticks_left == 0 {
                    break;
                }
                continue;
            }
            let taken_before = state.jobs_taken;
            let was_waiting = !state.queue.is_empty();
            self.supervisor_needed.wait_for(&mut state, SUPERVISOR_TICK);
            if state.queue.is_empty() {
                state.supervisor_ticks_left -= 1;
            } else if state.queue.len() > state.searching {
                let is_stalled = was_waiting && state.jobs_taken == taken_before;
                if !state.wake_worker() && (is_stalled || state.workers < core_threads()) {
                    self.start_worker(&mut state);
                }
            }
        }
        state.has_supervisor = false;
        self.thread_ended.notify_all();
    }
}

/// Sleeps until [`PoolState::wake_worker`] chooses this thread. Returns false if none has within the idle timeout.
fn sleep(state: &mut MutexGuard<'_, PoolState>) -> bool {
    let current = thread::current();
    let deadline = Instant::now() + IDLE_TIMEOUT;
    state.sleeping.push(current.clone());
    while let Some(index) = state.sleeping.iter().rposition(|worker| worker.id() == current.id()) {
        let Some(left) = deadline.checked_duration_since(Instant::now()) else {
            state.sleeping.remove(index);
            return false;
        };
        MutexGuard::unlocked(state, || thread::park_timeout(left));
    }
    true
}

#[cfg(test)]
mod tests {
    use std::sync::{Barrier, mpsc};

    use super::*;

    #[test]
    fn jobs_that_block_each_get_a_thread() {
        let pool = WorkerPool::new(Duration::ZERO);
        let count = core_threads() + 20;
        let barrier = Arc::new(Barrier::new(count + 1));
        for barrier in std::iter::repeat_n(barrier.clone(), count) {
            pool.spawn(move || _ = barrier.wait());
        }
        barrier.wait();
        pool.drain(None);
        assert_eq!(pool.0.state.lock().workers, 0);
    }

    #[test]
    fn a_job_runs_while_the_job_that_queued_it_blocks() {
        let pool = WorkerPool::new(Duration::ZERO);
        let (done, outcome) = mpsc::channel();
        let inner = pool.clone();
        pool.spawn(move || {
            let (sender, receiver) = mpsc::channel();
            inner.spawn(move || sender.send(7).unwrap());
            done.send(receiver.recv().unwrap()).unwrap();
        });
        assert_eq!(outcome.recv_timeout(Duration::from_secs(60)), Ok(7));
    }

    #[test]
    fn jobs_run_after_a_panic_and_after_a_drain() {
        let pool = WorkerPool::new(Duration::ZERO);
        pool.spawn(|| panic!("on purpose"));
        pool.drain(None);
        let (sender, receiver) = mpsc::channel();
        pool.spawn(move || sender.send(7).unwrap());
        assert_eq!(receiver.recv_timeout(Duration::from_secs(60)), Ok(7));
    }
}
