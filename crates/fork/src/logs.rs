//! Fetches upstream's logs, in as many parts as the provider's limits on a query demand.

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
        Request::new("eth_getLogs", json!([query]), |result| !result.is_null()).about(last, point)
    };
    let (mut first, last) = range.into_inner();
    let whole = request(first, last);
    let (mut refusal, exchange) = match (client.ask(whole.clone()), &client.exchange) {
        (Err(failure), Some(exchange)) if failure.kind == FaultKind::LogRangeTooWide => (Some(failure.error), exchange),
        (answer, _) => return Ok(answer?),
    };

    let (mut logs, mut width, mut at_once) = (Vec::new(), last - first + 1, 1);
    while first <= last {
        if let Some(error) = refusal.take() {
            (width, at_once) = (width / 2, 1);
            if width == 0 {
                return Err(error);
            } else if (last - first) / width > MAX_PARTS {
                let advice =
                    format!("{error}; the range would take over {MAX_PARTS} requests, so ask for fewer blocks");
                return Err(FetchError::Upstream(advice.into()));
            }
        }
        let starts =
            std::iter::successors(Some(first), |start| start.checked_add(width)).take_while(|&start| start <= last);
        let parts: Vec<_> = starts.take(at_once).map(|start| request(start, last.min(start + width - 1))).collect();
        for answer in exchange.ask(&parts.iter().collect::<Vec<_>>()) {
            match answer {
                Ok(Value::Array(found)) => logs.extend(found),
                Ok(other) => return Ok(Arc::new(other)),
                Err(failure) if failure.kind == FaultKind::LogRangeTooWide => {
                    refusal = Some(failure.error);
                    break;
                }
                Err(failure) => return Err(failure.error),
            }
            first += width;
        }
        at_once = PARTS_AT_ONCE;
    }
    client.remember(whole.key(), logs.clone().into());
    Ok(Arc::new(logs.into()))
}
