//! Where and for whom a node listens.

use std::path::PathBuf;

use devnode_server::{Origins, ServerOptions};

use crate::Options;

#[derive(Clone, Default)]
pub(crate) struct Serving {
    pub(crate) hosts: Vec<String>,
    pub(crate) port: Option<u16>,
    pub(crate) origins: Vec<String>,
    pub(crate) no_cors: bool,
    pub(crate) no_websocket: bool,
    pub(crate) ipc: Option<PathBuf>,
    pub(crate) body_size: Option<usize>,
    pub(crate) connections: Option<usize>,
    pub(crate) backlog: Option<usize>,
}

impl Options {
    pub fn server(&self, usual_port: u16) -> ServerOptions {
        let asked = &self.server;
        let origins = match &asked.origins[..] {
            _ if asked.no_cors => Origins::None,
            [] if self.dialect.any_origin => Origins::Any,
            given => Origins::UsualAnd(given.to_vec()),
        };
        ServerOptions {
            hosts: asked.hosts.clone(),
            port: asked.port.unwrap_or(usual_port),
            origins,
            websocket: !asked.no_websocket,
            ipc: asked.ipc.clone(),
            body_size: asked.body_size.unwrap_or(128 << 20),
            connections: asked.connections.unwrap_or(2000),
            backlog: asked.backlog.unwrap_or(64 << 20),
        }
    }
}
