//! Accepts connections until it is dropped.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use devnode_rpc::{Node, STACK_SIZE, Session, TrustLevel};
use jsonrpsee_server::{ConnectionGuard, ConnectionPermit, ServerHandle, StopHandle, stop_channel};
use parking_lot::Mutex;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream, UnixListener, UnixStream};
use tokio::runtime::{Builder, Runtime};

use crate::{Origins, http, ipc, listen};

/// The wait before accepting again after a failure, such as running out of file descriptors.
const PAUSE: Duration = Duration::from_millis(20);

#[derive(Clone, Debug)]
pub struct ServerOptions {
    pub hosts: Vec<String>,
    pub port: u16,
    pub origins: Origins,
    pub websocket: bool,
    pub ipc: Option<PathBuf>,
    /// The most bytes in one request.
    pub body_size: usize,
    pub connections: usize,
    /// The most bytes of notifications that wait for one client.
    pub backlog: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum ServerError {
    #[error("port {} is already in use on {}: stop what listens there, or choose another with --port", .0.port(), .0.ip())]
    Busy(SocketAddr),
    #[error("cannot listen on {0:?}: it is no address, and no name that resolves")]
    Host(String),
    #[error("cannot listen on {0}: {1}")]
    Listen(String, io::Error),
    #[error("cannot start the server: {0}")]
    Start(#[from] io::Error),
}

pub struct Server {
    addresses: Vec<SocketAddr>,
    stop: ServerHandle,
    acceptor: Option<JoinHandle<()>>,
    threads: Threads,
    _socket_file: Option<ipc::SocketFile>,
}

/// Those of the connections.
type Threads = Arc<Mutex<Vec<JoinHandle<()>>>>;

/// What each connection needs.
pub(crate) struct Shared {
    pub(crate) node: Arc<Node>,
    pub(crate) options: ServerOptions,
    pub(crate) is_loopback_only: bool,
    /// Each WebSocket and IPC client holds a clone, which counts them.
    pub(crate) conversations: Arc<()>,
    stop: StopHandle,
    connections: ConnectionGuard,
    threads: Threads,
}

/// The node or branch that a client talks to.
pub(crate) struct Client {
    pub(crate) node: Arc<Node>,
    pub(crate) trust: TrustLevel,
}

impl Server {
    pub fn start(node: Arc<Node>, options: ServerOptions) -> Result<Self, ServerError> {
        let tcp = listen::bind(&options.hosts, options.port)?;
        let addresses: Vec<_> = tcp.iter().map(std::net::TcpListener::local_addr).collect::<Result<_, _>>()?;
        let (unix, socket_file) = options.ipc.as_deref().map(ipc::bind).transpose()?.unzip();
        let is_loopback_only = addresses.iter().all(|address| address.ip().is_loopback());
        let (stopped, stop) = stop_channel();
        let connections = ConnectionGuard::new(options.connections.min(usize::MAX >> 3));
        let threads = Threads::default();
        let (shared, runtime) = (
            Arc::new(Shared {
                node,
                options,
                is_loopback_only,
                conversations: Arc::default(),
                stop: stopped,
                connections,
                threads: threads.clone(),
            }),
            runtime()?,
        );
        {
            let _context = runtime.enter();
            for listener in tcp {
                runtime.spawn(accept_tcp(TcpListener::from_std(listener)?, shared.clone()));
            }
            if let Some(listener) = unix {
                runtime.spawn(accept_unix(UnixListener::from_std(listener)?, shared.clone()));
            }
        }
        let acceptor = thread::Builder::new().spawn(move || runtime.block_on(shared.stop.clone().shutdown()))?;
        Ok(Self { addresses, stop, acceptor: Some(acceptor), threads, _socket_file: socket_file })
    }

    /// Never empty.
    pub fn addresses(&self) -> &[SocketAddr] {
        &self.addresses
    }

    /// Like dropping it, but this also waits for the requests that are under way.
    pub fn join(self) {
        let threads = self.threads.clone();
        drop(self);
        std::mem::take(&mut *threads.lock()).into_iter().for_each(|thread| _ = thread.join());
    }
}

/// The ports are free on return. Each connection closes once its current request is done.
impl Drop for Server {
    fn drop(&mut self) {
        _ = self.stop.stop();
        self.acceptor.take().into_iter().for_each(|thread| _ = thread.join());
    }
}

fn runtime() -> io::Result<Runtime> {
    Builder::new_current_thread().enable_all().build()
}

async fn accept_tcp(listener: TcpListener, shared: Arc<Shared>) {
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(PAUSE).await;
            continue;
        };
        match shared.admit() {
            Err(reason) => _ = tokio::spawn(turn_away(stream, http::unavailable(&reason))),
            Ok(permit) => {
                let stream = stream.set_nodelay(true).and(stream.into_std());
                attend(shared.clone(), permit, async |shared| {
                    if let Ok(stream) = stream.and_then(TcpStream::from_std) {
                        http::serve(stream, shared).await;
                    }
                });
            }
        }
    }
}

async fn accept_unix(listener: UnixListener, shared: Arc<Shared>) {
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(PAUSE).await;
            continue;
        };
        match shared.admit() {
            Err(reason) => _ = tokio::spawn(turn_away(stream, Session::refusal(&reason))),
            Ok(permit) => {
                let stream = stream.into_std();
                attend(shared.clone(), permit, async |shared| {
                    if let Ok(stream) = stream.and_then(UnixStream::from_std) {
                        ipc::serve(stream, shared).await;
                    }
                });
            }
        }
    }
}

impl Shared {
    fn admit(&self) -> Result<ConnectionPermit, String> {
        let refusal = || {
            format!("the node has its limit of {} connections: raise --limits.connections", self.options.connections)
        };
        self.connections.try_acquire().ok_or_else(refusal)
    }
}

/// Closing with the request unread would reset the connection before the client has the reason.
pub(crate) async fn turn_away(mut stream: impl AsyncRead + AsyncWrite + Unpin, message: Vec<u8>) {
    let farewell = async {
        stream.write_all(&message).await?;
        stream.shutdown().await?;
        tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
    };
    _ = tokio::time::timeout(Duration::from_secs(1), farewell).await;
}

/// Gives a connection its thread. If there is none to be had, the connection closes.
fn attend(shared: Arc<Shared>, permit: ConnectionPermit, serve: impl AsyncFnOnce(Arc<Shared>) + Send + 'static) {
    let threads = shared.threads.clone();
    let thread = thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
        let (Ok(runtime), stopped, _held) = (runtime(), shared.stop.clone().shutdown(), permit) else { return };
        runtime.block_on(async {
            tokio::select! {
                biased;
                () = serve(shared) => {}
                () = stopped => {}
            }
        });
    });
    let mut threads = threads.lock();
    threads.retain(|thread| !thread.is_finished());
    threads.extend(thread);
}
