//! A fork's requests to an upstream that is a JavaScript provider.

use std::collections::HashMap;
use std::io;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use parking_lot::Mutex;
use serde_json::json;

use crate::messages::MessageQueue;

#[derive(Default)]
pub(crate) struct Relay {
    last_id: AtomicU32,
    waiting: Mutex<HashMap<u32, Sender<String>>>,
}

impl Relay {
    pub(crate) fn ask(&self, messages: &MessageQueue, message: &str, time: Duration) -> io::Result<Vec<u8>> {
        let (id, (sender, reply)) = (self.last_id.fetch_add(1, Relaxed), mpsc::channel());
        self.waiting.lock().insert(id, sender);
        messages.emit(&json!({ "event": "upstream", "id": id, "message": message }));
        let reply = reply.recv_timeout(time);
        self.waiting.lock().remove(&id);
        reply.map(String::into_bytes).map_err(|_| io::ErrorKind::TimedOut.into())
    }

    pub(crate) fn answer(&self, id: u32, reply: String) {
        if let Some(sender) = self.waiting.lock().remove(&id) {
            _ = sender.send(reply);
        }
    }
}
