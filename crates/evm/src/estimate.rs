//! Gas estimation.
//!
//! A transaction can need a higher gas limit than the gas it uses: refunds are paid only at the end, and each call
//! withholds 1/64 of the remaining gas (EIP-150). So the estimate is found by binary search, between a limit that is
//! known to fail and one that is known to succeed.

use revm::Inspector;
use revm::interpreter::{CallInputs, CallOutcome, CreateInputs, CreateOutcome, InstructionResult};

use crate::evm::{Context, Run};
use crate::kind::TxInput;
use crate::{CallEnv, CallError, ExecutionError, Failure, Halt, Invalid, Outcome, TransactionRequest};

const TRANSFER_GAS: u64 = 21_000;
const CALL_STIPEND: u128 = 2_300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// Up to 1.5% above the lowest gas limit that succeeds, as in geth. Two or three executions are usually enough.
    Near,
    /// The lowest gas limit that succeeds.
    Exact,
    /// The lowest gas limit that succeeds with no inner call running out of gas. A contract that ignores a failed call
    /// succeeds with less, but then does not do what it does with plenty.
    EveryCall,
}

/// Notes whether any call or creation ran out of gas.
#[derive(Default)]
struct OutOfGasWatch {
    has_run_out: bool,
}

impl CallEnv<'_> {
    pub fn estimate(&mut self, request: &TransactionRequest, precision: Precision) -> Result<u64, CallError> {
        let mut tx = self.prepare(request)?;
        let most = self.evm.spec.max_tx_gas_limit(&self.header);
        let stated = request.gas.filter(|&gas| gas >= TRANSFER_GAS).map_or(most, |gas| gas.min(most));
        // The upper bound is not lowered below 21,000 for a sender who cannot afford that, so that the error is
        // "insufficient funds".
        let mut works = stated.min(self.affordable_gas(request)?.unwrap_or(u64::MAX).max(TRANSFER_GAS));

        tx.gas_limit = works;
        let full = match self.evm.run(&tx).map(Run::into_outcome) {
            Ok(Outcome { result: Err(Failure::Halt(Halt::OutOfGas)), .. })
            | Err(ExecutionError::Invalid(Invalid::IntrinsicGas { .. } | Invalid::FloorGas { .. })) => {
                return Err(CallError::Allowance(works));
            }
            Ok(Outcome { result: Err(failure), .. }) => return Err(CallError::Failed(failure)),
            outcome => outcome?,
        };
        if precision == Precision::EveryCall && !self.succeeds(&mut tx, works, precision)? {
            return Err(CallError::InnerCallOutOfGas);
        }
        let runs_code = request.to.map_or(Ok(true), |to| self.state().has_code(to))?;
        let is_transfer = !runs_code && request.input.is_empty() && full.max_used_gas <= TRANSFER_GAS;
        if (is_transfer || precision != Precision::Near) && self.succeeds(&mut tx, full.max_used_gas, precision)? {
            return Ok(full.max_used_gas);
        }

        let mut fails = full.gas_used.saturating_sub(1);
        let mut guess = u64::try_from((u128::from(full.max_used_gas) + CALL_STIPEND) * 64 / 63).unwrap_or(u64::MAX);
        while fails + 1 < works {
            self.deadline.check()?;
            if guess < works {
                *if self.succeeds(&mut tx, guess, precision)? { &mut works } else { &mut fails } = guess;
            }
            if precision == Precision::Near && u128::from(works - fails) * 1000 < u128::from(works) * 15 {
                break;
            }
            // Most estimates are near the lower bound, so a guess is at most twice that bound. Plain bisection would
            // start at half the block gas limit.
            guess = fails.midpoint(works).min(fails.saturating_mul(2)).max(fails + 1);
        }
        Ok(works)
    }

    fn succeeds(&mut self, tx: &mut TxInput, gas: u64, precision: Precision) -> Result<bool, ExecutionError> {
        tx.gas_limit = gas;
        let mut watch = OutOfGasWatch::default();
        let run = if precision == Precision::EveryCall { self.evm.inspect(tx, &mut watch) } else { self.evm.run(tx) };
        match run {
            Ok(run) => Ok(run.into_outcome().result.is_ok() && !watch.has_run_out),
            Err(error @ (ExecutionError::Fetch(_) | ExecutionError::Invalid(Invalid::Timeout(_)))) => Err(error),
            Err(ExecutionError::Invalid(_)) => Ok(false),
        }
    }
}

impl OutOfGasWatch {
    fn note(&mut self, result: InstructionResult) {
        use InstructionResult::{
            InvalidOperandOOG, MemoryLimitOOG, MemoryOOG, OutOfGas, PrecompileOOG, ReentrancySentryOOG,
        };
        self.has_run_out |= matches!(
            result,
            OutOfGas | MemoryOOG | MemoryLimitOOG | PrecompileOOG | InvalidOperandOOG | ReentrancySentryOOG
        );
    }
}

impl Inspector<Context<'_>> for OutOfGasWatch {
    fn call_end(&mut self, _: &mut Context<'_>, _: &CallInputs, outcome: &mut CallOutcome) {
        self.note(outcome.result.result);
    }

    fn create_end(&mut self, _: &mut Context<'_>, _: &CreateInputs, outcome: &mut CreateOutcome) {
        self.note(outcome.result.result);
    }
}
