//! One provider, and what has been learned of it: the size of its batches, its rate, and whether it takes block hashes.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use alloy_primitives::B256;
use devnode_chain::ForkPoint;
use parking_lot::Mutex;
use serde_json::{Value, json};

use crate::convert::read;
use crate::fault::{Fault, FaultKind};
use crate::request::{Pin, Request};
use crate::throttle::Throttle;
use crate::transport::{Message, Reply, Transport};
use crate::{Endpoint, ForkOptions};

const MAX_CONCURRENT_BATCHES: usize = 8;
/// The sizes that are tried in turn when a batch is refused and no limit is named. They are the limits in common use.
const BATCH_SIZES: [usize; 7] = [100, 50, 20, 10, 5, 3, 1];
/// A batch limit that was only guessed, from errors that may have had another cause, is forgotten after this long.
const GUESS_LIFETIME: Duration = Duration::from_secs(60);
/// A provider that asks for a longer wait is not waited for.
const LONGEST_PAUSE: Duration = Duration::from_secs(65);

pub(crate) type Outcome = Result<Value, Fault>;

pub(crate) struct Link {
    pub(crate) endpoint: Endpoint,
    transport: Transport,
    throttle: Mutex<Throttle>,
    batch: Mutex<BatchLimit>,
    /// The fork block, once it is known.
    point: OnceLock<ForkPoint>,
    /// Whether the provider has shown the fork block. Until then it may be of another chain.
    is_confirmed: AtomicBool,
    takes_block_hashes: AtomicBool,
    next_id: AtomicU64,
    served: AtomicU64,
}

struct BatchLimit {
    known: usize,
    guessed: Option<(usize, Instant)>,
    /// Whether the last batch failed for no stated reason. After two such failures, smaller ones are tried.
    is_suspected: bool,
}

impl Link {
    pub(crate) fn new(endpoint: Endpoint, options: &ForkOptions) -> Self {
        Self {
            transport: Transport::new(&endpoint, options.timeout),
            endpoint,
            throttle: Mutex::new(Throttle::new(options.requests_per_second)),
            batch: Mutex::new(BatchLimit { known: options.batch_size, guessed: None, is_suspected: false }),
            point: OnceLock::new(),
            is_confirmed: AtomicBool::new(false),
            takes_block_hashes: AtomicBool::new(true),
            next_id: AtomicU64::new(0),
            served: AtomicU64::new(0),
        }
    }

    pub(crate) fn pin(&self, point: ForkPoint, is_confirmed: bool) {
        _ = self.point.set(point);
        self.is_confirmed.store(is_confirmed, Relaxed);
    }

    pub(crate) fn time_to_turn(&self) -> Duration {
        self.throttle.lock().time_to_turn()
    }

    /// The number of requests that the provider has answered, from any thread. Those for blocks do not count, because
    /// the check of the fork block goes along with a request that is refused for ever.
    pub(crate) fn served(&self) -> u64 {
        self.served.load(Relaxed)
    }

    /// Sends each request once, in as few messages as the provider takes, and returns one outcome for each.
    pub(crate) fn send(&self, requests: &[&Request]) -> Vec<Outcome> {
        let by_hash = self.takes_block_hashes.load(Relaxed);
        let was_suspected = self.batch.lock().is_suspected;
        let mut outcomes = self.send_in_batches(requests, by_hash);
        // Providers refuse a block hash in many ways, so any error that the block's number does not get counts.
        let may_be_for_hash = |index: &usize| {
            let is_refused = |fault: &Fault| match fault.kind {
                FaultKind::Permanent | FaultKind::NotOffered => {
                    !fault.message.starts_with("HTTP 40") || fault.message.starts_with("HTTP 400")
                }
                // Smaller and smaller batches have then failed too.
                FaultKind::Unexplained if was_suspected => true,
                _ => fault.message.to_lowercase().starts_with("internal"),
            };
            by_hash && requests[*index].pin == Pin::ByHash && outcomes[*index].as_ref().is_err_and(is_refused)
        };
        let refused: Vec<_> = (0..requests.len()).filter(may_be_for_hash).collect();
        let again = self.send_in_batches(&refused.iter().map(|&index| requests[index]).collect::<Vec<_>>(), false);
        let answered: Vec<_> = refused.into_iter().zip(again).filter(|(_, outcome)| outcome.is_ok()).collect();
        // An outage may have ended between the two tries.
        if answered.first().is_some_and(|&(index, _)| self.send_in_turn(&[requests[index]], true)[0].is_err()) {
            self.takes_block_hashes.store(false, Relaxed);
        }
        answered.into_iter().for_each(|(index, outcome)| outcomes[index] = outcome);
        outcomes
    }

    /// Returns a test for the requests whose answers count only if the provider shows the fork block with them.
    fn needs_check(&self, by_hash: bool) -> impl Fn(&&Request) -> bool + use<> {
        let (is_pinned, is_confirmed) = (self.point.get().is_some(), self.is_confirmed.load(Relaxed));
        move |it| is_pinned && (!is_confirmed || it.pin == Pin::Checked || (it.pin == Pin::ByHash && !by_hash))
    }

    /// Sends the first of `requests`, as many as fit into a message of `size`. Each message may reach another backend, so
    /// each asks for the fork block if it has a request that needs that, and such an answer is rejected if it does not come.
    fn send_checked(&self, requests: &[&Request], size: usize, by_hash: bool) -> Result<Vec<Outcome>, Fault> {
        let (needs_check, requests) = (self.needs_check(by_hash), &requests[..requests.len().min(size)]);
        let Some(point) = self.point.get().filter(|_| requests.iter().any(&needs_check)) else {
            return self.send_batch(requests, by_hash);
        };
        let check = Request::block(point.number, false);
        let all = [&[&check], &requests[..requests.len().min(size - 1).max(1)]].concat();
        // Without batches, the check can only go just before its request.
        let messages = all.chunks(size).map(|message| self.send_batch(message, by_hash));
        let mut outcomes = messages.collect::<Result<Vec<_>, _>>()?.concat();
        let missing =
            |what| Fault::new(FaultKind::UnknownBlock, format!("it {what} block {}, the fork's", point.number));
        let fault = match outcomes.remove(0) {
            Ok(block) if read::<B256>(&block["hash"]) == Some(point.hash) => {
                self.is_confirmed.store(true, Relaxed);
                return Ok(outcomes);
            }
            Ok(_) => missing("has reorganised, or is of another chain: another block is in place of"),
            Err(fault) if fault.kind == FaultKind::Transient && fault.message == NO_RESULT => missing("lacks"),
            Err(fault) => fault,
        };
        let judge = |(request, outcome): (&&Request, Outcome)| match outcome {
            Ok(_) if needs_check(request) => Err(fault.clone()),
            outcome => outcome,
        };
        Ok(requests.iter().zip(outcomes).map(judge).collect())
    }

    fn batch_size(&self) -> usize {
        let batch = self.batch.lock();
        let guessed = batch.guessed.filter(|(_, since)| since.elapsed() < GUESS_LIFETIME).map(|(size, _)| size);
        guessed.into_iter().chain(self.throttle.lock().batch_limit()).fold(batch.known, usize::min)
    }

    fn send_in_batches(&self, requests: &[&Request], by_hash: bool) -> Vec<Outcome> {
        let has_check = requests.iter().any(self.needs_check(by_hash));
        let size = (self.batch_size() - usize::from(has_check)).max(1);
        if requests.len() <= size || self.throttle.lock().batch_limit().is_some() {
            return self.send_in_turn(requests, by_hash);
        }
        let share = size * requests.len().div_ceil(size).div_ceil(MAX_CONCURRENT_BATCHES);
        thread::scope(|scope| {
            let lanes: Vec<_> =
                requests.chunks(share).map(|it| scope.spawn(|| self.send_in_turn(it, by_hash))).collect();
            lanes.into_iter().flat_map(|lane| lane.join().expect("a lane does not panic")).collect()
        })
    }

    /// Sends batch after batch. One that fails whole is tried smaller if its size may be the cause, and otherwise its
    /// fault stands for all that are left.
    fn send_in_turn(&self, requests: &[&Request], by_hash: bool) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        // The size on trial, and the fault of the larger batch before it.
        let mut trial: Option<(usize, Fault)> = None;
        while let rest @ [_, ..] = &requests[outcomes.len()..] {
            let most = trial.as_ref().map_or_else(|| self.batch_size(), |(size, _)| *size);
            let length = most.min(rest.len() + usize::from(rest.iter().take(most).any(self.needs_check(by_hash))));
            // One request that is refused in the words of the batch shows that the size was not the cause.
            let is_refused_alone = |answer: &Fault| {
                trial.as_ref().is_some_and(|(_, fault)| length == 1 && fault.message == answer.message)
            };
            match self.send_checked(rest, most, by_hash) {
                Ok(mut answers) if answers[0].as_ref().is_err_and(is_refused_alone) => {
                    outcomes.resize(requests.len(), answers.remove(0));
                }
                Ok(answers) => {
                    let learned = trial.take().filter(|_| answers.iter().any(Result::is_ok));
                    outcomes.extend(answers);
                    let mut limit = self.batch.lock();
                    limit.is_suspected &= length == 1;
                    match learned {
                        Some((size, fault)) if fault.kind == FaultKind::BatchTooLarge => {
                            limit.known = limit.known.min(size)
                        }
                        Some((size, _)) => limit.guessed = Some((size, Instant::now())),
                        None => continue,
                    }
                    drop(limit);
                    outcomes.extend(self.send_in_batches(&requests[outcomes.len()..], by_hash));
                }
                Err(fault) if length > 1 && (trial.is_some() || self.may_be_for_size(&fault)) && !is_outage(&fault) => {
                    let smaller = BATCH_SIZES.into_iter().find(|&size| size < length).unwrap_or(1);
                    trial = Some((fault.stated_limit(length).unwrap_or(smaller), fault));
                }
                Err(fault) => outcomes.resize(requests.len(), Err(fault)),
            }
        }
        outcomes
    }

    fn may_be_for_size(&self, fault: &Fault) -> bool {
        fault.kind != FaultKind::Unexplained || std::mem::replace(&mut self.batch.lock().is_suspected, true)
    }

    /// Returns one outcome for each request, or the fault of the whole message.
    fn send_batch(&self, requests: &[&Request], by_hash: bool) -> Result<Vec<Outcome>, Fault> {
        let wait = self.throttle.lock().take_turn(requests.len());
        thread::sleep(wait);
        let sent = Instant::now();
        let message = self.message(requests, by_hash);
        tracing::trace!(requests = requests.len(), first = requests[0].method, "asking upstream");
        let reply = self.transport.send(&message);
        let mut outcomes = reply.and_then(|reply| outcomes_of(reply, message.ids.start, requests));

        let served = outcomes.iter().flatten().filter(|outcome| outcome.is_ok()).count();
        let answers = requests.iter().zip(outcomes.iter().flatten());
        let useful = answers.filter(|(request, outcome)| outcome.is_ok() && request.method != "eth_getBlockByNumber");
        self.served.fetch_add(useful.count() as u64, Relaxed);
        let mut throttle = self.throttle.lock();
        throttle.served(served);
        let faults: Vec<_> = match &mut outcomes {
            Ok(outcomes) => outcomes.iter_mut().filter_map(|outcome| outcome.as_mut().err()).collect(),
            Err(fault) => vec![fault],
        };
        for fault in faults.into_iter().filter(|fault| fault.passes()) {
            if fault.kind == FaultKind::RateLimited {
                throttle.refused(requests.len(), sent);
            }
            match fault.pause() {
                wait if wait > LONGEST_PAUSE => {
                    let message = format!("it asks for a wait of {} s: {}", wait.as_secs(), fault.message);
                    *fault = Fault::new(FaultKind::Permanent, message);
                }
                wait => throttle.pause(wait),
            }
        }
        outcomes
    }

    fn message(&self, requests: &[&Request], by_hash: bool) -> Message {
        let first = self.next_id.fetch_add(requests.len() as u64, Relaxed);
        let envelope = |(request, id): (&&Request, u64)| {
            let mut params = request.params.clone();
            let block = params.as_array_mut().and_then(|params| params.last_mut());
            if let Some((block, point)) = block.zip(self.point.get()).filter(|_| by_hash && request.pin == Pin::ByHash)
            {
                *block = json!({ "blockHash": point.hash });
            }
            json!({ "jsonrpc": "2.0", "id": id, "method": request.method, "params": params })
        };
        let mut envelopes: Vec<_> = requests.iter().zip(first..).map(envelope).collect();
        let json = if envelopes.len() == 1 { envelopes.remove(0) } else { Value::Array(envelopes) };
        Message { text: json.to_string(), ids: first..first + requests.len() as u64 }
    }
}

const NO_RESULT: &str = "the reply has no result";

/// Whether a fault says nothing about the message that met it.
fn is_outage(fault: &Fault) -> bool {
    matches!(fault.kind, FaultKind::Transient | FaultKind::RateLimited | FaultKind::UnknownBlock)
}

fn outcomes_of(
    Reply { status, wait, body }: Reply,
    first_id: u64,
    requests: &[&Request],
) -> Result<Vec<Outcome>, Fault> {
    let fault_in = |reply: &Value, method: &str| {
        let error = reply.get("error").filter(|error| !error.is_null());
        let fault = Fault::read(error.or((status >= 300).then_some(reply))?, status, method);
        Some(Fault { wait: wait.max(fault.wait), ..fault })
    };
    let outcome = |mut reply: Value, request: &Request| match reply.get_mut("result").map(Value::take) {
        Some(result) if reply["error"].is_null() && (request.accepts)(&result) => Ok(result),
        _ => Err(fault_in(&reply, &request.method).unwrap_or(Fault::transient(NO_RESULT))),
    };
    match (body, requests) {
        (Value::Array(mut replies), [_, _, ..]) if replies.len() > 1 => {
            let mut take = |id: u64| replies.iter_mut().find(|reply| reply["id"] == id).map(Value::take);
            let outcomes = requests.iter().zip(first_id..).map(|(it, id)| outcome(take(id).unwrap_or_default(), it));
            let outcomes: Vec<_> = outcomes.collect();
            // Some providers repeat their refusal of a batch for each request in it, or for those past the limit.
            let refusal =
                outcomes.iter().filter_map(|it| it.as_ref().err()).find(|it| it.kind == FaultKind::BatchTooLarge);
            let is_refused_whole = status >= 400 && outcomes.iter().all(Result::is_err);
            let unexplained = outcomes[0]
                .as_ref()
                .err()
                .filter(|it| is_refused_whole && it.kind != FaultKind::LogRangeTooWide && !it.is_for_old_state());
            refusal.or(unexplained).cloned().map_or(Ok(outcomes), Err)
        }
        (reply, [only]) => match outcome(reply, only) {
            Err(fault) if is_outage(&fault) || matches!(status, 401 | 402 | 500) => Err(fault),
            outcome => Ok(vec![outcome]),
        },
        // geth refuses a batch with an array of one error.
        (reply, _) => Err(match fault_in(reply.get(0).unwrap_or(&reply), "") {
            // These words under a good status may be about the batch.
            Some(fault)
                if fault.kind == FaultKind::Transient && status < 300 && fault.says(&["internal", "too large"]) =>
            {
                Fault { kind: FaultKind::Unexplained, ..fault }
            }
            Some(fault) => fault,
            None => Fault::new(FaultKind::Unexplained, "the reply is not a batch"),
        }),
    }
}
