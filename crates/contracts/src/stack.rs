//! Stack traces: the source lines that led to a failure, through all call frames.

use alloy_primitives::{Address, B256};
use devnode_evm::Outcome;
use devnode_evm::trace::{Ending, FrameEntry, FrameExit, FrameInspector, FrameStep, TraceError, TraceTarget};
use serde::Serialize;

use crate::outline::DefinitionKind;
use crate::{Blame, Cause, Decoder, Level, TrackedFrame};

/// It is empty for a success.
#[derive(Clone, Debug, Default)]
pub struct StackTrace {
    /// The innermost is first.
    pub frames: Vec<StackFrame>,
    pub cause: Option<Cause>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct StackFrame {
    pub address: Address,
    pub contract: Option<String>,
    pub function: Option<String>,
    pub file: Option<String>,
    pub line: Option<usize>,
    pub column: Option<usize>,
    /// The text of that line.
    pub source: Option<String>,
}

struct StackTraceInspector<'a> {
    decoder: &'a Decoder<'a>,
    frames: Vec<TrackedFrame>,
    /// The trace of the frame that ended last.
    trace: StackTrace,
}

impl Decoder<'_> {
    /// Executes `trace_target` and returns its stack trace.
    pub fn stack_trace(&self, trace_target: TraceTarget<'_, '_>) -> Result<(StackTrace, Outcome), TraceError> {
        let mut tracker = StackTraceInspector { decoder: self, frames: Vec::new(), trace: StackTrace::default() };
        trace_target.inspect_frames(&mut tracker).map(|outcome| (tracker.trace, outcome))
    }
}

impl FrameInspector for StackTraceInspector<'_> {
    fn enter(&mut self, entry: FrameEntry) {
        self.frames.push(TrackedFrame::new(entry));
    }

    fn start(&mut self, address: Address, code: &[u8], code_hash: B256) {
        self.frames.last_mut().into_iter().for_each(|frame| frame.start(self.decoder.builds, address, code, code_hash));
    }

    fn step(&mut self, step: &FrameStep<'_, '_>) {
        self.frames.last_mut().map(|frame| frame.step(step));
    }

    fn exit(&mut self, exit: &FrameExit<'_>) {
        let Some(frame) = self.frames.pop() else { return };
        let inner = std::mem::take(&mut self.trace);
        // A call that fails before any code runs, as for want of funds, is its caller's failure.
        if exit.ending != Ending::Success && (frame.has_code || self.frames.is_empty()) {
            let Blame { levels, is_from_subcall, cause } = frame.blame(exit, self.decoder.builds);
            self.trace = if is_from_subcall { inner } else { StackTrace { frames: Vec::new(), cause } };
            self.trace.frames.extend(describe(&frame, &levels, cause, self.decoder));
        }
        self.frames.last_mut().into_iter().for_each(|caller| caller.resume(exit));
    }
}

fn describe(frame: &TrackedFrame, levels: &[Level], cause: Option<Cause>, decoder: &Decoder<'_>) -> Vec<StackFrame> {
    let address = frame.entry.code_address.unwrap_or(frame.address);
    let contract = frame.contract.as_ref().map(|it| it.name.clone());
    let called = || match cause {
        Some(Cause::UnknownSelector | Cause::NoReceiveFunction) => Some("<unrecognized-selector>".into()),
        _ => decoder.call(frame.entry.code_address, &frame.entry.input).function,
    };
    let Some(stack) = frame.stack.as_ref().filter(|_| !levels.is_empty()) else {
        return vec![StackFrame { address, contract, function: called(), ..StackFrame::default() }];
    };
    let at = |Level { place, .. }: &Level| {
        let (source, definition) = (&stack.map.sources[place.source], stack.map.definition(place.id()));
        let span = source.span(&(place.start..place.start));
        StackFrame {
            address,
            contract: definition
                .contract
                .clone()
                .or(contract.clone().filter(|_| source.language == crate::Language::Vyper)),
            function: if definition.kind == DefinitionKind::Contract {
                called()
            } else {
                Some(definition.name.clone())
            },
            file: Some(source.path.clone()),
            line: Some(span.line),
            column: Some(span.column),
            source: source.text_of_line(span.line).map(Into::into),
        }
    };
    levels.iter().rev().map(at).collect()
}
