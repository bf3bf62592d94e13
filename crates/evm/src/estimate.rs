//! Gas estimation.
//!
//! A transaction can need a higher gas limit than the gas it uses: refunds are paid only at the end, and each call
//! withholds 1/64 of the remaining gas (EIP-150). So the estimate is found by binary search, between a limit that is
//! known to fail and one that is known to succeed.

use revm::context::TxEnv;

use crate::{CallEnv, CallError, ExecutionError, Failure, Halt, Invalid, Outcome, TransactionRequest};

const TRANSFER_GAS: u64 = 21_000;
const CALL_STIPEND: u128 = 2_300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// Up to 1.5% above the lowest gas limit that succeeds, as in geth. Two or three executions are usually enough.
    Near,
    /// The lowest gas limit that succeeds.
    Exact,
}

impl CallEnv<'_> {
    pub fn estimate(&mut self, request: &TransactionRequest, precision: Precision) -> Result<u64, CallError> {
        let mut tx = self.prepare(request)?;
        let most = self.evm.spec.max_tx_gas_limit(&self.header);
        let stated = request.gas.filter(|&gas| gas >= TRANSFER_GAS).map_or(most, |gas| gas.min(most));
        // The upper bound is not lowered below 21,000 for a sender who cannot afford that, so that the error is
        // "insufficient funds".
        let mut works = stated.min(self.affordable_gas(request)?.unwrap_or(u64::MAX).max(TRANSFER_GAS));

        let full = match self.try_with(&mut tx, works) {
            Ok(Outcome { result: Err(Failure::Halt(Halt::OutOfGas)), .. })
            | Err(ExecutionError::Invalid(Invalid::IntrinsicGas { .. } | Invalid::FloorGas { .. })) => {
                return Err(CallError::Allowance(works));
            }
            Ok(Outcome { result: Err(failure), .. }) => return Err(CallError::Failed(failure)),
            outcome => outcome?,
        };
        let runs_code = request.to.map_or(Ok(true), |to| self.state().has_code(to))?;
        let is_transfer = !runs_code && request.input.is_empty() && full.max_used_gas <= TRANSFER_GAS;
        if (is_transfer || precision == Precision::Exact) && self.succeeds(&mut tx, full.max_used_gas)? {
            return Ok(full.max_used_gas);
        }

        let mut fails = full.gas_used.saturating_sub(1);
        let mut guess = u64::try_from((u128::from(full.max_used_gas) + CALL_STIPEND) * 64 / 63).unwrap_or(u64::MAX);
        while fails + 1 < works {
            self.deadline.check()?;
            if guess < works {
                *if self.succeeds(&mut tx, guess)? { &mut works } else { &mut fails } = guess;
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

    fn try_with(&mut self, tx: &mut TxEnv, gas: u64) -> Result<Outcome, ExecutionError> {
        tx.gas_limit = gas;
        Ok(self.evm.run(tx)?.into_outcome())
    }

    fn succeeds(&mut self, tx: &mut TxEnv, gas: u64) -> Result<bool, ExecutionError> {
        match self.try_with(tx, gas) {
            Ok(outcome) => Ok(outcome.result.is_ok()),
            Err(error @ (ExecutionError::Fetch(_) | ExecutionError::Invalid(Invalid::Timeout(_)))) => Err(error),
            Err(ExecutionError::Invalid(_)) => Ok(false),
        }
    }
}
