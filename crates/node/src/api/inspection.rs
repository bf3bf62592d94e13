//! Looks into whole states and blocks, for geth's `debug_` methods.

use std::sync::Arc;
use std::time::Duration;

use alloy_eips::eip7928::BlockAccessList;
use alloy_primitives::{Address, B256, Bytes, U256};
use alloy_rlp::Decodable;
use devnode_chain::{BlockId, ChainError, ChainView, TransactionSource};
use devnode_evm::{Block, Body, Envelope, Transaction};
use devnode_state::State;

use crate::api::search::SearchApi;
use crate::error::{NodeError, Result};
use crate::node::Node;

/// Reads the view of the chain that was current when this value was created.
pub struct InspectApi<'a> {
    node: &'a Node,
    view: Arc<ChainView>,
    now: Duration,
}

impl<'a> InspectApi<'a> {
    pub fn new(node: &'a Node) -> Self {
        Self { node, view: node.view(), now: node.now() }
    }

    /// Returns the state after a block, for listing its accounts. A fork cannot list those of its upstream.
    pub fn whole_state(&self, id: BlockId) -> Result<State> {
        if self.view.upstream().is_some() {
            return Err(NodeError::Unanswerable("a fork cannot list the accounts of its upstream".into()));
        }
        let state = self.view.state_at(id, self.now)?;
        // A block that came from a dump may lack its state, and then every read fails.
        state.account(Address::ZERO)?;
        Ok(state)
    }

    /// Returns the accounts that differ between the states after two blocks. With one block, it is compared with its
    /// parent.
    pub fn modified_accounts(&self, first: BlockId, last: Option<BlockId>) -> Result<Vec<Address>> {
        let end = self.view.number(last.unwrap_or(first))?;
        let start = if last.is_some() { Some(self.view.number(first)?) } else { end.checked_sub(1) };
        let Some(start) = start.filter(|&start| start < end && start >= self.view.blocks().genesis().number()) else {
            return Err(NodeError::Unanswerable(format!("the range must begin at a local block before block {end}")));
        };
        let before = self.view.state_at(BlockId::Number(start), self.now)?;
        let after = self.view.state_at(BlockId::Number(end), self.now)?;
        before.account(Address::ZERO).and(after.account(Address::ZERO))?;
        Ok(after.changes_since(&before).into_iter().map(|change| change.address).collect())
    }

    /// Finds code among the local accounts of a block's state.
    pub fn code_by_hash(&self, hash: B256, id: BlockId) -> Result<Option<Bytes>> {
        let state = self.view.state_at(id, self.now)?;
        match state.accounts().find(|account| account.code_hash() == hash) {
            None if state.remote().is_some() => {
                Err(NodeError::Unanswerable("a fork cannot search upstream's code by its hash".into()))
            }
            found => Ok(found.map(|account| account.code_bytes())),
        }
    }

    /// Runs a block again for its access list (EIP-7928). Returns `None` if there is no such block.
    pub fn block_access_list(&self, id: BlockId) -> Result<Option<BlockAccessList>> {
        let block = match self.view.replayable_block(id, self.now) {
            Err(ChainError::UnknownBlock { .. }) => return Ok(None),
            block => block?,
        };
        if block.header.block_access_list_hash.is_none() {
            return Err(NodeError::Unanswerable(format!(
                "block {} is from before Amsterdam, and has no access list",
                block.number()
            )));
        }
        if block.number() == self.view.number(BlockId::Earliest)? {
            return Ok(Some(Vec::new()));
        }
        let mut executor = self.view.replay(&block, 0)?;
        block.transactions.iter().try_for_each(|tx| executor.push(tx)).map_err(ChainError::from)?;
        let executed = executor.finish(block.body.clone(), U256::ZERO)?;
        if executed.block.header.block_access_list_hash != block.header.block_access_list_hash {
            return Err(NodeError::Unanswerable(format!(
                "block {} was never run here, as in a span, so it has no access list: see --miner.mineEveryBlock",
                block.number()
            )));
        }
        Ok(executed.access_list)
    }

    /// Reads a block in RLP, for tracing on the state of its parent. The block itself need not be in the chain.
    pub fn decode_block(&self, mut rlp: &[u8]) -> Result<Arc<Block>> {
        let alloy_consensus::Block { header, body } = alloy_consensus::Block::<Envelope>::decode(&mut rlp)
            .map_err(|error| NodeError::Unanswerable(format!("could not decode block: {error}")))?;
        let hash = header.hash_slow();
        // A block of this chain may hold impersonated transactions, whose senders cannot be recovered.
        if let Ok(known) = self.view.replayable_block(BlockId::Hash(hash), self.now) {
            return Ok(known);
        }
        let start = self.view.state_at(BlockId::Hash(header.parent_hash), self.now)?.into();
        let spec = self.view.spec().clone();
        let rules = spec.rules(&header);
        let recover = |envelope| Ok(Arc::new(Transaction::recover(envelope, &rules)?));
        let transactions = body.transactions.into_iter().map(recover).collect::<Result<_>>()?;
        let body = Body::default();
        Ok(Arc::new(Block {
            header,
            hash,
            total_difficulty: U256::ZERO,
            transactions,
            receipts: Vec::new(),
            body,
            start,
            spec,
        }))
    }

    /// Finds a pooled or locally mined transaction.
    pub fn transaction_by_nonce(&self, sender: Address, nonce: u64) -> Result<Option<TransactionSource>> {
        if let Some(tx) = self.view.pool().with_nonce(sender, nonce) {
            return Ok(Some(TransactionSource::Pooled(tx.clone())));
        }
        if let Some((block, index)) = SearchApi::new(self.node).transaction_by_nonce(sender, nonce)? {
            return Ok(Some(TransactionSource::Mined(block, index)));
        }
        if self.view.upstream().is_some() && nonce < self.view.blocks().genesis().start.state().nonce(sender)? {
            return Err(NodeError::Unanswerable(format!(
                "nonce {nonce} was used before the fork, where devnode cannot search"
            )));
        }
        Ok(None)
    }

    /// Returns a block's blobs in order: those with these versioned hashes, or all if there are none.
    pub fn blobs(&self, id: BlockId, hashes: &[B256]) -> Result<Vec<Bytes>> {
        let mut blobs = Vec::new();
        for tx in &self.view.replayable_block(id, self.now)?.transactions {
            let listed = alloy_consensus::Transaction::blob_versioned_hashes(&tx.envelope).unwrap_or_default();
            for (index, hash) in
                listed.iter().enumerate().filter(|(_, hash)| hashes.is_empty() || hashes.contains(hash))
            {
                let blob = tx.sidecar.as_ref().and_then(|sidecar| sidecar.blobs().get(index));
                let blob =
                    blob.ok_or_else(|| NodeError::Unanswerable(format!("the node was never given the blob {hash}")))?;
                blobs.push(Bytes::copy_from_slice(blob.as_slice()));
            }
        }
        Ok(blobs)
    }

    pub fn genesis_time(&self) -> Result<u64> {
        Ok(self.view.block(BlockId::Earliest, self.now)?.header.timestamp)
    }
}
