//! A fork's questions to an upstream that is a JavaScript provider.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use parking_lot::Mutex;
use serde_json::json;

use crate::outbox::Outbox;

#[derive(Default)]
pub(crate) struct Relay {
    last_id: AtomicU32,
    waiting: Mutex<HashMap<u32, Sender<String>>>,
}

impl Relay {
    pub(crate) fn ask(&self, outbox: &Outbox, message: &str, time: Duration) -> Result<Vec<u8>, String> {
        let (id, (sender, reply)) = (self.last_id.fetch_add(1, Relaxed), mpsc::channel());
        self.waiting.lock().insert(id, sender);
        outbox.tell(&json!({ "event": "upstream", "id": id, "message": message }));
        let reply = reply.recv_timeout(time);
        self.waiting.lock().remove(&id);
        reply.map(String::into_bytes).map_err(|_| "timed out".into())
    }

    pub(crate) fn answer(&self, id: u32, reply: String) {
        self.waiting.lock().remove(&id).into_iter().zip([reply]).for_each(|(sender, reply)| _ = sender.send(reply));
    }
}
