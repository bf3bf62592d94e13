//! Why a database or a dump could not be read or written.

use std::io;
use std::path::{Path, PathBuf};

use devnode_chain::ChainError;
use devnode_state::FetchError;

use crate::frames::DATABASE_VERSION;

#[derive(Debug, thiserror::Error)]
pub enum DatabaseError {
    #[error("cannot use {} as a database: {cause}", .folder.display())]
    Folder { folder: PathBuf, cause: io::Error },
    #[error("the database {} is in use by another node", .0.display())]
    InUse(PathBuf),
    #[error("{} holds a Ganache database, which devnode cannot read: choose another folder", .0.display())]
    Ganache(PathBuf),
    #[error("the database {} {cause}", .path.display())]
    Unreadable { path: PathBuf, cause: JournalError },
    #[error(
        "the database {} is damaged at byte {offset}: --database.repair opens it as it was before that, at block {head}",
        .path.display()
    )]
    Repairable { path: PathBuf, offset: u64, head: u64 },
    #[error(transparent)]
    Write(#[from] io::Error),
}

/// Why a journal could not be read. Each message is written to follow the name of the file.
#[derive(Debug, thiserror::Error)]
pub enum JournalError {
    #[error("is damaged, or is not devnode's: it starts with other bytes")]
    BadMagic,
    #[error("has format version {0}, and this devnode reads up to {DATABASE_VERSION}: use a newer one")]
    Newer(u32),
    #[error("is damaged at byte {0}")]
    Damaged(u64),
    #[error("needs its history file, but {0}")]
    History(FetchError),
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error(transparent)]
    Fork(#[from] ForkMismatch),
}

/// Why a stored chain cannot continue with this node's upstream, or without one.
#[derive(Debug, thiserror::Error)]
pub enum ForkMismatch {
    #[error("is not a fork, but the options ask for one")]
    NotAFork,
    #[error("is not of this node's fork, or only one of the two is a fork")]
    OtherFork,
    #[error("is a fork of chain {chain_id} at block {number}: {cause}")]
    Unavailable { chain_id: u64, number: u64, cause: Box<dyn std::error::Error + Send + Sync> },
}

/// Why a dump could not be loaded. Each message is written to follow the name of the dump.
#[derive(Debug, thiserror::Error)]
pub enum DumpError {
    #[error("is not a valid dump: {0}")]
    Invalid(String),
    #[error("unpacks to {gibibytes} GiB or more: unpack it, and load the file")]
    TooLarge { gibibytes: u64 },
    #[error("has a journal that is not hex: {0}")]
    JournalNotHex(serde_json::Error),
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error("cannot be loaded: {0}")]
    Chain(#[from] ChainError),
}

impl From<FetchError> for DumpError {
    fn from(error: FetchError) -> Self {
        Self::Chain(error.into())
    }
}

/// Adds the file's name to the error of a write.
pub(crate) fn cannot_write(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
