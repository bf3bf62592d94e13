//! One client's conversation with the node: JSON-RPC's envelopes, batches, and the subscriptions that end with it.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use devnode_text::is_deeper;

use crate::error::{Error, INTERNAL_ERROR, INVALID_REQUEST, LIMIT_EXCEEDED, PARSE_ERROR, RpcError};
use crate::params::Json;
use crate::registry::{METHODS, RequestContext};
use crate::{Activity, Limits, Node};

/// The stack that any request fits in. A call trace is as deep as the EVM's 1,024 frames, and is written by recursion.
pub const STACK_SIZE: usize = 16 << 20;

pub struct Session {
    pub(crate) node: Arc<Node>,
    pub(crate) outbox: Option<Arc<dyn Outbox>>,
    pub(crate) trust: TrustLevel,
}

/// Who a session's client may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrustLevel {
    /// Surely this machine's user.
    User,
    /// A foreign page in their browser.
    Page,
    /// The node listens beyond loopback.
    Anybody,
}

/// Takes a session's notifications. It must not wait: mining does, while it runs.
pub trait Outbox: Send + Sync {
    fn push(&self, notification: Vec<u8>);
}

impl Session {
    /// Without an outbox, a session cannot subscribe.
    pub fn new(node: Arc<Node>, outbox: Option<Arc<dyn Outbox>>, trust: TrustLevel) -> Self {
        Self { node, outbox, trust }
    }

    /// Answers a request or a batch, in order. One without an `id` is answered too, as people leave it out by hand.
    pub fn answer(&self, message: &[u8]) -> Vec<u8> {
        let mut out = Vec::with_capacity(1024);
        let Limits { batch_length, json_depth, .. } = self.node.limits;
        let excess = |what, limit, flag| Error::Limit { what, limit, flag }.to_string();
        if is_deeper(message, json_depth) {
            refuse(&mut out, LIMIT_EXCEEDED, &excess("the request's depth", json_depth, "jsonDepth"));
            return out;
        }
        match Json::parse(message).map(|json| (json, json.items())) {
            Err(cause) => refuse(&mut out, PARSE_ERROR, &format!("parse error: {cause}")),
            Ok((_, Ok(batch))) if batch.is_empty() => {
                refuse(&mut out, INVALID_REQUEST, "invalid request: the batch is empty")
            }
            Ok((_, Ok(batch))) if batch.len() > batch_length => {
                refuse(&mut out, LIMIT_EXCEEDED, &excess("the batch's length", batch_length, "batchLength"));
            }
            Ok((_, Ok(batch))) => {
                for (index, request) in batch.into_iter().enumerate() {
                    out.push(if index == 0 { b'[' } else { b',' });
                    self.answer_one(request, &mut out);
                }
                out.push(b']');
            }
            Ok((request, Err(_))) => self.answer_one(request, &mut out),
        }
        out
    }

    /// The error for a message that a transport will not hand over.
    pub fn refusal(reason: &str) -> Vec<u8> {
        let mut out = Vec::new();
        refuse(&mut out, INVALID_REQUEST, reason);
        out
    }

    /// Runs a method, and appends its result to `out` as JSON. After an error, `out` is as before.
    pub fn run(&self, method: &str, params: Option<Json<'_>>, out: &mut Vec<u8>) -> Result<(), RpcError> {
        let (node, start) = (&self.node, out.len());
        let may_hold_a_key = method.ends_with("_reset") || method.ends_with("_setRpcUrl");
        node.tell(&Activity::Request {
            method,
            params: if may_hold_a_key { "…" } else { params.map_or("[]", Json::raw) },
        });
        // A lone parameter may come without its brackets.
        let params = params.map(|params| params.items().unwrap_or_else(|_| vec![params])).unwrap_or_default();
        let call = RequestContext {
            session: self,
            method,
            view: node.chain.view(),
            now: node.chain.now(),
            out: RefCell::new(out),
        };
        let mut is_told = false;
        let error = match catch_unwind(AssertUnwindSafe(|| METHODS.run(&call, &params))) {
            Ok(Ok(())) => return Ok(()),
            Ok(Err(mut error)) => {
                // Code that failed has its own entry in the log.
                if let Error::Failed(failed) = &mut error {
                    failed.name_custom_error(node);
                    is_told = true;
                }
                (node.dialect.wording)(&error).unwrap_or_else(|| RpcError::from(&error))
            }
            Err(_) => {
                RpcError::new(INTERNAL_ERROR, "internal error: this is a fault in devnode, and the chain is intact")
            }
        };
        // A failed read must not be blamed on this thread's next request, even after a panic.
        devnode_state::take_failure();
        out.truncate(start);
        out.shrink_to(start + 1024);
        if !is_told {
            node.tell(&Activity::Refused { method, error: &error });
        }
        Err(error)
    }

    fn answer_one(&self, request: Json<'_>, out: &mut Vec<u8>) {
        let Ok(request) = request.object() else {
            return refuse(out, INVALID_REQUEST, "invalid request: expected an object with a method");
        };
        open(out, request.get("id").map_or("null", Json::raw));
        let start = out.len();
        out.extend_from_slice(br#""result":"#);
        let outcome = match request.get("method").and_then(Json::text) {
            Some(method) => self.run(&method, request.get("params"), out),
            None => Err(RpcError::new(INVALID_REQUEST, "invalid request: the method's name is missing")),
        };
        match outcome {
            Ok(()) => out.push(b'}'),
            Err(error) => {
                out.truncate(start);
                close_with(out, &error);
            }
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.outbox.iter().for_each(|outbox| self.node.watchers.unsubscribe_all(outbox));
    }
}

fn open(out: &mut Vec<u8>, id: &str) {
    [r#"{"jsonrpc":"2.0","id":"#, id, ","].iter().for_each(|part| out.extend_from_slice(part.as_bytes()));
}

fn close_with(out: &mut Vec<u8>, error: &RpcError) {
    out.extend_from_slice(format!(r#""error":{}}}"#, serde_json::json!(error)).as_bytes());
}

fn refuse(out: &mut Vec<u8>, code: i32, message: &str) {
    open(out, "null");
    close_with(out, &RpcError::new(code, message));
}
