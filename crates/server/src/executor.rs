//! Polls futures on the worker pool, with the sockets and timers of the server's tokio runtime.
//!
//! tokio's own threads must not block, and a request may. Handing each request to another thread and back would cost
//! more than most requests do, so the whole connection is polled on a thread that may block.

use async_task::Runnable;
use devnode_rpc::WorkerPool;
use tokio::runtime::Handle;
use tokio_util::task::TaskTracker;

#[derive(Clone)]
pub(crate) struct Executor {
    pub(crate) workers: WorkerPool,
    pub(crate) runtime: Handle,
    /// Counts the futures that have not ended.
    pub(crate) tasks: TaskTracker,
}

impl Executor {
    pub(crate) fn spawn(&self, future: impl Future<Output: Send> + Send + 'static) {
        let workers = self.workers.clone();
        let runtime = self.runtime.clone();
        let schedule = move |runnable: Runnable| {
            let runtime = runtime.clone();
            workers.spawn(move || {
                let _context = runtime.enter();
                runnable.run();
            });
        };
        let (runnable, task) = async_task::spawn(self.tasks.track_future(future), schedule);
        task.detach();
        runnable.schedule();
    }
}

/// hyper spawns a future for each stream of an HTTP/2 connection.
impl<F: Future<Output: Send> + Send + 'static> hyper::rt::Executor<F> for Executor {
    fn execute(&self, future: F) {
        self.spawn(future);
    }
}
