//! Gets answers from the fork's providers: fails over from one to the next, and asks again after faults that pass.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use devnode_chain::ForkPoint;
use devnode_state::{FetchError, waiting};
use parking_lot::RwLock;
use serde_json::Value;

use crate::fault::{Fault, FaultKind};
use crate::link::{Link, Outcome};
use crate::request::Request;
use crate::{Endpoint, ForkOptions};

const LONGEST_BACKOFF: Duration = Duration::from_secs(20);
/// Under a rate limit, a request waits for as long as others are served, but no longer than this.
const LONGEST_STARVATION: Duration = Duration::from_secs(120);
/// An error quotes this much of its request.
const MAX_REQUEST_CHARS: usize = 300;

pub(crate) struct Exchange {
    links: RwLock<Arc<[Link]>>,
    /// The index of the provider that answered last, which is asked first.
    current: AtomicUsize,
    retries: u32,
    initial_backoff: Duration,
    /// The time that one message may take.
    pub(crate) timeout: Duration,
}

/// A request that got no answer.
#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) kind: FaultKind,
    pub(crate) error: FetchError,
}

impl Exchange {
    pub(crate) fn new(endpoints: Vec<Endpoint>, options: &ForkOptions) -> Self {
        let links = RwLock::new(endpoints.into_iter().map(|endpoint| Link::new(endpoint, options)).collect());
        Self {
            links,
            current: AtomicUsize::new(0),
            retries: options.retries,
            initial_backoff: options.initial_backoff,
            timeout: options.timeout,
        }
    }

    pub(crate) fn name(&self) -> String {
        self.links.read().iter().map(|link| link.endpoint.name()).collect::<Vec<_>>().join(" or ")
    }

    /// Ties later answers to the fork block, which the current provider has just given.
    pub(crate) fn pin(&self, point: ForkPoint) {
        let current = self.current.load(Relaxed);
        self.links.read().iter().enumerate().for_each(|(index, link)| link.pin(point, index == current));
    }

    pub(crate) fn take_providers_of(&self, other: Self) {
        *self.links.write() = other.links.into_inner();
    }

    pub(crate) fn ask_one(&self, request: &Request) -> Result<Value, Failure> {
        self.ask(&[request]).remove(0)
    }

    /// Returns one result for each request, in order.
    pub(crate) fn ask(&self, requests: &[&Request]) -> Vec<Result<Value, Failure>> {
        waiting(|| self.ask_with(requests, self.retries))
    }

    /// Asks for something that the caller can do without, so a fault is not worth waiting out.
    pub(crate) fn ask_once(&self, request: &Request) -> Result<Value, Failure> {
        waiting(|| self.ask_with(&[request], 0).remove(0))
    }

    fn ask_with(&self, requests: &[&Request], retries: u32) -> Vec<Result<Value, Failure>> {
        let links = self.links.read().clone();
        let served = || links.iter().map(Link::served).sum::<u64>();
        let mut outcomes: Vec<Outcome> = vec![Err(Fault::transient("")); requests.len()];
        let mut open: Vec<_> = (0..requests.len()).collect();
        let (mut tries, mut last_progress) = (0, Instant::now());
        while !open.is_empty() {
            let (open_before, served_before) = (open.len(), served());
            self.ask_each_provider(&links, requests, &open, &mut outcomes);
            open.retain(|&index| outcomes[index].as_ref().is_err_and(Fault::passes));
            let is_limited =
                |&index: &usize| outcomes[index].as_ref().is_err_and(|it| it.kind == FaultKind::RateLimited);
            // Tries are counted only while nothing moves, so a steady rate limit slows a call and does not fail it.
            let is_queued = open.iter().all(is_limited) && served() > served_before;
            if open.len() < open_before {
                (tries, last_progress) = (0, Instant::now());
            } else if is_queued && last_progress.elapsed() < LONGEST_STARVATION {
                tries = 0;
            }
            tries += 1;
            if open.is_empty() || tries > retries {
                break;
            }
            tracing::debug!(tries, requests = open.len(), "asking upstream again");
            thread::sleep(self.initial_backoff.saturating_mul(1 << (tries - 1).min(16)).min(LONGEST_BACKOFF));
        }
        let explain = |request: &Request, fault: Fault| {
            let cause =
                fault.shown(|text| links.iter().fold(text.into(), |text: String, link| link.endpoint.redact(&text)));
            let tries = if fault.passes() { format!(" in {tries} tries") } else { String::new() };
            let message =
                format!("the fork's upstream did not answer {:.MAX_REQUEST_CHARS$}{tries}: {cause}", request.key());
            Failure { kind: fault.kind, error: FetchError::Upstream(message.into()) }
        };
        requests
            .iter()
            .zip(outcomes)
            .map(|(request, outcome)| outcome.map_err(|fault| explain(request, fault)))
            .collect()
    }

    /// Puts the `open` requests to one provider after another, until all are answered. What one lacks, such as old state
    /// or a method, the next may have.
    fn ask_each_provider(&self, links: &[Link], requests: &[&Request], open: &[usize], outcomes: &mut [Outcome]) {
        let current = self.current.load(Relaxed);
        let mut order: Vec<_> = (0..links.len()).map(|step| (current + step) % links.len()).collect();
        order.sort_by_cached_key(|&index| !links[index].time_to_turn().is_zero());
        let mut open = open.to_vec();
        for (turn, link) in order.into_iter().enumerate() {
            let fresh = links[link].send(&open.iter().map(|&index| requests[index]).collect::<Vec<_>>());
            for (&index, outcome) in open.iter().zip(fresh) {
                if turn == 0 || promise(&outcomes[index]) < promise(&outcome).max(1) {
                    outcomes[index] = outcome;
                }
            }
            open.retain(|&index| outcomes[index].is_err());
            if open.is_empty() {
                return self.current.store(link, Relaxed);
            }
        }
    }
}

/// Ranks the providers' outcomes of one request. A range that is too wide can be split, and a fault that passes is worth
/// another try. Of two faults that are final, the later provider's is shown.
fn promise(outcome: &Outcome) -> u8 {
    match outcome {
        Ok(_) => 3,
        Err(fault) if fault.kind == FaultKind::LogRangeTooWide => 2,
        Err(fault) => fault.passes().into(),
    }
}

impl From<Failure> for FetchError {
    fn from(failure: Failure) -> Self {
        failure.error
    }
}
