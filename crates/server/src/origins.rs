//! Which web pages may use the node. Its accounts are unlocked, and any page that the user visits can reach loopback.

use std::net::IpAddr;

use devnode_config::Origins;
use hyper::Uri;

const EXTENSION_SCHEMES: [&str; 3] = ["chrome-extension", "moz-extension", "safari-web-extension"];
const REMIX_HOSTS: [&str; 3] = ["remix.ethereum.org", "remix-beta.ethereum.org", "remix-alpha.ethereum.org"];

pub(crate) fn is_allowed(origin: &str, allowed: Origins<'_>) -> bool {
    let is_listed = |listed: &String| listed == "*" || listed.trim_end_matches('/').eq_ignore_ascii_case(origin);
    match allowed {
        Origins::Any => true,
        Origins::DefaultAnd(list) => list.iter().any(is_listed) || is_usual(origin),
        Origins::None => false,
    }
}

fn is_usual(origin: &str) -> bool {
    let is_listed =
        |(scheme, host)| EXTENSION_SCHEMES.contains(&scheme) || (scheme == "https" && REMIX_HOSTS.contains(&host));
    is_loopback(origin) || origin.split_once("://").is_some_and(is_listed)
}

pub(crate) fn is_loopback(origin: &str) -> bool {
    let is_local = |host: &str| {
        host == "localhost" || host.ends_with(".localhost") || address(host).is_some_and(|it| it.is_loopback())
    };
    origin.parse::<Uri>().is_ok_and(|uri| uri.scheme().is_some() && uri.host().is_some_and(is_local))
}

/// Whether it is the node's own page, reached by address. A name could have been pointed here by anybody.
pub(crate) fn is_own(origin: &str, host: &str) -> bool {
    origin.strip_prefix("http://") == Some(host)
        && origin.parse::<Uri>().is_ok_and(|uri| uri.host().and_then(address).is_some())
}

/// Whether a GET request for this `Host` may be given data of the chain.
///
/// A page that has pointed its own name at this machine reads from it as from its own site, and sends no `Origin`. Such
/// a name is one that anybody can register. An address, a Docker service's name and a private suffix are not.
pub(crate) fn is_trusted_host(host: &str, allowed: Origins<'_>) -> bool {
    const PRIVATE_SUFFIXES: [&str; 6] = [".localhost", ".local", ".internal", ".svc", ".test", ".home.arpa"];
    let Ok(authority) = host.to_ascii_lowercase().parse::<hyper::http::uri::Authority>() else {
        return host.is_empty();
    };
    let name = authority.host().trim_end_matches('.');
    address(name).is_some()
        || !name.contains('.')
        || PRIVATE_SUFFIXES.iter().any(|suffix| name.ends_with(suffix))
        || ["http", "https"].iter().any(|scheme| is_allowed(&format!("{scheme}://{authority}"), allowed))
}

fn address(host: &str) -> Option<IpAddr> {
    host.trim_matches(['[', ']']).parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn look_alikes_of_the_usual_origins_are_refused() {
        let listed = ["https://app.example/".into()];
        let origins = Origins::DefaultAnd(&listed);
        for origin in ["http://localhost:3000", "http://[::1]:80", "http://127.0.0.2", "https://app.example"] {
            assert!(is_allowed(origin, origins), "{origin}");
        }
        for origin in ["null", "", "http://localhost.example", "http://127.0.0.1.example", "http://remix.ethereum.org"]
        {
            assert!(!is_allowed(origin, origins), "{origin}");
        }
    }
}
