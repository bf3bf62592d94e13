//! JSON-RPC over HTTP, with CORS, and the upgrade to WebSocket.

use std::convert::Infallible;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use devnode_node::{Activity, BranchApi, Node, TrustLevel};
use devnode_rpc::Session;
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::service::service_fn;
use hyper::upgrade::OnUpgrade;
use hyper::{Method, Request, Response, StatusCode, Uri, Version};
use hyper_util::rt::TokioIo;
use hyper_util::server::conn::auto;
use parking_lot::Mutex;
use soketto::handshake::http::{Server as Handshake, is_upgrade_request};
use tokio::net::TcpStream;

use crate::shared::{Client, Shared};
use crate::socket::Socket;
use crate::{beacon, etherscan, origins, sourcify, websocket};

type Reply = Response<Full<Bytes>>;

struct Connection {
    shared: Arc<Shared>,
    /// Whether the client speaks HTTP/1, and has not asked for a WebSocket.
    is_http1: Arc<AtomicBool>,
    /// The WebSocket that the connection becomes once the handshake has been answered.
    upgrade: Mutex<Option<(OnUpgrade, Client)>>,
}

pub(crate) async fn serve(stream: TcpStream, shared: Arc<Shared>) {
    let connection =
        Arc::new(Connection { shared: shared.clone(), is_http1: Arc::default(), upgrade: Mutex::default() });
    let socket = TokioIo::new(Socket::new(stream, shared.clone(), connection.is_http1.clone()));
    let service = service_fn(|request: Request<Incoming>| {
        connection.is_http1.store(request.version() < Version::HTTP_2 && !is_upgrade_request(&request), Relaxed);
        let connection = connection.clone();
        async move { Ok::<_, Infallible>(check_origin(request, &connection).await) }
    });
    let mut builder = auto::Builder::new(shared.executor.clone());
    // Otherwise hyper reads the socket once more during each request, to see whether the client has gone. That read
    // would hand the socket back to the runtime. It also lets a client close its sending side and still get its reply.
    builder.http1().half_close(true);
    let mut served = pin!(builder.serve_connection_with_upgrades(socket, service));
    let outcome = tokio::select! {
        biased;
        outcome = served.as_mut() => Some(outcome),
        () = shared.stop.cancelled() => None,
    };
    match outcome {
        Some(Ok(())) => {}
        Some(Err(error)) => tracing::debug!(%error, "a client went away, or did not speak HTTP"),
        None => {
            served.as_mut().graceful_shutdown();
            shared.within_grace(served).await;
            return;
        }
    }

    let upgrade = connection.upgrade.lock().take();
    if let Some((upgrade, client)) = upgrade
        && let Ok(socket) = upgrade.await
    {
        websocket::serve(socket, client, &shared).await;
    }
}

/// Browsers send a plain POST, and open a WebSocket, without asking first. So every request is checked.
async fn check_origin(request: Request<Incoming>, connection: &Connection) -> Reply {
    let shared = &connection.shared;
    let Some(origin) = request.headers().get(header::ORIGIN).cloned() else {
        return route(request, connection).await;
    };
    let name = String::from_utf8_lossy(origin.as_bytes());
    let host = request.headers().get(header::HOST).and_then(|host| host.to_str().ok());
    if !origins::is_allowed(&name, shared.node.options().origins())
        && !host.is_some_and(|host| origins::is_own(&name, host))
    {
        shared.node.log().emit(&Activity::RefusedOrigin(&name));
        return refusal(StatusCode::FORBIDDEN, "this origin is not allowed: start devnode with --allow-origin");
    }
    let mut reply = route(request, connection).await;
    reply.headers_mut().insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    reply.headers_mut().insert(header::ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true"));
    reply.headers_mut().insert(header::VARY, HeaderValue::from_static("origin"));
    reply
}

async fn route(mut request: Request<Incoming>, connection: &Connection) -> Reply {
    let shared = &connection.shared;
    let is_rpc = request.method() == Method::POST || is_upgrade_request(&request);
    let branch = request.uri().path().strip_prefix("/branch/").filter(|_| is_rpc);
    let node = match branch.map(|name| BranchApi(&shared.node).get_or_create(name.trim_end_matches('/'))) {
        Some(Err(reason)) => return refusal(StatusCode::BAD_REQUEST, &reason.to_string()),
        Some(Ok(branch)) => branch,
        None => shared.node.clone(),
    };
    let origin = request.headers().get(header::ORIGIN).map(|origin| origin.to_str().unwrap_or_default());
    let trust = match origin {
        _ if !shared.is_loopback_only => TrustLevel::Remote,
        Some(origin) if !origins::is_loopback(origin) => TrustLevel::Page,
        _ => TrustLevel::User,
    };
    let client = Client { node, trust };
    match *request.method() {
        Method::POST => post(request, client, shared).await,
        Method::OPTIONS => preflight(&request),
        Method::GET if is_upgrade_request(&request) => match Handshake::new().receive_request(&request) {
            Ok(_) if !shared.options().websocket => {
                refusal(StatusCode::BAD_REQUEST, "WebSocket is off: --server.ws is false")
            }
            Ok(response) => {
                *connection.upgrade.lock() = Some((hyper::upgrade::on(&mut request), client));
                with_protocol(response.map(|()| Full::default()), &request)
            }
            Err(error) => refusal(StatusCode::BAD_REQUEST, &format!("invalid WebSocket handshake: {error}")),
        },
        Method::GET | Method::HEAD => get(&request, &client),
        _ => refusal(StatusCode::METHOD_NOT_ALLOWED, "send JSON-RPC with POST"),
    }
}

async fn post(request: Request<Incoming>, Client { node, trust }: Client, shared: &Shared) -> Reply {
    let (head, content) = request.into_parts();
    match Limited::new(content, shared.options().body_size).collect().await.map(|whole| whole.to_bytes()) {
        Ok(whole) => verification(&node, &head.uri, Some(&whole))
            .unwrap_or_else(|| body("application/json", Session::new(node, trust).answer(&whole))),
        Err(error) if error.is::<LengthLimitError>() => refusal(StatusCode::PAYLOAD_TOO_LARGE, &shared.too_large()),
        Err(error) => refusal(StatusCode::BAD_REQUEST, &format!("cannot read the request: {error}")),
    }
}

fn verification(node: &Node, uri: &Uri, content: Option<&[u8]>) -> Option<Reply> {
    let (path, query) = (uri.path().trim_end_matches('/'), uri.query().unwrap_or_default());
    let etherscan =
        etherscan::answer(node, path, query, content.unwrap_or_default()).map(|json| (StatusCode::OK, json));
    let (status, json) = etherscan.or_else(|| sourcify::answer(node, path, query, content))?;
    let mut reply = body("application/json", json.to_string());
    *reply.status_mut() = status;
    Some(reply)
}

/// A whole response, for a connection that is not served.
pub(crate) fn unavailable(reason: &str) -> Vec<u8> {
    let body = devnode_rpc::refusal(reason);
    let head =
        "HTTP/1.1 503 Service Unavailable\r\nconnection: close\r\ncontent-type: application/json\r\ncontent-length";
    [format!("{head}: {}\r\n\r\n", body.len()).into_bytes(), body].concat()
}

fn get(request: &Request<Incoming>, client: &Client) -> Reply {
    let text =
        |name| request.headers().get(name).map(|value| String::from_utf8_lossy(value.as_bytes())).unwrap_or_default();
    let host = request.uri().authority().map_or_else(|| text(header::HOST), |authority| authority.as_str().into());
    // A proxy may say that it is one with `Via`, which a page cannot set.
    let is_trusted =
        request.headers().contains_key(header::VIA) || origins::is_trusted_host(&host, client.node.options().origins());
    let path = request.uri().path().trim_end_matches('/');
    if path == "/health" {
        return health(client, is_trusted);
    }
    if let Some(route) = path.strip_prefix(beacon::PREFIX) {
        let wants_ssz = text(header::ACCEPT).starts_with("application/octet-stream");
        let answer = if is_trusted {
            beacon::answer(&client.node, route, request.uri().query().unwrap_or_default(), wants_ssz)
        } else {
            Err((
                StatusCode::FORBIDDEN,
                format!("this host name is not allowed: start devnode with --allow-origin http://{host:.100}"),
            ))
        };
        return answer.map(|(content_type, bytes)| body(content_type, bytes)).unwrap_or_else(|(status, message)| {
            let mut reply = body(
                "application/json",
                serde_json::json!({ "code": status.as_u16(), "message": message }).to_string(),
            );
            *reply.status_mut() = status;
            reply
        });
    }
    if let Some(reply) = is_trusted.then(|| verification(&client.node, request.uri(), None)).flatten() {
        return reply;
    }
    #[cfg(feature = "explorer")]
    if let Some(file) = devnode_explorer::file(path) {
        return explorer(file);
    }
    let status = if path.is_empty() { StatusCode::METHOD_NOT_ALLOWED } else { StatusCode::NOT_FOUND };
    refusal(status, "there is nothing to get at this path: send JSON-RPC with POST")
}

/// The port opens only once the chain is ready, so any answer means that it is.
fn health(client: &Client, shows_chain: bool) -> Reply {
    let number = client.node.view().head().number();
    let json =
        if shows_chain { format!(r#"{{"status":"ok","blockNumber":{number}}}"#) } else { r#"{"status":"ok"}"#.into() };
    let mut reply = body("application/json", json);
    reply.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    reply
}

#[cfg(feature = "explorer")]
fn explorer((content_type, text): (&'static str, &'static str)) -> Reply {
    let mut reply = body(content_type, text);
    reply
        .headers_mut()
        .insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(devnode_explorer::CONTENT_SECURITY_POLICY));
    reply.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
    reply
}

fn preflight(request: &Request<Incoming>) -> Reply {
    let mut reply = Reply::default();
    *reply.status_mut() = StatusCode::NO_CONTENT;
    let headers = reply.headers_mut();
    let asked = request.headers().get(header::ACCESS_CONTROL_REQUEST_HEADERS);
    headers.extend(asked.map(|asked| (header::ACCESS_CONTROL_ALLOW_HEADERS, asked.clone())));
    headers.insert(header::ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static("POST"));
    headers.insert(header::ACCESS_CONTROL_MAX_AGE, HeaderValue::from_static("600"));
    // Chrome asks this of a public page that reaches for loopback, as Remix does.
    headers.insert("access-control-allow-private-network", HeaderValue::from_static("true"));
    reply
}

/// A client that names subprotocols gives up unless one is chosen.
fn with_protocol(mut reply: Reply, request: &Request<Incoming>) -> Reply {
    let named = request.headers().get(header::SEC_WEBSOCKET_PROTOCOL).and_then(|names| names.to_str().ok());
    let first = named.and_then(|names| names.split(',').next()?.trim().parse::<HeaderValue>().ok());
    reply.headers_mut().extend(first.map(|name| (header::SEC_WEBSOCKET_PROTOCOL, name)));
    reply
}

fn body(content_type: &'static str, bytes: impl Into<Bytes>) -> Reply {
    let mut reply = Reply::new(Full::new(bytes.into()));
    reply.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(content_type));
    reply
}

fn refusal(status: StatusCode, reason: &str) -> Reply {
    let mut reply = body("application/json", devnode_rpc::refusal(reason));
    *reply.status_mut() = status;
    reply
}
