//! A TCP socket that keeps its thread for a client that sends its next request at once.
//!
//! Waking a thread costs more than most requests do, and a connection that sleeps needs two woken: the one that waits
//! for all sockets, and a worker. A test suite sends its next request within microseconds of a reply. So after a reply
//! to such a client, the worker first polls the socket, then sleeps on it alone for a moment, and only then gives it back.
//! A connection that has other things to wait for, such as a WebSocket with its notifications, only polls.

use std::io::{self, ErrorKind, IoSlice, Read, Write};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use devnode_rpc::poll_until;
use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fd::AsFd;
use rustix::net::{RecvFlags, recv};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;

use crate::shared::Shared;

/// How long after a reply the socket is polled, if the last request came within this time too.
const SPIN: Duration = Duration::from_micros(250);
/// How long after a reply a worker may sleep on the socket, if the last request came within this time too.
const LINGER: Duration = Duration::from_millis(10);
/// The most that one direct read takes. The buffer must be zeroed first, which takes time.
const READ_SIZE: usize = 16 << 10;

pub(crate) struct Socket {
    /// It is `None` only after an error.
    stream: Option<Stream>,
    shared: Arc<Shared>,
    /// Whether the connection has nothing to wait for but this socket, as under HTTP/1.
    is_only_event_source: Arc<AtomicBool>,
    /// When the last write ended, if it was whole and nothing has been read since.
    replied_at: Option<Instant>,
    /// How long the client took between the last reply and its next request.
    last_pause: Duration,
}

enum Stream {
    /// The runtime wakes the connection when the socket is ready.
    Registered(TcpStream),
    /// The runtime does not know the socket, so that its thread is not woken for what a worker reads by itself.
    Held(std::net::TcpStream),
}

impl Socket {
    pub(crate) fn new(stream: TcpStream, shared: Arc<Shared>, is_only_event_source: Arc<AtomicBool>) -> Self {
        _ = stream.set_nodelay(true);
        let stream = Some(Stream::Registered(stream));
        Self { stream, shared, is_only_event_source, replied_at: None, last_pause: Duration::MAX }
    }

    fn registered(&mut self) -> io::Result<Pin<&mut TcpStream>> {
        if let Some(Stream::Held(stream)) = self.stream.take_if(|stream| matches!(stream, Stream::Held(_))) {
            self.stream = Some(Stream::Registered(TcpStream::from_std(stream)?));
        }
        match &mut self.stream {
            Some(Stream::Registered(stream)) => Ok(Pin::new(stream)),
            _ => Err(ErrorKind::NotConnected.into()),
        }
    }

    fn hold(&mut self) -> io::Result<()> {
        if let Some(Stream::Registered(stream)) = self.stream.take_if(|stream| matches!(stream, Stream::Registered(_)))
        {
            self.stream = Some(Stream::Held(stream.into_std()?));
        }
        Ok(())
    }

    /// Whether no other job, and no stop of the server, waits for this thread.
    fn may_keep_thread(&self) -> bool {
        !self.shared.executor.workers.has_backlog() && !self.shared.stop.is_cancelled()
    }

    /// Polls the socket for a quick client's next request. Returns `None` if the client is not quick, or sent none in time.
    fn spin(&self, socket: &impl AsFd, buffer: &mut [u8]) -> Option<io::Result<usize>> {
        let replied_at = self.replied_at.filter(|_| self.last_pause < SPIN)?;
        let attempt = || match recv(socket.as_fd(), &mut *buffer, RecvFlags::empty()).map_err(io::Error::from) {
            Err(error) if must_wait(&error) => self.shared.executor.workers.has_backlog().then_some(None),
            result => Some(Some(result.map(|(count, _)| count))),
        };
        poll_until(replied_at + SPIN, attempt).flatten()
    }

    /// Reads what a held socket has. After a reply, it waits for as long as the client's pace makes worthwhile.
    fn read_held(&self, mut stream: &std::net::TcpStream, buffer: &mut [u8]) -> io::Result<usize> {
        if self.replied_at.is_none() {
            return stream.read(buffer);
        }
        if let Some(result) = self.spin(stream, buffer) {
            return result;
        }
        // One worker at most sleeps on a socket, so that many clients do not take a thread each.
        if self.may_keep_thread() && !self.shared.has_lingering_worker.swap(true, Relaxed) {
            let timeout = Timespec::try_from(LINGER).unwrap_or_default();
            _ = rustix::event::poll(&mut [PollFd::new(stream, PollFlags::IN)], Some(&timeout));
            self.shared.has_lingering_worker.store(false, Relaxed);
        }
        stream.read(buffer)
    }

    fn poll_next_bytes(&mut self, context: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        if self.replied_at.is_some() && !self.is_only_event_source.load(Relaxed) {
            if let Some(Stream::Registered(stream)) = &self.stream
                && self.last_pause < SPIN
            {
                match self.spin(stream, unfilled(buffer)) {
                    Some(count) => return Poll::Ready(count.map(|count| buffer.advance(count))),
                    // Each notification that is sent would otherwise start the polling again.
                    None => self.last_pause = Duration::MAX,
                }
            }
            return self.registered()?.poll_read(context, buffer);
        }
        if self.replied_at.is_some() {
            if self.last_pause >= LINGER || !self.may_keep_thread() {
                return self.registered()?.poll_read(context, buffer);
            }
            self.hold()?;
        }
        if let Some(Stream::Held(stream)) = &self.stream {
            match self.read_held(stream, unfilled(buffer)) {
                Ok(count) => {
                    buffer.advance(count);
                    return Poll::Ready(Ok(()));
                }
                Err(error) if must_wait(&error) => self.last_pause = Duration::MAX,
                Err(error) => return Poll::Ready(Err(error)),
            }
        }
        self.registered()?.poll_read(context, buffer)
    }
}

fn unfilled<'a>(buffer: &'a mut ReadBuf<'_>) -> &'a mut [u8] {
    buffer.initialize_unfilled_to(buffer.remaining().min(READ_SIZE))
}

fn must_wait(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        ready!(self.poll_next_bytes(context, buffer))?;
        if let Some(replied_at) = self.replied_at.take() {
            self.last_pause = replied_at.elapsed();
        }
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Socket {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        parts: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        self.replied_at = None;
        let written = match &mut self.stream {
            Some(Stream::Held(stream)) => stream.write_vectored(parts),
            _ => Err(ErrorKind::WouldBlock.into()),
        };
        let count = match written {
            Err(error) if must_wait(&error) => ready!(self.registered()?.poll_write_vectored(context, parts))?,
            written => written?,
        };
        if count == parts.iter().map(|part| part.len()).sum::<usize>() {
            self.replied_at = Some(Instant::now());
        }
        Poll::Ready(Ok(count))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    /// Nothing is buffered here.
    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.registered()?.poll_shutdown(context)
    }
}
