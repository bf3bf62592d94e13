//! JSON-RPC over WebSocket.

use futures_util::io::{AsyncRead, AsyncWrite, BufReader, BufWriter};
use futures_util::stream;
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use soketto::connection::{Builder, Error, Mode, Sender};
use tokio_util::compat::TokioAsyncReadCompatExt;

use crate::duplex::{self, MessageWriter};
use crate::shared::{Client, Shared, close_with};

pub(crate) async fn serve(socket: Upgraded, client: Client, shared: &Shared) {
    let limit = shared.options().body_size;
    let mut socket = TokioIo::new(socket);
    let mut builder = Builder::new(BufReader::new(BufWriter::new((&mut socket).compat())), Mode::Server);
    builder.set_max_message_size(limit);
    builder.set_max_frame_size(limit);
    let (mut sender, receiver) = builder.finish();
    // As a stream, a message that is half read survives a notification's coming between.
    let requests = stream::unfold(receiver, move |mut receiver| async move {
        let mut request = Vec::new();
        match receiver.receive_data(&mut request).await {
            Ok(_) => Some((Ok(request), receiver)),
            Err(Error::MessageTooLarge { .. } | Error::Codec(soketto::base::Error::PayloadTooLarge { .. })) => {
                Some((Err(shared.too_large()), receiver))
            }
            Err(_) => None,
        }
    });

    let reason = duplex::serve(client, shared, requests, &mut sender).await;
    drop(sender);
    if let Some(reason) = reason {
        close_with(socket, close_frame(&reason)).await;
    }
}

impl<T: AsyncRead + AsyncWrite + Unpin + Send> MessageWriter for Sender<T> {
    async fn write(&mut self, messages: Vec<Vec<u8>>) -> bool {
        for message in messages {
            let Ok(text) = String::from_utf8(message) else { return false };
            if self.send_text_owned(text).await.is_err() {
                return false;
            }
        }
        self.flush().await.is_ok()
    }
}

/// With the code for a breach of policy (RFC 6455, section 7.4.1). soketto's own has no place for a reason.
fn close_frame(reason: &str) -> Vec<u8> {
    let reason = &reason.as_bytes()[..reason.floor_char_boundary(123)];
    [&[0x88, reason.len() as u8 + 2], &1008u16.to_be_bytes(), reason].concat()
}
