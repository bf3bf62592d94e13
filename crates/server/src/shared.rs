//! What all connections of a server share.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use devnode_config::ServerOptions;
use devnode_node::{Node, TrustLevel};
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio_util::sync::CancellationToken;

use crate::executor::Executor;

/// Once the server stops, this is how long a client may take to finish sending a request, or to read a reply.
const STOP_GRACE: Duration = Duration::from_secs(2);
/// How long a refused client may take to read the reason.
const REFUSAL_GRACE: Duration = Duration::from_secs(1);

pub(crate) struct Shared {
    pub(crate) node: Arc<Node>,
    pub(crate) executor: Executor,
    pub(crate) is_loopback_only: bool,
    pub(crate) stop: CancellationToken,
    pub(crate) connections: Counter,
    /// The WebSocket and IPC clients.
    pub(crate) duplex_clients: Counter,
    /// Whether a worker is waiting on one socket for its next request.
    pub(crate) has_lingering_worker: AtomicBool,
}

/// The node or branch that a client talks to, and how far the client is trusted.
pub(crate) struct Client {
    pub(crate) node: Arc<Node>,
    pub(crate) trust: TrustLevel,
}

#[derive(Default)]
pub(crate) struct Counter(Arc<AtomicUsize>);

/// Is counted by a [`Counter`] until it is dropped.
pub(crate) struct Counted(Arc<AtomicUsize>);

impl Shared {
    pub(crate) fn options(&self) -> &ServerOptions {
        &self.node.options().server
    }

    pub(crate) fn too_large(&self) -> String {
        format!("the request is larger than the limit of {} bytes: raise --limits.bodySize", self.options().body_size)
    }

    /// Awaits work that depends on a client. Returns `None` if the server has stopped and the client is too slow.
    pub(crate) async fn within_grace<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        let grace = async {
            self.stop.cancelled().await;
            tokio::time::sleep(STOP_GRACE).await;
        };
        tokio::select! {
            biased;
            result = work => Some(result),
            () = grace => None,
        }
    }
}

impl Counter {
    pub(crate) fn get(&self) -> usize {
        self.0.load(Relaxed)
    }

    pub(crate) fn add(&self) -> Counted {
        self.0.fetch_add(1, Relaxed);
        Counted(self.0.clone())
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

/// Sends a last message, and reads until the client closes. Closing with a request unread would reset the connection
/// before the client has the message.
pub(crate) async fn close_with(mut stream: impl AsyncRead + AsyncWrite + Unpin, message: Vec<u8>) {
    let close = async {
        stream.write_all(&message).await?;
        stream.shutdown().await?;
        tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
    };
    _ = tokio::time::timeout(REFUSAL_GRACE, close).await;
}
