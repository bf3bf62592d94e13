//! Makes revm tell its inspectors of every `SELFDESTRUCT`.
//!
//! revm finds a self-destruct in its journal. Since EIP-6780, an old contract that names itself as the beneficiary
//! changes nothing, and so leaves no entry there. geth reports it like any other.

use revm::interpreter::interpreter_types::LoopControl;
use revm::interpreter::{InstructionResult, Interpreter};
use revm::{Inspector, JournalEntry};

use crate::evm::Context;

#[derive(Default)]
pub(crate) struct SelfDestructReporter {
    journal_length: usize,
}

impl Inspector<Context<'_>> for SelfDestructReporter {
    fn step(&mut self, _: &mut Interpreter, context: &mut Context<'_>) {
        self.journal_length = context.journaled_state.inner.journal.len();
    }

    fn step_end(&mut self, interpreter: &mut Interpreter, context: &mut Context<'_>) {
        if interpreter.bytecode.instruction_result() != Some(InstructionResult::SelfDestruct) {
            return;
        }
        let journal = &mut context.journaled_state.inner;
        let last = journal.journal.get(self.journal_length..).and_then(<[_]>::last);
        if !matches!(last, Some(JournalEntry::AccountDestroyed { .. } | JournalEntry::BalanceTransfer { .. })) {
            // Undoing a transfer from an account to itself changes nothing either.
            let address = interpreter.input.target_address;
            let balance = journal.state.get(&address).map(|account| account.info.balance).unwrap_or_default();
            journal.journal.push(JournalEntry::BalanceTransfer { from: address, to: address, balance });
        }
    }
}
