//! Tells JavaScript of a run. Each step holds only what changed since the one before.

use alloy_primitives::{Address, U64, U256, hex};
use devnode_evm::console;
use devnode_evm::trace::{Step, StepAccount, StepInspector, TraceTarget};
use serde_json::{Value, json};

use crate::messages::MessageQueue;

/// JavaScript copies stack and memory for each step, so a message is bounded by their sizes and not only by its own.
const WORK_PER_MESSAGE: usize = 1 << 20;
const WORK_PER_STEP: usize = 1 << 10;

struct StepEncoder<'a> {
    messages: &'a MessageQueue,
    with_steps: bool,
    unsent: Vec<Value>,
    work: usize,
    stack: Vec<U256>,
    memory: Vec<u8>,
    frame: Option<(Address, Address, StepAccount)>,
}

pub(crate) fn emit(messages: &MessageQueue, trace_target: TraceTarget<'_, '_>, with_steps: bool) {
    let mut encoder = StepEncoder {
        messages,
        with_steps,
        unsent: Vec::new(),
        work: 0,
        stack: Vec::new(),
        memory: Vec::new(),
        frame: None,
    };
    messages.emit(&json!({ "event": "before" }));
    // A run that cannot be made has no steps, and its request has the error.
    _ = trace_target.inspect_steps(&mut encoder);
    encoder.flush();
    messages.emit(&json!({ "event": "after" }));
}

impl StepEncoder<'_> {
    fn flush(&mut self) {
        if !self.unsent.is_empty() {
            self.messages.wait_for_room();
            self.messages.post(
                format!(r#"{{"event":"steps","steps":{}}}"#, Value::Array(std::mem::take(&mut self.unsent))).into(),
            );
        }
        self.work = 0;
    }

    /// How many words stay, and the hex of those above them.
    fn stack_change(&mut self, stack: &[U256]) -> (usize, String) {
        let kept = self.stack.iter().zip(stack).take_while(|(old, new)| old == new).count();
        self.stack.splice(kept.., stack[kept..].iter().copied());
        (kept, stack[kept..].iter().map(|word| hex::encode(word.to_be_bytes::<32>())).collect())
    }

    /// The offset and the hex of the part that differs.
    fn memory_change(&mut self, memory: &[u8]) -> (usize, String) {
        self.memory.resize(memory.len(), 0);
        if self.memory == memory {
            return (0, String::new());
        }
        let mut pairs =
            self.memory.iter().zip(memory).enumerate().filter(|(_, (old, new))| old != new).map(|(at, _)| at);
        let first = pairs.next().unwrap_or(0);
        let changed = first..=pairs.next_back().unwrap_or(first);
        self.memory[changed.clone()].copy_from_slice(&memory[changed.clone()]);
        (first, hex::encode(&memory[changed]))
    }
}

impl StepInspector for StepEncoder<'_> {
    fn step(&mut self, step: &Step<'_>, account: &dyn Fn() -> StepAccount) {
        if !self.with_steps {
            return;
        }
        let ((kept, words), (offset, bytes)) = (self.stack_change(step.stack), self.memory_change(step.memory));
        let gas = step.gas_left.to_string();
        let length = step.memory.len();
        let mut encoded = json!([
            step.pc,
            step.name,
            step.static_gas,
            gas,
            step.refund,
            step.depth,
            kept,
            words,
            length,
            offset,
            bytes
        ]);
        let frame @ (address, code_address, account) = (step.address, step.code_address, account());
        if let (Value::Array(items), true) = (&mut encoded, self.frame.replace(frame) != Some(frame)) {
            items.push(json!({
                "address": address,
                "codeAddress": code_address,
                "nonce": U64::from(account.nonce),
                "balance": account.balance,
                "codeHash": account.code_hash,
                "storageRoot": account.storage_root,
            }));
        }
        self.unsent.push(encoded);
        self.work += WORK_PER_STEP + length + size_of_val(step.stack);
        if self.work > WORK_PER_MESSAGE {
            self.flush();
        }
    }

    fn console(&mut self, input: &[u8]) {
        if let Some(values) = console::values(input) {
            self.flush();
            self.messages.emit(&json!({ "event": "console", "values": values }));
        }
    }
}
