//! Binds the TCP port.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, ToSocketAddrs};

use crate::error::ServerError;

/// How often another free port is tried, when the one that IPv4 gave is taken on IPv6.
const TRIES: usize = 16;

/// Every host gets the same port. No host, or `localhost`, means loopback on IPv4 and, where there is any, on IPv6.
pub(crate) fn bind(hosts: &[String], port: u16) -> Result<Vec<TcpListener>, ServerError> {
    let mut addresses = Vec::new();
    for host in hosts.iter().map(String::as_str).chain(hosts.is_empty().then_some("localhost")) {
        if host.eq_ignore_ascii_case("localhost") {
            addresses.extend([(IpAddr::from(Ipv4Addr::LOCALHOST), true), (Ipv6Addr::LOCALHOST.into(), false)]);
        } else {
            let found = (host.trim_matches(['[', ']']), port).to_socket_addrs().ok().and_then(|mut all| all.next());
            addresses.push((found.ok_or_else(|| ServerError::Host(host.into()))?.ip(), true));
        }
    }
    let mut outcome = bind_all(&addresses, port);
    for _ in 1..TRIES {
        if port == 0 && matches!(outcome, Err(ServerError::Busy(_))) {
            outcome = bind_all(&addresses, port);
        }
    }
    outcome
}

fn bind_all(addresses: &[(IpAddr, bool)], mut port: u16) -> Result<Vec<TcpListener>, ServerError> {
    let mut listeners = Vec::new();
    for &(ip, is_required) in addresses {
        let address = SocketAddr::new(ip, port);
        let bound = TcpListener::bind(address).and_then(|listener| {
            listener.set_nonblocking(true)?;
            port = listener.local_addr()?.port();
            Ok::<_, io::Error>(listener)
        });
        match bound {
            Ok(listener) => listeners.push(listener),
            Err(error) if error.kind() == ErrorKind::AddrInUse => return Err(ServerError::Busy(address)),
            Err(error) if is_required => return Err(ServerError::Listen(address.to_string(), error)),
            Err(_) => {}
        }
    }
    Ok(listeners)
}
