//! How the command's process starts in the background, and is asked to stop.
//!
//! Windows has no SIGTERM, and a detached process has no console to get a Ctrl-C from. So a node also listens on a pipe
//! that is named after its process id, and stops when a byte is written there.

use std::io::{self, Write};
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use tokio::io::AsyncReadExt;
use tokio::signal::windows::{self, CtrlBreak, CtrlC, CtrlClose, CtrlShutdown};
use windows_sys::Win32::Foundation::{HANDLE_FLAG_INHERIT, SetHandleInformation};

use crate::{ipc, ipc_server};

const DETACHED_PROCESS: u32 = 0x8;
const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

pub struct StopRequests {
    interrupt: CtrlC,
    pause: CtrlBreak,
    close: CtrlClose,
    shutdown: CtrlShutdown,
    pipe: ipc_server::Listener,
}

impl StopRequests {
    pub fn listen() -> io::Result<Self> {
        Ok(Self {
            interrupt: windows::ctrl_c()?,
            pause: windows::ctrl_break()?,
            close: windows::ctrl_close()?,
            shutdown: windows::ctrl_shutdown()?,
            pipe: ipc_server::bind(&stop_pipe(std::process::id()))?.listen()?,
        })
    }

    pub async fn next(&mut self) {
        // Any user can connect to the pipe, but only its owner can write.
        let written = async {
            while let Ok(mut client) = self.pipe.accept().await {
                if client.read_u8().await.is_ok() {
                    return true;
                }
            }
            false
        };
        tokio::select! {
            _ = self.interrupt.recv() => {}
            _ = self.pause.recv() => {}
            _ = self.close.recv() => {}
            _ = self.shutdown.recv() => {}
            true = written => {}
        }
    }
}

pub fn ask_to_stop(pid: u32) -> io::Result<()> {
    ipc::connect(&stop_pipe(pid), Duration::from_secs(10))?.write_all(b"\n")
}

fn stop_pipe(pid: u32) -> PathBuf {
    ipc::default_endpoint(&format!("devnode-stop-{pid}"))
}

pub fn detach(command: &mut Command) {
    // A child inherits every inheritable handle. With these, whoever reads our output would wait until the child ends.
    for handle in [io::stdin().as_raw_handle(), io::stdout().as_raw_handle(), io::stderr().as_raw_handle()] {
        // SAFETY: the call takes no pointers, and fails harmlessly on a handle that is not open.
        #[allow(unsafe_code)]
        unsafe {
            SetHandleInformation(handle, HANDLE_FLAG_INHERIT, 0)
        };
    }
    command.creation_flags(DETACHED_PROCESS | CREATE_NEW_PROCESS_GROUP);
}

/// Windows has no such limits.
pub fn ease_limits() -> io::Result<()> {
    Ok(())
}

/// The main thread has only 1 MiB here.
pub fn with_full_stack<T: Send + 'static>(main: fn() -> T) -> T {
    match std::thread::Builder::new().stack_size(8 << 20).spawn(main) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => main(),
    }
}
