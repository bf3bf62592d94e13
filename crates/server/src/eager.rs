//! A socket that stays awake for a client that asks again at once.
//!
//! Waking a sleeping thread costs more than most requests do. A test suite sends its next request within microseconds,
//! so after a reply to such a client the thread keeps looking for a moment. Any other client is waited for asleep.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;

const WAKEFUL: Duration = Duration::from_micros(250);
/// The most that one look reads. The rest of a longer request comes the usual way.
const FIRST_BYTES: usize = 4096;

pub(crate) struct Eager {
    stream: TcpStream,
    /// When the last write ended, if it was whole and nothing has been read since.
    replied_at: Option<Instant>,
    /// Whether the last request came soon after the reply before it.
    is_brisk: bool,
}

impl Eager {
    pub(crate) fn new(stream: TcpStream) -> Self {
        Self { stream, replied_at: None, is_brisk: false }
    }

    /// Says whether something came. The runtime's idea of readiness is stale while this thread does not sleep.
    fn look(&self, since: Instant, buffer: &mut ReadBuf<'_>) -> io::Result<bool> {
        let room = buffer.initialize_unfilled_to(buffer.remaining().min(FIRST_BYTES));
        while since.elapsed() < WAKEFUL {
            match rustix::io::read(&self.stream, &mut *room) {
                Ok(count) => {
                    buffer.advance(count);
                    return Ok(true);
                }
                Err(rustix::io::Errno::AGAIN | rustix::io::Errno::INTR) => std::thread::yield_now(),
                Err(error) => return Err(error.into()),
            }
        }
        Ok(false)
    }

    fn wrote(&mut self, wanted: usize, outcome: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        self.replied_at = matches!(outcome, Poll::Ready(Ok(count)) if count == wanted).then(Instant::now);
        outcome
    }
}

impl AsyncRead for Eager {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        // The runtime must get its turn now and then, to hear that the server stops.
        let turn = ready!(tokio::task::coop::poll_proceed(context));
        if let Some(since) = self.replied_at.filter(|_| self.is_brisk) {
            self.is_brisk = self.look(since, buffer)?;
            if self.is_brisk {
                turn.made_progress();
                self.replied_at = None;
                return Poll::Ready(Ok(()));
            }
        }
        drop(turn);
        ready!(Pin::new(&mut self.stream).poll_read(context, buffer))?;
        if let Some(since) = self.replied_at.take() {
            self.is_brisk = since.elapsed() < WAKEFUL;
        }
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Eager {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let outcome = Pin::new(&mut self.stream).poll_write(context, bytes);
        self.wrote(bytes.len(), outcome)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        parts: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let outcome = Pin::new(&mut self.stream).poll_write_vectored(context, parts);
        self.wrote(parts.iter().map(|part| part.len()).sum(), outcome)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
