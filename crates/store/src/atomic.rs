//! Atomic file replacement: a reader never sees a partly written file.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use devnode_platform::{Readers, files};

/// Writes a temporary file next to `path`, syncs it, and renames it to `path`. Returns the file, still open.
pub(crate) fn write_atomically(
    path: &Path,
    readers: Readers,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<File> {
    let (temporary, mut file) = hold_temporary(path, readers)?;
    write(&mut file)
        .and_then(|()| file.sync_all())
        .and_then(|()| files::replace(&temporary, path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))?;
    Ok(file)
}

/// Checks that [`write_atomically`] could create its temporary file, and removes that file again.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    let (temporary, _held) = hold_temporary(path, Readers::Owner)?;
    fs::remove_file(temporary)
}

/// The temporary file's name is fixed, so a file left by a crash is reused, and concurrent writers take turns.
fn hold_temporary(path: &Path, readers: Readers) -> io::Result<(PathBuf, File)> {
    let temporary = path.with_added_extension("new");
    files::create_held(&temporary, readers).map(|file| (temporary, file))
}
