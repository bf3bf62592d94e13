//! What devnode does differently on Unix and on Windows. No other crate asks which system it runs on.
//!
//! A module that differs throughout has one file for each system, with the same items. The Unix file says what an item is for, and the
//! Windows file says only where it differs.

#[cfg_attr(unix, path = "unix/files.rs")]
#[cfg_attr(windows, path = "windows/files.rs")]
pub mod files;
pub mod folders;
#[cfg_attr(unix, path = "unix/ipc.rs")]
#[cfg_attr(windows, path = "windows/ipc.rs")]
pub mod ipc;
#[cfg(feature = "server")]
#[cfg_attr(unix, path = "unix/ipc_server.rs")]
#[cfg_attr(windows, path = "windows/ipc_server.rs")]
pub mod ipc_server;
#[cfg(feature = "server")]
#[cfg_attr(unix, path = "unix/process.rs")]
#[cfg_attr(windows, path = "windows/process.rs")]
pub mod process;
pub mod threads;

/// Who may read a new file. On Windows a file takes the permissions of its folder, whichever is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readers {
    Owner,
    /// Whoever the user's umask allows.
    Usual,
}
