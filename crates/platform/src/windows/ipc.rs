//! The addresses of IPC endpoints, which are named pipes, and a blocking client.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

const PIPES: &str = r"\\.\pipe\";
/// The server has not yet replaced the instance of the pipe that another client took.
pub(crate) const ERROR_PIPE_BUSY: i32 = 231;

/// A blocking pipe has no timeouts, so a thread works on it, and the caller waits for that thread.
pub struct Connection {
    operations: Sender<Operation>,
    results: Receiver<io::Result<Vec<u8>>>,
    timeout: Duration,
}

enum Operation {
    Read(usize),
    Write(Vec<u8>),
}

/// As in geth, a path that is not a pipe's becomes the name of one.
pub fn endpoint(path: &Path) -> PathBuf {
    let name = path.to_string_lossy();
    let has_prefix = name.get(..PIPES.len()).is_some_and(|start| start.replace('/', r"\").eq_ignore_ascii_case(PIPES));
    format!("{PIPES}{}", if has_prefix { &name[PIPES.len()..] } else { &name }).into()
}

pub fn default_endpoint(name: &str) -> PathBuf {
    format!("{PIPES}{name}.ipc").into()
}

pub fn connect(path: &Path, timeout: Duration) -> io::Result<Connection> {
    let began = Instant::now();
    let pipe = loop {
        match open(&endpoint(path)) {
            Err(error) if error.raw_os_error() == Some(ERROR_PIPE_BUSY) && began.elapsed() < timeout => {
                std::thread::sleep(Duration::from_millis(1));
            }
            pipe => break pipe?,
        }
    };
    let (operations, asked) = mpsc::channel::<Operation>();
    let (done, results) = mpsc::channel();
    let work = move || asked.iter().try_for_each(|operation| done.send(operation.perform(&pipe)));
    std::thread::Builder::new().name("devnode-pipe".into()).spawn(work)?;
    Ok(Connection { operations, results, timeout })
}

pub(crate) fn open(pipe: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).open(pipe)
}

impl Operation {
    fn perform(self, mut pipe: &File) -> io::Result<Vec<u8>> {
        match self {
            Self::Write(bytes) => pipe.write_all(&bytes).map(|()| bytes),
            Self::Read(most) => {
                let mut bytes = vec![0; most];
                let count = pipe.read(&mut bytes)?;
                bytes.truncate(count);
                Ok(bytes)
            }
        }
    }
}

impl Connection {
    /// After a timeout the connection is closed, since the late result would be taken for the next operation's.
    fn ask(&mut self, operation: Operation) -> io::Result<Vec<u8>> {
        self.operations.send(operation).map_err(|_| ErrorKind::BrokenPipe)?;
        self.results.recv_timeout(self.timeout).map_err(|_| {
            self.operations = mpsc::channel().0;
            ErrorKind::TimedOut
        })?
    }
}

impl Read for Connection {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.ask(Operation::Read(buffer.len()))?.as_slice().read(buffer)
    }
}

impl Write for Connection {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.ask(Operation::Write(bytes.to_vec())).map(|written| written.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
