//! Writes the dump of `--dump-state`: at an interval if one is given, and when the node stops.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use devnode_chain::{Chain, ChainView};
use devnode_platform::Readers;

use crate::atomic::check_writable;
use crate::dump::write_dump;
use crate::error::cannot_write;
use crate::write_atomically;

pub struct Dumper {
    path: PathBuf,
    /// The thread that writes at the interval. It ends when the sender is dropped.
    periodic: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Dumper {
    /// Checks now that `path` is writable, because finding out at shutdown would lose the chain. With an interval,
    /// starts the periodic writes, and calls `warn` for each one that fails.
    pub fn start(path: PathBuf, interval: Option<Duration>, chain: Arc<Chain>, warn: fn(&str)) -> io::Result<Self> {
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        folder.and_then(|()| check_writable(&path)).map_err(|error| cannot_write(&path, error))?;
        let Some(interval) = interval.filter(|interval| !interval.is_zero()) else {
            return Ok(Self { path, periodic: None });
        };
        let (stop, stopped) = mpsc::channel();
        let target = path.clone();
        let thread = thread::Builder::new().name("devnode-dump".into()).spawn(move || {
            let mut written = None;
            while stopped.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                let view = chain.view();
                if written.as_ref().is_some_and(|written| Arc::ptr_eq(written, &view)) {
                    continue;
                }
                match write(&target, &view) {
                    Ok(()) => written = Some(view),
                    Err(error) => warn(&error.to_string()),
                }
            }
        })?;
        Ok(Self { path, periodic: Some((stop, thread)) })
    }

    /// Stops the periodic writes, and writes the final dump.
    pub fn finish(self, view: &ChainView) -> io::Result<()> {
        if let Some((stop, thread)) = self.periodic {
            drop(stop);
            _ = thread.join();
        }
        write(&self.path, view)
    }
}

fn write(path: &Path, view: &ChainView) -> io::Result<()> {
    let written = write_atomically(path, Readers::Usual, |file| write_dump(view, file));
    written.map(drop).map_err(|error| cannot_write(path, error))
}
