//! The real binary, as a shell or a tool runs it.

mod flags;
mod lifecycle;
mod process;
mod transports;
