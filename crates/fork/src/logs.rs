//! Fetches upstream's logs, in as many parts as the provider's limits on a query demand.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::sync::Arc;

use alloy_primitives::U64;
use devnode_chain::{ForkPoint, LogFilter};
use devnode_state::FetchError;
use serde_json::{Value, json};

use crate::client::Client;
use crate::fault::FaultKind;
use crate::request::Request;

const PARTS_AT_ONCE: usize = 10;
/// A query that would take more requests fails. All of mainnet in a free plan's ten blocks would take two million.
const MAX_PARTS: u64 = 5_000;
/// A refusal in these words is for the logs in a range, so a wider one may pass where the logs are sparser.
const DENSITY_WORDS: &[&str] = &["results", "response", "logs matched", "too many logs"];
/// So is one in these, unless the provider was only busy. A single block is therefore asked for again.
const TIMEOUT_WORDS: &[&str] = &["timeout", "timed out"];
const TIMEOUTS_OF_ONE_BLOCK: u32 = 5;

pub(crate) fn fetch(
    client: &Client,
    point: ForkPoint,
    filter: &LogFilter,
    range: RangeInclusive<u64>,
) -> Result<Arc<Value>, FetchError> {
    let request = |first: u64, last: u64| {
        let topics: Vec<_> = filter.topics.iter().map(|any| (!any.is_empty()).then_some(any)).collect();
        let mut query = json!({ "fromBlock": U64::from(first), "toBlock": U64::from(last), "topics": topics });
        if !filter.addresses.is_empty() {
            query["address"] = json!(filter.addresses);
        }
        Request::new("eth_getLogs", json!([query]), Value::is_array).about(last, point)
    };
    let (mut first, last) = range.into_inner();
    let whole = request(first, last);
    let (mut refusal, exchange) = match (client.ask(whole.clone()), &client.exchange) {
        (Err(failure), Some(exchange)) if failure.kind == FaultKind::LogRangeTooWide => (Some(failure.error), exchange),
        (answer, _) => return Ok(answer?),
    };

    let (mut logs, mut parts) = (Vec::new(), Parts::of(last - first + 1));
    while first <= last {
        refusal.take().map_or(Ok(()), |error| parts.narrow(error, last - first))?;
        let Parts { width, at_once, answered, .. } = parts;
        if answered > MAX_PARTS {
            return Err(too_many_parts(format_args!(
                "the fork's upstream gives its logs only {width} blocks at a time"
            )));
        }
        let starts =
            std::iter::successors(Some(first), |start| start.checked_add(width)).take_while(|&start| start <= last);
        let requests: Vec<_> = starts.take(at_once).map(|start| request(start, last.min(start + width - 1))).collect();
        let mut fullest = 0;
        for answer in exchange.ask(&requests.iter().collect::<Vec<_>>()) {
            match answer {
                Ok(Value::Array(found)) => {
                    fullest = fullest.max(found.len());
                    logs.extend(found);
                }
                Ok(_) => unreachable!("the request accepts only a list"),
                Err(failure) if failure.kind == FaultKind::LogRangeTooWide => {
                    refusal = Some(failure.error);
                    break;
                }
                Err(failure) => return Err(failure.error),
            }
            first += width;
            parts.answered += 1;
        }
        if refusal.is_none() {
            parts.note_round(fullest);
        }
    }
    client.remember(whole.key(), logs.clone().into());
    Ok(Arc::new(logs.into()))
}

/// How a range is cut up. A new width is tried on one part, before several go at once.
struct Parts {
    width: u64,
    at_once: usize,
    answered: u64,
    most_logs: usize,
    may_widen: bool,
    is_widened: bool,
    /// The rounds in a row with few logs, and how many make a wider part worth a try. That doubles when one is refused.
    sparse_rounds: (u32, u32),
    timeouts_left: u32,
}

impl Parts {
    fn of(width: u64) -> Self {
        Self {
            width,
            at_once: 1,
            answered: 0,
            most_logs: 1,
            may_widen: false,
            is_widened: false,
            sparse_rounds: (0, 1),
            timeouts_left: TIMEOUTS_OF_ONE_BLOCK,
        }
    }

    fn narrow(&mut self, refusal: FetchError, blocks_left: u64) -> Result<(), FetchError> {
        let words = refusal.to_string().to_lowercase();
        let has = |list: &[&str]| list.iter().any(|it| words.contains(it));
        self.may_widen = has(DENSITY_WORDS) || has(TIMEOUT_WORDS);
        self.sparse_rounds = (0, self.sparse_rounds.1 << u32::from(std::mem::take(&mut self.is_widened)));
        self.at_once = 1;
        match self.width {
            1 if has(TIMEOUT_WORDS) && self.timeouts_left > 0 => self.timeouts_left -= 1,
            1 => return Err(refusal),
            _ => self.width /= 2,
        }
        if !self.may_widen && blocks_left / self.width > MAX_PARTS { Err(too_many_parts(refusal)) } else { Ok(()) }
    }

    /// Notes a round whose parts were all answered, with the most logs that one of them had.
    fn note_round(&mut self, fullest: usize) {
        self.most_logs = self.most_logs.max(fullest);
        let (sparse, enough) = &mut self.sparse_rounds;
        *sparse = if 4 * fullest < self.most_logs { *sparse + 1 } else { 0 };
        self.is_widened = self.may_widen && self.at_once > 1 && sparse >= enough;
        self.at_once = if self.is_widened { 1 } else { PARTS_AT_ONCE };
        self.width <<= u32::from(self.is_widened);
    }
}

fn too_many_parts(cause: impl Display) -> FetchError {
    FetchError::Upstream(
        format!("{cause}; the range would take over {MAX_PARTS} requests, so ask for fewer blocks").into(),
    )
}
