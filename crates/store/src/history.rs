//! A database's history file, which holds its eras. It is only ever appended to, and the journal says where each era is.
//!
//! Eras are written once and whole, and found by their position, so this needs nothing that an embedded store offers. An
//! era that a revert has dropped stays in the file, where older views can still read it.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use devnode_chain::Era;
use devnode_platform::{Readers, files};
use devnode_state::{FetchError, State};
use parking_lot::Mutex;

use crate::JournalError;
use crate::era::{self, PackedEra};
use crate::error::cannot_write;
use crate::wire::by_fields;

/// A part of the file, with its CRC-32.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    offset: u64,
    length: usize,
    checksum: u32,
}

by_fields!(Extent { offset, length, checksum });

#[derive(Clone)]
pub(crate) struct History(Arc<Inner>);

struct Inner {
    path: PathBuf,
    /// It is opened with the first era, so that a short chain has no such file.
    file: OnceLock<File>,
    /// The end of the last extent that is in use.
    end: Mutex<u64>,
}

impl History {
    pub(crate) fn new(path: PathBuf) -> Self {
        Self(Arc::new(Inner { path, file: OnceLock::new(), end: Mutex::new(0) }))
    }

    pub(crate) fn open_eras(&self, headers: &[Extent], blank: &State) -> Result<Vec<Arc<dyn Era>>, JournalError> {
        let opened = File::options().read(true).write(true).open(&self.0.path);
        _ = self.0.file.set(opened.map_err(|cause| JournalError::History(self.unreadable(cause)))?);
        // An era's header is written after its other parts.
        *self.0.end.lock() = headers.iter().map(|it| it.offset.saturating_add(it.length as u64)).max().unwrap_or(0);
        era::open_all(self, headers, blank).map_err(JournalError::History)
    }

    /// Cuts off what no era of the journal uses, which a crash or a revert has left.
    pub(crate) fn trim(&self) -> io::Result<()> {
        let trimmed = match self.0.file.get() {
            Some(file) => file.set_len(*self.0.end.lock()),
            None if self.0.path.exists() => fs::remove_file(&self.0.path),
            None => Ok(()),
        };
        trimmed.map_err(|error| cannot_write(&self.0.path, error))
    }

    /// Moves to the disk those of a chain's eras that are still in memory, and returns where each has its header.
    pub(crate) fn store(&self, eras: &[Arc<dyn Era>]) -> io::Result<Vec<Extent>> {
        let start = *self.0.end.lock();
        let stored = era::store_all(self, &eras.iter().map(PackedEra::of).collect::<Vec<_>>());
        stored.map_err(|error| {
            *self.0.end.lock() = start;
            self.0.file.get().map(|file| file.set_len(start));
            cannot_write(&self.0.path, error)
        })
    }

    pub(crate) fn append(&self, bytes: &[u8]) -> io::Result<Extent> {
        let mut end = self.0.end.lock();
        if self.0.file.get().is_none() {
            let file = files::writing(Readers::Owner).read(true).open(&self.0.path)?;
            *end = file.metadata()?.len();
            _ = self.0.file.set(file);
        }
        self.0.file.get().map_or(Ok(()), |file| files::write_all_at(file, bytes, *end))?;
        let extent = Extent { offset: *end, length: bytes.len(), checksum: crc32fast::hash(bytes) };
        *end += bytes.len() as u64;
        Ok(extent)
    }

    pub(crate) fn sync(&self) -> io::Result<()> {
        self.0.file.get().map_or(Ok(()), File::sync_all)
    }

    pub(crate) fn read(&self, Extent { offset, length, checksum }: Extent) -> Result<Vec<u8>, FetchError> {
        let mut bytes = vec![0; length];
        let read = self.0.file.get().map_or(Ok(()), |file| files::read_exact_at(file, &mut bytes, offset));
        read.map_err(|cause| self.unreadable(cause))?;
        if crc32fast::hash(&bytes) == checksum {
            Ok(bytes)
        } else {
            Err(self.unreadable(format!("it is damaged at byte {offset}")))
        }
    }

    fn unreadable(&self, cause: impl std::fmt::Display) -> FetchError {
        FetchError::Archive(format!("{} cannot be read: {cause}", self.0.path.display()).into())
    }
}
