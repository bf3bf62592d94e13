//! Decodes and writes the log on a separate thread, so that the node does not block if nobody reads the output.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use devnode_config::Options;
use devnode_node::{NodeConfig, Observer};

use crate::{LogEntry, LogWriter, Print};

/// The most entries that may wait to be written. Further entries are dropped, and the log reports their number.
const BACKLOG: usize = 20_000;
/// The thread sleeps this long after each write, so that a busy node need not wake it for every entry.
const FLUSH_INTERVAL: Duration = Duration::from_millis(10);
/// How long dropping a [`Reporter`] waits for the remaining entries to be written.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(1);

/// The handle of the log thread. Dropping it writes the remaining entries and ends the thread.
pub struct Reporter {
    sender: Sender<Message>,
    counts: Arc<Counts>,
    verbose: bool,
    thread: JoinHandle<()>,
}

#[derive(Default)]
struct Counts {
    waiting: AtomicUsize,
    left_out: AtomicUsize,
}

enum Message {
    /// Starts the output with the banner, which is kept out of the log file because it shows private keys.
    Begin(String, Arc<NodeConfig>),
    LogEntry(LogEntry),
    Finish,
}

impl Reporter {
    pub fn start(options: &Options, print: Print) -> io::Result<Self> {
        let (writer, (sender, messages), counts) =
            (LogWriter::new(options, print)?, mpsc::channel(), Arc::<Counts>::default());
        let shared = counts.clone();
        let thread =
            thread::Builder::new().name("devnode-log".into()).spawn(move || run(writer, &messages, &shared))?;
        Ok(Self { sender, counts, verbose: options.verbose, thread })
    }

    pub fn observer(&self) -> Observer {
        let sender = self.sender.clone();
        let counts = self.counts.clone();
        let verbose = self.verbose;
        Box::new(move |activity| match LogEntry::of(activity, verbose) {
            None => {}
            Some(_) if counts.waiting.load(Relaxed) > BACKLOG => _ = counts.left_out.fetch_add(1, Relaxed),
            Some(entry) => {
                counts.waiting.fetch_add(1, Relaxed);
                _ = sender.send(Message::LogEntry(entry));
            }
        })
    }

    /// Prints the banner and starts the output. Entries that arrive before this call are held back until then.
    pub fn begin(&self, banner: String, config: Arc<NodeConfig>) {
        _ = self.sender.send(Message::Begin(banner, config));
    }
}

impl Drop for Reporter {
    fn drop(&mut self) {
        _ = self.sender.send(Message::Finish);
        self.thread.thread().unpark();
        // The wait is bounded, because a write to a pipe that nobody reads may block the thread for ever.
        let began = Instant::now();
        while !self.thread.is_finished() && began.elapsed() < SHUTDOWN_TIMEOUT {
            thread::sleep(Duration::from_micros(200));
        }
    }
}

fn run(mut writer: LogWriter, messages: &Receiver<Message>, counts: &Counts) {
    let mut config = None;
    let mut entries = Vec::new();
    while let Ok(first) = messages.recv() {
        let mut is_finished = false;
        for message in [first].into_iter().chain(messages.try_iter().take(BACKLOG)) {
            match message {
                Message::Begin(banner, begun) => {
                    (writer.print)(&banner);
                    config = Some(begun);
                }
                Message::LogEntry(entry) => entries.push(entry),
                Message::Finish => is_finished = true,
            }
        }
        if let Some(config) = config.as_ref().filter(|_| !entries.is_empty()) {
            let count = entries.len();
            let left_out = counts.left_out.swap(0, Relaxed);
            let notice = format!("{left_out} entries are left out: the log was not read fast enough\n");
            writer.write(entries.drain(..).chain((left_out > 0).then_some(LogEntry::Text(notice))), config);
            counts.waiting.fetch_sub(count, Relaxed);
        }
        if is_finished {
            return;
        }
        thread::park_timeout(FLUSH_INTERVAL);
    }
}
