//! `erc7562Tracer`: the call frames, with what an ERC-4337 bundler needs to check the rules of ERC-7562.

use std::collections::{BTreeMap, BTreeSet};

use alloy_primitives::{Address, B256, Bytes, Log, U8};
use alloy_rpc_types_trace::geth::CallFrame;
use revm::bytecode::opcode::*;
use revm::context::TxEnv;
use revm::interpreter::Interpreter;
use serde::{Deserialize, Serialize};

use super::calls::CallTree;
use super::hooks::{CODE_STORE_OUT_OF_GAS, FrameEnd, Hooks};
use crate::evm::{Context, Run};
use crate::trace::TraceError;
use crate::trace::attempt::Attempt;
use crate::trace::live_state::{LiveState, padded_copy};

#[derive(Clone, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Erc7562Config {
    ignored_opcodes: Option<Vec<U8>>,
    pub(super) with_log: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Erc7562Frame {
    #[serde(flatten)]
    call: CallFrame,
    #[serde(flatten)]
    usage: Usage,
    out_of_gas: bool,
    /// The preimages of the whole transaction, in the top frame only.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    keccak: BTreeSet<Bytes>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    calls: Vec<Self>,
}

/// What the opcodes of one frame used.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Usage {
    accessed_slots: Slots,
    ext_code_access_info: Vec<Address>,
    used_opcodes: BTreeMap<U8, u64>,
    contract_size: BTreeMap<Address, ContractSize>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Slots {
    /// The value of each slot that the frame read before it wrote to it.
    reads: BTreeMap<B256, [B256; 1]>,
    writes: BTreeMap<B256, u64>,
    transient_reads: BTreeMap<B256, u64>,
    transient_writes: BTreeMap<B256, u64>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ContractSize {
    contract_size: usize,
    opcode: u8,
}

pub(super) struct Erc7562 {
    tree: CallTree,
    is_ignored: [bool; 256],
    /// One for each frame, in the order in which the frames began.
    usages: Vec<Usage>,
    /// The indexes in `usages` of the frames that have not ended.
    open: Vec<usize>,
    /// The previous opcode, and its first operand as an address.
    previous: Option<(u8, Address)>,
    preimages: BTreeSet<Bytes>,
}

impl Erc7562 {
    pub(super) fn new(config: &Erc7562Config, tree: CallTree) -> Self {
        let is_ignored = std::array::from_fn(|op| match &config.ignored_opcodes {
            Some(listed) => listed.contains(&U8::from(op)),
            None => matches!(
                op as u8,
                PUSH0
                    ..=SWAP16
                        | POP
                        | ADD
                        | SUB
                        | MUL
                        | DIV
                        | EQ
                        | LT
                        | GT
                        | SLT
                        | SGT
                        | SHL
                        | SHR
                        | AND
                        | OR
                        | NOT
                        | ISZERO
            ),
        });
        Self { tree, is_ignored, usages: Vec::new(), open: Vec::new(), previous: None, preimages: BTreeSet::new() }
    }

    pub(super) fn finish(self, tx: &TxEnv, run: &Run) -> Result<Erc7562Frame, TraceError> {
        let root = join(self.tree.finish(tx, run)?, &mut self.usages.into_iter());
        Ok(Erc7562Frame { keccak: self.preimages, out_of_gas: false, ..root })
    }
}

fn join(mut call: CallFrame, usages: &mut impl Iterator<Item = Usage>) -> Erc7562Frame {
    let usage = usages.next().unwrap_or_default();
    let calls = std::mem::take(&mut call.calls).into_iter().map(|inner| join(inner, usages)).collect();
    let out_of_gas =
        call.error.as_deref().is_some_and(|it| it.starts_with("out of gas") || it == CODE_STORE_OUT_OF_GAS);
    Erc7562Frame { call, usage, out_of_gas, keccak: BTreeSet::new(), calls }
}

fn reads_code(op: u8) -> bool {
    matches!(op, EXTCODESIZE | EXTCODECOPY | EXTCODEHASH)
}

fn is_call(op: u8) -> bool {
    matches!(op, CALL | CALLCODE | DELEGATECALL | STATICCALL)
}

impl Hooks for Erc7562 {
    fn enter(&mut self, frame: CallFrame) {
        self.open.push(self.usages.len());
        self.usages.push(Usage::default());
        self.tree.enter(frame);
    }

    fn exit(&mut self, end: FrameEnd) {
        self.open.pop();
        self.tree.exit(end);
    }

    /// A fetch that fails here fails again in the opcode, and so fails the trace.
    fn step(&mut self, attempt: &Attempt, interpreter: &Interpreter, context: &Context<'_>) {
        let Some(usage) = self.open.last().map(|&index| &mut self.usages[index]) else { return };
        let op = attempt.op;
        let state = LiveState::of(context);
        match self.previous.replace((op, attempt.address(0))).filter(|_| !matches!(op, RETURN | REVERT)) {
            // Rule OP-051 allows the check of whether there is code at all.
            Some((EXTCODESIZE, _)) if op == ISZERO => {}
            Some((previous, address)) if reads_code(previous) => usage.ext_code_access_info.push(address),
            // Rule OP-012 allows `GAS` just before a call.
            Some((GAS, _)) if !is_call(op) => *usage.used_opcodes.entry(U8::from(GAS)).or_default() += 1,
            _ => {}
        }
        if op != GAS && !self.is_ignored[usize::from(op)] {
            *usage.used_opcodes.entry(U8::from(op)).or_default() += 1;
        }
        let slots = &mut usage.accessed_slots;
        let key = B256::from(attempt.operands[0]);
        match op {
            SLOAD if !slots.writes.contains_key(&key) => {
                let read = || state.slot(interpreter.input.target_address, key.into()).unwrap_or_default();
                slots.reads.entry(key).or_insert_with(|| [read().into()]);
            }
            SSTORE => *slots.writes.entry(key).or_default() += 1,
            TLOAD => *slots.transient_reads.entry(key).or_default() += 1,
            TSTORE => *slots.transient_writes.entry(key).or_default() += 1,
            KECCAK256 => {
                let [offset, length, ..] = attempt.operands.map(|word| word.saturating_to());
                if let Some(preimage) = padded_copy(&interpreter.memory.context_memory(), offset, length)
                    && self.preimages.insert(preimage.into())
                {
                    self.tree.count(length);
                }
            }
            // Rule OP-041 forbids access to an address without code.
            _ if reads_code(op) || is_call(op) => {
                let address = attempt.address(usize::from(is_call(op)));
                let size = || ContractSize { contract_size: state.code(address).unwrap_or_default().len(), opcode: op };
                usage.contract_size.entry(address).or_insert_with(size);
            }
            _ => {}
        }
    }

    fn log(&mut self, log: Log) {
        self.tree.log(log);
    }

    fn has_failed(&self) -> bool {
        self.tree.has_failed()
    }
}
