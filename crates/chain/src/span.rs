//! A span is a long run of empty blocks that is stored as a few parameters. Its blocks are computed on demand.
//!
//! Such a block has the correct number, timestamp and fees. Its hash is not the keccak of its header, which would
//! require hashing every block before it, but a seed that ends in the block number. No system calls (EIP-2935,
//! EIP-4788) are made for it.

use std::sync::Arc;

use alloy_consensus::Header;
use alloy_primitives::{B256, U256, keccak256};
use devnode_evm::{Block, Body};
use devnode_state::State;

/// The most entries in a span's table of fees. If the fees are still changing after that, the span ends there.
const MAX_FEES: usize = 4096;

#[derive(Clone)]
pub(crate) struct Span {
    /// The empty block before the span, with the state after it as its `start`.
    pub(crate) model: Arc<Block>,
    pub(crate) last: u64,
    pub(crate) interval: u64,
    seed: B256,
    /// The base fee and excess blob gas of the span's first blocks. Both fall over empty blocks until they settle, so
    /// all later blocks use the last entry.
    fees: Arc<[(Option<u64>, Option<u64>)]>,
}

impl Span {
    /// Creates a span of at most `count` blocks after `model`. The caller must ensure that block numbers and timestamps
    /// do not overflow.
    pub(crate) fn after(model: Block, mut count: u64, interval: u64) -> Self {
        let rules = model.rules();
        let mut header = model.header.clone();
        let mut fees = Vec::new();
        loop {
            let next = (rules.base_fee_after(&header), rules.excess_blob_gas_after(&header));
            if fees.last() == Some(&next) {
                break;
            }
            if fees.len() == MAX_FEES {
                count = count.min(MAX_FEES as u64);
                break;
            }
            fees.push(next);
            (header.base_fee_per_gas, header.excess_blob_gas) = next;
        }
        let seed = keccak256([model.hash.as_slice(), &interval.to_be_bytes()].concat());
        Self { last: model.number() + count, model: Arc::new(model), interval, seed, fees: fees.into() }
    }

    /// Reads the block number from the last eight bytes of `hash`, assuming that it is the hash of a span's block.
    pub(crate) fn number_in(hash: B256) -> u64 {
        U256::from_be_slice(&hash[24..]).to()
    }

    pub(crate) fn hash(&self, number: u64) -> B256 {
        if number == self.model.number() {
            return self.model.hash;
        }
        let mut hash = self.seed;
        hash[24..].copy_from_slice(&number.to_be_bytes());
        hash
    }

    /// Returns the state after one of the span's blocks, or after the block before the span. Only rewards change it.
    pub(crate) fn state_after(&self, number: u64) -> State {
        let mut state = self.model.start.state();
        let blocks = U256::from(number - self.model.number());
        for (miner, reward) in self.model.spec.rewards(&self.model.header, &[]) {
            // The block before the span has paid this miner, so the account needs no fetch, and this cannot fail.
            _ = state.update(miner, |account| {
                account.balance = account.balance.saturating_add(reward.saturating_mul(blocks))
            });
        }
        state
    }

    pub(crate) fn block(&self, number: u64) -> Block {
        let model = &self.model;
        let distance = number - self.model.number();
        let (base_fee_per_gas, excess_blob_gas) = self.fees[(distance.min(self.fees.len() as u64) - 1) as usize];
        let parent_hash = self.hash(number - 1);
        let mut header = Header {
            number,
            parent_hash,
            timestamp: model.header.timestamp + distance * self.interval,
            mix_hash: if model.header.difficulty.is_zero() { keccak256(parent_hash) } else { B256::ZERO },
            base_fee_per_gas,
            excess_blob_gas,
            slot_number: model.header.slot_number.map(|slot| slot.saturating_add(distance)),
            ..model.header.clone()
        };
        model.spec.schedule.protocol.complete_header(&mut header, &model.header);
        let total_difficulty =
            model.total_difficulty.saturating_add(header.difficulty.saturating_mul(U256::from(distance)));
        let start =
            if model.header.difficulty.is_zero() { model.start.clone() } else { self.state_after(number - 1).into() };
        Block { header, start, hash: self.hash(number), total_difficulty, body: Body::default(), ..Block::clone(model) }
    }
}
