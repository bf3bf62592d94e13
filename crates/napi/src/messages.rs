//! The messages that wait for JavaScript.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};
use serde_json::Value;

/// How long the event loop is held for a reply. Most come within it, and are spared a turn of the loop.
const PATIENCE: Duration = Duration::from_micros(500);
/// One turn of the event loop gets about this many bytes, and the steps of a run wait while as many are unread.
const PORTION: usize = 1 << 18;

pub(crate) struct MessageQueue {
    queue: Mutex<QueueState>,
    emptied: Condvar,
    replies: AtomicU64,
    wake: Box<dyn Fn() + Send + Sync>,
}

#[derive(Default)]
struct QueueState {
    messages: VecDeque<String>,
    bytes: usize,
    /// Whether JavaScript is about to take messages, so that it needs no waking.
    is_expected: bool,
    is_abandoned: bool,
}

impl MessageQueue {
    pub(crate) fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self { queue: Mutex::default(), emptied: Condvar::new(), replies: AtomicU64::new(0), wake: Box::new(wake) }
    }

    pub(crate) fn emit(&self, event: &Value) {
        self.post(event.to_string().into_bytes());
    }

    /// Posts the reply to a request, with the request's number as its first field.
    pub(crate) fn reply(&self, number: u64, mut json: Vec<u8>) {
        json.splice(..1, format!(r#"{{"request":{number},"#).into_bytes());
        self.post(json);
        self.replies.fetch_add(1, Ordering::Release);
    }

    pub(crate) fn post(&self, json: Vec<u8>) {
        let json = String::from_utf8(json).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
        let mut queue = self.queue.lock();
        if !queue.is_abandoned {
            queue.bytes += json.len();
            queue.messages.push_back(json);
            self.wake_reader(queue);
        }
    }

    pub(crate) fn wait_for_room(&self) {
        self.emptied.wait_while(&mut self.queue.lock(), |queue| queue.bytes > PORTION);
    }

    /// `send` hands over the request with this number, counted from 1. Behind another, it is not waited for.
    pub(crate) fn take_with_reply(&self, number: u64, send: impl FnOnce()) -> Vec<String> {
        self.queue.lock().is_expected = true;
        let began = Instant::now();
        let before = number - 1;
        send();
        devnode_rpc::poll_until(began + PATIENCE, || (self.replies.load(Ordering::Acquire) != before).then_some(()));
        self.take()
    }

    pub(crate) fn take(&self) -> Vec<String> {
        let mut queue = self.queue.lock();
        let mut taken = Vec::new();
        let mut bytes = 0;
        while let Some(message) = queue.messages.pop_front_if(|_| bytes < PORTION) {
            bytes += message.len();
            taken.push(message);
        }
        (queue.bytes, queue.is_expected) = (queue.bytes - bytes, false);
        self.emptied.notify_all();
        self.wake_reader(queue);
        taken
    }

    /// Nobody will read any more.
    pub(crate) fn abandon(&self) {
        *self.queue.lock() = QueueState { is_abandoned: true, ..QueueState::default() };
        self.emptied.notify_all();
    }

    fn wake_reader(&self, mut queue: MutexGuard<'_, QueueState>) {
        if !queue.messages.is_empty() && !std::mem::replace(&mut queue.is_expected, true) {
            drop(queue);
            (self.wake)();
        }
    }
}
