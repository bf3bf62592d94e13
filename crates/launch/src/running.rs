//! A node that takes requests, and the one way in which it stops.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use devnode_node::Node;
use devnode_reporter::Reporter;
use devnode_rpc::WorkerPool;
#[cfg(feature = "server")]
use devnode_server::{Listeners, Server, ServerError};
use parking_lot::Mutex;

use crate::accounts::Accounts;
use crate::reports::Reports;
use crate::storage::Storage;

/// Once the chain is saved, this is how long a stop waits for reads that are still running.
const READ_GRACE: Duration = Duration::from_secs(5);

/// Dropping it stops the node, and can only warn if saving fails.
pub struct Running {
    node: Arc<Node>,
    accounts: Accounts,
    workers: WorkerPool,
    #[cfg(feature = "server")]
    servers: Mutex<Vec<Arc<Server>>>,
    /// It is `None` once the node has stopped. The lock is held for all of a stop, so a second one waits for the first.
    outputs: Mutex<Option<Outputs>>,
}

struct Outputs {
    storage: Storage,
    reporter: Option<Reporter>,
    reports: Reports,
}

impl Running {
    pub(crate) fn new(
        node: Arc<Node>,
        accounts: Accounts,
        workers: WorkerPool,
        storage: Storage,
        reporter: Option<Reporter>,
        reports: Reports,
    ) -> Self {
        Self {
            node,
            accounts,
            workers,
            #[cfg(feature = "server")]
            servers: Mutex::default(),
            outputs: Mutex::new(Some(Outputs { storage, reporter, reports })),
        }
    }

    pub fn node(&self) -> &Arc<Node> {
        &self.node
    }

    pub fn accounts(&self) -> &Accounts {
        &self.accounts
    }

    pub fn workers(&self) -> &WorkerPool {
        &self.workers
    }

    /// Prints the banner, and then the log. What happened before this has been held back.
    pub fn begin_log(&self, banner: String) {
        if let Some(Outputs { reporter: Some(reporter), .. }) = &*self.outputs.lock() {
            reporter.begin(banner, self.node.config().clone());
        }
    }

    /// Stops the node: it admits no more writes, finishes those that it has admitted, saves, and then closes its
    /// connections. So every write that was or will be acknowledged is in the database and the dump. A long read cannot
    /// delay the saving. A second call does nothing.
    pub fn stop(&self) -> io::Result<()> {
        let mut outputs = self.outputs.lock();
        let Some(Outputs { storage, reporter, reports }) = outputs.take() else { return Ok(()) };
        #[cfg(feature = "server")]
        let servers = std::mem::take(&mut *self.servers.lock());
        #[cfg(feature = "server")]
        servers.iter().for_each(|server| server.stop());

        self.node.config().verifier.stop();
        let view = self.node.stop();
        tracing::debug!(head = view.head().number(), "the last write is done");
        let saved = storage.finish(&view);

        let deadline = Instant::now() + READ_GRACE;
        #[cfg(feature = "server")]
        servers.iter().for_each(|server| server.join(Some(deadline)));
        self.workers.drain(Some(deadline));
        drop(reporter);
        saved.and(
            self.node.config().measurements.as_ref().map_or(Ok(()), |it| reports.finish(it, self.node.config().warn)),
        )
    }
}

#[cfg(feature = "server")]
impl Running {
    /// Serves this node or a branch of it, until [`Self::close_server`] or the stop.
    pub fn serve(&self, node: Arc<Node>, options: &devnode_config::ServerOptions) -> Result<Arc<Server>, ServerError> {
        self.serve_on(Listeners::bind(options)?, node)
    }

    /// Frees a server's port, and waits for the requests that it has under way.
    pub fn close_server(&self, server: &Arc<Server>) {
        self.servers.lock().retain(|other| !Arc::ptr_eq(other, server));
        server.join(None);
    }

    pub(crate) fn serve_on(&self, listeners: Listeners, node: Arc<Node>) -> Result<Arc<Server>, ServerError> {
        let server = Arc::new(Server::start(listeners, node, self.workers.clone())?);
        self.servers.lock().push(server.clone());
        Ok(server)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Err(error) = self.stop() {
            (self.node.config().warn)(&error.to_string());
        }
    }
}
