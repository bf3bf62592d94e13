//! Changes that no real chain allows. They mine no block, but the next one remembers the state that they left.

use std::sync::Arc;

use alloy_primitives::{Address, B256};
use devnode_evm::{ChainSpec, Transaction};
use devnode_state::{Account, State};

use crate::clock::checked_time;
use crate::{BlockId, BlockTemplate, ChainError, ChainWriter, Event, TxPool};

impl ChainWriter {
    pub fn update_account(&mut self, address: Address, change: impl FnOnce(&mut Account)) {
        self.view.state.update(address, change);
    }

    pub fn state_mut(&mut self) -> &mut State {
        &mut self.view.state
    }

    pub fn template_mut(&mut self) -> &mut BlockTemplate {
        &mut self.view.template
    }

    /// For blocks to come. Mined ones keep theirs.
    pub fn spec_mut(&mut self) -> &mut ChainSpec {
        Arc::make_mut(&mut self.view.spec)
    }

    /// Returns how many seconds the chain is now ahead of the wall clock, or with a fixed step how many it moved.
    pub fn increase_time(&mut self, seconds: i64) -> Result<i64, ChainError> {
        self.view.clock.increase(seconds, self.now)?;
        Ok(if self.view.clock.step.is_some() { seconds } else { self.view.clock.offset() })
    }

    /// Returns what [`Self::increase_time`] does.
    pub fn set_time(&mut self, time: u64) -> Result<i64, ChainError> {
        self.view.clock.set(checked_time(Some(time))?, self.now);
        let moved = (time as i64).saturating_sub_unsigned(self.view.head().header.timestamp);
        Ok(if self.view.clock.step.is_some() { moved } else { self.view.clock.offset() })
    }

    /// Where timestamps may repeat, the latest block's will do. An earlier one needs `even_earlier`.
    pub fn set_next_timestamp(&mut self, timestamp: u64, even_earlier: bool) -> Result<(), ChainError> {
        let latest = self.view.head().header.timestamp;
        if !even_earlier && (timestamp < latest || (timestamp == latest && !self.view.settings.same_timestamps)) {
            return Err(ChainError::EarlyTimestamp { timestamp, latest });
        }
        self.view.clock.next = Some(checked_time(Some(timestamp))?);
        Ok(())
    }

    /// Puts a fixed number of seconds between blocks, or ends that. Returns the number until now.
    pub fn set_timestamp_step(&mut self, step: Option<u32>) -> Option<u64> {
        std::mem::replace(&mut self.view.clock.step, step.map(u64::from))
    }

    /// Says whether the transaction was in the pool.
    pub fn drop_transaction(&mut self, hash: B256) -> Result<bool, ChainError> {
        match self.view.pool.remove(hash) {
            None if self.view.mined_transaction(hash).is_some() => Err(ChainError::Mined(hash)),
            removed => Ok(removed.is_some()),
        }
    }

    pub fn drop_transactions_of(&mut self, sender: Address) {
        let hashes: Vec<_> = self.view.pool.of(sender).map(|tx| tx.hash()).collect();
        hashes.into_iter().for_each(|hash| _ = self.view.pool.remove(hash));
    }

    pub fn drop_all_transactions(&mut self) {
        self.view.pool = TxPool::default();
    }

    /// Takes the last `depth` blocks off the chain. Their transactions are gone.
    pub fn roll_back(&mut self, depth: u64) -> Result<(), ChainError> {
        let view = &mut self.view;
        let height = view.head().number() - view.blocks.first();
        if depth > height {
            return Err(ChainError::TooDeep { depth, height });
        }
        let id = BlockId::Number(view.head().number() - depth);
        let head = view.block(id, self.now)?;
        view.state = view.state_at(id, self.now)?;
        // A block from a dump may have no state. Reading from it then fails this step, and not every later one.
        view.state.account(view.template.coinbase);
        view.clock.rewind(head.header.timestamp);
        self.events.extend(view.blocks.truncate(head).into_iter().map(Event::Removed));
        Ok(())
    }

    /// Replaces the last `depth` blocks. Each of `transactions` names its new block, counted from 0, and is made by
    /// `make` once those before it have run.
    pub fn reorg<T, E: From<ChainError>>(
        &mut self,
        depth: u64,
        mut transactions: Vec<(T, u64)>,
        make: impl Fn(&Self, T) -> Result<Transaction, E>,
    ) -> Result<(), E> {
        let old_head = self.view.head().hash;
        self.roll_back(depth)?;
        // An empty block in the same second would otherwise be the very block that it replaces.
        self.view.template.prev_randao = self.view.template.prev_randao.or((depth > 0).then_some(old_head));
        let (pool, base) = (std::mem::take(&mut self.view.pool), self.view.head().number());
        transactions.sort_by_key(|(_, offset)| *offset);
        let mut transactions = transactions.into_iter().peekable();
        while let Some(&(_, offset)) = transactions.peek() {
            self.mine_many((base + offset).saturating_sub(self.view.head().number()), None)?;
            let mut own = Vec::new();
            while let Some((request, _)) = transactions.next_if(|(_, next)| *next == offset) {
                own.push(Arc::new(make(self, request)?));
                self.view.pool.insert(own[own.len() - 1].clone(), &self.view.settings)?;
            }
            self.mine_exactly(&own)?;
        }
        self.mine_many((base + depth).saturating_sub(self.view.head().number()), None)?;
        self.view.pool = pool;
        Ok(())
    }

    fn mine_exactly(&mut self, transactions: &[Arc<Transaction>]) -> Result<(), ChainError> {
        let mut executor = self.view.empty_executor(self.now);
        transactions.iter().try_for_each(|tx| executor.push(tx))?;
        let (block, state) = self.view.seal(executor);
        self.append(block, state);
        Ok(())
    }
}
