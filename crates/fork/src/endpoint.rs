//! The upstream node's URL and credentials.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use percent_encoding::percent_decode_str;
use ureq::http::header::{AUTHORIZATION, ORIGIN, USER_AGENT};
use ureq::http::{HeaderMap, HeaderName, HeaderValue, Uri};

use crate::ForkError;

/// Parts of a URL or a header that are shorter than this, such as `v2`, are not treated as secrets to redact.
const SHORTEST_SECRET: usize = 4;

/// A custom transport that replaces the network. It takes a JSON-RPC message and a timeout, and returns the reply.
pub type CustomTransport = Arc<dyn Fn(&str, Duration) -> io::Result<Vec<u8>> + Send + Sync>;

#[derive(Clone, Default)]
pub struct Credentials {
    pub username: Option<String>,
    pub password: Option<String>,
    pub jwt: Option<String>,
    pub user_agent: Option<String>,
    pub origin: Option<String>,
    /// Extra HTTP headers, each written as `Name: value`.
    pub headers: Vec<String>,
    pub relay: Option<CustomTransport>,
}

#[derive(Clone)]
pub struct Endpoint {
    pub(crate) location: Location,
    pub(crate) headers: HeaderMap,
    pub(crate) relay: Option<CustomTransport>,
    /// The strings to redact, longest first, so that a secret that contains another is replaced whole.
    secrets: Vec<String>,
}

#[derive(Clone)]
pub(crate) enum Location {
    /// The URL without its username and password.
    Url(Uri),
    Ipc(PathBuf),
}

impl Endpoint {
    /// Splits Ganache's `URL@block` syntax into the URL and the block number.
    pub fn split_block(url: &str) -> (&str, Option<u64>) {
        let number = |text: &str| {
            text.strip_prefix("0x").map_or_else(|| text.parse().ok(), |hex| u64::from_str_radix(hex, 16).ok())
        };
        match url.rsplit_once('@') {
            Some((url, "latest")) => (url, None),
            Some((url, "earliest")) => (url, Some(0)),
            Some((url, block)) if number(block).is_some() => (url, number(block)),
            _ => (url, None),
        }
    }

    /// Parses the URL and builds the request headers. Errors never quote the input, which may contain secrets.
    pub fn new(url: &str, credentials: &Credentials) -> Result<Self, ForkError> {
        let url = url.trim();
        let path = url.strip_prefix("ipc://").or(url.strip_prefix("file://"));
        let is_path = url.starts_with(['/', '.', '\\']) || (url.ends_with(".ipc") && !url.contains("://"));
        if let Some(path) = path.or(is_path.then_some(url)) {
            let location = Location::Ipc(path.into());
            return Ok(Self { location, headers: HeaderMap::new(), relay: None, secrets: Vec::new() });
        }
        let port = url.split('/').next().and_then(|authority| authority.rsplit_once(':')?.1.parse::<u16>().ok());
        let (scheme, rest) = url.split_once("://").or(port.map(|_| ("http", url))).ok_or(ForkError::InvalidUrl)?;
        let (authority, tail) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
        let (user, host) = authority.rsplit_once('@').map_or((None, authority), |(user, host)| (Some(user), host));
        let uri: Uri =
            format!("{}://{host}{tail}", scheme.to_ascii_lowercase()).parse().map_err(|_| ForkError::InvalidUrl)?;
        uri.scheme_str()
            .filter(|scheme| matches!(*scheme, "http" | "https" | "ws" | "wss"))
            .ok_or(ForkError::InvalidUrl)?;

        let Credentials { username, password, jwt, user_agent, origin, headers: given, relay } = credentials;
        let by_flags = username
            .as_ref()
            .or(password.as_ref())
            .map(|_| [username, password].map(|it| it.as_deref().unwrap_or("")).join(":"));
        let login = by_flags.or(user.map(|user| percent_decode_str(user).decode_utf8_lossy().into()));
        let login = login.map(|login| if login.contains(':') { login } else { login + ":" });
        let basic = login.as_ref().map(|login| format!("Basic {}", STANDARD.encode(login)));
        let authorization = jwt.as_ref().map(|jwt| format!("Bearer {jwt}")).or(basic);
        let agent = user_agent.clone().unwrap_or(concat!("devnode/", env!("CARGO_PKG_VERSION")).into());

        let mut headers = HeaderMap::new();
        let usual = [(USER_AGENT, Some(agent)), (ORIGIN, origin.clone()), (AUTHORIZATION, authorization.clone())];
        let usual = usual.into_iter().filter_map(|(name, value)| Some(format!("{name}: {}", value?)));
        for line in usual.chain(given.iter().cloned()) {
            let header = line.split_once(':').and_then(|(name, value)| {
                Some((name.trim().parse::<HeaderName>().ok()?, value.trim().parse::<HeaderValue>().ok()?))
            });
            let (name, value) = header.ok_or(ForkError::InvalidHeader)?;
            headers.insert(name, value);
        }

        let values = given.iter().filter_map(|line| Some(line.split_once(':')?.1));
        let parts =
            [tail].into_iter().chain(user).chain(login.as_deref()).chain(authorization.as_deref()).chain(values);
        let words = parts.flat_map(|part| part.split(['/', '?', '&', '=', ':', ' ']));
        let forms = words.flat_map(|word| [word.to_owned(), percent_decode_str(word).decode_utf8_lossy().into()]);
        let mut secrets: Vec<_> = forms.filter(|word| word.len() >= SHORTEST_SECRET).collect();
        secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
        Ok(Self { location: Location::Url(uri), headers, relay: relay.clone(), secrets })
    }

    /// Returns only the scheme, host and port, leaving out the parts of the URL that usually hold an API key.
    pub fn name(&self) -> String {
        match &self.location {
            Location::Url(uri) => {
                format!("{}://{}", uri.scheme_str().unwrap_or_default(), uri.authority().map_or("", |it| it.as_str()))
            }
            Location::Ipc(path) => path.display().to_string(),
        }
    }

    pub(crate) fn redact(&self, text: &str) -> String {
        self.secrets.iter().fold(text.to_owned(), |text, secret| text.replace(secret, "…"))
    }
}
