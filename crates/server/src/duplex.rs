//! The conversation on a connection that stays open: requests in, replies and notifications out.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use devnode_rpc::{Outbox, Session};
use futures_util::{Stream, StreamExt};
use tokio::sync::mpsc;

use crate::server::Client;

/// Mining never waits for a reader. One that falls too far behind gets all that was queued, then the reason, and is
/// closed: it never misses an event unawares.
struct Queue {
    /// `None` marks where it overflowed.
    sender: mpsc::UnboundedSender<Option<Vec<u8>>>,
    bytes: AtomicUsize,
    limit: usize,
    overflowed: AtomicBool,
}

impl Outbox for Queue {
    fn push(&self, notification: Vec<u8>) {
        if self.overflowed.load(Relaxed) {
            return;
        }
        let fits = self.bytes.fetch_add(notification.len(), Relaxed) < self.limit;
        self.overflowed.store(!fits, Relaxed);
        _ = self.sender.send(fits.then_some(notification));
    }
}

/// A request that is an error gives the reason to close with. `send` says whether the client is still there.
/// Returns the reason if it is the node that ends the conversation.
pub(crate) async fn converse(
    Client { node, reach }: Client,
    limit: usize,
    requests: impl Stream<Item = Result<Vec<u8>, String>>,
    mut send: impl AsyncFnMut(Vec<u8>) -> bool,
) -> Option<String> {
    let (sender, mut notifications) = mpsc::unbounded_channel();
    let queue = Arc::new(Queue { sender, limit, bytes: AtomicUsize::new(0), overflowed: AtomicBool::new(false) });
    let (session, mut requests) = (Session::new(node, Some(queue.clone()), reach), pin!(requests));
    loop {
        let next = tokio::select! {
            biased;
            Some(queued) = notifications.recv() => match queued {
                Some(notification) => {
                    queue.bytes.fetch_sub(notification.len(), Relaxed);
                    Ok(notification)
                }
                None => Err(format!("this client fell {limit} bytes of notifications behind: read faster, or raise --limits.backlog")),
            },
            request = requests.next() => match request {
                Some(request) => request.map(|request| session.answer(&request)),
                None => return None,
            },
        };
        match next {
            Ok(message) => send(message).await.then_some(())?,
            Err(reason) => return send(Session::refusal(&reason)).await.then_some(reason),
        }
    }
}
