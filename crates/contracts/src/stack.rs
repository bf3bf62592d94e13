//! Solidity stack traces, from source maps.
//!
//! The optimiser shares and inlines code, so the source map's jump-in and jump-out markers do not pair up, and the
//! `REVERT` of one `require` may be attributed to another. The call stack is therefore derived from the function that
//! each instruction lies in, and a failure is attributed to the first `require`, `revert`, `assert` or `throw` that is
//! reached after the last `JUMPI`.

use std::sync::Arc;

use alloy_primitives::{Address, Bytes, U256, keccak256};
use devnode_evm::trace::{FrameInspector, TraceError, TraceTarget};
use devnode_evm::{Outcome, Reason};
use serde::Serialize;

use crate::source::SourceLocation;
use crate::{Contract, Decoder};

const POP: u8 = 0x50;
const JUMP: u8 = 0x56;
const JUMPI: u8 = 0x57;
const JUMPDEST: u8 = 0x5b;
/// Every `PUSH`, `DUP` and `SWAP`.
const STACK_OPCODES: std::ops::RangeInclusive<u8> = 0x5f..=0x9f;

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

#[derive(Default)]
struct Frame {
    /// The frame's address. For a contract creation it is `None` until the init code starts.
    address: Option<Address>,
    is_creation: bool,
    input: Bytes,
    contract: Option<Arc<Contract>>,
    /// The current location in each active Solidity function, the outermost first.
    stack: Vec<SourceLocation>,
    is_jumping_in: bool,
    /// The value of `stack` at the last `JUMPI`. A panic is attributed to it, as that jump is the check that failed.
    branch: Vec<SourceLocation>,
    /// The value of `stack` at the first `require`, `revert`, `assert` or `throw` since the last `JUMPI`.
    refusal: Option<Vec<SourceLocation>>,
    /// If the last subcall failed: its output, and its stack trace including this frame's call site.
    inner: Option<(Bytes, Vec<StackFrame>)>,
}

struct StackTraceInspector<'a> {
    decoder: &'a Decoder<'a>,
    frames: Vec<Frame>,
    trace: Vec<StackFrame>,
}

impl Decoder<'_> {
    /// Executes `trace_target` and returns its stack trace, the innermost frame first. The trace is empty on success.
    pub fn stack_trace(&self, trace_target: TraceTarget<'_, '_>) -> Result<(Vec<StackFrame>, Outcome), TraceError> {
        let mut tracker = StackTraceInspector { decoder: self, frames: Vec::new(), trace: Vec::new() };
        trace_target.inspect_frames(&mut tracker).map(|outcome| (tracker.trace, outcome))
    }
}

impl FrameInspector for StackTraceInspector<'_> {
    fn enter(&mut self, address: Option<Address>, input: Bytes) {
        self.frames.push(Frame { address, is_creation: address.is_none(), input, ..Frame::default() });
    }

    fn start(&mut self, address: Address, code: Bytes) {
        let (Some(frame), builds) = (self.frames.last_mut(), self.decoder.builds) else { return };
        frame.address.get_or_insert(address);
        frame.contract =
            if frame.is_creation { builds.created_by(&code) } else { builds.deployed_as(keccak256(&code), &code) };
    }

    fn step(&mut self, pc: usize, op: u8) {
        self.frames.last_mut().into_iter().for_each(|frame| frame.step(pc, op));
    }

    fn exit(&mut self, succeeded: bool, output: &Bytes) {
        let Some(frame) = self.frames.pop() else { return };
        let trace = (!succeeded).then(|| frame.trace(output, self.decoder));
        match self.frames.last_mut() {
            Some(caller) => {
                let whole = trace.map(|inner| [inner, caller.describe(&caller.stack, self.decoder)].concat());
                (caller.inner, caller.refusal) = (whole.map(|trace| (output.clone(), trace)), None);
            }
            None => self.trace = trace.unwrap_or_default(),
        }
    }
}

impl Frame {
    fn step(&mut self, pc: usize, op: u8) {
        let place = self.contract.as_deref().and_then(|contract| {
            let code = if self.is_creation { &contract.creation } else { &contract.runtime };
            *code.as_ref()?.places(&contract.sources).get(pc)?
        });
        let jumped_in = std::mem::take(&mut self.is_jumping_in);
        // `JUMPDEST`, `POP`, `PUSH`, `DUP` and `SWAP` are what the optimiser shares most, so their source locations are
        // ignored, except on entry to a function.
        let is_idle = matches!(op, JUMPDEST | POP) || STACK_OPCODES.contains(&op);
        if let Some(place) = place.filter(|place| !is_idle || (place.is_whole && (jumped_in || self.stack.is_empty())))
        {
            self.go_to(place, jumped_in);
            if op == JUMPI {
                self.refusal = None;
            } else if place.is_revert_statement && self.refusal.is_none() {
                self.refusal = Some(self.stack.clone());
            }
            self.is_jumping_in = op == JUMP && place.jumps_in;
            if op == JUMP && place.jumps_out && place.is_whole {
                self.stack.pop();
            }
        }
        if op == JUMPI {
            self.branch.clone_from(&self.stack);
        }
    }

    fn go_to(&mut self, place: SourceLocation, jumped_in: bool) {
        // The source map attributes the selector dispatcher to whole functions, and the optimiser shares that code
        // between them. Such a location is therefore replaced by the next one, and does not count as its caller.
        if matches!(&self.stack[..], [only] if only.is_whole) && !place.is_in_modifier && place.is_whole {
            self.stack.clear();
        }
        let is_here = |open: &SourceLocation| (open.file, open.definition) == (place.file, place.definition);
        let sources = self.contract.as_ref().map(|contract| &contract.sources);
        let may_lead_here = |open: &SourceLocation| sources.is_some_and(|sources| open.mentions(&place, sources));
        let kept = match self.stack.iter().rposition(is_here) {
            _ if jumped_in && place.is_whole => self.stack.len(),
            Some(index) => index,
            // This is a modifier or an inlined function. Active functions whose text does not name it cannot be its
            // caller, so they must have returned without a marked jump.
            None => self.stack.iter().rposition(may_lead_here).map_or(0, |index| index + 1),
        };
        self.stack.truncate(kept);
        self.stack.push(place);
    }

    fn trace(mut self, output: &Bytes, decoder: &Decoder<'_>) -> Vec<StackFrame> {
        // Solidity bubbles up a subcall's revert data unchanged, so equal output means that the subcall caused the
        // failure. Empty output proves nothing, and counts only if this frame reached no revert statement of its own.
        if let Some((_, trace)) =
            self.inner.take().filter(|(inner, _)| inner == output && (!output.is_empty() || self.refusal.is_none()))
        {
            return trace;
        }
        let stack = match (Reason::of(output), &self.refusal) {
            // An `assert` (panic code 1) that always fails compiles to no `JUMPI`, so its own location is used if
            // known.
            (Reason::Panic(code), refusal) if code != U256::ONE || refusal.is_none() => &self.branch,
            (_, refusal) => refusal.as_ref().unwrap_or(&self.stack),
        };
        self.describe(stack, decoder)
    }

    fn describe(&self, stack: &[SourceLocation], decoder: &Decoder<'_>) -> Vec<StackFrame> {
        let address = self.address.unwrap_or_default();
        let at = |place: &SourceLocation| {
            let source = self.contract.as_ref()?.sources.get(&place.file)?;
            let (definition, (line, column, text)) =
                (source.definitions().get(place.definition)?, source.position(place.start)?);
            Some(StackFrame {
                address,
                contract: definition.contract.clone(),
                function: Some(definition.name.clone()),
                file: Some(source.path.clone()),
                line: Some(line),
                column: Some(column),
                source: Some(text.into()),
            })
        };
        let frames: Vec<_> = stack.iter().rev().filter_map(at).collect();
        if !frames.is_empty() {
            return frames;
        }
        let function = decoder.call(self.address.filter(|_| !self.is_creation), &self.input).function;
        vec![StackFrame {
            address,
            contract: self.contract.as_ref().map(|it| it.name.clone()),
            function,
            ..StackFrame::default()
        }]
    }
}
