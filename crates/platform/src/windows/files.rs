//! Permissions, locks and renames.
//!
//! A lock on Windows keeps readers out too. So a file is held by its share mode instead, which refuses other writers.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind};
use std::os::windows::fs::{FileExt, OpenOptionsExt};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::Readers;

const FILE_SHARE_READ: u32 = 1;
const FILE_SHARE_DELETE: u32 = 4;
const ERROR_ACCESS_DENIED: i32 = 5;
const ERROR_SHARING_VIOLATION: i32 = 32;

pub fn writing(_: Readers) -> OpenOptions {
    let mut options = OpenOptions::new();
    options.write(true).create(true);
    options
}

pub fn create_held(path: &Path, readers: Readers) -> io::Result<File> {
    retry_while_in_use(|| writing(readers).truncate(true).share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(path))
}

pub fn is_held(path: &Path) -> bool {
    // Refusing to share with writers fails if there is one, and unlike a write, is no hindrance to another such test.
    let opened = OpenOptions::new().read(true).share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(path);
    opened.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION))
}

/// A folder cannot be locked, so an empty file in it is.
pub fn lock_folder(folder: &Path) -> Result<File, TryLockError> {
    let lock = writing(Readers::Usual).open(folder.join("devnode.lock")).map_err(TryLockError::Error)?;
    lock.try_lock().map(|()| lock)
}

pub fn replace(from: &Path, to: &Path) -> io::Result<()> {
    retry_while_in_use(|| fs::rename(from, to))
}

pub fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    repeat_for(bytes.len(), ErrorKind::WriteZero, |done| file.seek_write(&bytes[done..], offset + done as u64))
}

pub fn read_exact_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    repeat_for(bytes.len(), ErrorKind::UnexpectedEof, |done| file.seek_read(&mut bytes[done..], offset + done as u64))
}

/// `transfer` is told how many bytes are done, and returns how many more it has done.
fn repeat_for(length: usize, stuck: ErrorKind, mut transfer: impl FnMut(usize) -> io::Result<usize>) -> io::Result<()> {
    let mut done = 0;
    while done < length {
        done += Some(transfer(done)?).filter(|&count| count > 0).ok_or(stuck)?;
    }
    Ok(())
}

/// Virus scanners and indexers open each new file for a moment. Until they let go, Windows may answer as it does for a
/// lack of permission, so that error is tried again too, but only briefly.
fn retry_while_in_use<T>(attempt: impl Fn() -> io::Result<T>) -> io::Result<T> {
    let began = Instant::now();
    loop {
        let result = attempt();
        let patience = match result.as_ref().err().and_then(io::Error::raw_os_error) {
            Some(ERROR_SHARING_VIOLATION) => Duration::from_secs(30),
            Some(ERROR_ACCESS_DENIED) => Duration::from_secs(2),
            _ => return result,
        };
        if began.elapsed() > patience {
            return result;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}
