use futures_util::io::{BufReader, BufWriter};
use futures_util::stream;
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use soketto::connection::{Builder, Error, Mode};
use tokio_util::compat::TokioAsyncReadCompatExt;

use crate::server::{Client, Shared, turn_away};
use crate::{duplex, http};

pub(crate) async fn serve(socket: Upgraded, client: Client, shared: &Shared) {
    let limit = shared.options.body_size;
    let mut socket = TokioIo::new(socket);
    let mut builder = Builder::new(BufReader::new(BufWriter::new((&mut socket).compat())), Mode::Server);
    builder.set_max_message_size(limit);
    builder.set_max_frame_size(limit);
    let (mut sender, receiver) = builder.finish();
    // As a stream, a message that is half read survives a notification's coming between.
    let requests = stream::unfold(receiver, |mut receiver| async move {
        let mut request = Vec::new();
        match receiver.receive_data(&mut request).await {
            Ok(_) => Some((Ok(request), receiver)),
            Err(Error::MessageTooLarge { .. } | Error::Codec(soketto::base::Error::PayloadTooLarge { .. })) => {
                Some((Err(http::too_large(limit)), receiver))
            }
            Err(_) => None,
        }
    });
    let send = async |messages: Vec<Vec<u8>>| {
        for message in messages {
            let Ok(text) = String::from_utf8(message) else { return false };
            if sender.send_text_owned(text).await.is_err() {
                return false;
            }
        }
        sender.flush().await.is_ok()
    };
    let reason = duplex::converse(client, shared, requests, send).await;
    drop(sender);
    if let Some(reason) = reason {
        turn_away(socket, close_frame(&reason)).await;
    }
}

/// With the code for a breach of policy (RFC 6455, section 7.4.1). soketto's own has no place for a reason.
fn close_frame(reason: &str) -> Vec<u8> {
    let reason = &reason.as_bytes()[..reason.floor_char_boundary(123)];
    [&[0x88, reason.len() as u8 + 2], &1008u16.to_be_bytes(), reason].concat()
}
