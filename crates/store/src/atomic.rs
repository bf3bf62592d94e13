//! Atomic file replacement: a reader never sees a partly written file.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

/// Writes a temporary file next to `path`, syncs it, and renames it to `path`. Returns the file, still open.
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
    // An error is ignored, because some file systems cannot sync a directory and the rename has already succeeded.
    _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
    Ok(file)
}

/// Checks that [`write_atomically`] could create its temporary file, and removes that file again.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    let (temporary, _locked) = lock_temporary(path, 0o600)?;
    fs::remove_file(temporary)
}

/// Opens, locks and truncates the temporary file for `path`. Its name is fixed, so a file left by a crash is reused.
/// The lock serializes concurrent writers.
fn lock_temporary(path: &Path, mode: u32) -> io::Result<(PathBuf, File)> {
    let temporary = path.with_added_extension("new");
    loop {
        let file = OpenOptions::new().write(true).create(true).truncate(false).mode(mode).open(&temporary)?;
        // An error is ignored, because some file systems do not support locks.
        _ = file.lock();
        let own = file.metadata()?.ino();
        match fs::metadata(&temporary) {
            Ok(named) if named.ino() == own => return file.set_len(0).map(|()| (temporary, file)),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            // The previous lock holder renamed or removed the file, so it must be opened again.
            _ => {}
        }
    }
}
