//! The addresses of IPC endpoints, which are Unix sockets, and a blocking client.

use std::io;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub type Connection = UnixStream;

/// Returns the endpoint that a path from a user stands for.
pub fn endpoint(path: &Path) -> PathBuf {
    path.into()
}

/// Returns the endpoint that a node of this name has if the user names none.
pub fn default_endpoint(name: &str) -> PathBuf {
    std::env::temp_dir().join(format!("{name}.ipc"))
}

/// Each read and each write of the connection fails after `timeout`.
pub fn connect(path: &Path, timeout: Duration) -> io::Result<Connection> {
    let stream = UnixStream::connect(path)?;
    stream.set_read_timeout(Some(timeout))?;
    stream.set_write_timeout(Some(timeout))?;
    Ok(stream)
}
