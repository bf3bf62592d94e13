//! Builds the block that follows a view's head. Building changes nothing: the miner appends the result.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use alloy_consensus::{Header, Transaction as _};
use devnode_evm::{BlockExecutor, Body, CallEnv, ExecutedBlock, ExecutionError, Hardfork, Invalid, Transaction};
use devnode_state::State;

use crate::best::BestTransactions;
use crate::{ChainError, ChainView};

/// The least gas that any transaction uses.
const MIN_TRANSACTION_GAS: u64 = 21_000;
/// The least gas that any transaction uses from Amsterdam on (EIP-2780).
const MIN_TRANSACTION_GAS_AMSTERDAM: u64 = 4_500;

pub struct BlockBuilder<'a> {
    view: &'a ChainView,
    executor: BlockExecutor<'a>,
}

/// The outcome of filling a block from the pool.
#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) included: usize,
    /// The transactions that can never run, each with the reason.
    pub(crate) dropped: Vec<(Arc<Transaction>, Invalid)>,
}

impl<'a> BlockBuilder<'a> {
    /// Starts the next block, with no transaction in it.
    pub fn empty(view: &'a ChainView, now: Duration) -> Result<Self, ChainError> {
        let header = view.next_header(now);
        let executor = BlockExecutor::new(&view.spec, header, view.state.clone(), view.execution_context())?;
        Ok(Self { view, executor })
    }

    /// Starts the next block, with as much of the pool as fits in it.
    pub fn pending(view: &'a ChainView, now: Duration) -> Result<Self, ChainError> {
        let mut builder = Self::empty(view, now)?;
        builder.fill_from_pool(usize::MAX)?;
        Ok(builder)
    }

    pub fn state(&self) -> &State {
        self.executor.state()
    }

    /// Turns the unfinished block into an environment in which calls run after the transactions added so far.
    pub fn into_call_env(self) -> CallEnv<'a> {
        self.executor.into_call_env()
    }

    pub(crate) fn push(&mut self, tx: &Arc<Transaction>) -> Result<(), ChainError> {
        Ok(self.executor.push(tx)?)
    }

    /// Runs up to `limit` pooled transactions, the best first.
    pub(crate) fn fill_from_pool(&mut self, limit: usize) -> Result<Selection, ChainError> {
        let Header { base_fee_per_gas, gas_limit, .. } = *self.executor.header();
        let is_amsterdam = self.view.spec.rules(self.executor.header()).hardfork >= Hardfork::Amsterdam;
        let min_gas = if is_amsterdam { MIN_TRANSACTION_GAS_AMSTERDAM } else { MIN_TRANSACTION_GAS };
        let mut best = BestTransactions::new(self.view, base_fee_per_gas.unwrap_or(0));
        let mut selection = Selection::default();

        while selection.included < limit
            && self.executor.gas_left() >= min_gas
            && let Some(tx) = best.pop()?
        {
            if tx.max_fee_per_gas() < self.view.template.min_gas_price && !tx.is_deposit() {
                continue;
            }
            // A custom precompile may panic. The error names the transaction, so that the miner can drop it and
            // continue.
            let outcome = catch_unwind(AssertUnwindSafe(|| self.executor.push(tx)));
            let invalid = match outcome.map_err(|_| ChainError::Panicked { transaction: Some(tx.hash()) })? {
                Ok(()) => {
                    selection.included += 1;
                    best.offer_next_after(tx);
                    continue;
                }
                Err(ExecutionError::Fetch(error)) => return Err(error.into()),
                Err(ExecutionError::Invalid(invalid)) => invalid,
            };
            let may_run_later = match invalid {
                Invalid::BlockGasLimit { .. } => tx.gas_limit() <= gas_limit,
                Invalid::TooManyBlobs { .. } | Invalid::DaFootprint { .. } => selection.included > 0,
                Invalid::NonceTooHigh { .. } | Invalid::FeeCapTooLow { .. } | Invalid::BlobFeeCapTooLow { .. } => true,
                _ => false,
            };
            if !may_run_later {
                best.offer_next_after(tx);
                selection.dropped.push((tx.clone(), invalid));
            }
        }
        Ok(selection)
    }

    pub(crate) fn seal(self) -> Result<ExecutedBlock, ChainError> {
        Ok(self.executor.finish(Body::default(), self.view.head().total_difficulty)?)
    }
}
