//! Sends JSON-RPC requests to the upstream node, with batching, rate limiting and retries of transient failures.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use devnode_state::FetchError;
use parking_lot::{Mutex, RwLock};
use serde_json::{Value, json};

use crate::transport::{Transport, TransportError, transient};
use crate::{Endpoint, ForkOptions};

/// The initial number of requests per batch. It is reduced if the provider rejects batches of this size.
const BATCH: usize = 100;
/// The most batches that one call of `RetryClient::ask` sends concurrently.
const MAX_CONCURRENT_BATCHES: usize = 8;
const LONGEST_WAIT: Duration = Duration::from_secs(20);
/// The error codes, and below them the message fragments, that mark a provider's error as transient.
const BUSY_CODES: [i64; 5] = [429, -32005, -32007, -32016, -32029];
const BUSY_WORDS: [&str; 8] = [
    "rate limit",
    "too many requests",
    "capacity",
    "timeout",
    "timed out",
    "try again",
    "temporar",
    "header not found",
];

#[derive(Clone)]
pub(crate) struct Request {
    pub(crate) method: String,
    pub(crate) params: Value,
    /// Checks that a result is valid. A rejected result is treated as a missing one, and the request is retried.
    pub(crate) accepts: fn(&Value) -> bool,
}

pub(crate) struct RetryClient {
    transport: RwLock<Arc<Transport>>,
    retries: u32,
    initial_backoff: Duration,
    timeout: Duration,
    /// The rate limit: the minimum interval between requests, and the earliest time for the next one.
    pace: Option<(Duration, Mutex<Instant>)>,
    batch: AtomicUsize,
}

impl Request {
    pub(crate) fn new(method: &str, params: Value, accepts: fn(&Value) -> bool) -> Self {
        Self { method: method.into(), params, accepts }
    }

    pub(crate) fn key(&self) -> String {
        format!("{} {}", self.method, self.params)
    }
}

impl RetryClient {
    pub(crate) fn new(endpoint: Endpoint, options: &ForkOptions) -> Self {
        let pace = Duration::from_secs(1)
            .checked_div(options.requests_per_second)
            .map(|gap| (gap, Mutex::new(Instant::now())));
        let transport = RwLock::new(Arc::new(Transport::new(endpoint, options.timeout)));
        let batch = AtomicUsize::new(BATCH);
        Self {
            transport,
            retries: options.retries,
            initial_backoff: options.initial_backoff,
            timeout: options.timeout,
            pace,
            batch,
        }
    }

    pub(crate) fn endpoint(&self) -> Endpoint {
        self.transport.read().endpoint.clone()
    }

    pub(crate) fn move_to(&self, endpoint: Endpoint) {
        *self.transport.write() = Arc::new(Transport::new(endpoint, self.timeout));
    }

    /// Sends the requests, and returns one result for each, in order. Transient failures are retried with exponential
    /// backoff, unless `without_retries` marks the requests as optional prefetch hints.
    pub(crate) fn ask(&self, requests: &[&Request], without_retries: bool) -> Vec<Result<Value, FetchError>> {
        let transport = self.transport.read().clone();
        let retries = if without_retries { 0 } else { self.retries };
        let mut outcomes = vec![Err(transient("")); requests.len()];
        for attempt in 0..=retries {
            let open: Vec<_> = (0..requests.len())
                .filter(|&index| matches!(outcomes[index], Err(TransportError::Transient(..))))
                .collect();
            if open.is_empty() {
                break;
            }
            if attempt > 0 {
                tracing::debug!(attempt, requests = open.len(), "asking upstream again");
                let named = outcomes
                    .iter()
                    .filter_map(|it| if let Err(TransportError::Transient(_, wait)) = it { *wait } else { None })
                    .max();
                thread::sleep(
                    named
                        .unwrap_or_default()
                        .max(self.initial_backoff.saturating_mul(1 << (attempt - 1).min(16)))
                        .min(LONGEST_WAIT),
                );
            }
            let fresh = self.send_all(&transport, &open.iter().map(|&index| requests[index]).collect::<Vec<_>>());
            open.into_iter().zip(fresh).for_each(|(index, outcome)| outcomes[index] = outcome);
        }
        let explain = |request: &Request, fault| {
            let (cause, tries) = match fault {
                TransportError::Transient(cause, _) => (cause, format!(" in {} tries", u64::from(retries) + 1)),
                TransportError::Permanent(cause) => (cause, String::new()),
            };
            let cause = transport.endpoint.redact(&cause);
            FetchError::Upstream(format!("the fork's upstream did not answer {}{tries}: {cause}", request.key()).into())
        };
        requests
            .iter()
            .zip(outcomes)
            .map(|(request, outcome)| outcome.map_err(|fault| explain(request, fault)))
            .collect()
    }

    fn send_all(&self, transport: &Transport, requests: &[&Request]) -> Vec<Result<Value, TransportError>> {
        let per_second = self.pace.as_ref().map_or(usize::MAX, |(gap, _)| (1.0 / gap.as_secs_f64()) as usize);
        self.send_in_batches(transport, requests, self.batch.load(Relaxed).min(per_second).max(1))
    }

    fn send_in_batches(
        &self,
        transport: &Transport,
        requests: &[&Request],
        size: usize,
    ) -> Vec<Result<Value, TransportError>> {
        if requests.len() <= size {
            return self.send(transport, requests);
        }
        let lane =
            |share: &[&Request]| share.chunks(size).flat_map(|batch| self.send(transport, batch)).collect::<Vec<_>>();
        thread::scope(|scope| {
            let shares = requests.chunks(requests.len().div_ceil(MAX_CONCURRENT_BATCHES).max(size));
            let lanes: Vec<_> = shares.map(|share| scope.spawn(|| lane(share))).collect();
            lanes.into_iter().flat_map(|lane| lane.join().expect("a lane does not panic")).collect()
        })
    }

    fn send(&self, transport: &Transport, requests: &[&Request]) -> Vec<Result<Value, TransportError>> {
        self.wait_for_turn(requests.len());
        let request = |(id, it): (usize, &&Request)| json!({ "jsonrpc": "2.0", "id": id, "method": it.method, "params": it.params });
        let mut envelopes: Vec<_> = requests.iter().enumerate().map(request).collect();
        let message = if envelopes.len() == 1 { envelopes.remove(0) } else { Value::Array(envelopes) };
        tracing::trace!(
            requests = requests.len(),
            first = requests.first().map(|first| &first.method),
            "asking upstream"
        );
        let reply = transport.send(&message.to_string());
        let reply = reply
            .and_then(|bytes| serde_json::from_slice(&bytes).map_err(|_| transient("the reply is empty or not JSON")));
        let fault = match (reply, requests) {
            (Ok(Value::Array(mut replies)), [_, _, ..]) if replies.len() > 1 => {
                let mut take =
                    |id: usize| replies.iter_mut().find(|reply| reply["id"] == id).map(Value::take).unwrap_or_default();
                return requests.iter().enumerate().map(|(id, request)| read(take(id), request)).collect();
            }
            (Ok(reply), [only]) => return vec![read(reply, only)],
            (Ok(reply), _) => fault_in(reply.get(0).unwrap_or(&reply)).unwrap_or(transient("the reply is not a batch")),
            (Err(fault), _) => fault,
        };
        // The provider may limit the size of batches or not support them, so smaller ones are tried. If those succeed,
        // later batches use the smaller size too.
        let is_for_its_size = match &fault {
            TransportError::Transient(cause, _) => cause.to_lowercase().contains("batch"),
            TransportError::Permanent(_) => true,
        };
        if requests.len() > 1 && is_for_its_size {
            let size = (requests.len() / 10).max(1);
            let outcomes = self.send_in_batches(transport, requests, size);
            if outcomes.iter().any(Result::is_ok) {
                self.batch.fetch_min(size, Relaxed);
            }
            return outcomes;
        }
        vec![Err(fault); requests.len()]
    }

    fn wait_for_turn(&self, requests: usize) {
        let Some((gap, next)) = &self.pace else { return };
        let turn = {
            let mut next = next.lock();
            let turn = Instant::now().max(*next);
            *next = turn + *gap * requests as u32;
            turn
        };
        thread::sleep(turn.saturating_duration_since(Instant::now()));
    }
}

fn read(mut reply: Value, request: &Request) -> Result<Value, TransportError> {
    let result = reply.get_mut("result").map(Value::take).filter(request.accepts);
    fault_in(&reply).map_or_else(|| result.ok_or(transient("the reply has no result")), Err)
}

fn fault_in(reply: &Value) -> Option<TransportError> {
    let error = reply.get("error").filter(|error| !error.is_null())?;
    let message = error["message"].as_str().map_or_else(|| error.to_string(), String::from);
    let is_busy = error["code"].as_i64().is_some_and(|code| BUSY_CODES.contains(&code))
        || BUSY_WORDS.iter().any(|words| message.to_lowercase().contains(words));
    Some(if is_busy { transient(message) } else { TransportError::Permanent(message) })
}
