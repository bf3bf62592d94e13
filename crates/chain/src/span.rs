//! A long run of empty blocks, kept as a rule and made on demand.
//!
//! Such a block has the right number, time and fees. Its hash is not its header's keccak, which would take every
//! block before it, but ends in its number. The system contracts do not see it.

use std::sync::Arc;

use alloy_consensus::Header;
use alloy_primitives::{B256, U256, keccak256};
use devnode_evm::{Block, Body};

/// The most blocks whose fees one span lists.
const MAX_FEES: usize = 4096;

#[derive(Clone)]
pub(crate) struct Span {
    /// The empty block before the span, with the state after it as its `start`.
    pub(crate) model: Arc<Block>,
    pub(crate) last: u64,
    pub(crate) interval: u64,
    seed: B256,
    /// The base fee and excess blob gas of the first blocks. Both fall, and then stay as the last entry has them.
    fees: Arc<[(Option<u64>, Option<u64>)]>,
}

impl Span {
    /// Follows `model` with at most `count` blocks. The caller sees to it that numbers and times fit.
    pub(crate) fn after(model: Block, mut count: u64, interval: u64) -> Self {
        let (rules, mut header, mut fees) = (model.rules(), model.header.clone(), Vec::new());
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

    /// The number that `hash` would belong to, if it were a span's.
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

    pub(crate) fn block(&self, number: u64) -> Block {
        let (model, distance) = (&self.model, number - self.model.number());
        let (base_fee_per_gas, excess_blob_gas) = self.fees[(distance.min(self.fees.len() as u64) - 1) as usize];
        let parent_hash = self.hash(number - 1);
        let header = Header {
            number,
            parent_hash,
            timestamp: model.header.timestamp + distance * self.interval,
            mix_hash: if model.header.difficulty.is_zero() { keccak256(parent_hash) } else { B256::ZERO },
            base_fee_per_gas,
            excess_blob_gas,
            slot_number: model.header.slot_number.map(|slot| slot.saturating_add(distance)),
            ..model.header.clone()
        };
        let total_difficulty =
            model.total_difficulty.saturating_add(header.difficulty.saturating_mul(U256::from(distance)));
        Block { header, hash: self.hash(number), total_difficulty, body: Body::default(), ..Block::clone(model) }
    }
}
