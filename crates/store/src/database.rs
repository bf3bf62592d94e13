//! The journal in one file that only grows. A step is one write, made before the reply, so it outlives the process.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufReader, BufWriter, ErrorKind, Seek, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use devnode_chain::{ChainView, ChainWriter, Journal, Restorer, diff_views};
use parking_lot::Mutex;

use crate::error::cannot_write;
use crate::frames::{self, Connect, Frame, HEADING, Notes};
use crate::records::Record;
use crate::{DatabaseError, JournalError, write_atomically};

const FILE: &str = "devnode.db";
/// The file is written anew at the start if it has this many frames, and twice as many as the chain has blocks.
const COMPACT_FROM: u64 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Durability {
    /// A step outlives the process, and reaches the disk when the system sees fit.
    Process,
    /// A step is on the disk before its reply.
    Power,
}

pub struct Database {
    path: PathBuf,
    durability: Durability,
    inner: Mutex<Inner>,
    /// The folder is locked, and not the file, as that is replaced at times.
    _lock: File,
}

#[derive(Default)]
struct Inner {
    file: Option<File>,
    /// Where the next frame goes.
    end: u64,
    frames: u64,
    is_damaged: bool,
    notes: Notes,
}

impl Database {
    /// Takes the folder for this node. No file changes before [`Self::begin`].
    pub fn open(folder: &Path, durability: Durability) -> Result<Self, DatabaseError> {
        let failed = |cause| DatabaseError::Folder { folder: folder.into(), cause };
        let lock = fs::create_dir_all(folder).and_then(|()| File::open(folder)).map_err(failed)?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => DatabaseError::InUse(folder.into()),
            TryLockError::Error(error) => failed(error),
        })?;
        // Ganache 7 keeps a LevelDB, and Ganache 6 a file for each key.
        let is_ganaches = |name: &str| name == "CURRENT" || name.starts_with("MANIFEST-") || name.starts_with('!');
        if folder.read_dir().map_err(failed)?.flatten().any(|entry| is_ganaches(&entry.file_name().to_string_lossy())) {
            return Err(DatabaseError::Ganache(folder.into()));
        }
        Ok(Self { path: folder.join(FILE), durability, inner: Mutex::default(), _lock: lock })
    }

    /// The chain that is stored, if there is one. With `repair`, it is what lies before any damage.
    pub fn read(
        &self,
        repair: bool,
        connect: Connect<'_>,
        finish: impl FnOnce(Restorer) -> Option<ChainWriter>,
    ) -> Result<Option<ChainWriter>, DatabaseError> {
        let Some(file) = self.open_file()? else { return Ok(None) };
        let found =
            frames::read(BufReader::with_capacity(1 << 20, &file), connect).map_err(|cause| self.unreadable(cause))?;
        let chain = finish(found.restorer).ok_or_else(|| self.unreadable(JournalError::Damaged(found.end)))?;
        let is_damaged = found.end < found.promised;
        if is_damaged && !repair {
            return Err(DatabaseError::Repairable {
                path: self.path.clone(),
                offset: found.end,
                head: chain.head().number(),
            });
        }
        *self.inner.lock() =
            Inner { file: Some(file), end: found.end, frames: found.frames, is_damaged, notes: found.notes };
        Ok(Some(chain))
    }

    /// Makes [`Self::note`] answer before [`Self::read`], which may have to wait for a fork's upstream.
    pub fn read_notes(&self) -> Result<(), DatabaseError> {
        if let Some(file) = self.open_file()? {
            self.inner.lock().notes =
                frames::read_notes(BufReader::new(file)).map_err(|cause| self.unreadable(cause))?;
        }
        Ok(())
    }

    /// Brings the file from what [`Self::read`] gave to the view that the node starts with.
    pub fn begin(&self, stored: Option<&ChainView>, view: &ChainView) -> io::Result<()> {
        let mut inner = self.inner.lock();
        if inner.is_damaged {
            fs::copy(&self.path, self.path.with_added_extension("damaged"))
                .map_err(|error| cannot_write(&self.path, error))?;
        }
        let is_wasteful =
            inner.frames > COMPACT_FROM && inner.frames > 2 * view.blocks().mined(0..=u64::MAX).count() as u64;
        let Some(stored) = stored.filter(|_| !inner.is_damaged && !is_wasteful) else {
            return self.rewrite(&mut inner, view);
        };
        // A frame that was cut short was never acknowledged.
        inner
            .file
            .iter()
            .try_for_each(|file| file.set_len(inner.end))
            .map_err(|error| cannot_write(&self.path, error))?;
        drop(inner);
        self.record(stored, view)
    }

    pub fn note(&self, name: &str) -> Option<String> {
        self.inner.lock().notes.get(name).cloned()
    }

    /// Keeps something beside the chain. No revert or reset touches it.
    pub fn set_note(&self, name: &str, text: String) -> io::Result<()> {
        let mut inner = self.inner.lock();
        if inner.notes.get(name) != Some(&text) {
            let mut frame = Frame::new();
            frame.add(&Record::Note(name.into(), text.clone()));
            self.append(&mut inner, frame)?;
            inner.notes.insert(name.into(), text);
        }
        Ok(())
    }

    /// Puts all steps so far on the disk.
    pub fn sync(&self) -> io::Result<()> {
        self.inner.lock().file.iter().try_for_each(File::sync_data).map_err(|error| cannot_write(&self.path, error))
    }

    /// Before there is a file, a frame waits for the first rewrite.
    fn append(&self, inner: &mut Inner, frame: Frame) -> io::Result<()> {
        let Some(file) = inner.file.as_ref().filter(|_| !frame.is_empty()) else { return Ok(()) };
        let bytes = frame.seal();
        let end = inner.end + bytes.len() as u64;
        let written = file.write_all_at(&bytes, inner.end).and_then(|()| {
            if self.durability == Durability::Power {
                file.sync_data()?;
                tracing::trace!(bytes = bytes.len(), "synced a frame");
            }
            file.write_all_at(&frames::heading(end), 0)
        });
        match written {
            Ok(()) => inner.end = end,
            Err(_) => _ = file.set_len(inner.end),
        }
        written.map_err(|error| cannot_write(&self.path, error))
    }

    fn rewrite(&self, inner: &mut Inner, view: &ChainView) -> io::Result<()> {
        tracing::debug!(head = view.head().number(), "rewriting the database");
        let mut end = 0;
        let file = write_atomically(&self.path, 0o600, |file| {
            let mut out = BufWriter::new(&*file);
            out.write_all(&[0; HEADING])?;
            frames::write_whole(view, &inner.notes, &mut out)?;
            end = out.stream_position()?;
            file.write_all_at(&frames::heading(end), 0)
        });
        (inner.file, inner.end) = (Some(file.map_err(|error| cannot_write(&self.path, error))?), end);
        Ok(())
    }

    fn open_file(&self) -> Result<Option<File>, DatabaseError> {
        match OpenOptions::new().read(true).write(true).open(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            file => file.map(Some).map_err(|error| self.unreadable(error.into())),
        }
    }

    fn unreadable(&self, cause: JournalError) -> DatabaseError {
        DatabaseError::Unreadable { path: self.path.clone(), cause }
    }
}

impl Journal for Database {
    fn record(&self, before: &ChainView, after: &ChainView) -> io::Result<()> {
        let (mut inner, mut frame) = (self.inner.lock(), Frame::new());
        if !after.blocks().continues(before.blocks()) {
            return self.rewrite(&mut inner, after);
        }
        diff_views(Some(before), after, &mut |change| frame.add(&Record::Change(change)));
        self.append(&mut inner, frame)
    }
}
