//! Sends one JSON-RPC message to the upstream node and reads the reply, over HTTP or WebSocket.

use std::net::{IpAddr, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use rustls::ClientConfig;
use rustls::crypto::CryptoProvider;
use rustls_platform_verifier::BuilderVerifierExt;
use tungstenite::client::IntoClientRequest;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::stream::MaybeTlsStream;
use tungstenite::{Connector, HandshakeError, Message, WebSocket};
use ureq::http::{Response, StatusCode, header};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Proxy};

use crate::Endpoint;

const MAX_REPLY: usize = 1 << 30;

type Socket = WebSocket<MaybeTlsStream<TcpStream>>;

pub(crate) struct Transport {
    pub(crate) endpoint: Endpoint,
    timeout: Duration,
    agent: Agent,
    /// The pool of idle WebSockets. Each carries one message at a time, so that a slow reply delays no other.
    idle: Mutex<Vec<Socket>>,
}

#[derive(Clone)]
pub(crate) enum TransportError {
    /// A failure worth retrying, with the delay from the `Retry-After` header if there was one.
    Transient(String, Option<Duration>),
    Permanent(String),
}

pub(crate) fn transient(cause: impl ToString) -> TransportError {
    TransportError::Transient(cause.to_string(), None)
}

impl Transport {
    pub(crate) fn new(endpoint: Endpoint, timeout: Duration) -> Self {
        let is_local = host(&endpoint) == "localhost"
            || host(&endpoint).parse().is_ok_and(|address: IpAddr| address.is_loopback());
        // Redirects are disabled, because following one could send the credentials to another host.
        let config = Agent::config_builder().http_status_as_error(false).max_redirects(0).timeout_global(Some(timeout));
        let config = config.proxy(Proxy::try_from_env().filter(|_| !is_local)).max_idle_connections_per_host(16);
        let agent = config
            .tls_config(
                TlsConfig::builder()
                    .root_certs(RootCerts::PlatformVerifier)
                    .unversioned_rustls_crypto_provider(crypto_provider())
                    .build(),
            )
            .build()
            .into();
        Self { endpoint, timeout, agent, idle: Mutex::default() }
    }

    pub(crate) fn send(&self, message: &str) -> Result<Vec<u8>, TransportError> {
        if let Some(relay) = &self.endpoint.relay {
            relay(message, self.timeout).map_err(transient)
        } else if self.endpoint.uri.scheme_str().is_some_and(|scheme| scheme.starts_with("ws")) {
            self.by_socket(message)
        } else {
            self.by_post(message)
        }
    }

    fn by_post(&self, message: &str) -> Result<Vec<u8>, TransportError> {
        let request = self.agent.post(&self.endpoint.uri).content_type("application/json");
        let request = self.endpoint.headers.iter().fold(request, |request, (name, value)| request.header(name, value));
        let mut response = request.send(message).map_err(transient)?;
        let body = response.body_mut().with_config().limit(MAX_REPLY as u64).read_to_vec();
        match response.status() {
            status if status.is_success() => body.map_err(transient),
            // Some nodes send JSON-RPC errors with HTTP status 400, so a JSON body is treated as a normal reply.
            StatusCode::BAD_REQUEST
                if body.as_ref().is_ok_and(|body| body.starts_with(b"{") || body.starts_with(b"[")) =>
            {
                body.map_err(transient)
            }
            _ => Err(refusal(&response)),
        }
    }

    fn by_socket(&self, message: &str) -> Result<Vec<u8>, TransportError> {
        let idle = std::iter::from_fn(|| self.idle.lock().pop()).find(is_reusable);
        let mut socket = idle.map_or_else(|| self.connect(), Ok)?;
        // If this connection is lost, the idle ones probably are too, so the pool is emptied.
        let lost = |error| {
            self.idle.lock().clear();
            transient(error)
        };
        socket.send(Message::text(message)).map_err(lost)?;
        let deadline = std::time::Instant::now() + self.timeout;
        while std::time::Instant::now() < deadline {
            if let reply @ (Message::Text(_) | Message::Binary(_)) = socket.read().map_err(lost)? {
                self.idle.lock().push(socket);
                return Ok(reply.into_data().into());
            }
        }
        Err(transient("timed out"))
    }

    fn connect(&self) -> Result<Socket, TransportError> {
        let uri = &self.endpoint.uri;
        let port = uri.port_u16().unwrap_or(if uri.scheme_str() == Some("wss") { 443 } else { 80 });
        let mut stream = Err(std::io::ErrorKind::NotFound.into());
        for address in (host(&self.endpoint), port).to_socket_addrs().map_err(transient)? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, self.timeout));
        }
        let stream = stream.map_err(transient)?;
        let timeout = Some(self.timeout);
        stream
            .set_read_timeout(timeout)
            .and(stream.set_write_timeout(timeout))
            .and(stream.set_nodelay(true))
            .map_err(transient)?;

        let mut request = uri.into_client_request().map_err(|error| TransportError::Permanent(error.to_string()))?;
        request.headers_mut().extend(self.endpoint.headers.clone());
        let config = WebSocketConfig::default().max_message_size(Some(MAX_REPLY)).max_frame_size(Some(MAX_REPLY));
        let connector = if uri.scheme_str() == Some("wss") { tls_connector()? } else { Connector::Plain };
        match tungstenite::client_tls_with_config(request, stream, Some(config), Some(connector)) {
            Ok((socket, _)) => Ok(socket),
            Err(HandshakeError::Failure(tungstenite::Error::Http(response))) => Err(refusal(&response)),
            Err(error) => Err(transient(error)),
        }
    }
}

/// Returns the TLS crypto provider, which is passed to each connection. Installing it as the process default would take
/// that choice away from a program that embeds devnode.
#[expect(deprecated, reason = "it lacks only post-quantum key exchange, and the other provider takes minutes to build")]
fn crypto_provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

/// Trusts the same certificates as HTTPS does: the system's.
fn tls_connector() -> Result<Connector, TransportError> {
    let config = ClientConfig::builder_with_provider(crypto_provider())
        .with_safe_default_protocol_versions()
        .and_then(BuilderVerifierExt::with_platform_verifier)
        .map_err(|error| TransportError::Permanent(error.to_string()))?;
    Ok(Connector::Rustls(Arc::new(config.with_no_client_auth())))
}

/// Whether an idle socket is still open and has no unread data. The upstream node may close idle sockets, and
/// discovering that by sending a request would use up a retry.
fn is_reusable(socket: &Socket) -> bool {
    let stream = match socket.get_ref() {
        MaybeTlsStream::Plain(stream) => stream,
        MaybeTlsStream::Rustls(tls) => &tls.sock,
        _ => return true,
    };
    let waiting = stream.set_nonblocking(true).and_then(|()| stream.peek(&mut [0]));
    waiting.is_err_and(|error| error.kind() == std::io::ErrorKind::WouldBlock) && stream.set_nonblocking(false).is_ok()
}

fn host(endpoint: &Endpoint) -> &str {
    endpoint.uri.host().unwrap_or_default().trim_matches(['[', ']'])
}

fn refusal<B>(response: &Response<B>) -> TransportError {
    let status = response.status();
    let wait = response.headers().get(header::RETRY_AFTER);
    let wait = wait.and_then(|seconds| seconds.to_str().ok()?.parse().ok()).map(Duration::from_secs);
    let passes =
        status.is_server_error() || matches!(status, StatusCode::TOO_MANY_REQUESTS | StatusCode::REQUEST_TIMEOUT);
    if passes {
        TransportError::Transient(format!("HTTP {status}"), wait)
    } else {
        TransportError::Permanent(format!("HTTP {status}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Credentials;

    #[test]
    fn the_process_keeps_its_choice_of_tls_provider() {
        Transport::new(Endpoint::new("https://localhost", &Credentials::default()).unwrap(), Duration::ZERO);
        assert!(CryptoProvider::get_default().is_none());
    }
}
