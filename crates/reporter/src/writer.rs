//! Turns entries into text, for the screen and the log file.

use std::cell::OnceCell;
use std::io::{self, Write};

use std::fs::{File, OpenOptions};

use std::path::PathBuf;

use anstream::adapter::strip_str;
use devnode_config::Options;
use devnode_node::NodeConfig;

use crate::LogEntry;
use crate::formatter::LogFormatter;

/// Prints complete lines, which contain ANSI colour codes.
pub type Print = Box<dyn FnMut(&str) + Send>;

pub struct LogWriter {
    pub(crate) print: Print,
    to_screen: bool,
    with_console: bool,
    file: Option<File>,
}

impl LogWriter {
    pub fn new(options: &Options, print: Print) -> io::Result<Self> {
        let open = |path: &PathBuf| {
            let file = OpenOptions::new().create(true).append(true).open(path);
            file.map_err(|error| {
                io::Error::new(error.kind(), format!("cannot write the log to {}: {error}", path.display()))
            })
        };
        let file = options.log_file.as_ref().map(open).transpose()?;
        // With `--quiet` and no log file, the node emits no entries until `*_setLoggingEnabled` turns logging on. Those
        // entries must then reach the screen.
        let to_screen = !options.quiet || file.is_none();
        Ok(Self { print, to_screen, with_console: !options.no_console_log, file })
    }

    pub fn write(&mut self, entries: impl IntoIterator<Item = LogEntry>, config: &NodeConfig) {
        let formatter = LogFormatter { config, builds: OnceCell::new(), with_console: self.with_console };
        let text: String = entries.into_iter().map(|entry| formatter.format(entry)).collect();
        if let Some(Err(error)) = self.file.as_mut().map(|file| file.write_all(unstyled(&text).as_bytes())) {
            (self.print)(&format!("warning: the log file ends here: {error}\n"));
            self.file = None;
        }
        if self.to_screen {
            (self.print)(&text);
        }
    }
}

pub fn unstyled(text: &str) -> String {
    strip_str(text).to_string()
}
