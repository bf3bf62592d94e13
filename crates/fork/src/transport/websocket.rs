//! One WebSocket that carries all messages at once, since providers limit the connections of a key. A thread reads the
//! replies, and hands each to the sender that waits for its ids.

use std::io::ErrorKind;
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::ops::Range;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;
use serde_json::Value;
use tungstenite::client::IntoClientRequest;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::stream::MaybeTlsStream;
use tungstenite::{Connector, HandshakeError, WebSocket};
use ureq::http::{HeaderMap, Uri};

use super::{MAX_REPLY, Message, Reply, host, tls};
use crate::fault::{Fault, FaultKind};

pub(crate) struct WebSocketTransport {
    uri: Uri,
    headers: HeaderMap,
    timeout: Duration,
    connection: Mutex<Option<Arc<Connection>>>,
}

struct Connection {
    socket: Mutex<WebSocket<MaybeTlsStream<TcpStream>>>,
    /// The socket's own stream, on which the reader waits without holding the lock.
    stream: TcpStream,
    /// The messages in flight, or `None` once the connection is lost.
    waiting: Mutex<Option<Vec<Waiter>>>,
}

struct Waiter {
    ids: Range<u64>,
    reply: mpsc::Sender<Result<Reply, Fault>>,
}

/// Why no connection was made. A provider's refusal of the handshake is read like any other HTTP reply.
type NotConnected = Result<Reply, Fault>;

impl WebSocketTransport {
    pub(super) fn new(uri: Uri, headers: HeaderMap, timeout: Duration) -> Self {
        Self { uri, headers, timeout, connection: Mutex::default() }
    }

    pub(super) fn send(&self, message: &Message) -> Result<Reply, Fault> {
        let (reply, receiver) = mpsc::channel();
        let connection = match self.connection_for(Waiter { ids: message.ids.clone(), reply }) {
            Ok(connection) => connection,
            Err(refusal) => return refusal,
        };
        let sent = connection.socket.lock().send(tungstenite::Message::text(&message.text));
        if let Err(error) = sent {
            connection.close(Fault::transient(error));
        }
        receiver.recv_timeout(self.timeout).unwrap_or_else(|_| {
            // A connection that was cut without notice would otherwise time out for ever.
            connection.close(Fault::transient("timed out"));
            Err(Fault::transient("timed out"))
        })
    }

    /// Adds a waiter to the open connection, or to a new one.
    fn connection_for(&self, waiter: Waiter) -> Result<Arc<Connection>, NotConnected> {
        let mut current = self.connection.lock();
        current.iter().for_each(|connection| connection.close_if_lost_while_idle());
        if let Some(connection) = &*current
            && let Some(waiting) = &mut *connection.waiting.lock()
        {
            waiting.push(waiter);
            return Ok(connection.clone());
        }
        Ok(current.insert(self.connect(waiter)?).clone())
    }

    fn connect(&self, first: Waiter) -> Result<Arc<Connection>, NotConnected> {
        let transient = |error: std::io::Error| Err(Fault::transient(error));
        let permanent = |error: &dyn std::fmt::Display| Err(Fault::new(FaultKind::Permanent, error));
        let is_secure = self.uri.scheme_str() == Some("wss");
        let stream = self.dial(self.uri.port_u16().unwrap_or(if is_secure { 443 } else { 80 })).map_err(transient)?;
        let mut request = (&self.uri).into_client_request().map_err(|error| permanent(&error))?;
        request.headers_mut().extend(self.headers.clone());
        let config = WebSocketConfig::default().max_message_size(Some(MAX_REPLY)).max_frame_size(Some(MAX_REPLY));
        let tls = is_secure.then(tls::client_config).transpose().map_err(|error| permanent(&error))?;
        let connector = tls.map_or(Connector::Plain, Connector::Rustls);
        let own = stream.try_clone().map_err(transient)?;
        let socket = match tungstenite::client_tls_with_config(request, own, Some(config), Some(connector)) {
            Ok((socket, _)) => Mutex::new(socket),
            Err(HandshakeError::Failure(tungstenite::Error::Http(response))) => {
                return Err(Reply::from_http(&response, response.body().as_deref().unwrap_or_default()));
            }
            Err(error) => return Err(Err(Fault::transient(error))),
        };
        let connection = Arc::new(Connection { socket, stream, waiting: Mutex::new(Some(vec![first])) });
        let reader = connection.clone();
        let read = move || reader.close(reader.read_replies());
        thread::Builder::new().name("devnode-upstream".into()).spawn(read).map_err(transient)?;
        Ok(connection)
    }

    fn dial(&self, port: u16) -> std::io::Result<TcpStream> {
        let mut stream = Err(ErrorKind::NotFound.into());
        for address in (host(&self.uri), port).to_socket_addrs()? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, self.timeout));
        }
        let stream = stream?;
        stream.set_read_timeout(Some(self.timeout))?;
        stream.set_write_timeout(Some(self.timeout))?;
        stream.set_nodelay(true)?;
        Ok(stream)
    }
}

impl Drop for WebSocketTransport {
    fn drop(&mut self) {
        self.connection.get_mut().iter().for_each(|connection| connection.close(Fault::transient("closed")));
    }
}

impl Connection {
    /// Reads until the connection is lost, and returns the cause.
    fn read_replies(&self) -> Fault {
        loop {
            let waited = self.stream.peek(&mut [0]).map_err(|error| error.kind());
            if matches!(waited, Err(ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)) {
                continue;
            }
            let mut texts = Vec::new();
            let ending = self.read_available(&mut texts);
            texts.iter().for_each(|text| self.deliver(Reply::parse(text)));
            if let Err(error) = ending {
                return Fault::transient(error);
            }
        }
    }

    /// Providers close idle connections, and the reader may not have run since.
    fn close_if_lost_while_idle(&self) {
        let is_idle = self.waiting.lock().as_ref().is_some_and(Vec::is_empty);
        if is_idle && let Err(error) = self.read_available(&mut Vec::new()) {
            self.close(Fault::transient(error));
        }
    }

    fn read_available(&self, texts: &mut Vec<tungstenite::Bytes>) -> tungstenite::Result<()> {
        let mut socket = self.socket.lock();
        self.stream.set_nonblocking(true)?;
        loop {
            match socket.read() {
                Ok(message) if message.is_text() || message.is_binary() => texts.push(message.into_data()),
                Ok(_) => {}
                Err(tungstenite::Error::Io(error)) if error.kind() == ErrorKind::WouldBlock => {
                    return Ok(self.stream.set_nonblocking(false)?);
                }
                Err(error) => return Err(error),
            }
        }
    }

    fn deliver(&self, reply: Result<Reply, Fault>) {
        let mut waiting = self.waiting.lock();
        let Some(waiting) = &mut *waiting else { return };
        let body = reply.as_ref().map_or(&Value::Null, |reply| &reply.body);
        let replies = body.as_array().map_or(std::slice::from_ref(body), Vec::as_slice);
        if let Some(id) = replies.iter().find_map(|reply| reply["id"].as_u64()) {
            if let Some(index) = waiting.iter().position(|waiter| waiter.ids.contains(&id)) {
                _ = waiting.swap_remove(index).reply.send(reply);
            }
        } else if body["method"].is_null() {
            // A refusal of a whole message has no id. It is most likely for a batch, and each that may be meant gets it.
            let is_batch = |waiter: &Waiter| waiter.ids.end - waiter.ids.start > 1;
            let has_batches = waiting.iter().any(is_batch);
            for waiter in waiting.extract_if(.., |waiter| is_batch(waiter) || !has_batches) {
                _ = waiter.reply.send(reply.as_ref().map(|_| Reply::of(body.clone())).map_err(Fault::clone));
            }
        }
    }

    fn close(&self, cause: Fault) {
        self.waiting.lock().take().into_iter().flatten().for_each(|waiter| _ = waiter.reply.send(Err(cause.clone())));
        _ = self.stream.shutdown(Shutdown::Both);
    }
}
