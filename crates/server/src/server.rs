//! Accepts connections until it is stopped.

use std::io;
use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use devnode_config::ServerOptions;
use devnode_node::{Activity, Node};
use devnode_platform::ipc_server;
use devnode_rpc::{WorkerPool, refusal};
use futures_util::future::{TryFutureExt, join_all};
use parking_lot::Mutex;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::error::ServerError;
use crate::executor::Executor;
use crate::shared::{Counter, Shared, close_with};
use crate::{http, ipc, listen};

/// The wait before accepting again after a failure, such as running out of file descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(20);

/// Sockets that are bound, and not served yet.
pub struct Listeners {
    tcp: Vec<std::net::TcpListener>,
    ipc: Option<ipc_server::Bound>,
}

/// Dropping it stops it, without waiting for its connections.
pub struct Server {
    addresses: Vec<SocketAddr>,
    stop: CancellationToken,
    /// Nothing is sent on these two. Each disconnects when its name becomes true.
    ports_are_free: Mutex<Receiver<()>>,
    has_ended: Mutex<Receiver<()>>,
}

impl Listeners {
    /// Takes the hosts, the port and the IPC path of `options`. Without a port, it takes a free one.
    pub fn bind(options: &ServerOptions) -> Result<Self, ServerError> {
        let tcp = listen::bind(&options.hosts, options.port.unwrap_or(0))?;
        let bind_ipc = |path: &Path| {
            ipc_server::bind(path).map_err(|error| ServerError::Listen(path.display().to_string(), error))
        };
        Ok(Self { tcp, ipc: options.ipc.as_deref().map(bind_ipc).transpose()? })
    }
}

impl Server {
    pub fn start(listeners: Listeners, node: Arc<Node>, workers: WorkerPool) -> Result<Self, ServerError> {
        let addresses: Vec<_> =
            listeners.tcp.iter().map(std::net::TcpListener::local_addr).collect::<Result<_, _>>()?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let context = runtime.enter();
        let tcp: Vec<_> = listeners.tcp.into_iter().map(TcpListener::from_std).collect::<Result<_, _>>()?;
        let local = listeners.ipc.map(ipc_server::Bound::listen).transpose()?;
        drop(context);

        let stop = CancellationToken::new();
        let shared = Arc::new(Shared {
            node,
            executor: Executor { workers, runtime: runtime.handle().clone(), tasks: TaskTracker::new() },
            is_loopback_only: addresses.iter().all(|address| address.ip().is_loopback()),
            stop: stop.clone(),
            connections: Counter::default(),
            duplex_clients: Counter::default(),
            has_lingering_worker: AtomicBool::new(false),
        });
        let (holds_ports, ports_are_free) = mpsc::channel();
        let (is_running, has_ended) = mpsc::channel();
        thread::Builder::new().name("devnode-server".into()).spawn(move || {
            devnode_platform::threads::favour_latency();
            runtime.block_on(async {
                shared.stop.run_until_cancelled(accept_all(tcp, local, &shared)).await;
                drop(holds_ports);
                shared.executor.tasks.close();
                shared.executor.tasks.wait().await;
            });
            drop(shared);
            drop(runtime);
            drop(is_running);
        })?;
        Ok(Self { addresses, stop, ports_are_free: Mutex::new(ports_are_free), has_ended: Mutex::new(has_ended) })
    }

    /// There is at least one.
    pub fn addresses(&self) -> &[SocketAddr] {
        &self.addresses
    }

    /// Frees the ports. Each connection answers the requests that it has read, and then closes.
    pub fn stop(&self) {
        self.stop.cancel();
        _ = self.ports_are_free.lock().recv();
    }

    /// Stops, and waits for the connections to close, until the deadline if there is one.
    pub fn join(&self, deadline: Option<Instant>) {
        self.stop();
        let timeout = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
        _ = self.has_ended.lock().recv_timeout(timeout);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop();
    }
}

async fn accept_all(tcp: Vec<TcpListener>, local: Option<ipc_server::Listener>, shared: &Arc<Shared>) {
    let tcp = tcp.iter().map(|listener| {
        accept(shared, || listener.accept().map_ok(|(stream, _)| stream), http::unavailable, http::serve)
    });
    let local = local.iter().map(|listener| accept(shared, || listener.accept(), refusal, ipc::serve));
    tokio::join!(join_all(tcp), join_all(local));
}

/// `refusal` makes the message for a client that is not served, from the reason.
async fn accept<S, Accepted, Served>(
    shared: &Arc<Shared>,
    next: impl Fn() -> Accepted,
    refusal: fn(&str) -> Vec<u8>,
    serve: fn(S, Arc<Shared>) -> Served,
) where
    S: AsyncRead + AsyncWrite + Unpin + Send + 'static,
    Accepted: Future<Output = io::Result<S>>,
    Served: Future<Output = ()> + Send + 'static,
{
    let log = |reason: &str| shared.node.log().emit(&Activity::RefusedConnection(reason));
    let mut is_failing = false;
    loop {
        let stream = match next().await {
            Ok(stream) => stream,
            Err(error) => {
                if !std::mem::replace(&mut is_failing, true) {
                    log(&format!("the system gives the node no more, so clients wait: {error}"));
                }
                tokio::time::sleep(ACCEPT_PAUSE).await;
                continue;
            }
        };
        is_failing = false;
        let limit = shared.options().connections;
        if shared.connections.get() >= limit {
            let reason = format!("the node has its limit of {limit} connections: raise --limits.connections");
            log(&reason);
            tokio::spawn(close_with(stream, refusal(&reason)));
            continue;
        }
        let counted = shared.connections.add();
        tracing::trace!(open = shared.connections.get(), "accepted a connection");
        let served = serve(stream, shared.clone());
        shared.executor.spawn(async move {
            served.await;
            drop(counted);
        });
    }
}
