//! Sends one JSON-RPC message to a provider and reads the reply, over HTTP, WebSocket or IPC.

mod http;
mod ipc;
mod tls;
mod websocket;

pub use http::fetch;
use std::ops::Range;
use std::time::{Duration, SystemTime};

use serde_json::Value;
use ureq::http::{Response, header};

use crate::endpoint::Location;
use crate::fault::Fault;
use crate::{CustomTransport, Endpoint};

const MAX_REPLY: usize = 1 << 30;

pub(crate) enum Transport {
    Custom(CustomTransport, Duration),
    Http(http::HttpTransport),
    WebSocket(websocket::WebSocketTransport),
    Ipc(ipc::IpcTransport),
}

pub(crate) struct Message {
    pub(crate) text: String,
    /// The ids of its requests.
    pub(crate) ids: Range<u64>,
}

pub(crate) struct Reply {
    /// The HTTP status, which is 200 on other transports.
    pub(crate) status: u16,
    /// The delay that a `Retry-After` header asks for.
    pub(crate) wait: Option<Duration>,
    /// The JSON, or as a string the text of a refusal that is not JSON.
    pub(crate) body: Value,
}

impl Transport {
    pub(crate) fn new(endpoint: &Endpoint, timeout: Duration) -> Self {
        let headers = endpoint.headers.clone();
        match (&endpoint.relay, &endpoint.location) {
            (Some(relay), _) => Self::Custom(relay.clone(), timeout),
            (None, Location::Ipc(path)) => Self::Ipc(ipc::IpcTransport::new(path.clone(), timeout)),
            (None, Location::Url(uri)) if uri.scheme_str().is_some_and(|scheme| scheme.starts_with("ws")) => {
                Self::WebSocket(websocket::WebSocketTransport::new(uri.clone(), headers, timeout))
            }
            (None, Location::Url(uri)) => Self::Http(http::HttpTransport::new(uri.clone(), headers, timeout)),
        }
    }

    pub(crate) fn send(&self, message: &Message) -> Result<Reply, Fault> {
        match self {
            Self::Custom(relay, timeout) => Reply::parse(&relay(&message.text, *timeout).map_err(Fault::transient)?),
            Self::Http(http) => http.send(message),
            Self::WebSocket(socket) => socket.send(message),
            Self::Ipc(ipc) => ipc.send(message),
        }
    }
}

impl Reply {
    fn of(body: Value) -> Self {
        Self { status: 200, wait: None, body }
    }

    fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        serde_json::from_slice(bytes).map(Self::of).map_err(|_| Fault::transient("the reply is empty or not JSON"))
    }

    /// Reads an HTTP response. Providers send JSON-RPC errors under every status, and their gateways send plain text.
    fn from_http<B>(response: &Response<B>, body: &[u8]) -> Result<Self, Fault> {
        let status = response.status();
        let wait = response.headers().get(header::RETRY_AFTER).and_then(|value| retry_after(value.to_str().ok()?));
        let body = match Self::parse(body) {
            Ok(reply) => reply.body,
            Err(fault) if status.is_success() => return Err(fault),
            // A web page says little more than its status.
            Err(_) if body.trim_ascii_start().starts_with(b"<") => Value::Null,
            Err(_) => String::from_utf8_lossy(body).into(),
        };
        Ok(Self { status: status.as_u16(), wait, body })
    }
}

/// The header holds either seconds or a date (RFC 9110).
fn retry_after(value: &str) -> Option<Duration> {
    match value.trim().parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).ok(),
    }
}

fn host(uri: &ureq::http::Uri) -> &str {
    uri.host().unwrap_or_default().trim_matches(['[', ']'])
}
