//! The whole chain at one moment, and what can be read from it.

use std::borrow::Cow;
use std::fmt;

use std::sync::Arc;
use std::time::Duration;

use alloy_consensus::{Header, Transaction as _};
use alloy_primitives::{Address, B256};
use devnode_evm::{Block, BlockExecutor, CallEnv, ChainSpec, ExecutionContext, Hardfork, Rules, Transaction};
use devnode_state::{FetchError, State};

use crate::clock::Clock;
use crate::{
    BlockBuilder, BlockStore, BlockTemplate, CallGasRule, ChainError, FeeOracle, MAX_CALL_GAS, Prestate, Settings,
    TxPool, Upstream,
};

#[derive(Clone)]
pub struct ChainView {
    pub(crate) blocks: BlockStore,
    /// The state after the latest block, including the changes that cheat methods have made since.
    pub(crate) state: State,
    pub(crate) pool: TxPool,
    pub(crate) clock: Clock,
    pub(crate) template: BlockTemplate,
    pub(crate) spec: Arc<ChainSpec>,
    pub(crate) settings: Arc<Settings>,
    /// Whether blocks come faster than one a second, so that timestamps must repeat to keep to the wall clock.
    pub(crate) subsecond_blocks: bool,
    /// The wall clock when the latest block was mined.
    pub(crate) mined_at: Duration,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BlockId {
    Earliest,
    Finalized,
    Safe,
    #[default]
    Latest,
    Pending,
    Number(u64),
    Hash(B256),
}

/// A transaction that is either mined, given by its block and its index there, or in the pool.
#[derive(Clone)]
pub enum TransactionSource {
    Mined(Arc<Block>, usize),
    Pooled(Arc<Transaction>),
}

/// Methods that may need the pending block take the wall clock's reading as `now`.
impl ChainView {
    pub fn head(&self) -> &Arc<Block> {
        self.blocks.head()
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn pool(&self) -> &TxPool {
        &self.pool
    }

    pub fn template(&self) -> &BlockTemplate {
        &self.template
    }

    pub fn spec(&self) -> &Arc<ChainSpec> {
        &self.spec
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn upstream(&self) -> Option<&Arc<dyn Upstream>> {
        self.blocks.upstream.as_ref()
    }

    pub fn blocks(&self) -> &BlockStore {
        &self.blocks
    }

    pub fn fees(&self, now: Duration) -> FeeOracle<'_> {
        FeeOracle { view: self, now }
    }

    pub fn execution_context(&self) -> ExecutionContext<'_> {
        ExecutionContext { block_hashes: &self.blocks, runtime: &self.settings.runtime }
    }

    /// The next block's header, without the fields that only running the block can give.
    pub fn next_header(&self, now: Duration) -> Header {
        let timestamp = self.clock.next_timestamp(now, self.timestamps_may_repeat());
        let mut header = self.template.header(self.head(), timestamp, &self.spec.schedule);
        if self.settings.zero_base_fee_stays && self.head().header.base_fee_per_gas == Some(0) {
            header.base_fee_per_gas = self.template.base_fee.or(Some(0));
        }
        header
    }

    pub(crate) fn is_free(&self, now: Duration) -> bool {
        self.settings.zero_base_fee_stays && self.next_header(now).base_fee_per_gas == Some(0)
    }

    /// Returns this view without the pooled transaction that one with this sender and nonce would replace.
    pub fn without_rival(&self, sender: Option<Address>, nonce: Option<u64>) -> Cow<'_, Self> {
        let Some(rival) = nonce.and_then(|nonce| self.pool.with_nonce(sender?, nonce)) else {
            return Cow::Borrowed(self);
        };
        let mut view = self.clone();
        view.pool.remove(rival.hash());
        Cow::Owned(view)
    }

    pub(crate) fn spec_with_chain_id(&self, chain_id: u64) -> Arc<ChainSpec> {
        if self.spec.chain_id == chain_id {
            self.spec.clone()
        } else {
            Arc::new(ChainSpec { chain_id, ..ChainSpec::clone(&self.spec) })
        }
    }

    /// Returns the gas of a call that specifies none, in a block with this gas limit.
    pub fn call_gas(&self, block_gas_limit: u64) -> u64 {
        match self.settings.call_gas_rule {
            CallGasRule::FollowsLimitAbove(start)
                if self.template.gas_limit > start.max(self.blocks.genesis().header.gas_limit) =>
            {
                self.template.gas_limit.min(MAX_CALL_GAS).max(self.settings.call_gas)
            }
            CallGasRule::BlockLimit => block_gas_limit.min(MAX_CALL_GAS),
            CallGasRule::Fixed | CallGasRule::FollowsLimitAbove(_) => self.settings.call_gas,
        }
    }

    /// Applies this chain's limits on the gas of calls.
    pub fn with_call_gas<'a>(&self, env: CallEnv<'a>) -> CallEnv<'a> {
        let default = self.call_gas(env.block_gas_limit());
        env.with_gas_cap(default, if self.settings.lifts_stated_call_gas { MAX_CALL_GAS } else { 0 })
    }

    pub fn next_rules(&self, now: Duration) -> Rules {
        self.spec.rules(&self.next_header(now))
    }

    pub(crate) fn timestamps_may_repeat(&self) -> bool {
        self.settings.same_timestamps || self.subsecond_blocks
    }

    /// Returns the number of the oldest local block whose state has not been pruned.
    pub fn oldest_state(&self) -> u64 {
        let by_setting = self.settings.history.map_or(0, |states| self.head().number().saturating_sub(states));
        self.blocks.oldest_kept().max(by_setting)
    }

    pub fn mined_at(&self) -> Duration {
        self.mined_at
    }

    pub fn hardfork(&self) -> Hardfork {
        self.spec.rules(&self.head().header).hardfork
    }

    /// Resolves `id` to a block number, which may be beyond the head.
    pub fn number(&self, id: BlockId) -> Result<u64, ChainError> {
        let first = if self.upstream().is_some() { 0 } else { self.blocks.first() };
        let latest = self.head().number();
        let behind = |lags: u64| latest.saturating_sub(self.settings.safe_lag.saturating_mul(lags)).max(first);
        Ok(match id {
            BlockId::Earliest => first,
            BlockId::Finalized => behind(2),
            BlockId::Safe => behind(1),
            BlockId::Latest => latest,
            BlockId::Pending => latest + 1,
            BlockId::Number(number) => number,
            BlockId::Hash(hash) => self.blocks.number_of(hash)?.ok_or(self.unknown(id))?,
        })
    }

    pub fn block(&self, id: BlockId, now: Duration) -> Result<Arc<Block>, ChainError> {
        match id {
            BlockId::Latest => Ok(self.head().clone()),
            BlockId::Pending => Ok(Arc::new(BlockBuilder::pending(self, now)?.seal()?.block)),
            _ => self.blocks.get_or_fetch(self.number(id)?)?.ok_or(self.unknown(id)),
        }
    }

    /// Returns the state after a block, including the changes that cheat methods made before the next block.
    pub fn state_at(&self, id: BlockId, now: Duration) -> Result<State, ChainError> {
        if id == BlockId::Pending {
            return Ok(BlockBuilder::pending(self, now)?.state().clone());
        }
        match self.number(id)? {
            number if number == self.head().number() => Ok(self.state.clone()),
            number if number < self.blocks.first() => {
                self.upstream().map(|it| it.state_after(number)).ok_or(self.unknown(id))
            }
            number if number < self.oldest_state() => {
                Err(ChainError::PrunedState { number, oldest: self.oldest_state() })
            }
            number => Ok(self.blocks.get(number.saturating_add(1))?.ok_or(self.unknown(id))?.start.try_state()?),
        }
    }

    /// The pending nonce counts every executable transaction, whether or not the next block has room for it.
    pub fn nonce_at(&self, address: Address, id: BlockId, now: Duration) -> Result<u64, ChainError> {
        match id {
            BlockId::Pending => Ok(self.pool.next_nonce(address, self.state.nonce(address)?)),
            _ => Ok(self.state_at(id, now)?.nonce(address)?),
        }
    }

    /// Returns the environment for calls on the state after block `id`.
    pub fn call_env(&self, id: BlockId, now: Duration) -> Result<CallEnv<'_>, ChainError> {
        let call_env = match id {
            BlockId::Pending => BlockBuilder::pending(self, now)?.into_call_env(),
            _ => {
                let block = self.block(id, now)?;
                let spec = if block.number() < self.blocks.first() { &block.spec } else { &self.spec };
                let mut header = Cow::Borrowed(&block.header);
                let takes_next_limit = id == BlockId::Latest && self.settings.call_gas_rule == CallGasRule::BlockLimit;
                if takes_next_limit && header.gas_limit != self.template.gas_limit {
                    header.to_mut().gas_limit = self.template.gas_limit;
                }
                CallEnv::new(spec, &header, self.state_at(id, now)?, self.execution_context())
            }
        };
        Ok(self.with_call_gas(call_env))
    }

    /// Returns the environment for calls at the start of the next block, before any pooled transaction.
    pub fn next_call_env(&self, now: Duration) -> Result<CallEnv<'_>, ChainError> {
        Ok(self.with_call_gas(BlockBuilder::empty(self, now)?.into_call_env()))
    }

    /// Like [`Self::block`], but a block up to the fork point is fetched with its transactions.
    pub fn replayable_block(&self, id: BlockId, now: Duration) -> Result<Arc<Block>, ChainError> {
        match (self.upstream(), self.number(id)?) {
            (Some(upstream), number) if number <= self.blocks.first() => {
                upstream.block(number, true)?.ok_or(self.unknown(id))
            }
            _ => self.block(id, now),
        }
    }

    /// Re-executes the transactions of `block` that precede `index`, and returns the executor at that point.
    pub fn replay(&self, block: &Block, index: usize) -> Result<BlockExecutor<'_>, ChainError> {
        Ok(BlockExecutor::replay(block, self.execution_context(), index)?)
    }

    /// Returns an executor that is ready to run the transaction at `index` of `block`, and no other. For one of upstream's,
    /// upstream's record of what it read takes the place of a replay.
    pub fn executor_for(&self, block: &Block, index: usize) -> Result<BlockExecutor<'_>, ChainError> {
        let upstream = self.upstream().filter(|_| block.number() <= self.blocks.first());
        let found = upstream.zip(block.transactions.get(index));
        let Some((Prestate { accounts, first_log }, tx)) =
            found.and_then(|(it, tx)| Some((it.prestate(tx.hash(), block.number())?, tx)))
        else {
            return self.replay(block, index);
        };
        let sender = accounts.iter().find(|account| account.address == tx.sender).and_then(|it| it.now.as_ref());
        // Some nodes trace on the state of the wrong moment, which the sender's nonce gives away.
        if tx.system.is_none() && sender.is_none_or(|sender| sender.nonce != tx.nonce()) {
            return self.replay(block, index);
        }
        // The deposit that begins an OP Stack block sets the L1 prices, which are in no transaction's prestate.
        let sets_prices = index > 0 && block.transactions[0].is_deposit();
        let mut state = if sets_prices { self.replay(block, 1)?.state().clone() } else { block.start.state() };
        accounts.into_iter().for_each(|account| state.apply(account));
        Ok(BlockExecutor::resume(block, state, first_log, self.execution_context()))
    }

    pub fn transaction(&self, hash: B256) -> Result<Option<TransactionSource>, FetchError> {
        let mined = self.blocks.transaction(hash)?.map(|(block, index)| TransactionSource::Mined(block, index));
        Ok(mined.or_else(|| self.pool.get(hash).cloned().map(TransactionSource::Pooled)))
    }

    fn unknown(&self, id: BlockId) -> ChainError {
        match id {
            BlockId::Number(number) if self.blocks.is_pruned(number) => {
                ChainError::Pruned { number, oldest: self.blocks.oldest_kept() }
            }
            _ => ChainError::UnknownBlock { id, latest: self.head().number() },
        }
    }
}

impl TransactionSource {
    pub fn transaction(&self) -> &Arc<Transaction> {
        match self {
            Self::Mined(block, index) => &block.transactions[*index],
            Self::Pooled(tx) => tx,
        }
    }
}

impl fmt::Display for BlockId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Hash(hash) => hash.fmt(f),
            tag => f.write_str(&format!("{tag:?}").to_lowercase()),
        }
    }
}
