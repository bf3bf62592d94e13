//! The tree of call frames, which is the result of `callTracer` and the source of the other tracers of calls.

use std::collections::BTreeMap;

use alloy_primitives::map::AddressSet;
use alloy_primitives::{Log, U256, hex};
use alloy_rpc_types_trace::geth::{CallFrame, CallLogFrame};
use revm::context::TxEnv;

use super::hooks::{FrameEnd, Hooks, frame, is_creation};
use crate::evm::Run;
use crate::outcome::{Reason, panic_meaning};
use crate::trace::TraceError;

/// The least JSON that a frame or a log takes, besides its data.
const ITEM_SIZE: usize = 160;

pub(super) struct CallTree {
    with_logs: bool,
    only_top: bool,
    /// The frames that have not ended, each with the value of `next_log` when it began.
    open: Vec<(CallFrame, u64)>,
    root: Option<CallFrame>,
    /// The index in the block of the next log. A frame that fails gives its logs' indexes back.
    next_log: u64,
    size: usize,
    limit: usize,
}

impl CallTree {
    /// `limit` bounds the size of the tree as JSON.
    pub(super) fn new(limit: usize) -> Self {
        Self { with_logs: false, only_top: false, open: Vec::new(), root: None, next_log: 0, size: 0, limit }
    }

    /// `first_log` is the number of logs that the block has before this transaction.
    pub(super) fn with_logs(self, with_logs: bool, first_log: u64) -> Self {
        Self { with_logs, next_log: first_log, ..self }
    }

    pub(super) fn only_top(self, only_top: bool) -> Self {
        Self { only_top, ..self }
    }

    pub(super) fn finish(self, tx: &TxEnv, run: &Run) -> Result<CallFrame, TraceError> {
        if self.has_failed() {
            return Err(TraceError::TooLarge(self.limit));
        }
        // From Amsterdam on, a transaction can run out of gas before its first frame (EIP-8037).
        let mut root = self.root.unwrap_or_else(|| CallFrame {
            to: tx.kind.into_to(),
            value: Some(tx.value),
            error: Some("out of gas".into()),
            ..frame(if tx.kind.is_create() { "CREATE" } else { "CALL" }, tx.caller, tx.caller, tx.data.clone(), 0)
        });
        root.gas = U256::from(tx.gas_limit);
        root.gas_used = U256::from(run.revm.result.tx_gas_used());
        if self.with_logs {
            clear_failed_logs(&mut root, false);
        }
        Ok(root)
    }

    /// Counts bytes that the result will hold as hex.
    pub(super) fn count(&mut self, bytes: usize) {
        self.size = self.size.saturating_add(2 * bytes);
    }

    fn keeps_current_frame(&self) -> bool {
        !self.only_top || self.open.len() <= 1
    }
}

impl Hooks for CallTree {
    fn enter(&mut self, frame: CallFrame) {
        let length = frame.input.len();
        self.open.push((frame, self.next_log));
        if self.keeps_current_frame() {
            self.count(length + ITEM_SIZE / 2);
        }
    }

    fn exit(&mut self, FrameEnd { gas_used, output, error }: FrameEnd) {
        let is_kept = self.keeps_current_frame();
        let Some((mut frame, first_log)) = self.open.pop() else { return };
        if error.is_some() {
            self.next_log = first_log;
            frame.to = frame.to.filter(|_| !is_creation(&frame));
            frame.revert_reason = match Reason::of(&output) {
                Reason::Text(text) => Some(text).filter(|text| !text.is_empty()),
                Reason::Panic(code) => Some(panic_meaning(code)),
                Reason::Empty | Reason::Custom => None,
            };
        }
        if !is_kept {
            return;
        }
        self.count(output.len());
        frame.gas_used = U256::from(gas_used);
        frame.output = Some(output).filter(|output| !output.is_empty());
        frame.error = error;
        match self.open.last_mut() {
            Some((parent, _)) => parent.calls.push(frame),
            None => self.root = Some(frame),
        }
    }

    fn log(&mut self, log: Log) {
        let index = self.next_log;
        self.next_log += 1;
        if !self.with_logs || !self.keeps_current_frame() {
            return;
        }
        self.count(log.data.data.len() + ITEM_SIZE / 2);
        if let Some((frame, _)) = self.open.last_mut() {
            let (topics, data) = log.data.split();
            frame.logs.push(CallLogFrame {
                address: Some(log.address),
                topics: Some(topics),
                data: Some(data),
                position: Some(frame.calls.len() as u64),
                index: Some(index),
            });
        }
    }

    fn has_failed(&self) -> bool {
        self.size > self.limit
    }
}

fn clear_failed_logs(frame: &mut CallFrame, has_failed_parent: bool) {
    let has_failed = has_failed_parent || frame.error.is_some();
    if has_failed {
        frame.logs.clear();
    }
    frame.calls.iter_mut().for_each(|call| clear_failed_logs(call, has_failed));
}

/// The result of `4byteTracer`: how often each selector was called with each length of arguments.
pub(super) struct Selectors<'a> {
    pub(super) precompiles: &'a AddressSet,
    pub(super) counts: BTreeMap<String, u64>,
}

impl Hooks for Selectors<'_> {
    fn enter(&mut self, frame: CallFrame) {
        if let Some((selector, arguments)) = frame.input.split_first_chunk::<4>()
            && !is_creation(&frame)
            && frame.to.is_some_and(|to| !self.precompiles.contains(&to))
        {
            *self.counts.entry(format!("0x{}-{}", hex::encode(selector), arguments.len())).or_default() += 1;
        }
    }
}
