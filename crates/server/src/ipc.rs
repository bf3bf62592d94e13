//! JSON-RPC on a Unix socket.

use std::fs::{self, DirBuilder, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream as BlockingStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use devnode_node::TrustLevel;
use devnode_text::Nesting;
use futures_util::stream;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, BufWriter};
use tokio::net::UnixStream;
use tokio::net::unix::OwnedWriteHalf;

use crate::duplex::{self, MessageWriter};
use crate::error::ServerError;
use crate::shared::{Client, Shared};

/// Removes the socket when dropped.
pub(crate) struct SocketFile(PathBuf);

pub(crate) fn bind(path: &Path) -> Result<(UnixListener, SocketFile), ServerError> {
    let failed = |error| ServerError::Listen(path.display().to_string(), error);
    match fs::symlink_metadata(path) {
        Ok(file) if !file.file_type().is_socket() => {
            return Err(failed(io::Error::other("it exists and is not a socket")));
        }
        Ok(_) if BlockingStream::connect(path).is_ok() => {
            return Err(failed(io::Error::other("another node listens there")));
        }
        _ => {}
    }
    path.parent().map_or(Ok(()), fs::create_dir_all).map_err(failed)?;
    // The socket is made where only its owner can reach it, and moves out once its own mode says the same.
    let private = path.with_file_name(format!(".{}", std::process::id()));
    DirBuilder::new().mode(0o700).create(&private).map_err(failed)?;
    let inside = private.join("s");
    let listener = UnixListener::bind(&inside).and_then(|listener| {
        listener.set_nonblocking(true)?;
        fs::set_permissions(&inside, Permissions::from_mode(0o600))?;
        fs::rename(&inside, path).map(|()| listener)
    });
    _ = fs::remove_dir_all(&private);
    Ok((listener.map_err(failed)?, SocketFile(path.to_owned())))
}

pub(crate) async fn serve(socket: UnixStream, shared: Arc<Shared>) {
    let (reader, writer) = socket.into_split();
    let shared = &*shared;
    let limit = shared.options().body_size;
    let requests = stream::unfold(BufReader::new(reader), move |mut reader| async move {
        let mut request = Vec::new();
        let mut nesting = Nesting::default();
        while request.len() <= limit {
            let bytes = reader.fill_buf().await.ok().filter(|bytes| !bytes.is_empty())?;
            let end = bytes.iter().position(|&byte| ends_message(&mut nesting, byte));
            let length = end.map_or(bytes.len(), |end| end + 1);
            request.extend_from_slice(&bytes[..length]);
            reader.consume(length);
            if end.is_some() && !request.trim_ascii().is_empty() {
                return Some((Ok(request), reader));
            }
        }
        Some((Err(shared.too_large()), reader))
    });
    let client = Client { node: shared.node.clone(), trust: TrustLevel::User };
    duplex::serve(client, shared, requests, &mut BufWriter::new(writer)).await;
}

impl MessageWriter for BufWriter<OwnedWriteHalf> {
    async fn write(&mut self, messages: Vec<Vec<u8>>) -> bool {
        for message in messages {
            if self.write_all(&message).await.is_err() || self.write_u8(b'\n').await.is_err() {
                return false;
            }
        }
        self.flush().await.is_ok()
    }
}

/// Some clients put a newline after a message, and some put nothing. What is no JSON ends with its line, and gets a
/// parse error.
fn ends_message(nesting: &mut Nesting, byte: u8) -> bool {
    nesting.follow(byte);
    match byte {
        b'\n' => nesting.depth == 0 || nesting.in_string,
        b'}' | b']' => nesting.depth == 0 && !nesting.in_string,
        _ => false,
    }
}

impl Drop for SocketFile {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}
