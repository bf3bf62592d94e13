//! The interface through which replies and notifications reach a persistent connection.

use std::sync::Arc;

use devnode_config::ResponseFormat;
use devnode_node::{Notification, Subscriber};

use crate::views::change::write_change;

/// A transport's queue of messages for one client.
pub trait Outbox: Send + Sync {
    /// Takes a subscription's notification. It is called under the writer's lock, and so must not wait.
    fn notify(&self, json: Vec<u8>);

    /// Takes the reply to the message that was submitted with `tag`.
    fn reply(&self, tag: u64, json: Vec<u8>);

    /// Called with `true` before each message that writes, and with `false` once it has run and any ready reply has
    /// been queued. A transport may hold notifications back in between, so that they follow the reply to the request
    /// that caused them.
    fn set_writing(&self, _is_writing: bool) {}
}

/// Turns the changes of a client's subscriptions into `eth_subscription` notifications.
pub(crate) struct Notifier {
    pub(crate) outbox: Arc<dyn Outbox>,
    pub(crate) format: ResponseFormat,
}

impl Subscriber for Notifier {
    fn notify(&self, subscription: u64, notification: &Notification) {
        let result = notification.encoded(|change| {
            let mut json = Vec::new();
            write_change(change, self.format, &mut json);
            json
        });
        let head = r#"{"jsonrpc":"2.0","method":"eth_subscription","params":{"subscription":"#;
        self.outbox.notify([format!(r#"{head}"{subscription:#x}","result":"#).as_bytes(), result, b"}}"].concat());
    }
}
