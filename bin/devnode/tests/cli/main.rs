//! The real binary, as a shell or a tool runs it. These tests use signals and Unix sockets throughout, so the Windows
//! binary has its own, in `tests/windows`.
#![cfg(unix)]

mod branches;
mod durability;
mod flags;
mod hostile;
mod lifecycle;
mod limits;
mod process;
mod side_by_side;
mod transports;
