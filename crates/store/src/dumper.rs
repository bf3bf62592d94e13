//! Writes the dump of `--dump-state`: at an interval if asked, and at the end.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use devnode_chain::{Chain, ChainView};

use crate::atomic::check_writable;
use crate::{dump, write_atomically};

pub struct Dumper {
    end: Sender<()>,
    thread: JoinHandle<Result<(), String>>,
}

impl Dumper {
    /// A path that cannot be written is an error now, and not when the chain would be lost.
    pub fn start(path: PathBuf, interval: Option<Duration>, chain: Arc<Chain>) -> Result<Self, String> {
        let failed = {
            let path = path.clone();
            move |error: std::io::Error| format!("cannot write {}: {error}", path.display())
        };
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        folder.and_then(|()| check_writable(&path)).map_err(&failed)?;

        let write = move |view: &ChainView| {
            write_atomically(&path, 0o666, |file| file.write_all(&dump(view, false))).map(drop).map_err(&failed)
        };
        let (end, ended) = mpsc::channel();
        let thread = thread::spawn(move || {
            let (interval, mut written) =
                (interval.filter(|interval| !interval.is_zero()).unwrap_or(Duration::MAX), None);
            while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                let view = chain.view();
                if written.as_ref().is_none_or(|written| !Arc::ptr_eq(written, &view)) {
                    written = write(&view)
                        .inspect_err(|error| _ = writeln!(std::io::stderr(), "warning: {error}"))
                        .ok()
                        .map(|()| view);
                }
            }
            write(&chain.view())
        });
        Ok(Self { end, thread })
    }

    pub fn finish(self) -> Result<(), String> {
        _ = self.end.send(());
        self.thread.join().unwrap_or_else(|_| Err("the dump could not be made".into()))
    }
}
