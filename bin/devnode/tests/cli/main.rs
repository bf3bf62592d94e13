//! The real binary, as a shell or a tool runs it.

mod branches;
mod durability;
mod flags;
mod hostile;
mod lifecycle;
mod limits;
mod process;
mod side_by_side;
mod transports;
