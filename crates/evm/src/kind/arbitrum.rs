//! Arbitrum's headers, which hold the parent chain's block number in place of randomness.

use alloy_consensus::Header;
use alloy_primitives::U256;

use crate::Hardfork;

const SECONDS_PER_L1_BLOCK: u64 = 12;
/// The first ArbOS version with each of Ethereum's hardforks, newest first.
const VERSIONS: [(u64, Hardfork); 4] =
    [(50, Hardfork::Osaka), (40, Hardfork::Prague), (20, Hardfork::Cancun), (11, Hardfork::Shanghai)];

/// Bytes 8 to 24 of `mixHash`, as Nitro writes them.
#[derive(Clone, Copy)]
pub struct ArbitrumHeader {
    pub l1_block_number: u64,
    pub arbos_version: u64,
}

impl ArbitrumHeader {
    pub fn of(header: &Header) -> Self {
        let (words, _) = header.mix_hash.as_chunks();
        Self { l1_block_number: u64::from_be_bytes(words[1]), arbos_version: u64::from_be_bytes(words[2]) }
    }

    pub fn write(self, header: &mut Header) {
        header.mix_hash[8..16].copy_from_slice(&self.l1_block_number.to_be_bytes());
        header.mix_hash[16..24].copy_from_slice(&self.arbos_version.to_be_bytes());
    }

    pub fn evm_hardfork(self) -> Hardfork {
        VERSIONS.iter().find(|(first, _)| self.arbos_version >= *first).map_or(Hardfork::Merge, |(_, evm)| *evm)
    }
}

pub(super) fn arbos_version(evm: Hardfork) -> u64 {
    match evm {
        // The last version on Cancun, which has the precompiles of version 30.
        Hardfork::Cancun => 32,
        _ => VERSIONS.iter().find(|(_, first)| evm >= *first).map_or(10, |(version, _)| *version),
    }
}

/// The L1 block number goes on from the parent's, as if Ethereum filled each of its slots.
pub(super) fn complete_header(arbos_version: u64, header: &mut Header, parent: &Header) {
    let slots = (header.timestamp / SECONDS_PER_L1_BLOCK).saturating_sub(parent.timestamp / SECONDS_PER_L1_BLOCK);
    let l1_block_number = ArbitrumHeader::of(parent).l1_block_number.saturating_add(slots);
    header.mix_hash[..8].copy_from_slice(&parent.mix_hash[..8]);
    ArbitrumHeader { l1_block_number, arbos_version }.write(header);
    header.difficulty = U256::ONE;
}
