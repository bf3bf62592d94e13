//! How the command's process starts in the background, and is asked to stop.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process, setrlimit};
use tokio::signal::unix::{self, SignalKind, signal};

/// While this exists, a request to stop does not end the process.
pub struct StopRequests {
    interrupt: unix::Signal,
    terminate: unix::Signal,
}

impl StopRequests {
    /// It must be called inside a tokio runtime.
    pub fn listen() -> io::Result<Self> {
        Ok(Self { interrupt: signal(SignalKind::interrupt())?, terminate: signal(SignalKind::terminate())? })
    }

    /// Waits for Ctrl-C, or for [`ask_to_stop`].
    pub async fn next(&mut self) {
        tokio::select! {
            _ = self.interrupt.recv() => {}
            _ = self.terminate.recv() => {}
        }
    }
}

pub fn ask_to_stop(pid: u32) -> io::Result<()> {
    let pid = i32::try_from(pid).ok().and_then(Pid::from_raw).ok_or(io::ErrorKind::InvalidInput)?;
    Ok(kill_process(pid, Signal::TERM)?)
}

/// Makes `command` start under this program's name, and out of the reach of the terminal's Ctrl-C.
pub fn detach(command: &mut Command) {
    command.arg0(std::env::args_os().next().unwrap_or_default()).process_group(0);
}

/// Keeps the system's limits from ending or starving a node. It must be called inside a tokio runtime.
pub fn ease_limits() -> io::Result<()> {
    // Each connection takes a file descriptor, and the default limit on macOS is 256.
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let wanted = maximum.unwrap_or(u64::MAX).min(10_240);
    if current.is_some_and(|current| current < wanted) {
        _ = setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum });
    }
    // With a handler, which tokio never removes, a limit on file size makes a write fail as a full disk does.
    signal(SignalKind::from_raw(Signal::XFSZ.as_raw())).map(drop)
}

/// Runs `main` with a stack of the size that Unix gives a main thread.
pub fn with_full_stack<T: Send + 'static>(main: fn() -> T) -> T {
    main()
}
