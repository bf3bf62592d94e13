//! A Bloom filter of an era's keys, so that a search reads the indexes of only the eras that may have a match.
//!
//! It is the split-block filter of Apache Parquet: a key sets one bit in each word of one block, so a test reads one cache line.

use crate::wire::{Wire, get_bytes, put_bytes};

/// With this many, about one era in 800 is read in vain.
const BITS_PER_KEY: usize = 16;
const BLOCK_BYTES: usize = 32;

pub(super) struct Bloom(Box<[[u8; BLOCK_BYTES]]>);

impl Bloom {
    pub(super) fn of(keys: &[u64]) -> Self {
        let mut bloom =
            Self(vec![[0; BLOCK_BYTES]; (keys.len() * BITS_PER_KEY).div_ceil(8 * BLOCK_BYTES).max(1)].into());
        for &key in keys {
            let block = bloom.block_of(key);
            bits_of(key).for_each(|bit| bloom.0[block][bit / 8] |= 1 << (bit % 8));
        }
        bloom
    }

    pub(super) fn may_have(&self, key: u64) -> bool {
        let block = &self.0[self.block_of(key)];
        bits_of(key).all(|bit| block[bit / 8] & 1 << (bit % 8) != 0)
    }

    fn block_of(&self, key: u64) -> usize {
        (((key >> 40) * self.0.len() as u64) >> 24) as usize
    }
}

/// Each five of a key's low 40 bits choose a bit in one of the block's eight words.
fn bits_of(key: u64) -> impl Iterator<Item = usize> {
    (0..8).map(move |word| 32 * word + (key >> (5 * word)) as usize % 32)
}

impl Wire for Bloom {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.0.as_flattened(), out);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let (blocks, _) = get_bytes(input)?.as_chunks();
        (!blocks.is_empty()).then(|| Self(blocks.into()))
    }
}
