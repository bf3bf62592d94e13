use std::net::SocketAddr;

use crate::{Devnode, Error};

/// An HTTP and WebSocket server, from [`Devnode::serve`]. Dropping it waits for requests under way, and frees the port.
#[must_use = "the server stops when it is dropped"]
pub struct Server {
    address: SocketAddr,
    inner: Option<devnode_server::Server>,
    _chain: Devnode,
}

impl Devnode {
    /// Puts a server for this chain on a free port of loopback, unless the options name another place.
    ///
    /// ```
    /// let server = devnode::Devnode::new().serve()?;
    /// assert_eq!(server.http_url(), format!("http://127.0.0.1:{}", server.port()));
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn serve(&self) -> Result<Server, Error> {
        let inner = devnode_server::Server::start(self.node.clone(), self.running.server.clone());
        let inner = inner.map_err(|error| Error::Start(error.to_string()))?;
        Ok(Server { address: inner.addresses()[0], inner: Some(inner), _chain: self.clone() })
    }
}

impl Server {
    /// The port that it listens on.
    pub fn port(&self) -> u16 {
        self.address.port()
    }

    /// Such as `http://127.0.0.1:40321`.
    pub fn http_url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Such as `ws://127.0.0.1:40321`.
    pub fn ws_url(&self) -> String {
        format!("ws://{}", self.address)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.inner.take().into_iter().for_each(devnode_server::Server::join);
    }
}
