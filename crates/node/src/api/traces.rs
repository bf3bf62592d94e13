//! Runs transactions and calls again, for a tracer of the caller's choice.

use std::sync::Arc;
use std::time::Duration;

use alloy_primitives::{Address, B256};
use devnode_chain::{BlockId, ChainView};
use devnode_evm::trace::TraceTarget;
use devnode_evm::{Block, BlockExecutor, CallError, Transaction, TransactionRequest};
use devnode_state::Account;

use crate::api::calls::{Overrides, replay_of_call};
use crate::api::fill::check_fee_fields;
use crate::error::{NodeError, Result};
use crate::node::Node;

/// Traces on the view of the chain that was current when this value was created. The tracing methods prepare a
/// transaction or a call, and pass it to their `trace` argument to execute.
pub struct TraceApi<'a> {
    pub(crate) node: &'a Node,
    pub(crate) view: Arc<ChainView>,
    pub(crate) now: Duration,
    emits_to_hooks: bool,
}

/// Where in the chain a traced call runs.
#[derive(Clone, Copy)]
pub struct CallPosition {
    pub block: BlockId,
    /// With an index, the call runs before that transaction of the block. Without one, it runs after the block.
    pub index: Option<usize>,
}

impl<'a> TraceApi<'a> {
    pub fn new(node: &'a Node) -> Self {
        Self { node, view: node.view(), now: node.now(), emits_to_hooks: false }
    }

    /// Also passes the traced executions to the node's hooks, as Ganache emits step events for `debug_` traces.
    pub fn with_hooks(self) -> Self {
        Self { emits_to_hooks: true, ..self }
    }

    /// Finds a mined transaction, and returns its block and index. On a fork, upstream is searched too.
    pub fn find_transaction(&self, hash: B256) -> Result<Option<(Arc<Block>, usize)>> {
        Ok(self.view.blocks().transaction_or_fetch(hash)?)
    }

    /// Like [`Self::find_transaction`], but an unknown transaction is an error.
    pub fn mined_transaction(&self, hash: B256) -> Result<(Arc<Block>, usize)> {
        self.find_transaction(hash)?.ok_or(NodeError::UnknownTransaction(hash))
    }

    /// Returns a block with its transactions. On a fork, a block up to the fork point is fetched from upstream.
    pub fn block(&self, id: BlockId) -> Result<Arc<Block>> {
        Ok(self.view.replayable_block(id, self.now)?)
    }

    /// Like [`Self::block`], but genesis is an error, as in geth.
    pub fn block_after_genesis(&self, id: BlockId) -> Result<Arc<Block>> {
        let block = self.block(id)?;
        if block.number() == self.view.number(BlockId::Earliest)? {
            Err(NodeError::GenesisNotTraceable)
        } else {
            Ok(block)
        }
    }

    pub fn transaction<T, E: From<NodeError>>(
        &self,
        hash: B256,
        trace: impl FnOnce(TraceTarget<'_, '_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let (block, index) = self.mined_transaction(hash)?;
        if self.emits_to_hooks {
            self.node.hooks().emit_transactions(&self.view, &block, index..index + 1);
        }
        let mut executor = self.view.executor_for(&block, index).map_err(NodeError::from)?;
        trace(executor.trace_target(&block, index).ok_or(NodeError::UnknownTransaction(hash))?)
    }

    /// Traces each transaction of a block. `trace` gets its index too.
    pub fn transactions_of<T, E: From<NodeError>>(
        &self,
        block: &Arc<Block>,
        mut trace: impl FnMut(usize, TraceTarget<'_, '_>) -> Result<T, E>,
    ) -> Result<Vec<T>, E> {
        if block.transactions.is_empty() {
            return Ok(Vec::new());
        }
        if self.emits_to_hooks {
            self.node.hooks().emit_transactions(&self.view, block, 0..block.transactions.len());
        }
        let mut executor = self.view.replay(block, 0).map_err(NodeError::from)?;
        executor.prefetch(&block.transactions).map_err(NodeError::from)?;
        (0..).map_while(|index| Some(trace(index, executor.trace_target(block, index)?))).collect()
    }

    pub fn call<T, E: From<NodeError>>(
        &self,
        request: &TransactionRequest,
        position: CallPosition,
        overrides: &Overrides,
        trace: impl FnOnce(TraceTarget<'_, '_>) -> Result<T, E>,
    ) -> Result<T, E> {
        check_fee_fields(request)?;
        let env = match position.index {
            Some(index) => self.view.with_call_gas(self.before(position.block, index)?.into_call_env()),
            None => {
                if self.emits_to_hooks {
                    self.node
                        .hooks()
                        .emit(|| replay_of_call(self.node, &self.view, self.now, request, position.block, overrides));
                }
                self.view.call_env(position.block, self.now).map_err(NodeError::from)?
            }
        };
        let mut env = overrides.apply(env, self.node.dialect()).map_err(NodeError::from)?;
        trace(env.trace_target(request).map_err(|error| NodeError::from(CallError::from(error)))?)
    }

    /// Traces calls one after another, each on the state that those before it left. `trace` gets its index too.
    pub fn calls<'r, T>(
        &self,
        requests: impl IntoIterator<Item = &'r TransactionRequest>,
        id: BlockId,
        mut trace: impl FnMut(usize, TraceTarget<'_, '_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut env = Overrides::default().apply(self.view.call_env(id, self.now)?, self.node.dialect())?;
        let trace_one = |(index, request)| {
            check_fee_fields(request)?;
            trace(index, env.trace_target(request).map_err(CallError::from)?)
        };
        requests.into_iter().enumerate().map(trace_one).collect()
    }

    /// Traces a signed transaction. Without a block, it runs as it would if it were sent now.
    pub fn raw_transaction<T>(
        &self,
        raw: &[u8],
        id: Option<BlockId>,
        trace: impl FnOnce(TraceTarget<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        let tx = Transaction::decode(raw, &self.view.next_rules(self.now))?;
        trace(self.view.call_env(id.unwrap_or(BlockId::Pending), self.now)?.signed_trace_target(&tx)?)
    }

    /// Returns an account as it was before the transaction at `index` of a block.
    pub fn account_before(&self, id: BlockId, index: usize, address: Address) -> Result<Account> {
        match self.before(id, index)?.state().account(address)? {
            Some(account) => Ok(account.into_owned()),
            None if self.node.dialect().storage_ranges_need_an_account => Err(NodeError::UnknownAccount(address)),
            None => Ok(Account::new(address)),
        }
    }

    /// Runs a block up to the transaction at `index`. The index after the last transaction is the block's end.
    fn before(&self, id: BlockId, index: usize) -> Result<BlockExecutor<'_>> {
        let block = self.block(id)?;
        if index > block.transactions.len() {
            return Err(NodeError::IndexOutOfRange { index, block: block.hash });
        }
        Ok(self.view.replay(&block, index)?)
    }
}
