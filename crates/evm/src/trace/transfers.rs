//! Collects a run's logs, with transfers of ether among them as ERC-20 `Transfer` logs (ERC-7528).

use alloy_primitives::{Address, Log, U256};
use revm::Inspector;
use revm::interpreter::{CallInputs, CallOutcome, CreateInputs, CreateOutcome};
use revm_inspectors::transfer::{TRANSFER_EVENT_TOPIC, TRANSFER_LOG_EMITTER};

use crate::machine::Context;

pub(crate) struct TransferLogs {
    with_transfers: bool,
    logs: Vec<Log>,
    /// How many logs there were when each open frame began. A frame that fails takes its own with it.
    frames: Vec<usize>,
}

impl TransferLogs {
    pub(crate) fn new(with_transfers: bool) -> Self {
        Self { with_transfers, logs: Vec::new(), frames: Vec::new() }
    }

    pub(crate) fn into_logs(self) -> Vec<Log> {
        self.logs
    }

    fn transfer(&self, from: Address, to: Address, value: U256) -> Option<Log> {
        let topics = vec![TRANSFER_EVENT_TOPIC, from.into_word(), to.into_word()];
        let log = || Log::new_unchecked(TRANSFER_LOG_EMITTER, topics, value.to_be_bytes::<32>().into());
        (self.with_transfers && !value.is_zero()).then(log)
    }

    /// Closes a frame. Its transfer comes before what it logged.
    fn close(&mut self, succeeded: bool, transfer: Option<Log>) {
        let start = self.frames.pop().unwrap_or(0);
        if !succeeded {
            self.logs.truncate(start);
        } else if let Some(transfer) = transfer {
            self.logs.insert(start, transfer);
        }
    }
}

impl Inspector<Context<'_>> for TransferLogs {
    fn log(&mut self, _: &mut Context<'_>, log: Log) {
        self.logs.push(log);
    }

    fn call(&mut self, _: &mut Context<'_>, _: &mut CallInputs) -> Option<CallOutcome> {
        self.frames.push(self.logs.len());
        None
    }

    fn call_end(&mut self, _: &mut Context<'_>, inputs: &CallInputs, outcome: &mut CallOutcome) {
        let value = inputs.transfer_value().unwrap_or_default();
        self.close(outcome.result.is_ok(), self.transfer(inputs.transfer_from(), inputs.transfer_to(), value));
    }

    fn create(&mut self, _: &mut Context<'_>, _: &mut CreateInputs) -> Option<CreateOutcome> {
        self.frames.push(self.logs.len());
        None
    }

    fn create_end(&mut self, _: &mut Context<'_>, inputs: &CreateInputs, outcome: &mut CreateOutcome) {
        let transfer = outcome.address.and_then(|created| self.transfer(inputs.caller(), created, inputs.value()));
        self.close(outcome.result.is_ok(), transfer);
    }

    fn selfdestruct(&mut self, contract: Address, heir: Address, value: U256) {
        self.logs.extend(self.transfer(contract, heir, value));
    }
}
