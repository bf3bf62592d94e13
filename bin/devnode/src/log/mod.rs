//! The terminal log. A thread of its own decodes and writes it, so that the node goes on even if nobody reads it.

mod entry;
mod story;

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use anstream::adapter::strip_str;
use devnode_config::Options;
use devnode_rpc::{Observer, Setup};

use entry::Entry;
pub(crate) use entry::{ether, plain};

/// The most entries that wait to be written. Those past it are counted and left out.
const BACKLOG: usize = 20_000;
/// The writer rests this long after each write, so that a busy node need not wake it for every entry.
const REST: Duration = Duration::from_millis(10);
/// How long the last entries may hold up the exit.
const LAST_WAIT: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(crate) struct Log {
    sender: Sender<Message>,
    counts: Arc<Counts>,
    verbose: bool,
}

#[derive(Default)]
struct Counts {
    waiting: AtomicUsize,
    left_out: AtomicUsize,
}

enum Message {
    /// The banner is for the terminal only: it has keys.
    Begin(String, Arc<Setup>),
    Entry(Entry),
    Finish(Sender<()>),
}

struct Writer {
    counts: Arc<Counts>,
    to_terminal: bool,
    with_console: bool,
    file: Option<File>,
}

impl Log {
    pub(crate) fn start(options: &Options) -> Result<Self, String> {
        let open = |path: &std::path::PathBuf| {
            let file = OpenOptions::new().create(true).append(true).open(path);
            file.map_err(|error| format!("cannot write the log to {}: {error}", path.display()))
        };
        let file = options.log_file.as_ref().map(open).transpose()?;
        // Quiet without a file, the node tells the log nothing until a cheat turns it on.
        let to_terminal = !options.quiet || file.is_none();
        let ((sender, messages), counts) = (mpsc::channel(), Arc::<Counts>::default());
        let writer = Writer { counts: counts.clone(), to_terminal, with_console: !options.no_console_log, file };
        std::thread::spawn(move || writer.run(&messages));
        Ok(Self { sender, counts, verbose: options.verbose })
    }

    pub(crate) fn observer(&self) -> Observer {
        let log = self.clone();
        Box::new(move |activity| match Entry::of(activity, log.verbose) {
            None => {}
            Some(_) if log.counts.waiting.load(Relaxed) > BACKLOG => _ = log.counts.left_out.fetch_add(1, Relaxed),
            Some(entry) => {
                log.counts.waiting.fetch_add(1, Relaxed);
                _ = log.sender.send(Message::Entry(entry));
            }
        })
    }

    /// Entries are held back until this.
    pub(crate) fn begin(&self, banner: String, setup: Arc<Setup>) {
        _ = self.sender.send(Message::Begin(banner, setup));
    }

    pub(crate) fn finish(self) {
        let (done, wait) = mpsc::channel();
        _ = self.sender.send(Message::Finish(done));
        _ = wait.recv_timeout(LAST_WAIT);
    }
}

/// Unlike `print!`, this minds no closed pipe. Only a terminal gets the colours.
pub(crate) fn print(text: &str) {
    let mut stream = anstream::AutoStream::new(Vec::new(), anstream::AutoStream::choice(&std::io::stdout()));
    _ = stream.write_all(text.as_bytes());
    _ = std::io::stdout().write_all(&stream.into_inner());
}

impl Writer {
    fn run(mut self, messages: &Receiver<Message>) {
        let (mut setup, mut entries) = (None, Vec::new());
        while let Ok(first) = messages.recv() {
            let mut finished = None;
            for message in [first].into_iter().chain(messages.try_iter().take(BACKLOG)) {
                match message {
                    Message::Begin(banner, begun) => {
                        print(&banner);
                        setup = Some(begun);
                    }
                    Message::Entry(entry) => entries.push(entry),
                    Message::Finish(done) => finished = Some(done),
                }
            }
            if let Some(setup) = setup.as_ref().filter(|_| !entries.is_empty()) {
                self.write(std::mem::take(&mut entries), setup);
            }
            finished.into_iter().for_each(|done| _ = done.send(()));
            std::thread::sleep(REST);
        }
    }

    fn write(&mut self, entries: Vec<Entry>, setup: &Setup) {
        let (count, builds) = (entries.len(), setup.project.builds());
        let teller = story::Teller { builds: &builds, names: &setup.names, with_console: self.with_console };
        let mut text: String = entries.into_iter().map(|entry| teller.tell(entry)).collect();
        self.counts.waiting.fetch_sub(count, Relaxed);
        if let count @ 1.. = self.counts.left_out.swap(0, Relaxed) {
            text += &format!("{count} entries are left out: the log was not read fast enough\n");
        }
        if let Some(Err(error)) = self.file.as_mut().map(|file| file.write_all(strip_str(&text).to_string().as_bytes()))
        {
            print(&format!("warning: the log file ends here: {error}\n"));
            self.file = None;
        }
        if self.to_terminal {
            print(&text);
        }
    }
}
