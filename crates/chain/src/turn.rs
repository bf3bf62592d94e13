//! Which pooled transactions will run before one that is yet to be sent, where that differs from the pending block.

use std::time::Duration;

use alloy_consensus::Transaction as _;
use devnode_evm::{CallEnv, TransactionRequest};

use crate::{ChainError, ChainView};

/// Each estimate runs them again, so without a bound a long queue would take quadratic time.
const MAX_OWN_TRANSACTIONS: usize = 64;

impl ChainView {
    /// Runs the sender's pooled transactions that come before `request` and have not run in `env`. They are sure to run
    /// first, even if the next block has no room for them or asks more than they offer.
    pub fn run_own_earlier(&self, env: &mut CallEnv<'_>, request: &TransactionRequest) -> Result<(), ChainError> {
        let Some(sender) = request.from.filter(|_| !self.pool.is_empty()) else { return Ok(()) };
        let nonces = env.state().nonce(sender)?..request.nonce.unwrap_or(u64::MAX);
        let earlier = nonces.map_while(|nonce| self.pool.with_nonce(sender, nonce)).take(MAX_OWN_TRANSACTIONS);
        Ok(env.run_first(earlier.map(|tx| &**tx))?)
    }

    /// If `request` outbids a pooled transaction of another sender, returns the environment in which it runs before them all.
    pub fn overtaking_env(
        &self,
        request: &TransactionRequest,
        now: Duration,
    ) -> Result<Option<CallEnv<'_>>, ChainError> {
        if self.pool.is_empty() {
            return Ok(None);
        }
        let base_fee = self.next_header(now).base_fee_per_gas.unwrap_or(0);
        let tip = request.tip().min(request.fee_cap().saturating_sub(base_fee.into()));
        let mut others = self.pool.transactions().filter(|tx| Some(tx.sender) != request.from && !tx.is_deposit());
        if !others.any(|tx| tx.effective_tip_per_gas(base_fee).is_some_and(|other| other < tip)) {
            return Ok(None);
        }
        let mut env = self.next_call_env(now)?;
        self.run_own_earlier(&mut env, request)?;
        Ok(Some(env))
    }
}
