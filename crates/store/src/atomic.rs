use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

/// Writes a file beside `path`, and moves it there once it is whole and on disk. Returns it, still open.
pub(crate) fn write_atomically(
    path: &Path,
    mode: u32,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<File> {
    let draft = path.with_added_extension("new");
    let written =
        OpenOptions::new().write(true).create(true).truncate(true).mode(mode).open(&draft).and_then(|mut file| {
            write(&mut file)?;
            file.sync_all()?;
            fs::rename(&draft, path).map(|()| file)
        });
    match &written {
        // Not every file system can sync a folder, and the file has its name either way.
        Ok(_) => _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all()),
        Err(_) => _ = fs::remove_file(&draft),
    }
    written
}
