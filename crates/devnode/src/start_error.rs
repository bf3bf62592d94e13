use std::net::SocketAddr;
use std::path::PathBuf;

use devnode_config::OptionError;
use devnode_launch::LaunchError;

/// Why a chain or a server could not start, in a form to match on. It comes from [`Builder::try_start`](crate::Builder::try_start).
/// Each variant displays as a whole message.
///
/// ```
/// use devnode::{Devnode, StartError};
///
/// let error = Devnode::builder().option("chainId", "five").try_start().unwrap_err();
/// assert!(matches!(error, StartError::InvalidOption { option: Some("chain.chainId"), .. }));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// No option has this name, or it needs a cargo feature that is off.
    #[error("{message}")]
    #[non_exhaustive]
    UnknownOption {
        /// The error in words.
        message: String,
    },
    /// An option's value is wrong, or options contradict each other or the stored chain.
    #[error("{message}")]
    #[non_exhaustive]
    InvalidOption {
        /// The option's name on the command line, if one value alone is at fault.
        option: Option<&'static str>,
        /// The error in words.
        message: String,
    },
    /// A file or a folder cannot be read or written, or does not hold what it should.
    #[error("{message}")]
    #[non_exhaustive]
    File {
        /// The file or folder.
        path: PathBuf,
        /// The error in words.
        message: String,
    },
    /// Another node has the database open.
    #[error("{message}")]
    #[non_exhaustive]
    DatabaseInUse {
        /// The database's folder.
        path: PathBuf,
        /// The error in words.
        message: String,
    },
    /// The database is damaged, and `repair_database` would open it as it was before the damage.
    #[error("{message}")]
    #[non_exhaustive]
    DatabaseDamaged {
        /// The latest block that a repair would keep.
        last_block: u64,
        /// The error in words.
        message: String,
    },
    /// The fork's upstream cannot be reached, or is not the chain that was asked for.
    #[error("{message}")]
    #[non_exhaustive]
    Fork {
        /// The error in words. It holds no key of the URL.
        message: String,
    },
    /// Something else listens on the server's port.
    #[error("{message}")]
    #[non_exhaustive]
    PortInUse {
        /// The address that is taken.
        address: SocketAddr,
        /// The error in words.
        message: String,
    },
    /// Any other cause. A later release may give some of these a variant of their own.
    #[error("{message}")]
    #[non_exhaustive]
    Other {
        /// The error in words.
        message: String,
    },
}

impl StartError {
    pub(crate) fn new(error: impl Into<LaunchError>) -> Self {
        #[cfg(feature = "database")]
        use devnode_launch::{DatabaseError, DumpError, JournalError};

        let error = error.into();
        let message = error.to_string();
        match error {
            LaunchError::Option(OptionError::Unknown { .. }) => Self::UnknownOption { message },
            LaunchError::Option(OptionError::InvalidValue { option, .. }) => {
                Self::InvalidOption { option: Some(option), message }
            }
            LaunchError::Option(_) | LaunchError::Conflict(_) | LaunchError::Wallet(_) => {
                Self::InvalidOption { option: None, message }
            }
            LaunchError::File { path, .. } => Self::File { path, message },
            LaunchError::Chain(devnode_chain::ChainError::Fetch(_)) => Self::Fork { message },
            #[cfg(feature = "fork")]
            LaunchError::Fork(_) => Self::Fork { message },
            #[cfg(feature = "server")]
            LaunchError::Server(devnode_launch::ServerError::Busy(address)) => Self::PortInUse { address, message },
            #[cfg(feature = "database")]
            LaunchError::Database(error) => match error {
                DatabaseError::InUse(path) => Self::DatabaseInUse { path, message },
                DatabaseError::Repairable { head, .. } => Self::DatabaseDamaged { last_block: head, message },
                DatabaseError::Unreadable { cause: JournalError::Fork(_), .. } => Self::Fork { message },
                DatabaseError::Unreadable { path, .. }
                | DatabaseError::Folder { folder: path, .. }
                | DatabaseError::Ganache(path) => Self::File { path, message },
                DatabaseError::Write(_) => Self::Other { message },
            },
            #[cfg(feature = "database")]
            LaunchError::Dump { path, cause } => match *cause {
                DumpError::Journal(JournalError::Fork(_)) => Self::Fork { message },
                _ => Self::File { path, message },
            },
            _ => Self::Other { message },
        }
    }
}
