//! The database: the chain's journal in one append-only file. Each update of the chain is written as one frame before
//! the RPC reply is sent, so it survives a crash of the process.
//!
//! When the journal has grown long, old blocks move to the history file, and the journal is written anew without them.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufReader, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use devnode_chain::{ChainView, ChainWriter, Journal, Restorer, Since, diff_views};
use devnode_platform::{Readers, files};
use parking_lot::Mutex;

use crate::era::PackedEra;
use crate::error::cannot_write;
use crate::frames::{self, Connect, DATABASE_VERSION, FILE_HEADER_LEN, Frame, Notes};
use crate::history::History;
use crate::records::Record;
use crate::{DatabaseError, JournalError, write_atomically};

const FILE: &str = "devnode.db";
const HISTORY_FILE: &str = "devnode.history";
/// The journal is written anew once it has grown by this much for each recent block that is kept, and has doubled.
const GROWTH_PER_RECENT_BLOCK: u64 = 4 << 10;
/// It is also written anew if this many eras are still in memory, as after an import.
const MAX_ERAS_IN_MEMORY: usize = 32;
/// The file is compacted at startup if it has more frames than this, and more than twice as many frames as recent blocks.
const COMPACT_FROM: u64 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Durability {
    /// An update survives a crash of the process. The operating system decides when it reaches the disk.
    Process,
    /// An update is synced to disk before the reply is sent, so it also survives a power failure.
    Power,
}

pub struct Database {
    path: PathBuf,
    history: History,
    durability: Durability,
    inner: Mutex<Inner>,
    /// The lock is on the folder, because a rewrite replaces the database file.
    _lock: File,
}

#[derive(Default)]
struct Inner {
    file: Option<File>,
    /// The file offset at which the next frame is written.
    end: u64,
    frames: u64,
    /// The file's length after its last rewrite, or after the last that failed.
    rewritten_len: u64,
    has_old_version: bool,
    /// Whether the last rewrite failed. The next then waits for the journal to grow, however many eras are in memory.
    has_failed_rewrite: bool,
    is_damaged: bool,
    notes: Notes,
}

impl Database {
    /// Creates the folder if needed, and locks it against other nodes. No file changes before [`Self::begin`].
    pub fn open(folder: &Path, durability: Durability) -> Result<Self, DatabaseError> {
        let failed = |cause| DatabaseError::Folder { folder: folder.into(), cause };
        fs::create_dir_all(folder).map_err(failed)?;
        let lock = files::lock_folder(folder).map_err(|error| match error {
            TryLockError::WouldBlock => DatabaseError::InUse(folder.into()),
            TryLockError::Error(error) => failed(error),
        })?;
        // Ganache 7 stores a LevelDB database, and Ganache 6 stores one file for each key.
        let is_ganaches = |name: &str| name == "CURRENT" || name.starts_with("MANIFEST-") || name.starts_with('!');
        if folder.read_dir().map_err(failed)?.flatten().any(|entry| is_ganaches(&entry.file_name().to_string_lossy())) {
            return Err(DatabaseError::Ganache(folder.into()));
        }
        Ok(Self {
            path: folder.join(FILE),
            history: History::new(folder.join(HISTORY_FILE)),
            durability,
            inner: Mutex::default(),
            _lock: lock,
        })
    }

    /// Reads the stored chain, if there is one. With `repair`, a damaged file yields the chain up to the damage.
    pub fn read(
        &self,
        repair: bool,
        connect: Connect<'_>,
        finish: impl FnOnce(Restorer) -> Option<ChainWriter>,
    ) -> Result<Option<ChainWriter>, DatabaseError> {
        let Some(file) = self.open_file()? else { return Ok(None) };
        let found = frames::read(BufReader::with_capacity(1 << 20, &file), connect, Some(&self.history))
            .map_err(|cause| self.unreadable(cause))?;
        let chain = finish(found.restorer).ok_or_else(|| self.unreadable(JournalError::Damaged(found.end)))?;
        let is_damaged = found.end < found.committed_len;
        if is_damaged && !repair {
            return Err(DatabaseError::Repairable {
                path: self.path.clone(),
                offset: found.end,
                head: chain.head().number(),
            });
        }
        *self.inner.lock() = Inner {
            file: Some(file),
            end: found.end,
            frames: found.frames,
            rewritten_len: found.rewritten_len,
            has_old_version: found.version < DATABASE_VERSION,
            has_failed_rewrite: false,
            is_damaged,
            notes: found.notes,
        };
        Ok(Some(chain))
    }

    /// Loads only the notes, so that [`Self::note`] works before [`Self::read`], which may have to wait for a fork's
    /// upstream node.
    pub fn read_notes(&self) -> Result<(), DatabaseError> {
        if let Some(file) = self.open_file()? {
            self.inner.lock().notes =
                frames::read_notes(BufReader::new(file)).map_err(|cause| self.unreadable(cause))?;
        }
        Ok(())
    }

    /// Updates the file from `stored`, the chain that [`Self::read`] returned, to `view`, the chain that the node
    /// starts with. A damaged file is backed up and then rewritten.
    pub fn begin(&self, stored: Option<&ChainView>, view: &ChainView) -> io::Result<()> {
        let mut inner = self.inner.lock();
        if inner.is_damaged {
            fs::copy(&self.path, self.path.with_added_extension("damaged"))
                .map_err(|error| cannot_write(&self.path, error))?;
        } else if stored.is_some() {
            self.history.trim()?;
        }
        let recent = view.blocks().eras().last().map_or(0, |era| era.numbers().end() + 1)..=u64::MAX;
        let is_wasteful = inner.frames > COMPACT_FROM && inner.frames > 2 * view.blocks().mined(recent).count() as u64;
        let needs_compaction = is_wasteful || inner.has_old_version || has_eras_in_memory(view, 1);
        let Some(stored) = stored.filter(|_| !inner.is_damaged && !needs_compaction) else {
            return self.rewrite(&mut inner, view);
        };
        // A partly written last frame can be discarded, because its update was never acknowledged to a client.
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

    /// Stores named metadata next to the chain. Reverting or resetting the chain does not affect it.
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

    /// Syncs all updates written so far to disk.
    pub fn sync(&self) -> io::Result<()> {
        let mut inner = self.inner.lock();
        self.reopen(&mut inner)?;
        inner.file.iter().try_for_each(File::sync_data).map_err(|error| cannot_write(&self.path, error))
    }

    /// Appends a frame. Does nothing if the file does not exist yet: the first rewrite stores the whole chain and
    /// notes.
    fn append(&self, inner: &mut Inner, frame: Frame) -> io::Result<()> {
        self.reopen(inner)?;
        let Some(file) = inner.file.as_ref().filter(|_| !frame.is_empty()) else { return Ok(()) };
        let bytes = frame.seal();
        let end = inner.end + bytes.len() as u64;
        let written = files::write_all_at(file, &bytes, inner.end).and_then(|()| {
            if self.durability == Durability::Power {
                file.sync_data()?;
                tracing::trace!(bytes = bytes.len(), "synced a frame");
            }
            files::write_all_at(file, &frames::file_header(DATABASE_VERSION, end), 0)
        });
        match written {
            Ok(()) => inner.end = end,
            Err(_) => _ = file.set_len(inner.end),
        }
        written.map_err(|error| cannot_write(&self.path, error))
    }

    fn rewrite(&self, inner: &mut Inner, view: &ChainView) -> io::Result<()> {
        tracing::debug!(head = view.head().number(), "rewriting the database");
        let eras = self.history.store(view.blocks().eras())?;
        let mut end = 0;
        // Windows may refuse to replace a file that is open.
        inner.file = None;
        let file = write_atomically(&self.path, Readers::Owner, |file| {
            let mut out = BufWriter::new(&*file);
            out.write_all(&[0; FILE_HEADER_LEN])?;
            frames::write_snapshot(view, &inner.notes, Some(&eras), &mut out)?;
            end = out.stream_position()?;
            files::write_all_at(file, &frames::file_header(DATABASE_VERSION, end), 0)
        });
        (inner.file, inner.end) = (Some(file.map_err(|error| cannot_write(&self.path, error))?), end);
        (inner.rewritten_len, inner.has_failed_rewrite) = (end, false);
        Ok(())
    }

    /// Opens the file again if a rewrite closed it and then failed.
    fn reopen(&self, inner: &mut Inner) -> io::Result<()> {
        if inner.file.is_none() && inner.end > 0 {
            let file = OpenOptions::new().write(true).open(&self.path);
            inner.file = Some(file.map_err(|error| cannot_write(&self.path, error))?);
        }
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
        let mut inner = self.inner.lock();
        let mut frame = Frame::new();
        if !after.blocks().continues(before.blocks()) {
            return self.rewrite(&mut inner, after);
        }
        let mut add = |change| frame.add(&Record::indexed(change));
        diff_views(Since::View(before), after, &mut add).map_err(io::Error::other)?;
        self.append(&mut inner, frame)?;
        // The change is stored, so it stands even if there is no room for a rewrite.
        if inner.is_due_for_rewrite(after)
            && let Err(cause) = self.rewrite(&mut inner, after)
        {
            tracing::warn!(%cause, "old blocks stay in memory for now");
            (inner.rewritten_len, inner.has_failed_rewrite) = (inner.end, true);
        }
        Ok(())
    }
}

impl Inner {
    fn is_due_for_rewrite(&self, view: &ChainView) -> bool {
        let growth = self.end - self.rewritten_len.min(self.end);
        let usual = GROWTH_PER_RECENT_BLOCK.saturating_mul(view.settings().recent_blocks as u64);
        let has_backlog = has_eras_in_memory(view, MAX_ERAS_IN_MEMORY);
        // After one large change the journal does not grow while its blocks are packed, so the rewrite follows the last era.
        let is_packed = !view.blocks().is_due_for_packing(view.settings());
        (growth > usual && (growth > self.rewritten_len || has_backlog))
            || (has_backlog && is_packed && !self.has_failed_rewrite)
    }
}

fn has_eras_in_memory(view: &ChainView, at_least: usize) -> bool {
    view.blocks().eras().iter().nth_back(at_least - 1).is_some_and(|era| PackedEra::of(era).is_in_memory())
}
