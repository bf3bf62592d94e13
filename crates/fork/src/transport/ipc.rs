use std::io::{self, BufReader, Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use devnode_platform::ipc;
use parking_lot::Mutex;
use serde::Deserialize;
use serde_json::Value;

use super::{MAX_REPLY, Message, Reply};
use crate::fault::Fault;

/// A node on the same machine. Each connection carries one message at a time.
pub(crate) struct IpcTransport {
    path: PathBuf,
    timeout: Duration,
    idle: Mutex<Vec<ipc::Connection>>,
}

impl IpcTransport {
    pub(super) fn new(path: PathBuf, timeout: Duration) -> Self {
        Self { path, timeout, idle: Mutex::default() }
    }

    pub(super) fn send(&self, message: &Message) -> Result<Reply, Fault> {
        self.exchange(message).map(Reply::of).map_err(|error| {
            // If one connection is lost, the idle ones probably are too.
            self.idle.lock().clear();
            Fault::transient(format!("{}: {error}", self.path.display()))
        })
    }

    fn exchange(&self, message: &Message) -> io::Result<Value> {
        let idle = self.idle.lock().pop();
        let mut stream = idle.map_or_else(|| ipc::connect(&self.path, self.timeout), Ok)?;
        stream.write_all(format!("{}\n", message.text).as_bytes())?;
        let reader = BufReader::new((&mut stream).take(MAX_REPLY as u64));
        let reply = Value::deserialize(&mut serde_json::Deserializer::from_reader(reader))?;
        self.idle.lock().push(stream);
        Ok(reply)
    }
}
