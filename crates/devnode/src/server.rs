use std::fmt;
use std::net::SocketAddr;
use std::sync::Arc;

use crate::{Devnode, Error, StartError};

/// An HTTP and WebSocket server, from [`Devnode::serve`]. Dropping it waits for requests under way, and frees the port.
#[must_use = "the server stops when it is dropped"]
pub struct Server {
    address: SocketAddr,
    inner: Arc<devnode_launch::Server>,
    chain: Devnode,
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
        Ok(self.try_serve()?)
    }

    /// Like [`Self::serve`], with an error that tells the causes apart.
    pub fn try_serve(&self) -> Result<Server, StartError> {
        let inner =
            self.shared.running.serve(self.node.clone(), &self.node.options().server).map_err(StartError::new)?;
        Ok(Server { address: inner.addresses()[0], inner, chain: self.clone() })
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
        self.chain.shared.running.close_server(&self.inner);
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("address", &self.address).field("chain", &self.chain).finish()
    }
}
