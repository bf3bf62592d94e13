//! Recovers the keys of Solidity mappings. Storage holds only their hashes, so the keys are taken from the `KECCAK256`
//! inputs of replayed transactions.

use std::collections::{BTreeMap, BTreeSet};

use alloy_primitives::{Address, U256};
use devnode_chain::{BlockId, ChainError, ChainView};
use devnode_evm::trace::{FrameInspector, TraceError};

const LONGEST_KEY: usize = 1024;
/// The most blocks that are replayed for one contract. The newest of those that changed its storage come first.
const MAX_BLOCKS: usize = 5000;

/// The mapping keys that were seen, by contract address and the mapping's slot.
#[derive(Default)]
pub struct Preimages(BTreeMap<(Address, U256), BTreeSet<Vec<u8>>>);

#[derive(Debug, thiserror::Error)]
pub enum HistoryError {
    #[error(transparent)]
    Chain(#[from] ChainError),
    #[error("block {number} cannot be run again: {cause}")]
    Replay { number: u64, cause: Box<TraceError> },
}

impl Preimages {
    /// Collects keys by replaying the blocks up to `last` that changed the contract's storage. Those blocks are found
    /// by bisecting on the storage root, so that a long chain costs little.
    pub fn of_history(view: &ChainView, address: Address, last: u64) -> Result<Self, HistoryError> {
        let root = |number| {
            let state = view.state_at(BlockId::Number(number), Default::default())?;
            Ok::<_, ChainError>(state.account(address)?.map(|account| account.storage().root()))
        };
        let mut found = Self::default();
        let mut ranges = vec![(view.oldest_state(), last)];
        let mut blocks = 0;
        while let Some((before, after)) = ranges.pop().filter(|_| blocks < MAX_BLOCKS) {
            if before >= after || root(before)? == root(after)? {
                continue;
            }
            if after - before > 1 {
                ranges.extend([(before, before.midpoint(after)), (before.midpoint(after), after)]);
                continue;
            }
            let block = view.block(BlockId::Number(after), Default::default())?;
            let mut executor = view.replay(&block, 0)?;
            (0..)
                .map_while(|index| Some(executor.trace_target(&block, index)?.inspect_frames(&mut found)))
                .try_for_each(|outcome| outcome.map(drop))
                .map_err(|cause| HistoryError::Replay { number: after, cause: Box::new(cause) })?;
            blocks += 1;
        }
        Ok(found)
    }

    pub(crate) fn keys(&self, address: Address, slot: U256) -> impl Iterator<Item = &[u8]> {
        self.0.get(&(address, slot)).into_iter().flatten().map(Vec::as_slice)
    }
}

impl FrameInspector for Preimages {
    /// Records a possible mapping key. Solidity stores a mapping's value at `keccak256(key ++ slot)`.
    fn hash(&mut self, address: Address, preimage: &[u8]) {
        if let Some((key, slot)) = preimage.split_last_chunk::<32>().filter(|(key, _)| key.len() <= LONGEST_KEY) {
            self.0.entry((address, U256::from_be_bytes(*slot))).or_default().insert(key.into());
        }
    }
}
