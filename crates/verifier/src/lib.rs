//! Sources for contracts that the project did not build: sent by a client, or fetched for a fork.
//!
//! A source counts only if it compiles to the code on the chain. This crate is internal to devnode, with no stable
//! interface.

#[cfg(feature = "fork")]
mod remote;
mod solc;
mod submission;
mod verifier;

#[cfg(feature = "fork")]
pub use remote::RemoteSources;
pub use submission::Submission;
pub use verifier::{Job, Verified, Verifier};

#[derive(Clone, Debug, thiserror::Error)]
pub enum VerifyError {
    #[error("{0}")]
    Malformed(String),
    #[error("solc {0} is not on this machine: install it with svm or Hardhat, or name it with --solc")]
    NoCompiler(String),
    #[error("the compiler failed: {0}")]
    Compiler(String),
    #[error("the code that {0} compiles to does not match the code at the address")]
    Mismatch(String),
}
