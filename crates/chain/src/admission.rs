//! The checks that a transaction must pass to enter the pool.

use std::time::Duration;

use alloy_consensus::{Header, Transaction as _};
use devnode_evm::{ExecutionError, Invalid, Transaction};

use crate::{ChainView, MiningMode};

/// Checks that `tx` can be executed once its nonce is next. Unless mining is deferred, its fees must also be high
/// enough for the next block.
pub(crate) fn check(view: &ChainView, tx: &Transaction, mode: MiningMode, now: Duration) -> Result<(), ExecutionError> {
    let header = view.next_header(now);
    tx.validate(&view.spec, &header)?;
    // A deposit has no nonce and no price, and may bring its own funds.
    if tx.is_deposit() {
        return Ok(());
    }
    let account = view.state.account(tx.sender)?;
    let account_nonce = account.as_ref().map_or(0, |account| account.nonce);
    let balance = account.map(|account| account.balance).unwrap_or_default();

    let nonce_is_used = tx.nonce() < account_nonce;
    // Resending a mined transaction must fail with "nonce too low", even if the sender now lacks the funds too.
    let is_resent = nonce_is_used && view.blocks.transaction(tx.hash())?.is_some();
    let cost = tx.max_cost().saturating_add(view.spec.schedule.protocol.max_extra_cost(tx, &view.state)?);
    if balance < cost && !is_resent {
        return Err(Invalid::InsufficientFunds { sender: tx.sender, have: balance, want: cost }.into());
    }
    if nonce_is_used {
        return Err(Invalid::NonceTooLow { sender: tx.sender, next: account_nonce, nonce: tx.nonce() }.into());
    }
    if mode == MiningMode::Deferred && !view.settings.always_checks_fees {
        return Ok(());
    }

    let next = view.pool.next_nonce(tx.sender, account_nonce);
    if tx.nonce() > next && view.settings.refuses_nonce_gaps {
        return Err(Invalid::NonceTooHigh { sender: tx.sender, next, nonce: tx.nonce() }.into());
    }
    Ok(check_fees(view, tx, &header)?)
}

fn check_fees(view: &ChainView, tx: &Transaction, header: &Header) -> Result<(), Invalid> {
    let fee_cap = tx.max_fee_per_gas();
    if let Some(base_fee) = header.base_fee_per_gas.filter(|&base_fee| fee_cap < base_fee.into()) {
        return Err(Invalid::FeeCapTooLow { fee_cap, base_fee });
    }
    if fee_cap < view.template.min_gas_price {
        return Err(Invalid::BelowMinGasPrice { price: fee_cap, minimum: view.template.min_gas_price });
    }
    match (tx.max_fee_per_blob_gas(), view.spec.rules(header).blob_base_fee(header)) {
        (Some(fee_cap), Some(blob_fee)) if fee_cap < blob_fee => Err(Invalid::BlobFeeCapTooLow { fee_cap, blob_fee }),
        _ => Ok(()),
    }
}
