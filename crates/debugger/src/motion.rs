//! Steps and runs through a recording, in either direction.

use serde::{Deserialize, Serialize};

use crate::Recording;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Motion {
    Instruction,
    Into,
    Over,
    Out,
    Continue,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Breakpoint {
    pub source: usize,
    pub line: usize,
}

#[derive(Serialize)]
pub struct Stop {
    pub step: usize,
    pub reason: StopReason,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum StopReason {
    Step,
    Breakpoint,
    Failure,
    Start,
    End,
}

impl Recording {
    /// `from` must be one of the recording's steps. No motion passes the failure.
    pub fn travel(&self, from: usize, motion: Motion, backwards: bool, breakpoints: &[Breakpoint]) -> Stop {
        let depth = |step| self.scopes[self.position(step).scope].depth;
        let has_breakpoint = |step| {
            !breakpoints.is_empty()
                && self.line(step).is_some_and(|(source, line)| breakpoints.contains(&Breakpoint { source, line }))
        };
        // Once a function has returned, the next one that its caller calls is stepped over too.
        let mut shallowest = depth(from);
        let mut step = from;
        while let Some(next) =
            step.checked_add_signed(if backwards { -1 } else { 1 }).filter(|&it| it < self.steps.len())
        {
            step = next;
            shallowest = shallowest.min(depth(step));
            let is_stop = self.steps[step].is_stop;
            let has_arrived = match motion {
                Motion::Instruction => true,
                Motion::Into => is_stop,
                Motion::Over => is_stop && depth(step) == shallowest,
                Motion::Out => depth(step) < depth(from) && (is_stop || self.position(step).place.is_some()),
                Motion::Continue => false,
            };
            let reason = match () {
                () if Some(step) == self.failed_step => StopReason::Failure,
                () if has_arrived => StopReason::Step,
                () if is_stop && has_breakpoint(step) => StopReason::Breakpoint,
                () => continue,
            };
            return Stop { step, reason };
        }
        match (backwards, motion) {
            (true, Motion::Instruction) => Stop { step, reason: StopReason::Start },
            (true, _) => Stop { step: self.first_step().min(from), reason: StopReason::Start },
            (false, _) => Stop { step, reason: StopReason::End },
        }
    }
}
