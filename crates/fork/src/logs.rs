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
const DENSITY_WORDS: [&str; 6] = ["results", "response", "logs matched", "too many logs", "timeout", "timed out"];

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

    let (mut logs, mut width, mut at_once) = (Vec::new(), last - first + 1, 1);
    let (mut asked, mut most_in_a_part, mut is_for_density) = (0, 1, false);
    while first <= last {
        if let Some(error) = refusal.take() {
            (width, at_once) = (width / 2, 1);
            let words = error.to_string().to_lowercase();
            is_for_density = DENSITY_WORDS.iter().any(|it| words.contains(it));
            if width == 0 {
                return Err(error);
            } else if !is_for_density && (last - first) / width > MAX_PARTS {
                return Err(too_many_parts(error));
            }
        }
        if asked > MAX_PARTS {
            return Err(too_many_parts(format_args!(
                "the fork's upstream gives its logs only {width} blocks at a time"
            )));
        }
        let starts =
            std::iter::successors(Some(first), |start| start.checked_add(width)).take_while(|&start| start <= last);
        let parts: Vec<_> = starts.take(at_once).map(|start| request(start, last.min(start + width - 1))).collect();
        let mut is_sparse = true;
        for answer in exchange.ask(&parts.iter().collect::<Vec<_>>()) {
            match answer {
                Ok(Value::Array(found)) => {
                    most_in_a_part = most_in_a_part.max(found.len());
                    is_sparse &= 4 * found.len() < most_in_a_part;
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
        }
        if is_for_density && is_sparse && at_once > 1 && refusal.is_none() {
            width *= 2;
        }
        (asked, at_once) = (asked + parts.len() as u64, PARTS_AT_ONCE);
    }
    client.remember(whole.key(), logs.clone().into());
    Ok(Arc::new(logs.into()))
}

fn too_many_parts(cause: impl Display) -> FetchError {
    FetchError::Upstream(
        format!("{cause}; the range would take over {MAX_PARTS} requests, so ask for fewer blocks").into(),
    )
}
