//! Executes one client's requests and batches, and removes its subscriptions when the session ends.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use devnode_chain::ChainError;
use devnode_node::{Activity, Node, NodeError, Subscriber, TrustLevel, WritePermit};
use serde::Serialize;

use crate::context::RequestContext;
use crate::envelope::{Message, write_error_field, write_error_without_id, write_opening};
use crate::error::{Error, INVALID_REQUEST, PARSE_ERROR, RpcError};
use crate::methods::METHODS;
use crate::outbox::{Notifier, Outbox};
use crate::params::json::Json;
use crate::reply::{PendingResult, ReceiptWait, Reply};
use crate::standard::is_standard;
use crate::wording::to_rpc_error;

/// Most replies fit in this many bytes.
const TYPICAL_REPLY_SIZE: usize = 1024;

pub struct Session {
    node: Arc<Node>,
    trust: TrustLevel,
    subscriber: Option<Arc<dyn Subscriber>>,
}

impl Session {
    /// Starts a session that cannot subscribe.
    pub fn new(node: Arc<Node>, trust: TrustLevel) -> Self {
        Self { node, trust, subscriber: None }
    }

    pub(crate) fn with_outbox(node: Arc<Node>, trust: TrustLevel, outbox: Arc<dyn Outbox>) -> Self {
        let notifier = Notifier { outbox, format: node.dialect().format };
        Self { node, trust, subscriber: Some(Arc::new(notifier)) }
    }

    pub(crate) fn node(&self) -> &Node {
        &self.node
    }

    /// Answers a request or a batch. A request without an `id` gets a reply too, although JSON-RPC defines it as a
    /// notification, because hand-written requests often omit the `id`.
    pub fn answer(&self, message: &[u8]) -> Vec<u8> {
        self.begin(message).wait(&self.node)
    }

    /// Runs one method without an envelope. The parameters and the result are JSON.
    pub fn request(&self, method: &str, params: &[u8]) -> Result<Vec<u8>, RpcError> {
        let params =
            Json::parse(params).map_err(|cause| RpcError::new(PARSE_ERROR, format!("parse error: {cause}")))?;
        let mut result = Vec::new();
        let wait = self.run(method, Some(params), &mut result, &mut None)?;
        wait.map_or(Ok(result), |wait| wait.wait(&self.node))
    }

    /// Runs `use_case` as if it were a request for `method`: it is logged, checked against `--no-cheats`, and refused
    /// if it writes while the node stops. A panic is caught, and an error gets the dialect's code and message. `params`
    /// are only for the log.
    pub fn typed<T>(
        &self,
        method: &str,
        params: impl Serialize,
        use_case: impl FnOnce(&Node) -> Result<T, NodeError>,
    ) -> Result<T, RpcError> {
        let params = self.node.options().verbose.then(|| serde_json::to_string(&params).ok()).flatten();
        self.log_request(method, params.as_deref());
        self.guarded(method, || {
            let _permit =
                METHODS.get(method).is_some_and(|it| it.writes).then(|| self.node.admit_write()).transpose()?;
            self.check_allowed(method)?;
            Ok(use_case(&self.node)?)
        })
    }

    /// Whether any request of a message is for a method that writes.
    pub(crate) fn has_writes(&self, message: &[u8]) -> bool {
        let writes = |request: &Json<'_>| Some(METHODS.get(&request.object().ok()?.get("method")?.text()?)?.writes);
        let message = Message::parse(message, &self.node.options().limits);
        message.is_ok_and(|message| message.requests().iter().any(|request| writes(request) == Some(true)))
    }

    /// Runs the requests of a message in order, but does not wait for any receipt.
    pub(crate) fn begin(&self, message: &[u8]) -> Reply {
        let mut reply = Reply { json: Vec::with_capacity(TYPICAL_REPLY_SIZE), pending_results: Vec::new() };
        let mut permit = None;
        match Message::parse(message, &self.node.options().limits) {
            Err(error) => write_error_without_id(&mut reply.json, &error),
            Ok(Message::Single(request)) => self.answer_one(request, &mut reply, &mut permit),
            Ok(Message::Batch(requests)) => {
                for (index, request) in requests.into_iter().enumerate() {
                    reply.json.push(if index == 0 { b'[' } else { b',' });
                    self.answer_one(request, &mut reply, &mut permit);
                }
                reply.json.push(b']');
            }
        }
        reply
    }

    fn answer_one<'a>(&'a self, request: Json<'_>, reply: &mut Reply, permit: &mut Option<WritePermit<'a>>) {
        let out = &mut reply.json;
        let Ok(request) = request.object() else {
            let error = RpcError::new(INVALID_REQUEST, "invalid request: expected an object with a method");
            return write_error_without_id(out, &error);
        };
        write_opening(out, request.get("id").map_or("null", Json::raw));
        let offset = out.len();
        out.extend_from_slice(br#""result":"#);
        let outcome = match request.get("method").and_then(Json::text) {
            Some(method) => self.run(&method, request.get("params"), out, permit),
            None => Err(RpcError::new(INVALID_REQUEST, "invalid request: the method's name is missing")),
        };
        match outcome {
            Ok(None) => {}
            Ok(Some(wait)) => {
                out.truncate(offset);
                reply.pending_results.push(PendingResult { offset, wait });
            }
            Err(error) => {
                // The partial result may have been most of a large trace, so its memory is released.
                out.truncate(offset);
                out.shrink_to(offset + TYPICAL_REPLY_SIZE);
                write_error_field(out, &error);
            }
        }
        out.push(b'}');
    }

    /// Runs a method and appends its result to `out`, or returns the receipt that it waits for. The first write of a
    /// message acquires `permit`, which the rest of the batch shares.
    fn run<'a>(
        &'a self,
        method: &str,
        params: Option<Json<'_>>,
        out: &mut Vec<u8>,
        permit: &mut Option<WritePermit<'a>>,
    ) -> Result<Option<ReceiptWait>, RpcError> {
        self.log_request(method, params.map(Json::raw));
        self.guarded(method, || {
            let found = METHODS.get(method).ok_or_else(|| Error::UnknownMethod(method.into()))?;
            self.check_allowed(method)?;
            if found.writes && permit.is_none() {
                *permit = Some(self.node.admit_write()?);
            }
            // A single parameter is accepted without the enclosing array.
            let params = params.map(|params| params.items().unwrap_or_else(|()| vec![params])).unwrap_or_default();
            let ctx = RequestContext {
                node: &self.node,
                trust: self.trust,
                subscriber: self.subscriber.as_ref(),
                method,
                view: self.node.view(),
                now: self.node.now(),
                out: RefCell::new(out),
                pending: Cell::new(None),
            };
            #[cfg(feature = "fork")]
            if crate::forward::try_upstream(&ctx, &params)? {
                return Ok(None);
            }
            found.run(&ctx, &params)?;
            Ok(ctx.pending.take().map(|receipt| ReceiptWait { method: method.into(), receipt }))
        })
    }

    fn check_allowed(&self, method: &str) -> Result<(), Error> {
        if self.node.options().no_cheats && !is_standard(method) { Err(Error::NoCheats(method.into())) } else { Ok(()) }
    }

    fn log_request(&self, method: &str, params: Option<&str>) {
        let params = if may_hold_a_secret(method) { "…" } else { params.unwrap_or("[]") };
        self.node.log().emit(&Activity::Request { method, params });
    }

    /// Turns an error or a panic of `work` into the dialect's error, and logs it.
    fn guarded<T>(&self, method: &str, work: impl FnOnce() -> Result<T, Error>) -> Result<T, RpcError> {
        let outcome = catch_unwind(AssertUnwindSafe(work));
        outcome.unwrap_or_else(|_| Err(ChainError::Panicked { transaction: None }.into())).map_err(|error| {
            let worded = to_rpc_error(&error, method, self.node.dialect().errors);

            tracing::debug!(method, code = worded.code, "a request failed");
            // A revert or a halt has its own log entry, so it is not logged again as a rejected request.
            if !matches!(error, Error::Node(NodeError::Failed(_))) {
                // An error about a parameter quotes it.
                let quotes_a_secret = may_hold_a_secret(method) && !matches!(error, Error::Node(_));
                let reason = if quotes_a_secret { "invalid parameters" } else { &worded.message };
                self.node.log().emit(&Activity::RefusedRequest { method, reason });
            }
            worded
        })
    }
}

/// Whether a method's parameters may hold keys, passphrases or a provider's credentials, which the log must not get.
fn may_hold_a_secret(method: &str) -> bool {
    let endings = ["_reset", "_setRpcUrl", "_importKeystore", "_addAccount", "_removeAccount", "_privateKey"];
    method.starts_with("personal_") || endings.iter().any(|ending| method.ends_with(ending))
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Some(subscriber) = &self.subscriber {
            self.node.filters().unsubscribe_all(subscriber);
        }
    }
}
