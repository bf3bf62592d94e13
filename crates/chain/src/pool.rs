//! The transaction pool.
//!
//! A transaction is executable (pending) if no nonce gap lies between it and its sender's account nonce, and queued
//! otherwise. That depends on the state, so the pool does not store it.

use std::sync::Arc;

use alloy_consensus::Transaction as _;
use alloy_primitives::{Address, B256};
use devnode_evm::Transaction;
use devnode_state::{FetchError, State};
use imbl::OrdMap;
use imbl::ordmap::DiffItem;

use crate::{ChainError, Change, Replacement, Settings};

#[derive(Clone, Default)]
pub struct TxPool {
    senders: OrdMap<Address, OrdMap<u64, PoolEntry>>,
    /// Each sender's transaction with the lowest nonce. Every block ranks all of these, so they have a map of their
    /// own.
    firsts: OrdMap<Address, PoolEntry>,
    /// Deposits by their arrival. They have no nonce, and go before all other transactions.
    deposits: OrdMap<u64, Arc<Transaction>>,
    by_hash: OrdMap<B256, Pooled>,
    arrivals: u64,
    /// How many pooled transactions may give an account code.
    with_code: usize,
}

#[derive(Clone, PartialEq)]
struct Pooled {
    tx: Arc<Transaction>,
    arrival: u64,
}

/// A pooled transaction, with the values by which block building orders it.
#[derive(Clone)]
pub(crate) struct PoolEntry {
    pub(crate) tx: Arc<Transaction>,
    pub(crate) arrival: u64,
    pub(crate) tip: u128,
    pub(crate) fee_cap: u128,
}

impl TxPool {
    pub fn len(&self) -> usize {
        self.by_hash.len()
    }

    pub fn is_empty(&self) -> bool {
        self.by_hash.is_empty()
    }

    pub fn get(&self, hash: B256) -> Option<&Arc<Transaction>> {
        self.by_hash.get(&hash).map(|pooled| &pooled.tx)
    }

    pub(crate) fn transactions(&self) -> impl Iterator<Item = &Arc<Transaction>> {
        self.by_hash.values().map(|pooled| &pooled.tx)
    }

    /// Lists every transaction by sender and nonce, with whether it is executable on `state`.
    pub fn list(&self, state: &State) -> Result<Vec<(&Arc<Transaction>, bool)>, FetchError> {
        let mut all = Vec::with_capacity(self.len());
        all.extend(self.deposits.values().map(|tx| (tx, true)));
        for (&sender, by_nonce) in &self.senders {
            let gap = self.next_nonce(sender, state.nonce(sender)?);
            all.extend(by_nonce.iter().map(|(&nonce, bid)| (&bid.tx, nonce < gap)));
        }
        Ok(all)
    }

    /// Returns the nonce that follows the executable transactions of a sender whose account is at `nonce`.
    pub fn next_nonce(&self, sender: Address, nonce: u64) -> u64 {
        let Some(own) = self.senders.get(&sender) else { return nonce };
        match (own.get_min(), own.get_max()) {
            (Some((min, _)), Some((max, _))) if *min == nonce && max - min == own.len() as u64 - 1 => max + 1,
            _ => {
                nonce
                    + own.range(nonce..).zip(nonce..u64::MAX).take_while(|((have, _), want)| *have == want).count()
                        as u64
            }
        }
    }

    /// Whether no pooled transaction can give an account code.
    pub fn deploys_nothing(&self) -> bool {
        self.with_code == 0
    }

    /// Adds a transaction. It replaces one with the same sender and nonce only if its fees are high enough.
    pub(crate) fn insert(&mut self, tx: Arc<Transaction>, settings: &Settings) -> Result<(), ChainError> {
        if self.by_hash.contains_key(&tx.hash()) {
            return Err(ChainError::AlreadyKnown(tx.hash()));
        }
        if let Some(rival) = self.at(tx.sender, tx.nonce()).filter(|_| !tx.is_deposit()).map(|bid| bid.tx.clone()) {
            let bumped = |fee: u128| {
                let hundredths = fee.saturating_mul(settings.price_bump.into());
                let rounds_up = settings.replacement == Replacement::RoundedUp;
                fee.saturating_add(if rounds_up { hundredths.div_ceil(100) } else { hundredths / 100 })
            };
            let (fee_cap, tip) = match settings.replacement {
                Replacement::FeeCapOnly => {
                    (bumped(rival.max_fee_per_gas()).max(rival.max_fee_per_gas().saturating_add(1)), 0)
                }
                _ => (bumped(rival.max_fee_per_gas()), bumped(rival.priority_fee_or_price())),
            };
            if tx.max_fee_per_gas() < fee_cap || tx.priority_fee_or_price() < tip {
                return Err(ChainError::Underpriced { nonce: tx.nonce(), fee_cap, tip });
            }
            self.remove(rival.hash());
        } else if self.by_hash.len() >= settings.pool_size {
            return Err(ChainError::PoolFull(self.by_hash.len()));
        }
        self.put(tx, self.arrivals + 1);
        Ok(())
    }

    /// Adds a transaction without any check. The pool must not hold another with the same sender and nonce.
    pub(crate) fn put(&mut self, tx: Arc<Transaction>, arrival: u64) {
        self.arrivals = self.arrivals.max(arrival);
        self.with_code += usize::from(may_deploy(&tx));
        self.by_hash.insert(tx.hash(), Pooled { tx: tx.clone(), arrival });
        if tx.is_deposit() {
            self.deposits.insert(arrival, tx);
            return;
        }
        let sender = tx.sender;
        let nonce = tx.nonce();
        let bid = PoolEntry { tip: tx.priority_fee_or_price(), fee_cap: tx.max_fee_per_gas(), tx, arrival };
        self.senders.entry(sender).or_default().insert(nonce, bid);
        self.note_first(sender);
    }

    /// Emits the changes that turn `old` into this pool. Removals come first, because they free nonces.
    pub(crate) fn changes(&self, old: &Self, emit: &mut dyn FnMut(Change)) {
        let mut added = Vec::new();
        for item in old.by_hash.diff(&self.by_hash) {
            if let DiffItem::Remove(&hash, _) | DiffItem::Update { old: (&hash, _), .. } = item {
                emit(Change::RemoveTransaction(hash));
            }
            if let DiffItem::Add(_, pooled) | DiffItem::Update { new: (_, pooled), .. } = item {
                added.push(Change::Pool { tx: pooled.tx.clone(), arrival: pooled.arrival });
            }
        }
        added.into_iter().for_each(emit);
    }

    pub(crate) fn remove(&mut self, hash: B256) -> Option<Arc<Transaction>> {
        let Pooled { tx, arrival } = self.by_hash.remove(&hash)?;
        self.with_code -= usize::from(may_deploy(&tx));
        if tx.is_deposit() {
            return self.deposits.remove(&arrival);
        }
        self.senders.get_mut(&tx.sender)?.remove(&tx.nonce());
        self.note_first(tx.sender);
        Some(tx)
    }

    fn note_first(&mut self, sender: Address) {
        if let Some((_, first)) = self.senders.get(&sender).and_then(OrdMap::get_min) {
            self.firsts.insert(sender, first.clone());
        } else {
            self.firsts.remove(&sender);
            self.senders.remove(&sender);
        }
    }

    pub fn remove_sender(&mut self, sender: Address) {
        for (_, bid) in self.senders.get(&sender).cloned().unwrap_or_default() {
            self.remove(bid.tx.hash());
        }
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub(crate) fn deposits(&self) -> impl DoubleEndedIterator<Item = &Arc<Transaction>> {
        self.deposits.values()
    }

    /// Returns each sender's transaction with the lowest nonce.
    pub(crate) fn firsts(&self) -> impl Iterator<Item = &PoolEntry> {
        self.firsts.values()
    }

    /// Returns the transaction of the same sender with the next higher nonce, even if there is a nonce gap.
    pub(crate) fn after(&self, tx: &Transaction) -> Option<&PoolEntry> {
        self.senders.get(&tx.sender)?.get_next(&tx.nonce().checked_add(1)?).map(|(_, bid)| bid)
    }

    pub fn with_nonce(&self, sender: Address, nonce: u64) -> Option<&Arc<Transaction>> {
        self.at(sender, nonce).map(|entry| &entry.tx)
    }

    fn at(&self, sender: Address, nonce: u64) -> Option<&PoolEntry> {
        self.senders.get(&sender)?.get(&nonce)
    }
}

/// Even a plain transfer may deploy, through the code of its recipient, if it has the gas for a creation.
fn may_deploy(tx: &Transaction) -> bool {
    const CREATION_GAS: u64 = 32_000;
    tx.gas_limit() > CREATION_GAS || tx.is_eip7702()
}
