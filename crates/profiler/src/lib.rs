//! Measures contracts as they are built, with no instrumentation: where one execution's gas goes, what each function
//! costs over a run, and which source the run covers.
//!
//! This crate is internal to devnode, with no stable interface.

mod counts;
mod coverage;
mod gas_report;
mod lcov;
mod profile;

pub use counts::Counts;
pub use coverage::{Coverage, FileDetail, FileSummary};
pub use gas_report::{GasReport, GasSamples};
pub use profile::GasProfile;
