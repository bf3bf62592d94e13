//! The user's folders for what programs keep. The XDG variables name them on any system.

use std::path::PathBuf;

/// The folder for files that can be made again.
pub fn cache() -> Option<PathBuf> {
    find("XDG_CACHE_HOME", ".cache")
}

/// The folder for records of what is running.
pub fn state() -> Option<PathBuf> {
    find("XDG_STATE_HOME", ".local/state")
}

fn find(variable: &str, under_home: &str) -> Option<PathBuf> {
    let named_by = |variable| std::env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from);
    named_by(variable)
        .or_else(|| named_by("LOCALAPPDATA").filter(|_| cfg!(windows)))
        .or_else(|| Some(std::env::home_dir()?.join(under_home)))
}
