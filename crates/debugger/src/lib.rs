//! The step debugger's engine, which the explorer and `devnode dap` reach over RPC.
//!
//! A [`Recording`] holds where each step is, in 24 bytes. It holds no stack, memory or storage: to show those, the
//! execution is run again up to the step. This crate is internal to devnode, with no stable interface.

mod locals;
mod motion;
mod recorder;
mod recording;
mod state;
mod types;
mod values;

pub use motion::{Breakpoint, Motion, Stop, StopReason};
pub use recording::{Recording, StepSummary, SteppedSource};
pub use state::{Frame, Slot, StepState};
pub use values::NamedValue;
