use std::io;
use std::net::SocketAddr;

#[derive(Debug, thiserror::Error)]
pub enum ServerError {
    #[error("port {} is already in use on {}: stop what listens there, or choose another with --port", .0.port(), .0.ip())]
    Busy(SocketAddr),
    #[error("cannot listen on {0:?}: it is no address, and no name that resolves")]
    Host(String),
    #[error("cannot listen on {0}: {1}")]
    Listen(String, io::Error),
    #[error("cannot start the server: {0}")]
    Start(#[from] io::Error),
}
