//! The order in which a block takes pooled transactions.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use alloy_consensus::Transaction as _;
use devnode_evm::Transaction;
use devnode_state::FetchError;

use crate::pool::PoolEntry;
use crate::{ChainView, Order};

/// Yields the pool's executable transactions in mining order: deposits, then the others by effective tip or by arrival, and each sender's by
/// nonce.
pub(crate) struct BestTransactions<'a> {
    view: &'a ChainView,
    base_fee: u128,
    /// The deposits that are left, latest first.
    deposits: Vec<&'a Arc<Transaction>>,
    heads: BinaryHeap<Head<'a>>,
}

/// A sender's next transaction.
struct Head<'a> {
    /// The effective tip, and then the arrival order as the tie-breaker. The tip is zero under `Order::Arrival`.
    rank: (u128, Reverse<u64>),
    tx: &'a Arc<Transaction>,
    /// Whether this is the sender's first pooled transaction, which may follow a nonce gap. The account's nonce is read
    /// only when the transaction is popped, because in a full pool most never are.
    is_first: bool,
}

impl<'a> BestTransactions<'a> {
    pub(crate) fn new(view: &'a ChainView, base_fee: u64) -> Self {
        let deposits = view.pool.deposits().rev().collect();
        let mut best = Self { view, deposits, base_fee: base_fee.into(), heads: BinaryHeap::new() };
        best.heads = view.pool.firsts().map(|bid| best.head(bid, true)).collect();
        best
    }

    /// Returns the next transaction. A sender's first one is returned even if its nonce is too low, so that the block
    /// builder drops it as stale.
    pub(crate) fn pop(&mut self) -> Result<Option<&'a Arc<Transaction>>, FetchError> {
        if let Some(deposit) = self.deposits.pop() {
            return Ok(Some(deposit));
        }
        while let Some(Head { tx, is_first, .. }) = self.heads.pop() {
            if !is_first || tx.nonce() <= self.view.state.nonce(tx.sender)? {
                return Ok(Some(tx));
            }
        }
        Ok(None)
    }

    /// Makes the sender's next transaction after `tx` a candidate.
    pub(crate) fn offer_next_after(&mut self, tx: &Transaction) {
        self.heads.extend(self.view.pool.after(tx).filter(|_| !tx.is_deposit()).map(|bid| self.head(bid, false)));
    }

    fn head(&self, bid: &'a PoolEntry, is_first: bool) -> Head<'a> {
        let is_by_tip = self.view.settings.order == Order::Tip;
        let tip = if is_by_tip { bid.tip.min(bid.fee_cap.saturating_sub(self.base_fee)) } else { 0 };
        Head { rank: (tip, Reverse(bid.arrival)), tx: &bid.tx, is_first }
    }
}

impl Ord for Head<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.cmp(&other.rank)
    }
}

impl PartialOrd for Head<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Head<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.rank == other.rank
    }
}

impl Eq for Head<'_> {}
