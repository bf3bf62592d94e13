//! Tells what a provider means by an error. Providers share no codes: -32005 alone stands for a rate limit, a used-up
//! quota, too many logs and too large a batch. So the words of the message decide first, and codes and statuses after.

use std::time::Duration;

use serde_json::Value;

const MAX_MESSAGE_CHARS: usize = 400;

const QUOTA_WORDS: &[&str] = &["daily", "monthly", "payment required", "max usage"];
const RATE_WORDS: &[&str] = &[
    "rate limit",
    "rate exceeded",
    "too many requests",
    "capacity",
    "per second",
    "/second",
    "/sec",
    "throughput",
    "per minute",
    "/minute",
];
/// A limit for each minute often names no wait. With this one, the usual five retries outlast the minute.
const WAIT_FOR_NEXT_MINUTE: Duration = Duration::from_secs(12);
const RATE_CODES: &[i64] = &[429, -32005, -32007, -32012, -32016, -32029, -32090];
const LOG_RANGE_WORDS: &[&str] = &[
    "range",
    "blocks",
    "results",
    "response",
    "logs matched",
    "size",
    "query timeout",
    "more than",
    "too many logs",
    "request timed out",
];
const UNKNOWN_BLOCK_WORDS: &[&str] = &[
    "header not found",
    "hash not found",
    "block not found",
    "unknown block",
    "resource not found",
    "could not be found",
    "block is out of range",
    "blockoutofrange",
    "not currently canonical",
    "indexing is in progress",
];
const NO_METHOD_WORDS: &[&str] = &[
    "method not found",
    "does not exist/is not available",
    "is not available on",
    "unsupported",
    "not supported",
    "not whitelisted",
    "not allowed",
    "not included in",
    "disabled",
    "not implemented",
    "unimplemented",
];
const PASSING_WORDS: &[&str] = &[
    "timeout",
    "timed out",
    "try again",
    "retry",
    "temporar",
    "at this time",
    "unavailable",
    "no nodes",
    "backend",
    "response too large",
    "context cancel",
    "internal error",
    "internal server error",
];
const NO_ARCHIVE_WORDS: &[&str] = &["missing trie node", "historical state", "pruned", "pruning", "no state available"];

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) kind: FaultKind,
    /// The provider's own words, which may hold a secret until they are redacted.
    pub(crate) message: String,
    /// How long the provider asks to be left alone.
    pub(crate) wait: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    /// No reply came, or an error that passes.
    Transient,
    /// An HTTP 500 that gives no reason. For a batch, the reason may be its size.
    Unexplained,
    /// The backend does not have the block, or has another at its height.
    UnknownBlock,
    RateLimited,
    BatchTooLarge,
    LogRangeTooWide,
    /// The provider does not offer the method, or not to this key.
    NotOffered,
    Permanent,
}

impl Fault {
    pub(crate) fn new(kind: FaultKind, message: impl ToString) -> Self {
        Self { kind, message: message.to_string(), wait: None }
    }

    pub(crate) fn transient(cause: impl ToString) -> Self {
        Self::new(FaultKind::Transient, cause)
    }

    pub(crate) fn passes(&self) -> bool {
        use FaultKind::*;
        matches!(self.kind, Transient | Unexplained | UnknownBlock | RateLimited | BatchTooLarge)
    }

    /// Reads a JSON-RPC error, or the text of an HTTP refusal, that came with this status in reply to `method`.
    pub(crate) fn read(error: &Value, status: u16, method: &str) -> Self {
        let parts = [error, &error["message"], &error["details"], &error["data"]].into_iter().filter_map(Value::as_str);
        let mut parts: Vec<_> = parts.map(str::trim).filter(|part| !part.is_empty()).map(String::from).collect();
        parts.extend(error.as_object().filter(|_| parts.is_empty()).map(|_| error.to_string()));
        let words = parts.join(": ").to_lowercase();
        let kind = classify(&words, error["code"].as_i64(), status, method);
        if !(200..300).contains(&status) {
            let status = ureq::http::StatusCode::from_u16(status).map_or(status.to_string(), |it| it.to_string());
            parts.insert(0, format!("HTTP {status}"));
        }
        if NO_ARCHIVE_WORDS.iter().any(|it| words.contains(it)) {
            parts.push("fork a later block, or from an archive node".into());
        }
        Self { kind, message: parts.join(": "), wait: stated_wait(error, &words) }
    }

    /// How long the provider is left alone.
    pub(crate) fn pause(&self) -> Duration {
        let is_for_a_minute = self.kind == FaultKind::RateLimited && self.says(&["minute"]);
        self.wait.or(is_for_a_minute.then_some(WAIT_FOR_NEXT_MINUTE)).unwrap_or_default()
    }

    pub(crate) fn is_for_old_state(&self) -> bool {
        self.says(NO_ARCHIVE_WORDS)
    }

    pub(crate) fn says(&self, any: &[&str]) -> bool {
        let words = self.message.to_lowercase();
        any.iter().any(|it| words.contains(it))
    }

    /// Returns the batch limit that the message names: its lowest number, if that is below the size that was refused.
    pub(crate) fn stated_limit(&self, refused: usize) -> Option<usize> {
        let numbers = self.message.split(|it: char| !it.is_alphanumeric()).filter_map(|word| word.parse().ok());
        // "Maximum 10 calls in 1 batch" names the limit 10.
        numbers.filter(|&number| (2..refused).contains(&number)).min()
    }

    /// Returns the message as one line of plain text, after `redact` has seen all of it.
    pub(crate) fn shown(&self, redact: impl FnOnce(&str) -> String) -> String {
        let text = redact(&self.message);
        text.chars().map(|it| if it.is_control() { ' ' } else { it }).take(MAX_MESSAGE_CHARS).collect()
    }
}

fn classify(words: &str, code: Option<i64>, status: u16, method: &str) -> FaultKind {
    let has = |list: &[&str]| list.iter().any(|it| words.contains(it));
    let is_for_logs = method == "eth_getLogs";
    match status {
        // A revert's reason is a contract's words, and not the provider's.
        _ if status == 402 || words.contains("execution reverted") || has(QUOTA_WORDS) => FaultKind::Permanent,
        _ if words.contains("batch") && (!has(RATE_WORDS) || words.contains("in batch")) => FaultKind::BatchTooLarge,
        _ if has(RATE_WORDS) => FaultKind::RateLimited,
        _ if has(UNKNOWN_BLOCK_WORDS) => FaultKind::UnknownBlock,
        _ if is_for_logs && (status == 413 || has(LOG_RANGE_WORDS)) => FaultKind::LogRangeTooWide,
        _ if status == 429 || code.is_some_and(|code| RATE_CODES.contains(&code)) => FaultKind::RateLimited,
        _ if has(NO_ARCHIVE_WORDS) || words.contains("revert") => FaultKind::Permanent,
        _ if matches!(code, Some(-32601 | -32004)) || has(NO_METHOD_WORDS) => FaultKind::NotOffered,
        401 | 403 | 405 => FaultKind::NotOffered,
        413 => FaultKind::BatchTooLarge,
        500 => FaultKind::Unexplained,
        408 | 501.. => FaultKind::Transient,
        _ if has(PASSING_WORDS) => FaultKind::Transient,
        _ => FaultKind::Permanent,
    }
}

/// Reads Infura's `backoff_seconds`, or words such as "retry in 1m30s" and "reset in 60 seconds".
fn stated_wait(error: &Value, words: &str) -> Option<Duration> {
    let data = &error["data"];
    let field = [&data["rate"]["backoff_seconds"], &data["backoff_seconds"]].into_iter().find_map(Value::as_f64);
    let phrase = ["retry in ", "try again in ", "reset in ", "retry after "].iter().find_map(|it| words.split_once(it));
    let text = data["try_again_in"].as_str().or(phrase.map(|(_, rest)| rest));
    Duration::try_from_secs_f64(field.or_else(|| seconds_in(text?))?).ok()
}

fn seconds_in(mut text: &str) -> Option<f64> {
    let is_number = |letter: char| letter.is_ascii_digit() || letter == '.';
    let mut total = None;
    loop {
        let (number, rest) = text.split_at(text.find(|it| !is_number(it)).unwrap_or(text.len()));
        let Ok(number) = number.parse::<f64>() else { return total };
        let rest = rest.trim_start();
        let (unit, rest) = rest.split_at(rest.find(|it: char| !it.is_alphabetic()).unwrap_or(rest.len()));
        *total.get_or_insert(0.0) += number
            * match unit {
                "ms" | "milliseconds" => 1e-3,
                "m" | "minute" | "minutes" => 60.0,
                "h" | "hour" | "hours" => 3600.0,
                _ => 1.0,
            };
        text = rest;
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn one_code_has_four_meanings() {
        let kind = |message: &str| Fault::read(&json!({ "code": -32005, "message": message }), 200, "eth_getLogs").kind;
        assert_eq!(kind("project ID request rate exceeded"), FaultKind::RateLimited);
        assert_eq!(kind("daily request count exceeded, request rate limited"), FaultKind::Permanent);
        assert_eq!(kind("query returned more than 10000 results"), FaultKind::LogRangeTooWide);
        assert_eq!(kind("Batch size limit exceeded"), FaultKind::BatchTooLarge);
    }

    #[test]
    fn a_limit_for_each_minute_is_waited_out() {
        let fault = Fault::read(&json!({ "code": -32008, "message": "300/minute request limit reached" }), 200, "");
        assert_eq!(fault.kind, FaultKind::RateLimited);
        assert!(fault.pause() * crate::ForkOptions::default().retries >= Duration::from_secs(60));
        assert_eq!(Fault { wait: Some(Duration::ZERO), ..fault }.pause(), Duration::ZERO);
    }

    #[test]
    fn a_reverts_reason_is_no_limit() {
        for reason in ["over capacity", "batch too large"] {
            let error = json!({ "code": 3, "message": format!("execution reverted: {reason}") });
            assert_eq!(Fault::read(&error, 200, "eth_createAccessList").kind, FaultKind::Permanent);
        }
    }

    #[test]
    fn a_wait_is_read_from_fields_and_from_words() {
        let millis = |error: Value| Fault::read(&error, 429, "").wait.map(|wait| wait.as_millis());
        assert_eq!(millis(json!({ "data": { "rate": { "backoff_seconds": 30 } } })), Some(30_000));
        assert_eq!(millis(json!({ "message": "call rate limit exhausted, retry in 10m0s" })), Some(600_000));
        assert_eq!(millis(json!({ "message": "limit will reset in 60 seconds" })), Some(60_000));
        assert_eq!(millis(json!({ "data": { "try_again_in": "250ms" } })), Some(250));
        assert_eq!(millis(json!({ "message": "retry in a while", "data": { "backoff_seconds": -1 } })), None);
    }
}
