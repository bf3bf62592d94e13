/// An HTTP and WebSocket server on loopback, from [`Devnode::serve`](crate::Devnode::serve). It stops when dropped.
#[must_use = "the server stops when it is dropped"]
pub struct Server(pub(crate) devnode_server::Server);

impl Server {
    /// The port that it listens on.
    pub fn port(&self) -> u16 {
        self.0.addresses()[0].port()
    }

    /// Such as `http://127.0.0.1:40321`.
    pub fn http_url(&self) -> String {
        format!("http://{}", self.0.addresses()[0])
    }

    /// Such as `ws://127.0.0.1:40321`.
    pub fn ws_url(&self) -> String {
        format!("ws://{}", self.0.addresses()[0])
    }
}
