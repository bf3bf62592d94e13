//! Files that are whole or absent.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

/// Writes a file beside `path`, and moves it there once it is whole and on disk. Returns it, still open.
pub(crate) fn write_atomically(
    path: &Path,
    mode: u32,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<File> {
    let (temporary, mut file) = lock_temporary(path, mode)?;
    write(&mut file)
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))?;
    // Not every file system can sync a folder, and the file has its name either way.
    _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
    Ok(file)
}

/// Fails as [`write_atomically`] would, and leaves nothing.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    let (temporary, _locked) = lock_temporary(path, 0o600)?;
    fs::remove_file(temporary)
}

/// The draft has one name, so that one left by a crash is used again. Writers take turns at it by a lock.
fn lock_temporary(path: &Path, mode: u32) -> io::Result<(PathBuf, File)> {
    let temporary = path.with_added_extension("new");
    loop {
        let file = OpenOptions::new().write(true).create(true).truncate(false).mode(mode).open(&temporary)?;
        // Not every file system has locks.
        _ = file.lock();
        let own = file.metadata()?.ino();
        match fs::metadata(&temporary) {
            Ok(named) if named.ino() == own => return file.set_len(0).map(|()| (temporary, file)),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            // The writer before has moved it away.
            _ => {}
        }
    }
}
