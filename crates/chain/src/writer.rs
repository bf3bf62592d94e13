//! The working copy of the chain on which one atomic change is made.

use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use alloy_consensus::{Header, Transaction as _};
use alloy_primitives::{Address, B256};
use devnode_evm::{Block, ChainSpec, Invalid};
use devnode_state::{Account, FetchError, State};

use crate::clock::checked_time;
use crate::{
    BlockId, BlockStore, BlockTemplate, ChainError, ChainEvent, ChainView, IncreaseUnderStep, Miner, Mining, TxPool,
};

/// A private copy of a view, with the events of the changes made to it. Both are published only if the whole change
/// succeeds. It dereferences to the view, including the changes made so far.
#[derive(Clone)]
pub struct ChainWriter {
    pub(crate) view: ChainView,
    pub(crate) events: Vec<ChainEvent>,
    pub(crate) now: Duration,
    pub mining: Mining,
}

impl ChainWriter {
    pub(crate) fn new(view: ChainView, mining: Mining, now: Duration) -> Self {
        Self { view, events: Vec::new(), now, mining }
    }

    /// The wall clock's reading when this change began.
    pub fn now(&self) -> Duration {
        self.now
    }

    pub fn miner(&mut self) -> Miner<'_> {
        Miner { writer: self }
    }

    /// Copies a new chain for a node that starts at `now`. If a start time was set, the copy's clock starts at that
    /// time too.
    pub fn restarted_at(&self, now: Duration) -> Self {
        let mut copy = Self { now, ..self.clone() };
        if copy.view.clock.offset() != 0 {
            copy.view.clock.skip(self.now, now);
        }
        copy
    }

    /// Changes an account without mining. The next block starts from the state that this leaves.
    pub fn update_account(&mut self, address: Address, change: impl FnOnce(&mut Account)) -> Result<(), ChainError> {
        Ok(self.view.state.update(address, change)?)
    }

    pub fn state_mut(&mut self) -> &mut State {
        &mut self.view.state
    }

    pub fn template_mut(&mut self) -> &mut BlockTemplate {
        &mut self.view.template
    }

    /// Changes apply to the blocks to come. Mined blocks keep the spec that they ran under.
    pub fn spec_mut(&mut self) -> &mut ChainSpec {
        Arc::make_mut(&mut self.view.spec)
    }

    /// Returns how many seconds the chain is now ahead of the wall clock. With a fixed step between blocks, it returns
    /// how many seconds the time moved.
    pub fn increase_time(&mut self, seconds: i64) -> Result<i64, ChainError> {
        let rule = self.view.clock.step.map(|_| self.view.settings.increase_under_step);
        let head_time = self.view.head().header.timestamp;
        let clock = &mut self.view.clock;
        if rule == Some(IncreaseUnderStep::IsDeferred) {
            checked_time(clock.read(self.now).checked_add_signed(seconds))?;
            clock.offset += i128::from(seconds) * 1000;
            return Ok(clock.offset());
        }
        clock.increase(seconds, self.now)?;
        Ok(match rule {
            None => clock.offset(),
            Some(IncreaseUnderStep::DelaysAndSums) => (clock.last as i64).saturating_sub_unsigned(head_time),
            Some(_) => seconds,
        })
    }

    /// Returns the same as [`Self::increase_time`].
    pub fn set_time(&mut self, time: u64) -> Result<i64, ChainError> {
        self.view.clock.set(checked_time(Some(time))?, self.now);
        let moved = (time as i64).saturating_sub_unsigned(self.view.head().header.timestamp);
        Ok(if self.view.clock.step.is_some() { moved } else { self.view.clock.offset() })
    }

    /// Sets the next timestamp. Unless `allow_past` is set, it must be after the head's, or equal to it if timestamps may
    /// repeat. If the time has been set back since the head, that time is the bound instead.
    pub fn set_next_timestamp(&mut self, timestamp: u64, allow_past: bool) -> Result<(), ChainError> {
        let head_time = self.view.head().header.timestamp;
        let latest = if self.view.settings.set_time_is_a_floor {
            self.view.clock.last
        } else {
            self.view.clock.last.min(head_time)
        };
        let repeats = timestamp == latest && latest == head_time && !self.view.timestamps_may_repeat();
        if !allow_past && (timestamp < latest || repeats) {
            return Err(ChainError::EarlyTimestamp { timestamp, latest });
        }
        self.view.clock.next = Some(checked_time(Some(timestamp))?);
        Ok(())
    }

    /// Sets a fixed number of seconds between blocks, or clears it with `None`. Returns the previous value.
    pub fn set_timestamp_step(&mut self, step: Option<u32>) -> Option<u64> {
        std::mem::replace(&mut self.view.clock.step, step.map(u64::from))
    }

    /// Returns whether the transaction was in the pool.
    pub fn drop_transaction(&mut self, hash: B256) -> Result<bool, ChainError> {
        match self.view.pool.remove(hash) {
            None if self.view.blocks.transaction(hash)?.is_some() => Err(ChainError::Mined(hash)),
            removed => Ok(removed.is_some()),
        }
    }

    pub fn pool_mut(&mut self) -> &mut TxPool {
        &mut self.view.pool
    }

    /// Drops the pooled transactions whose nonces the chain has used, and those that its rules do not allow.
    pub fn drop_unrunnable(&mut self) -> Result<(), ChainError> {
        let header = self.view.next_header(self.now);
        let mut dropped = Vec::new();
        for (tx, _) in self.view.pool.list(&self.view.state)? {
            let next = self.view.state.nonce(tx.sender)?;
            if tx.nonce() < next && !tx.is_deposit() {
                dropped.push((tx.clone(), Invalid::NonceTooLow { sender: tx.sender, next, nonce: tx.nonce() }));
            } else if let Err(cause) = tx.validate(&self.view.spec, &header) {
                dropped.push((tx.clone(), cause));
            }
        }
        self.miner().drop_all(dropped);
        Ok(())
    }

    /// Drops the pooled transactions that have more gas than the next block's limit.
    pub fn drop_oversized(&mut self) -> Result<(), ChainError> {
        let limit = self.view.template.gas_limit;
        let oversized = self.view.pool.list(&self.view.state)?.into_iter().filter(|(tx, _)| tx.gas_limit() > limit);
        let dropped =
            oversized.map(|(tx, _)| (tx.clone(), Invalid::BlockGasLimit { gas: tx.gas_limit(), limit })).collect();
        self.miner().drop_all(dropped);
        Ok(())
    }

    /// Raises each nonce that is lower than in `old` to what it was there. A load needs this if it keeps a contract
    /// that the dump lacks: the contract's creator would otherwise collide with it on its next deployment.
    pub fn keep_nonces_of(&mut self, old: &State) -> Result<(), ChainError> {
        for account in old.accounts() {
            if self.view.state.nonce(account.address)? < account.nonce {
                self.update_account(account.address, |own| own.nonce = account.nonce)?;
            }
        }
        Ok(())
    }

    /// Takes over, for a new chain, the mining mode and what cheat methods have set on `old` for the blocks to come.
    pub(crate) fn take_settings_from(&mut self, old: &ChainView, mining: Mining) {
        self.mining = mining;
        let view = &mut self.view;
        view.clock.step = old.clock.step;
        view.template.coinbase = old.template.coinbase;
        view.template.gas_limit = old.template.gas_limit;
        if view.upstream().is_some() || old.upstream().is_some() {
            return;
        }
        view.spec = view.spec_with_chain_id(old.spec.chain_id);
        let head = view.head();
        if head.number() == view.blocks.first() && head.header.gas_limit != old.template.gas_limit {
            let header = Header { gas_limit: old.template.gas_limit, ..head.header.clone() };
            view.blocks = BlockStore::new(Block { hash: header.hash_slow(), header, ..Block::clone(head) }, None);
        }
    }

    /// Takes the last `depth` blocks off the chain. Their transactions do not return to the pool.
    pub fn roll_back(&mut self, depth: u64) -> Result<(), ChainError> {
        let view = &mut self.view;
        let height = view.head().number() - view.blocks.first();
        if depth > height {
            return Err(ChainError::TooDeep { depth, height });
        }
        let id = BlockId::Number(view.head().number() - depth);
        let head = view.block(id, self.now)?;
        view.state = view.state_at(id, self.now)?;
        // A block that was loaded from a dump may have no state. Reading one account makes the rollback fail in that
        // case, instead of every later change.
        view.state.account(view.template.coinbase)?;
        view.clock.rewind(head.header.timestamp);
        if view.settings.rollback_rewinds_settings {
            view.clock.set(head.header.timestamp, self.now);
            view.template.gas_limit = head.header.gas_limit;
        }
        for block in view.blocks.mined(head.number() + 1..=u64::MAX).rev() {
            self.events.push(ChainEvent::Removed(block?));
        }
        Ok(view.blocks.truncate(head)?)
    }

    /// Replaces this chain with `other`, but keeps this chain's settings, spec, gas prices and step of time.
    /// A free chain stays free. Accounts that `other` lacks stay.
    pub fn adopt(&mut self, other: &ChainView) -> Result<(), ChainError> {
        let own = &self.view;
        let mut adopted = ChainView { settings: own.settings.clone(), spec: own.spec.clone(), ..other.clone() };
        adopted.clock.step = own.clock.step.or(other.clock.step);
        (adopted.template.gas_price, adopted.template.min_gas_price) =
            (own.template.gas_price, own.template.min_gas_price);
        if own.is_free(self.now) {
            adopted.template.base_fee = Some(0);
        }
        let old_state = std::mem::replace(&mut self.view, adopted).state;
        if self.view.upstream().is_none() && old_state.remote().is_none() {
            let mut keeps_a_contract = false;
            for account in old_state.accounts() {
                if other.state.account(account.address)?.is_none() {
                    // A contract may have no code, and before EIP-161 no nonce. Either is enough for a collision.
                    keeps_a_contract |= account.nonce > 0 || account.code.is_some();
                    self.view.state.insert(account.clone());
                }
            }
            if keeps_a_contract {
                self.keep_nonces_of(&old_state)?;
            }
        }
        self.events.push(ChainEvent::Reverted { head: other.head().number() });
        self.drop_unrunnable()
    }

    /// Adopts consecutive blocks that were mined elsewhere, and the state after them. If this chain has their parent,
    /// they replace the blocks after it. Otherwise they replace all blocks, which a fork refuses. Returns whether they
    /// were adopted.
    pub fn adopt_blocks(&mut self, blocks: Vec<Block>, state: State) -> Result<bool, FetchError> {
        let was_free = self.view.is_free(self.now);
        let view = &mut self.view;
        let mut blocks = blocks.into_iter();
        let Some(first) = blocks.next() else { return Ok(false) };
        let parent = first.number().checked_sub(1).map_or(Ok(None), |number| view.blocks.get(number))?;
        match parent.filter(|parent| parent.hash == first.header.parent_hash) {
            Some(parent) => {
                view.blocks.truncate(parent)?;
                view.blocks.push(first);
            }
            None if view.upstream().is_some() => return Ok(false),
            None => view.blocks = BlockStore::new(first, None),
        }
        for block in blocks {
            view.blocks.push(block);
        }
        let head_time = view.head().header.timestamp;
        view.clock.rewind(head_time);
        view.clock.next.take_if(|next| *next <= head_time);
        if view.clock.read(self.now) < head_time {
            view.clock.resume_at(head_time, self.now);
        }
        view.template.base_fee = was_free.then_some(0).or(view.template.base_fee);
        view.state = state;
        self.events.push(ChainEvent::Reverted { head: view.head().number() });
        Ok(true)
    }
}

impl Deref for ChainWriter {
    type Target = ChainView;

    fn deref(&self) -> &ChainView {
        &self.view
    }
}
