//! JSON-RPC on a Unix socket or a named pipe.

use std::sync::Arc;

use devnode_node::TrustLevel;
use devnode_platform::ipc_server::Stream;
use devnode_text::Nesting;
use futures_util::stream;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, BufWriter, WriteHalf};

use crate::duplex::{self, MessageWriter};
use crate::shared::{Client, Shared};

pub(crate) async fn serve(socket: Stream, shared: Arc<Shared>) {
    let (reader, writer) = tokio::io::split(socket);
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

impl MessageWriter for BufWriter<WriteHalf<Stream>> {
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
