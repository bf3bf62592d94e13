//! The order in which a block takes pooled transactions.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use alloy_consensus::Transaction as _;
use devnode_evm::Transaction;
use devnode_state::FetchError;

use crate::pool::Bid;
use crate::{ChainView, Order};

/// Hands out the executable transactions, the best first.
pub(crate) struct BestTransactions<'a> {
    view: &'a ChainView,
    base_fee: u128,
    heads: BinaryHeap<Head<'a>>,
}

/// A sender's next transaction.
struct Head<'a> {
    /// Its tip and its arrival.
    rank: (u128, Reverse<u64>),
    tx: &'a Arc<Transaction>,
    /// Whether a gap may lie before it. The state is asked only when its turn comes, which in a full pool few get.
    is_first: bool,
}

impl<'a> BestTransactions<'a> {
    pub(crate) fn new(view: &'a ChainView, base_fee: u64) -> Self {
        let mut best = Self { view, base_fee: base_fee.into(), heads: BinaryHeap::new() };
        best.heads = view.pool.firsts().map(|bid| best.head(bid, true)).collect();
        best
    }

    /// A sender's first transaction is offered even if its nonce is used, so that the builder finds it stale.
    pub(crate) fn pop(&mut self) -> Result<Option<&'a Arc<Transaction>>, FetchError> {
        while let Some(Head { tx, is_first, .. }) = self.heads.pop() {
            if !is_first || tx.nonce() <= self.view.state.nonce(tx.sender)? {
                return Ok(Some(tx));
            }
        }
        Ok(None)
    }

    /// Lets the sender's next transaction follow `tx`.
    pub(crate) fn offer_next_after(&mut self, tx: &Transaction) {
        self.heads.extend(self.view.pool.after(tx).map(|bid| self.head(bid, false)));
    }

    fn head(&self, bid: &'a Bid, is_first: bool) -> Head<'a> {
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
