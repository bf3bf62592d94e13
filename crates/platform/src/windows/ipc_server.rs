//! Listens on a named pipe. By Windows's default, only its owner and administrators can write to it, and tokio refuses
//! clients from other machines.

use std::io;
use std::path::{Path, PathBuf};

use tokio::net::windows::named_pipe::{NamedPipeServer, ServerOptions};
use tokio::sync::Mutex;

use crate::ipc::{self, ERROR_PIPE_BUSY};

pub type Stream = NamedPipeServer;

/// A pipe cannot be made outside a runtime, so this one is only known to have been free.
pub struct Bound(PathBuf);

pub struct Listener {
    path: PathBuf,
    /// Each client takes one instance of the pipe. This is the one for the next.
    vacant: Mutex<NamedPipeServer>,
}

pub fn bind(path: &Path) -> io::Result<Bound> {
    let path = ipc::endpoint(path);
    match ipc::open(&path) {
        Err(error) if error.raw_os_error() != Some(ERROR_PIPE_BUSY) => Ok(Bound(path)),
        _ => Err(io::Error::other("another node listens there")),
    }
}

impl Bound {
    pub fn listen(self) -> io::Result<Listener> {
        let first = ServerOptions::new().first_pipe_instance(true).create(&self.0)?;
        Ok(Listener { path: self.0, vacant: Mutex::new(first) })
    }
}

impl Listener {
    pub async fn accept(&self) -> io::Result<Stream> {
        let mut vacant = self.vacant.lock().await;
        let connected = vacant.connect().await;
        let taken = std::mem::replace(&mut *vacant, ServerOptions::new().create(&self.path)?);
        connected.map(|()| taken)
    }
}
