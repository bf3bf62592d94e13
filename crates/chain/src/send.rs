//! A transaction's way into the chain: what it lacks is filled in, then it is checked, pooled and perhaps mined.

use std::sync::Arc;
use std::time::Duration;

use alloy_consensus::{Header, Transaction as _};
use alloy_primitives::B256;
use devnode_evm::{CallError, Invalid, Precision, Transaction, TransactionRequest, Unsigned};

use crate::{ChainError, ChainView, ChainWriter, DefaultGas, Event, FeeCap, MiningMode};

impl ChainView {
    /// Gives a request the nonce, fees and gas that it lacks. One that would fail is an error, unless `even_failing`.
    pub fn fill(
        &self,
        mut request: TransactionRequest,
        even_failing: bool,
        now: Duration,
    ) -> Result<Unsigned, ChainError> {
        let header = self.next_header(now);
        let rules = self.spec.rules(&header);
        request.nonce.get_or_insert_with(|| self.pool.next_nonce(request.from.unwrap_or_default(), &self.state));
        let ty = request.resolve_type(&rules);
        if ty < 2 {
            request.gas_price.get_or_insert_with(|| self.gas_price(now));
        } else if request.gas_price.is_none() {
            self.fill_fees(&mut request, header.base_fee_per_gas.unwrap_or(0).into());
        }
        if ty == 3 {
            request.max_fee_per_blob_gas.get_or_insert(rules.blob_base_fee(&header).unwrap_or(0).saturating_mul(2));
        }
        request.ty = Some(ty);
        request.gas = Some(match (request.gas, self.settings.default_gas) {
            (Some(gas), _) | (None, DefaultGas::Fixed(gas)) => gas,
            (None, DefaultGas::Estimate) => self.gas_for(&request, &header, even_failing, now)?,
        });
        Ok(request.build(&self.spec, &rules)?)
    }

    fn fill_fees(&self, request: &mut TransactionRequest, base_fee: u128) {
        let tip = request.max_priority_fee_per_gas.unwrap_or(self.tip());
        let fee_cap = *request.max_fee_per_gas.get_or_insert(match self.settings.default_fee_cap {
            FeeCap::ThreeBlocks if request.max_priority_fee_per_gas.is_none() => {
                (1..3).fold(base_fee, |fee, _| fee + fee / 8)
            }
            _ => (2 * base_fee).saturating_add(tip),
        });
        request.max_priority_fee_per_gas.get_or_insert(tip.min(fee_cap));
    }

    fn gas_for(
        &self,
        request: &TransactionRequest,
        header: &Header,
        even_failing: bool,
        now: Duration,
    ) -> Result<u64, ChainError> {
        // Running the pool for each of many transfers would take quadratic time, and cannot change their gas.
        let to_code = request.to.is_none_or(|to| self.state.account(to).is_some_and(|to| to.code.is_some()));
        let is_plain = !to_code && self.pool.only_moves_ether();
        let executor = if is_plain { self.empty_executor(now) } else { self.pending_executor(now) };
        let mut call_env = executor.into_call_env().ignoring_base_fee(true);
        match call_env.estimate(request, Precision::Near) {
            Err(CallError::Failed(_)) if even_failing => {
                Ok(self.spec.most_gas(header).min(call_env.affordable_gas(request).unwrap_or(u64::MAX)))
            }
            Err(CallError::Invalid(invalid)) => Err(invalid.into()),
            estimate => Ok(estimate?),
        }
    }

    /// Checks that `tx` could run once its turn comes. With `at_once`, the next block must be able to take its fees.
    fn admit(&self, tx: &Transaction, at_once: bool, now: Duration) -> Result<(), Invalid> {
        let (header, sender, nonce) = (self.next_header(now), tx.sender, tx.nonce());
        tx.validate(&self.spec, &header)?;
        let (next, have) =
            self.state.account(sender).map(|account| (account.nonce, account.balance)).unwrap_or_default();
        let (too_low, want) = (Invalid::NonceTooLow { sender, next, nonce }, tx.max_cost());
        // Whoever sends a mined transaction again should hear of its nonce, whatever has become of the funds.
        if nonce < next && self.mined_transaction(tx.hash()).is_some() {
            return Err(too_low);
        }
        if have < want {
            return Err(Invalid::InsufficientFunds { sender, have, want });
        }
        if nonce < next {
            return Err(too_low);
        }
        if !at_once {
            return Ok(());
        }
        let next = self.pool.next_nonce(sender, &self.state);
        if nonce > next && self.settings.refuses_nonce_gaps {
            return Err(Invalid::NonceTooHigh { sender, next, nonce });
        }
        if let Some(base_fee) = header.base_fee_per_gas.filter(|&base_fee| tx.max_fee_per_gas() < base_fee.into()) {
            return Err(Invalid::FeeCapTooLow { fee_cap: tx.max_fee_per_gas(), base_fee });
        }
        if let (price, least) = (tx.max_fee_per_gas(), self.template.min_gas_price)
            && price < least
        {
            return Err(Invalid::Other(format!(
                "transaction underpriced: its gas price is {price}, below the minimum of {least}"
            )));
        }
        match (tx.max_fee_per_blob_gas(), self.spec.rules(&header).blob_base_fee(&header)) {
            (Some(fee_cap), Some(blob_fee)) if fee_cap < blob_fee => {
                Err(Invalid::BlobFeeCapTooLow { fee_cap, blob_fee })
            }
            _ => Ok(()),
        }
    }
}

impl ChainWriter {
    /// Pools a transaction, and mines it if mining is instant.
    pub fn send(&mut self, tx: Transaction) -> Result<B256, ChainError> {
        let (tx, mode) = (Arc::new(tx), self.mining.mode);
        self.view.admit(&tx, mode != MiningMode::Wait, self.now)?;
        self.view.pool.insert(tx.clone(), &self.view.settings)?;
        let (hash, place) = (tx.hash(), self.events.len());
        if mode == MiningMode::Mine {
            self.mine_ready();
        }
        for event in &self.events[place..] {
            if let Event::Dropped { tx, cause } = event
                && tx.hash() == hash
            {
                return Err(cause.clone().into());
            }
        }
        let waits = self.view.pool.get(hash).is_some();
        self.events.insert(place, Event::Pooled { tx, waits });
        Ok(hash)
    }

    /// Mines as instant mining does.
    pub(crate) fn mine_ready(&mut self) {
        self.mine_pool(if self.view.settings.one_transaction_per_block { 1 } else { usize::MAX });
    }
}
