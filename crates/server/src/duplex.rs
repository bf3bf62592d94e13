//! A connection that stays open, over WebSocket or IPC: requests come in, and replies and notifications go out.

use std::collections::VecDeque;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use devnode_rpc::{Dispatcher, Outbox, refusal};
use futures_util::{Stream, StreamExt};
use parking_lot::Mutex;
use tokio::sync::Notify;
use tokio::time::Instant;

use crate::shared::{Client, Shared};

/// The most messages in one write.
const MAX_BURST: usize = 256;
/// With more clients than this, each gathers its notifications for a moment after it has sent some. Waking every client
/// for every block would take the miner's time.
const FEW_CLIENTS: usize = 16;
const GATHERING_PER_CLIENT: Duration = Duration::from_micros(200);
const MAX_GATHERING: Duration = Duration::from_millis(50);

/// The sending half of a transport.
pub(crate) trait MessageWriter: Send {
    /// Writes the messages at one go. Returns whether the client is still there.
    fn write(&mut self, messages: Vec<Vec<u8>>) -> impl Future<Output = bool> + Send;
}

/// The messages that wait for the client.
///
/// Mining never waits for a client. One that falls too far behind gets all that was queued and then the reason, and is
/// closed, so that it never misses a notification without knowing.
struct Outgoing {
    state: Mutex<OutgoingState>,
    changed: Notify,
    backlog_limit: usize,
}

#[derive(Default)]
struct OutgoingState {
    /// Each message, and whether it is a reply.
    ready: VecDeque<(Vec<u8>, bool)>,
    ready_replies: usize,
    /// The notifications that wait for the reply to the write that is running. A subscription's id thus comes before
    /// its first notification, and a transaction's hash before its block.
    held: Option<Vec<Vec<u8>>>,
    notification_bytes: usize,
    has_overflowed: bool,
    /// Whether the connection need not be woken for a notification.
    is_gathering: bool,
}

/// Messages to write at one go.
#[derive(Default)]
struct Burst {
    messages: Vec<Vec<u8>>,
    replies: usize,
    /// Whether the next notification after these was the first to be lost.
    ends_in_overflow: bool,
}

impl Outbox for Outgoing {
    fn notify(&self, json: Vec<u8>) {
        let mut state = self.state.lock();
        state.has_overflowed |= state.notification_bytes >= self.backlog_limit;
        if !state.has_overflowed {
            state.notification_bytes += json.len();
            match &mut state.held {
                Some(held) => return held.push(json),
                None => state.ready.push_back((json, false)),
            }
        }
        if !state.is_gathering {
            self.changed.notify_one();
        }
    }

    fn reply(&self, _: u64, json: Vec<u8>) {
        let mut state = self.state.lock();
        state.ready.push_back((json, true));
        state.ready_replies += 1;
        self.changed.notify_one();
    }

    fn set_writing(&self, is_writing: bool) {
        let mut state = self.state.lock();
        let released = std::mem::replace(&mut state.held, is_writing.then(Vec::new));
        if let Some(released) = released {
            state.ready.extend(released.into_iter().map(|json| (json, false)));
            self.changed.notify_one();
        }
    }
}

impl Outgoing {
    /// While notifications are being gathered, nothing is taken unless there is a reply.
    fn take(&self, is_gathering: bool) -> Burst {
        let mut state = self.state.lock();
        state.is_gathering = is_gathering;
        let mut burst = Burst::default();
        if is_gathering && state.ready_replies == 0 {
            return burst;
        }
        while burst.messages.len() < MAX_BURST
            && let Some((json, is_reply)) = state.ready.pop_front()
        {
            if is_reply {
                burst.replies += 1;
                state.ready_replies -= 1;
            } else {
                state.notification_bytes -= json.len();
            }
            burst.messages.push(json);
        }
        burst.ends_in_overflow = state.has_overflowed && state.ready.is_empty() && state.held.is_none();
        burst
    }
}

/// Serves a client until it leaves or the server stops. An error among `requests` is a reason to close.
/// Returns the reason if it is the node that ends the connection.
pub(crate) async fn serve(
    Client { node, trust }: Client,
    shared: &Shared,
    requests: impl Stream<Item = Result<Vec<u8>, String>>,
    writer: &mut impl MessageWriter,
) -> Option<String> {
    let _counted = shared.duplex_clients.add();
    let backlog_limit = shared.options().backlog;
    let outgoing = Arc::new(Outgoing { state: Mutex::default(), changed: Notify::new(), backlog_limit });
    let dispatcher = Dispatcher::new(node, trust, outgoing.clone(), shared.executor.workers.clone());
    let mut requests = pin!(requests);
    let mut stopped = pin!(shared.stop.cancelled());
    let mut is_reading = true;
    let mut unanswered = 0;
    let mut gathering_until = None;
    let mut reason = None;

    loop {
        let Burst { messages, replies, ends_in_overflow } = outgoing.take(gathering_until.is_some());
        let count = messages.len();
        if count > 0 && shared.within_grace(writer.write(messages)).await != Some(true) {
            return None;
        }
        unanswered -= replies;
        if ends_in_overflow {
            reason = Some(format!(
                "this client fell {backlog_limit} bytes of notifications behind: read faster, or raise --limits.backlog"
            ));
            break;
        }
        if !is_reading && unanswered == 0 {
            break;
        }
        if count > 0 {
            let is_only_notifications = replies == 0 && count < MAX_BURST;
            gathering_until =
                gathering_time(shared).filter(|_| is_only_notifications).map(|time| Instant::now() + time);
            // There may be more to send, but a stream of notifications must not keep requests from being read.
            if count == MAX_BURST || gathering_until.is_some() {
                outgoing.changed.notify_one();
            }
        }

        let gathered = async {
            match gathering_until {
                Some(deadline) => tokio::time::sleep_until(deadline).await,
                None => std::future::pending().await,
            }
        };
        tokio::select! {
            biased;
            () = &mut stopped, if is_reading => is_reading = false,
            request = requests.next(), if is_reading && !dispatcher.is_full() => match request {
                Some(Ok(request)) => {
                    unanswered += 1;
                    dispatcher.submit(0, request);
                }
                // A client that has closed only its own half still gets its replies.
                last => {
                    is_reading = false;
                    reason = last.and_then(Result::err);
                }
            },
            () = outgoing.changed.notified() => {}
            () = gathered => gathering_until = None,
        }
    }
    let reason = reason?;
    shared.within_grace(writer.write(vec![refusal(&reason)])).await?.then_some(reason)
}

fn gathering_time(shared: &Shared) -> Option<Duration> {
    let clients = shared.duplex_clients.get();
    (clients > FEW_CLIENTS).then(|| GATHERING_PER_CLIENT.saturating_mul(clients as u32).min(MAX_GATHERING))
}
