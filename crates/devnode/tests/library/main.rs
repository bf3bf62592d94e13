//! The node as the library gives it: no socket, and a clock that only the test moves.

mod bench;
mod debugging;
#[cfg(target_os = "linux")]
mod ending;
mod eras;
mod files;
mod hardforks;
mod harness;
mod history;
mod import;
mod ladder;
mod layering;
mod mining;
mod options;
mod pool;
mod profiles;
mod provider;
mod reference;
mod snapshots;
mod starting;
mod steps;
mod stopping;
mod stored;
mod tracing;
