use std::net::IpAddr;
use std::time::Duration;

use ureq::http::{HeaderMap, Uri};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Proxy};

use super::{MAX_REPLY, Message, Reply, host, tls};
use crate::fault::Fault;

pub(crate) struct HttpTransport {
    uri: Uri,
    headers: HeaderMap,
    agent: Agent,
}

impl HttpTransport {
    pub(super) fn new(uri: Uri, headers: HeaderMap, timeout: Duration) -> Self {
        Self { agent: agent(&uri, timeout), uri, headers }
    }

    pub(super) fn send(&self, message: &Message) -> Result<Reply, Fault> {
        let request = self.agent.post(&self.uri).content_type("application/json");
        let request = self.headers.iter().fold(request, |request, (name, value)| request.header(name, value));
        let mut response = request.send(&message.text).map_err(Fault::transient)?;
        match response.body_mut().with_config().limit(MAX_REPLY as u64).read_to_vec() {
            Err(error) if response.status().is_success() => Err(Fault::transient(error)),
            body => Reply::from_http(&response, &body.unwrap_or_default()),
        }
    }
}

/// Sends a GET, or a POST if there is a JSON body, and returns the status and the body of the response. Errors do not
/// quote the URL, which may hold a key.
pub fn fetch(url: &str, json: Option<&str>, timeout: Duration) -> Result<(u16, Vec<u8>), String> {
    let uri = url.parse::<Uri>().ok().filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
    let uri = uri.ok_or("the URL is not one of HTTP")?;
    let agent = agent(&uri, timeout);
    let sent = match json {
        Some(json) => agent.post(&uri).content_type("application/json").send(json),
        None => agent.get(&uri).call(),
    };
    let mut response = sent.map_err(|error| error.to_string())?;
    let body = response.body_mut().with_config().limit(MAX_REPLY as u64).read_to_vec();
    Ok((response.status().as_u16(), body.map_err(|error| error.to_string())?))
}

fn agent(uri: &Uri, timeout: Duration) -> Agent {
    let is_local = host(uri) == "localhost" || host(uri).parse().is_ok_and(|address: IpAddr| address.is_loopback());
    let tls = TlsConfig::builder().root_certs(RootCerts::PlatformVerifier);
    let config = Agent::config_builder()
        .http_status_as_error(false)
        // Following a redirect could send the credentials to another host.
        .max_redirects(0)
        .timeout_global(Some(timeout))
        .proxy(Proxy::try_from_env().filter(|_| !is_local))
        .max_idle_connections_per_host(16)
        .tls_config(tls.unversioned_rustls_crypto_provider(tls::crypto_provider()).build());
    config.build().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_process_keeps_its_choice_of_tls_provider() {
        HttpTransport::new(Uri::from_static("https://localhost"), HeaderMap::new(), Duration::ZERO);
        assert!(rustls::crypto::CryptoProvider::get_default().is_none());
    }
}
