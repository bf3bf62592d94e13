//! Fills in the nonce, fees and gas limit that a transaction request omits.

use std::time::Duration;

use alloy_consensus::Header;
use devnode_chain::{BlockBuilder, ChainView, DefaultGas, FeeCap};
use devnode_evm::{CallError, Precision, TransactionRequest, Unsigned};

use crate::error::{NodeError, Result};

pub(crate) struct TransactionFiller<'a> {
    pub(crate) view: &'a ChainView,
    pub(crate) now: Duration,
    /// Whether a transaction that fails gas estimation gets the highest gas limit that is allowed and that its sender
    /// can afford. If not, the failure is an error.
    pub(crate) allows_failure: bool,
    pub(crate) precision: Precision,
}

/// Rejects a request that has both `gasPrice` and an EIP-1559 fee field.
pub(crate) fn check_fee_fields(request: &TransactionRequest) -> Result<()> {
    let has_dynamic_fee = request.max_fee_per_gas.or(request.max_priority_fee_per_gas).is_some();
    if request.gas_price.is_some() && has_dynamic_fee { Err(NodeError::ConflictingFeeFields) } else { Ok(()) }
}

impl TransactionFiller<'_> {
    pub(crate) fn fill(&self, mut request: TransactionRequest) -> Result<Unsigned> {
        let Self { view, now, .. } = *self;
        let header = view.next_header(now);
        let rules = view.spec().rules(&header);
        if request.nonce.is_none() {
            let sender = request.from.unwrap_or_default();
            request.nonce = Some(view.pool().next_nonce(sender, view.state().nonce(sender)?));
        }
        let ty = request.resolve_type(&rules);
        if ty < 2 {
            request.gas_price.get_or_insert_with(|| view.fees(now).gas_price());
        } else if request.gas_price.is_none() {
            self.fill_dynamic_fee(&mut request, header.base_fee_per_gas.unwrap_or(0).into());
        }
        if ty == 3 {
            request.max_fee_per_blob_gas.get_or_insert(rules.blob_base_fee(&header).unwrap_or(0).saturating_mul(2));
        }
        request.ty = Some(ty);
        request.gas = Some(match (request.gas, view.settings().default_gas) {
            // The dialect's default is meant for its own block gas limit, and a forked chain's may be lower.
            (None, DefaultGas::Fixed(gas)) if view.upstream().is_some() => gas.min(header.gas_limit),
            (Some(gas), _) | (None, DefaultGas::Fixed(gas)) => gas,
            (None, DefaultGas::Estimate) => self.estimate(&request, &header)?,
        });
        Ok(request.build(view.spec(), &rules)?)
    }

    fn fill_dynamic_fee(&self, request: &mut TransactionRequest, base_fee: u128) {
        let tip = request.max_priority_fee_per_gas.unwrap_or(self.view.fees(self.now).tip());
        let fee_cap = *request.max_fee_per_gas.get_or_insert(match self.view.settings().default_fee_cap {
            FeeCap::ThreeBlocks if request.max_priority_fee_per_gas.is_none() => {
                (1..3).fold(base_fee, |fee, _| fee + fee / 8)
            }
            FeeCap::GasPrice => self.view.fees(self.now).gas_price().max(base_fee).max(tip),
            _ => (2 * base_fee).saturating_add(tip),
        });
        request.max_priority_fee_per_gas.get_or_insert(tip.min(fee_cap));
    }

    fn estimate(&self, request: &TransactionRequest, header: &Header) -> Result<u64> {
        let Self { view, now, allows_failure, precision } = *self;
        let view = &*view.without_rival(request.from, request.nonce);
        // The pool is skipped for plain transfers. Executing it before each of many transfers would take quadratic
        // time, and cannot change their gas.
        let runs_code = request.to.map_or(Ok(true), |to| view.state().has_code(to))?;
        let pool_matters = runs_code || !view.pool().deploys_nothing();
        let builder = if pool_matters { BlockBuilder::pending(view, now)? } else { BlockBuilder::empty(view, now)? };
        let mut env = builder.into_call_env().ignoring_base_fee(true);
        if pool_matters {
            view.run_own_earlier(&mut env, request)?;
        }
        match env.estimate(request, precision) {
            Ok(gas) if pool_matters && let Some(first) = view.overtaking_env(request, now)? => {
                Ok(first.ignoring_base_fee(true).estimate(request, precision).unwrap_or(0).max(gas))
            }
            Err(CallError::Failed(_)) if allows_failure => {
                Ok(view.spec().max_tx_gas_limit(header).min(env.affordable_gas(request)?.unwrap_or(u64::MAX)))
            }
            Err(CallError::Invalid(invalid)) => Err(invalid.into()),
            estimate => Ok(estimate?),
        }
    }
}
