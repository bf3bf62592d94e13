//! Listens on a Unix socket that only its owner can connect to.

use std::fs::{self, DirBuilder, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, PermissionsExt};
use std::os::unix::net;
use std::path::{Path, PathBuf};

use tokio::net::{UnixListener, UnixStream};

pub type Stream = UnixStream;

/// An endpoint that is this process's, and is not served yet.
pub struct Bound(net::UnixListener, SocketFile);

/// Dropping it frees the endpoint.
pub struct Listener {
    socket: UnixListener,
    _file: SocketFile,
}

/// Removes the socket when dropped.
struct SocketFile(PathBuf);

pub fn bind(path: &Path) -> io::Result<Bound> {
    match fs::symlink_metadata(path) {
        Ok(file) if !file.file_type().is_socket() => return Err(io::Error::other("it exists and is not a socket")),
        Ok(_) if net::UnixStream::connect(path).is_ok() => return Err(io::Error::other("another node listens there")),
        _ => {}
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    // The socket is made where only its owner can reach it, and moves out once its own mode says the same.
    let private = path.with_file_name(format!(".{}", std::process::id()));
    DirBuilder::new().mode(0o700).create(&private)?;
    let inside = private.join("s");
    let listener = net::UnixListener::bind(&inside).and_then(|listener| {
        listener.set_nonblocking(true)?;
        fs::set_permissions(&inside, Permissions::from_mode(0o600))?;
        fs::rename(&inside, path).map(|()| listener)
    });
    _ = fs::remove_dir_all(&private);
    Ok(Bound(listener?, SocketFile(path.to_owned())))
}

impl Bound {
    /// It must be called inside a tokio runtime.
    pub fn listen(self) -> io::Result<Listener> {
        Ok(Listener { socket: UnixListener::from_std(self.0)?, _file: self.1 })
    }
}

impl Listener {
    pub async fn accept(&self) -> io::Result<Stream> {
        Ok(self.socket.accept().await?.0)
    }
}

impl Drop for SocketFile {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}
