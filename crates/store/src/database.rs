//! The journal in one file that only grows. A step is one write, made before the reply, so it outlives the process.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufReader, BufWriter, ErrorKind, Seek, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use devnode_chain::{ChainView, ChainWriter, Journal, Restorer};
use parking_lot::Mutex;

use crate::frames::{self, Connect, Frame, HEADING, Notes, ReadError};
use crate::records::Record;
use crate::write_atomically;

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
    pub fn open(folder: &Path, durability: Durability) -> Result<Self, String> {
        let failed = |error: io::Error| format!("cannot use {} as a database: {error}", folder.display());
        let lock = fs::create_dir_all(folder).and_then(|()| File::open(folder)).map_err(failed)?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => format!("the database {} is in use by another node", folder.display()),
            TryLockError::Error(error) => failed(error),
        })?;
        // Ganache 7 keeps a LevelDB, and Ganache 6 a file for each key.
        let is_ganaches = |name: &str| name == "CURRENT" || name.starts_with("MANIFEST-") || name.starts_with('!');
        if folder.read_dir().map_err(failed)?.flatten().any(|entry| is_ganaches(&entry.file_name().to_string_lossy())) {
            return Err(format!(
                "{} holds a Ganache database, which devnode cannot read: choose another folder",
                folder.display()
            ));
        }
        Ok(Self { path: folder.join(FILE), durability, inner: Mutex::default(), _lock: lock })
    }

    /// The chain that is stored, if there is one. With `repair`, it is what lies before any damage.
    pub fn read(
        &self,
        repair: bool,
        connect: Connect<'_>,
        finish: impl FnOnce(Restorer) -> Option<ChainWriter>,
    ) -> Result<Option<ChainWriter>, String> {
        let explain = |error: ReadError| error.explain(&format!("the database {}", self.path.display()));
        let file = match OpenOptions::new().read(true).write(true).open(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            file => file.map_err(|error| explain(ReadError::Io(error)))?,
        };
        let found = frames::read(BufReader::with_capacity(1 << 20, &file), connect).map_err(explain)?;
        let (is_damaged, damage) = (found.end < found.promised, explain(ReadError::Damaged(found.end)));
        let draft = finish(found.restorer).ok_or(&damage)?;
        if is_damaged && !repair {
            return Err(format!(
                "{damage}: --database.repair opens it as it was before that, at block {}",
                draft.head().number()
            ));
        }
        *self.inner.lock() =
            Inner { file: Some(file), end: found.end, frames: found.frames, is_damaged, notes: found.notes };
        Ok(Some(draft))
    }

    /// Brings the file from what [`Self::read`] gave to the view that the node starts with.
    pub fn begin(&self, stored: Option<&ChainView>, view: &ChainView) -> Result<(), String> {
        let mut inner = self.inner.lock();
        if inner.is_damaged {
            fs::copy(&self.path, self.path.with_added_extension("damaged")).map_err(|error| self.explain(&error))?;
        }
        let is_wasteful =
            inner.frames > COMPACT_FROM && inner.frames > 2 * view.mined_blocks(0..=u64::MAX).count() as u64;
        let Some(stored) = stored.filter(|_| !inner.is_damaged && !is_wasteful) else {
            return self.rewrite(&mut inner, view);
        };
        // A frame that was cut short was never acknowledged.
        inner.file.iter().try_for_each(|file| file.set_len(inner.end)).map_err(|error| self.explain(&error))?;
        drop(inner);
        self.record(stored, view)
    }

    pub fn note(&self, name: &str) -> Option<String> {
        self.inner.lock().notes.get(name).cloned()
    }

    /// Keeps something beside the chain. No revert or reset touches it.
    pub fn set_note(&self, name: &str, text: String) -> Result<(), String> {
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
    pub fn sync(&self) -> Result<(), String> {
        self.inner.lock().file.iter().try_for_each(File::sync_data).map_err(|error| self.explain(&error))
    }

    /// Before there is a file, a frame waits for the first rewrite.
    fn append(&self, inner: &mut Inner, frame: Frame) -> Result<(), String> {
        let Some(file) = inner.file.as_ref().filter(|_| !frame.is_empty()) else { return Ok(()) };
        let bytes = frame.seal();
        let end = inner.end + bytes.len() as u64;
        let written = file.write_all_at(&bytes, inner.end).and_then(|()| {
            if self.durability == Durability::Power {
                file.sync_data()?;
            }
            file.write_all_at(&frames::heading(end), 0)
        });
        match written {
            Ok(()) => inner.end = end,
            Err(_) => _ = file.set_len(inner.end),
        }
        written.map_err(|error| self.explain(&error))
    }

    fn rewrite(&self, inner: &mut Inner, view: &ChainView) -> Result<(), String> {
        let mut end = 0;
        let file = write_atomically(&self.path, 0o600, |file| {
            let mut out = BufWriter::new(&*file);
            out.write_all(&[0; HEADING])?;
            frames::write_whole(view, &inner.notes, &mut out)?;
            end = out.stream_position()?;
            file.write_all_at(&frames::heading(end), 0)
        });
        (inner.file, inner.end) = (Some(file.map_err(|error| self.explain(&error))?), end);
        Ok(())
    }

    fn explain(&self, error: &io::Error) -> String {
        format!("cannot write {}: {error}", self.path.display())
    }
}

impl Journal for Database {
    fn record(&self, before: &ChainView, after: &ChainView) -> Result<(), String> {
        let (mut inner, mut frame) = (self.inner.lock(), Frame::new());
        if !after.descends_like(before) {
            return self.rewrite(&mut inner, after);
        }
        after.changes(Some(before), &mut |change| frame.add(&Record::Change(change)));
        self.append(&mut inner, frame)
    }
}
