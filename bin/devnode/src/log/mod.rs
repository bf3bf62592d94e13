//! The terminal log. A thread of its own writes it, so that the node goes on even if nobody reads the output.

mod entry;

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use anstream::adapter::strip_str;
use devnode_config::Options;
use devnode_rpc::Observer;

use entry::Style;
pub(crate) use entry::ether;

/// The most bytes that wait to be written. Entries past it are counted and left out.
const BACKLOG: usize = 32 << 20;
/// How long the last entries may hold up the exit.
const LAST_WAIT: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(crate) struct Log {
    sender: Sender<Message>,
    counts: Arc<Counts>,
    style: Style,
}

#[derive(Default)]
struct Counts {
    waiting_bytes: AtomicUsize,
    left_out: AtomicUsize,
}

enum Message {
    /// For the terminal only: it has keys.
    Banner(String),
    Entry(String),
    Finish(Sender<()>),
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
        let log = Self {
            sender,
            counts: counts.clone(),
            style: Style { requests: options.verbose, console: !options.no_console_log },
        };
        std::thread::spawn(move || write_all(&messages, &counts, to_terminal, file));
        Ok(log)
    }

    pub(crate) fn observer(&self) -> Observer {
        let log = self.clone();
        Box::new(move |activity| {
            let text = log.style.describe(activity);
            if text.is_empty() {
                return;
            }
            if log.counts.waiting_bytes.load(Relaxed) > BACKLOG {
                log.counts.left_out.fetch_add(1, Relaxed);
            } else {
                log.counts.waiting_bytes.fetch_add(text.len(), Relaxed);
                _ = log.sender.send(Message::Entry(text));
            }
        })
    }

    pub(crate) fn announce(&self, banner: String) {
        _ = self.sender.send(Message::Banner(banner));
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

fn write_all(messages: &Receiver<Message>, counts: &Counts, to_terminal: bool, mut file: Option<File>) {
    for message in messages {
        match message {
            Message::Banner(text) => print(&text),
            Message::Finish(done) => _ = done.send(()),
            Message::Entry(mut text) => {
                let is_last = counts.waiting_bytes.fetch_sub(text.len(), Relaxed) == text.len();
                if is_last && let count @ 1.. = counts.left_out.swap(0, Relaxed) {
                    text += &format!("{count} entries are left out here: the log was not read fast enough\n");
                }
                if let Some(Err(error)) =
                    file.as_mut().map(|file| file.write_all(strip_str(&text).to_string().as_bytes()))
                {
                    print(&format!("warning: the log file ends here: {error}\n"));
                    file = None;
                }
                if to_terminal {
                    print(&text);
                }
            }
        }
    }
}
