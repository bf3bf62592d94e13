//! The conversation on a connection that stays open: requests in, replies and notifications out.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use devnode_rpc::{Outbox, Session};
use futures_util::{Stream, StreamExt};
use tokio::sync::mpsc;
use tokio::time::Instant;

use crate::server::{Client, Shared};

/// The most notifications in one write.
const BURST: usize = 256;
const FEW: usize = 16;
const MANY: usize = 250;
const REST_FOR_EACH: Duration = Duration::from_micros(200);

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

/// A request that is an error gives the reason to close with. `send` writes messages at one go, and says whether the
/// client is still there. Returns the reason if it is the node that ends the conversation.
pub(crate) async fn converse(
    Client { node, trust }: Client,
    shared: &Shared,
    requests: impl Stream<Item = Result<Vec<u8>, String>>,
    mut send: impl AsyncFnMut(Vec<Vec<u8>>) -> bool,
) -> Option<String> {
    let ((sender, mut notifications), limit) = (mpsc::unbounded_channel(), shared.options.backlog);
    let queue = Arc::new(Queue { sender, limit, bytes: AtomicUsize::new(0), overflowed: AtomicBool::new(false) });
    let (session, mut requests) = (Session::new(node, Some(queue.clone()), trust), pin!(requests));
    let (crowd, mut rest) = (shared.conversations.clone(), None);
    let reason = loop {
        let mut queued = Vec::new();
        let notified = async {
            if let Some(end) = rest {
                tokio::time::sleep_until(end).await;
            }
            notifications.recv_many(&mut queued, BURST).await
        };
        tokio::select! {
            biased;
            count = notified => {
                let messages: Vec<_> = queued.into_iter().map_while(|queued| queued).collect();
                let has_overflowed = messages.len() < count;
                queue.bytes.fetch_sub(messages.iter().map(Vec::len).sum(), Relaxed);
                send(messages).await.then_some(())?;
                if has_overflowed {
                    break format!("this client fell {limit} bytes of notifications behind: read faster, or raise --limits.backlog");
                }
                rest = rest_among(Arc::strong_count(&crowd)).filter(|_| count < BURST).map(|rest| Instant::now() + rest);
            }
            request = requests.next() => match request? {
                Ok(request) => {
                    send(vec![session.answer(&request)]).await.then_some(())?;
                    rest = None;
                }
                Err(reason) => break reason,
            },
        }
    };
    send(vec![Session::refusal(&reason)]).await.then_some(reason)
}

/// Waking each of many threads for each block would take the miner's time. So in a crowd, one that has sent
/// notifications rests, and then sends all that came meanwhile.
fn rest_among(conversations: usize) -> Option<Duration> {
    (conversations > FEW).then(|| REST_FOR_EACH * conversations.min(MANY) as u32)
}
