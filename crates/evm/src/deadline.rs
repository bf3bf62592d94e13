//! A wall-clock time limit for executions whose gas limit is too high to bound their duration.

use std::time::{Duration, Instant};

use revm::Inspector;
use revm::interpreter::{InstructionResult, Interpreter};

use crate::evm::Context;
use crate::{Invalid, Runtime};

/// Up to this gas limit, gas bounds the duration well enough, so an execution that is not inspected has no deadline.
pub(crate) const MAX_GAS_WITHOUT_DEADLINE: u64 = 100_000_000;
/// The clock is read once in this many steps.
const CHECK_INTERVAL: u32 = 256;

#[derive(Clone, Copy)]
pub struct Deadline {
    began: Instant,
    /// The time that this thread had waited for a fork's upstream when the execution began. Such waits do not count.
    waited: Duration,
    limit: Duration,
    steps: u32,
    has_passed: bool,
}

impl Deadline {
    pub fn start(runtime: &Runtime) -> Self {
        Self::after(runtime.time_limit)
    }

    pub(crate) fn after(limit: Duration) -> Self {
        Self { began: Instant::now(), waited: devnode_state::time_waited(), limit, steps: 0, has_passed: false }
    }

    fn elapsed(&self) -> Duration {
        self.began.elapsed().saturating_sub(devnode_state::time_waited().saturating_sub(self.waited))
    }

    pub(crate) fn remaining(&self) -> Duration {
        self.limit.saturating_sub(self.elapsed())
    }

    pub(crate) fn at_most(self, limit: Duration) -> Self {
        Self { limit: self.limit.min(limit), ..self }
    }

    pub fn check(&self) -> Result<(), Invalid> {
        if self.elapsed() >= self.limit { Err(Invalid::Timeout(self.limit)) } else { Ok(()) }
    }

    fn step_has_passed(&mut self, is_due: bool) -> bool {
        self.steps = (self.steps + 1) % CHECK_INTERVAL;
        self.has_passed |= (is_due || self.steps == 0) && self.check().is_err();
        self.has_passed
    }
}

impl devnode_engine::Timer<Context<'_>> for Deadline {
    #[inline]
    fn has_expired(context: &mut Context<'_>, is_due: bool) -> bool {
        context.journaled_state.database.deadline.as_mut().is_some_and(|deadline| deadline.step_has_passed(is_due))
    }
}

impl Inspector<Context<'_>> for Deadline {
    fn step(&mut self, interpreter: &mut Interpreter, _: &mut Context<'_>) {
        if self.step_has_passed(false) {
            interpreter.halt(InstructionResult::OutOfGas);
        }
    }
}
