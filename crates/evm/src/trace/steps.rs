//! The struct logger: writes one JSON object for each opcode while the transaction executes.

use std::collections::BTreeMap;

use alloy_primitives::map::AddressMap;
use alloy_primitives::{U256, hex};
use revm::Inspector;
use revm::bytecode::opcode::{self, OpCode};
use revm::context::JournalTr;
use revm::interpreter::interpreter_types::Jumps;
use revm::interpreter::{InstructionResult, Interpreter};

use super::TraceError;
use super::attempt::{Attempt, REVERTED, opcode_name};
use super::geth::hooks::has_no_code;
use super::live_state::LiveState;
use super::refunds::RefundCounter;
use crate::Outcome;
use crate::evm::Context;

/// Once the output is larger than this, its buffer reserves the whole size limit, so that it is not reallocated and
/// copied again. Reserved pages use no physical memory until they are written.
const RESERVE_FROM: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepFormat {
    Geth,
    /// Ganache's format: gas in hex, 64-digit words without `0x`, and the frame's known storage at every step.
    Ganache,
}

#[derive(Clone, Copy, Debug)]
pub struct StepOptions {
    pub format: StepFormat,
    pub stack: bool,
    pub memory: bool,
    pub storage: bool,
    pub return_data: bool,
    /// The maximum number of steps to log. Later steps are executed but not logged.
    pub max_steps: u64,
}

type Slots = BTreeMap<U256, U256>;

pub(super) struct StructLogger<'o> {
    options: StepOptions,
    out: &'o mut Vec<u8>,
    limit: usize,
    steps: u64,
    attempt: Attempt,
    /// Whether `step` has begun a log that `step_end` must finish.
    is_open: bool,
    refunds: RefundCounter,
    /// The previous step's stack as JSON. `stack_words` holds each word and the offset at which its text ends. An
    /// opcode changes only the top of the stack, so the text of the rest is reused.
    stack_text: Vec<u8>,
    stack_words: Vec<(U256, usize)>,
    /// The accessed storage slots of each open call frame.
    frames: Vec<Slots>,
    contracts: AddressMap<Slots>,
}

impl<'o> StructLogger<'o> {
    pub(super) fn new(options: &StepOptions, refunds: RefundCounter, out: &'o mut Vec<u8>, limit: usize) -> Self {
        out.extend_from_slice(br#"{"structLogs":["#);

        Self {
            options: *options,
            out,
            limit,
            steps: 0,
            attempt: Attempt::default(),
            is_open: false,
            refunds,
            stack_text: Vec::new(),
            stack_words: Vec::new(),
            frames: Vec::new(),
            contracts: AddressMap::default(),
        }
    }

    pub(super) fn finish(mut self, outcome: &Outcome) -> Result<(), TraceError> {
        if self.out.len() > self.limit {
            return Err(TraceError::TooLarge(self.limit));
        }
        close(self.out, b']');
        self.gas(outcome.gas_used);
        let tail = match (self.options.format, &outcome.result) {
            (StepFormat::Ganache, _) => r#","returnValue":"","storage":{}}"#.to_owned(),
            (_, Ok(output)) => format!(r#","failed":false,"returnValue":"{output}"}}"#),
            (_, Err(failure)) => format!(r#","failed":true,"returnValue":"{}"}}"#, failure.data()),
        };
        self.text(&tail);
        Ok(())
    }

    fn text(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    fn number(&mut self, key: &str, number: u64) {
        self.text(key);
        self.text(itoa::Buffer::new().format(number));
    }

    fn gas(&mut self, gas: u64) {
        match self.options.format {
            StepFormat::Geth => self.number(r#","gas":"#, gas),
            StepFormat::Ganache => {
                self.text(r#","gas":"#);
                write_quantity(self.out, U256::from(gas));
            }
        }
    }

    fn stack(&mut self, stack: &[U256]) {
        let same = self.stack_words.iter().zip(stack).take_while(|((old, _), new)| old == *new).count();
        self.stack_words.truncate(same);
        self.stack_text.truncate(self.stack_words.last().map_or(0, |&(_, end)| end));
        for &value in &stack[same..] {
            match self.options.format {
                StepFormat::Geth => write_quantity(&mut self.stack_text, value),
                format => word(&mut self.stack_text, &value.to_be_bytes::<32>(), format),
            }
            self.stack_text.push(b',');
            self.stack_words.push((value, self.stack_text.len()));
        }
        self.text(r#","stack":["#);
        self.out.extend_from_slice(&self.stack_text);
        close(self.out, b']');
    }

    fn memory(&mut self, memory: &[u8]) {
        self.text(r#","memory":["#);
        for chunk in memory.as_chunks().0 {
            word(self.out, chunk, self.options.format);
            self.out.push(b',');
        }
        close(self.out, b']');
    }

    /// `loaded` is the value of the slot that an `SLOAD` asks for.
    fn storage(&mut self, interpreter: &Interpreter, loaded: U256) {
        let Attempt { op, operands: [key, stored, ..], .. } = self.attempt;
        match (self.options.format, self.frames.last_mut()) {
            (StepFormat::Geth, _) if matches!(op, opcode::SLOAD | opcode::SSTORE) => {
                let seen = self.contracts.entry(interpreter.input.target_address).or_default();
                seen.insert(key, if op == opcode::SLOAD { loaded } else { stored });
                slots(self.out, seen, StepFormat::Geth);
            }
            (StepFormat::Ganache, Some(seen)) => {
                seen.extend((op == opcode::SLOAD).then_some((key, loaded)));
                slots(self.out, seen, StepFormat::Ganache);
                seen.extend((op == opcode::SSTORE).then_some((key, stored)));
            }
            _ => {}
        }
    }
}

impl Inspector<Context<'_>> for StructLogger<'_> {
    fn step(&mut self, interpreter: &mut Interpreter, context: &mut Context<'_>) {
        if self.out.len() > self.limit {
            return interpreter.halt(InstructionResult::OutOfGas);
        }
        if self.steps >= self.options.max_steps || has_no_code(interpreter) {
            return;
        }
        self.steps += 1;
        if self.out.len() > RESERVE_FROM && self.out.capacity() < self.limit {
            _ = self.out.try_reserve_exact(self.limit.saturating_add(RESERVE_FROM) - self.out.len());
        }
        let StepOptions { format, stack: with_stack, memory: with_memory, .. } = self.options;
        let op = interpreter.bytecode.opcode();
        let gas = interpreter.gas.remaining();
        let stack = interpreter.stack.data();
        let depth = context.journaled_state.depth();
        if self.frames.len() != depth {
            self.frames.resize_with(depth, Default::default);
        }
        self.attempt.capture(interpreter, context);
        self.is_open = true;

        self.number(r#"{"pc":"#, interpreter.bytecode.pc() as u64);
        self.text(r#","op":""#);
        match (OpCode::new(op), format) {
            (_, StepFormat::Ganache) if op == opcode::KECCAK256 => self.text("SHA3"),
            (Some(known), _) => self.text(known.as_str()),
            (None, StepFormat::Ganache) => self.text("INVALID"),
            (None, StepFormat::Geth) => self.text(&opcode_name(op)),
        }
        self.number(r#"","depth":"#, depth as u64);
        self.gas(gas);
        if with_stack || format == StepFormat::Ganache {
            self.stack(if with_stack { stack } else { &[] });
        }
        let memory = interpreter.memory.context_memory();
        if (with_memory && !memory.is_empty()) || format == StepFormat::Ganache {
            self.memory(if with_memory { &memory } else { &[] });
        }
        if self.options.return_data && !interpreter.return_data.0.is_empty() {
            self.text(&format!(r#","returnData":"{}""#, interpreter.return_data.0));
        }
    }

    fn step_end(&mut self, interpreter: &mut Interpreter, context: &mut Context<'_>) {
        if !std::mem::take(&mut self.is_open) {
            return;
        }
        let end = self.attempt.end(interpreter, context);
        self.number(r#","gasCost":"#, end.cost);
        if self.options.storage && end.error.as_deref().is_none_or(|error| error == REVERTED) {
            self.storage(interpreter, interpreter.stack.data().last().copied().unwrap_or_default());
        } else if self.options.storage && self.options.format == StepFormat::Geth && self.attempt.has_slot_operands() {
            // geth notes the slot before it finds that the opcode fails.
            let held = LiveState::of(context).slot(interpreter.input.target_address, self.attempt.operands[0]);
            held.into_iter().for_each(|value| self.storage(interpreter, value));
        } else if self.options.format == StepFormat::Ganache {
            self.text(if self.options.storage { r#","storage":{}"# } else { r#","storage":null"# });
        }
        if self.options.format == StepFormat::Ganache {
            return self.text(r#","error":""},"#);
        }
        if let refund @ 1.. = self.refunds.after_step(interpreter, context.journaled_state.depth()) {
            self.number(r#","refund":"#, refund);
        }
        // geth gives no error for an opcode that fails while it runs, as on an invalid jump. Debuggers want it.
        if let Some(error) = end.error.filter(|error| error != REVERTED) {
            self.text(&format!(r#","error":{}"#, serde_json::Value::from(error)));
        }
        self.text("},");
    }
}

/// Closes a JSON array or object, after removing the comma that follows its last item.
fn close(out: &mut Vec<u8>, bracket: u8) {
    out.pop_if(|last| *last == b',');
    out.push(bracket);
}

/// Appends a number as a JSON-RPC quantity: a quoted hex string without leading zeros.
pub fn write_quantity(out: &mut Vec<u8>, value: U256) {
    let mut buffer = hex::Buffer::<32>::new();
    let digits = buffer.format(&value.to_be_bytes()).as_bytes();
    out.extend_from_slice(b"\"0x");
    out.extend_from_slice(&digits[(value.leading_zeros() / 4).min(63)..]);
    out.push(b'"');
}

fn word(out: &mut Vec<u8>, bytes: &[u8; 32], format: StepFormat) {
    out.extend_from_slice(if format == StepFormat::Geth { b"\"0x" } else { b"\"" });
    out.extend_from_slice(hex::Buffer::<32>::new().format(bytes).as_bytes());
    out.push(b'"');
}

fn slots(out: &mut Vec<u8>, slots: &Slots, format: StepFormat) {
    out.extend_from_slice(br#","storage":{"#);
    for (key, value) in slots {
        word(out, &key.to_be_bytes(), format);
        out.push(b':');
        word(out, &value.to_be_bytes(), format);
        out.push(b',');
    }
    close(out, b'}');
}
