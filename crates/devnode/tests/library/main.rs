//! The node as the library gives it: no socket, and a clock that only the test moves.

mod bench;
mod files;
mod hardforks;
mod import;
mod mining;
mod pool;
mod reference;
mod snapshots;
mod stored;
mod tracing;
