//! Permissions, locks and renames.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use crate::Readers;

/// Returns options that open a file for writing, and create it if it is missing.
pub fn writing(readers: Readers) -> OpenOptions {
    let mut options = OpenOptions::new();
    options.write(true).create(true).mode(if readers == Readers::Owner { 0o600 } else { 0o666 });
    options
}

/// Creates or empties a file, once no other process holds it. It is held until it is closed, even if it is renamed,
/// and others can still read it.
pub fn create_held(path: &Path, readers: Readers) -> io::Result<File> {
    loop {
        let file = writing(readers).open(path)?;
        // An error is ignored, because some file systems do not support locks.
        _ = file.lock();
        let own = file.metadata()?.ino();
        match fs::metadata(path) {
            Ok(named) if named.ino() == own => return file.set_len(0).map(|()| file),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            // The previous holder renamed or removed the file, so it must be opened again.
            _ => {}
        }
    }
}

/// Whether a process still has the file that [`create_held`] gave it.
pub fn is_held(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| file.try_lock_shared().is_err())
}

/// Locks a folder against other processes, until the returned file is closed.
pub fn lock_folder(folder: &Path) -> Result<File, TryLockError> {
    let lock = File::open(folder).map_err(TryLockError::Error)?;
    lock.try_lock().map(|()| lock)
}

/// Renames a file over another in one step. This process must not have `to` open.
pub fn replace(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)?;
    // An error is ignored, because some file systems cannot sync a directory and the rename has already succeeded.
    _ = File::open(to.with_file_name(".")).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Afterwards the file's cursor may be anywhere.
pub fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    file.write_all_at(bytes, offset)
}

/// Several threads may read and write one file at once in this way.
pub fn read_exact_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(bytes, offset)
}
