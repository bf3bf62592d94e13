//! The node as the library gives it: no socket, and a clock that only the test moves.

mod bench;
mod ending;
mod files;
mod hardforks;
mod harness;
mod history;
mod import;
mod mining;
mod options;
mod pool;
mod provider;
mod reference;
mod snapshots;
mod steps;
mod stored;
mod tracing;
