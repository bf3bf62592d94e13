use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use devnode_chain::ChainError;
use devnode_config::OptionError;
use devnode_state::FetchError;
use devnode_text::ReadError;
use devnode_wallet::WalletError;

/// Why a node could not start, or a reset could not make its chain.
#[derive(Debug, thiserror::Error)]
pub enum LaunchError {
    #[error(transparent)]
    Option(#[from] OptionError),
    /// Each option is well formed, but they do not fit each other or the stored chain.
    #[error("{0}")]
    Conflict(String),
    #[error(transparent)]
    Wallet(#[from] WalletError),
    /// A file cannot be read or written, or is not what its option needs. The message names the file.
    #[error("{message}")]
    File { path: PathBuf, message: String },
    #[error(transparent)]
    Chain(#[from] ChainError),
    #[cfg(feature = "database")]
    #[error(transparent)]
    Database(#[from] devnode_store::DatabaseError),
    #[cfg(feature = "database")]
    #[error("{} {cause}", .path.display())]
    Dump { path: PathBuf, cause: Box<devnode_store::DumpError> },
    #[cfg(feature = "fork")]
    #[error(transparent)]
    Fork(#[from] devnode_fork::ForkError),
    #[cfg(feature = "server")]
    #[error(transparent)]
    Server(#[from] devnode_server::ServerError),
}

impl LaunchError {
    pub(crate) fn file(path: &Path, message: impl Display) -> Self {
        Self::File { path: path.into(), message: message.to_string() }
    }

    pub(crate) fn cannot_read(path: &Path, cause: io::Error) -> Self {
        ReadError { path: path.into(), cause }.into()
    }
}

impl From<ReadError> for LaunchError {
    fn from(error: ReadError) -> Self {
        Self::file(&error.path, &error)
    }
}

impl From<FetchError> for LaunchError {
    fn from(error: FetchError) -> Self {
        Self::Chain(error.into())
    }
}
