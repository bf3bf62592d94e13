//! Collects logs for `eth_simulateV1`, optionally with an ERC-20 `Transfer` log for each ether transfer (ERC-7528).

use alloy_primitives::{Address, Log, U256};
use revm::Inspector;
use revm::interpreter::{CallInputs, CallOutcome, CreateInputs, CreateOutcome};
use revm_inspectors::transfer::{TRANSFER_EVENT_TOPIC, TRANSFER_LOG_EMITTER};

use crate::evm::Context;

pub(crate) struct TransferLogs {
    with_transfers: bool,
    /// Each log with its index in the block. As in geth, a reverted log leaves a gap in the indexes.
    pub(crate) logs: Vec<(Log, u64)>,
    next_index: u64,
    /// For each open call frame: the number of logs when it began, and the log index reserved for its transfer.
    frames: Vec<(usize, Option<u64>)>,
}

impl TransferLogs {
    pub(crate) fn new(with_transfers: bool) -> Self {
        Self { with_transfers, logs: Vec::new(), next_index: 0, frames: Vec::new() }
    }

    fn take_index(&mut self) -> u64 {
        self.next_index += 1;
        self.next_index - 1
    }

    fn open(&mut self, value: U256) {
        let index = (self.with_transfers && !value.is_zero()).then(|| self.take_index());
        self.frames.push((self.logs.len(), index));
    }

    /// Ends a call frame. On success its transfer log is inserted before its other logs. On failure all are discarded.
    fn close(&mut self, succeeded: bool, from: Address, to: Address, value: U256) {
        match self.frames.pop() {
            Some((start, _)) if !succeeded => self.logs.truncate(start),
            Some((start, Some(index))) => {
                let topics = vec![TRANSFER_EVENT_TOPIC, from.into_word(), to.into_word()];
                self.logs.insert(
                    start,
                    (Log::new_unchecked(TRANSFER_LOG_EMITTER, topics, value.to_be_bytes::<32>().into()), index),
                );
            }
            _ => {}
        }
    }
}

impl Inspector<Context<'_>> for TransferLogs {
    fn log(&mut self, _: &mut Context<'_>, log: Log) {
        let index = self.take_index();
        self.logs.push((log, index));
    }

    fn call(&mut self, _: &mut Context<'_>, inputs: &mut CallInputs) -> Option<CallOutcome> {
        // `CALLCODE` sends its value to the caller itself, so nothing moves.
        self.open(inputs.transfer_value().filter(|_| !inputs.scheme.is_call_code()).unwrap_or_default());
        None
    }

    fn call_end(&mut self, _: &mut Context<'_>, inputs: &CallInputs, outcome: &mut CallOutcome) {
        self.close(outcome.result.is_ok(), inputs.transfer_from(), inputs.transfer_to(), inputs.call_value());
    }

    fn create(&mut self, _: &mut Context<'_>, inputs: &mut CreateInputs) -> Option<CreateOutcome> {
        self.open(inputs.value());
        None
    }

    fn create_end(&mut self, _: &mut Context<'_>, inputs: &CreateInputs, outcome: &mut CreateOutcome) {
        self.close(outcome.result.is_ok(), inputs.caller(), outcome.address.unwrap_or_default(), inputs.value());
    }

    fn selfdestruct(&mut self, contract: Address, beneficiary: Address, value: U256) {
        self.open(value);
        self.close(true, contract, beneficiary, value);
    }
}
