//! The hardfork schedule: which rules are active at a given block number and timestamp.

use alloy_consensus::Header;
use alloy_consensus::constants::ETH_TO_WEI;
use alloy_eips::eip1559::{BaseFeeParams, INITIAL_BASE_FEE};
use alloy_eips::eip2124::ForkHash;
use alloy_eips::eip7840::BlobParams;
use alloy_evm::block::calc::{block_reward, ommer_reward};
use alloy_genesis::ChainConfig;
use alloy_primitives::{Address, B256, U256};

use crate::Hardfork::{self, *};
use crate::Protocol;

#[derive(Clone, Debug)]
pub struct Schedule {
    /// The scheduled hardforks, oldest first. The merge needs no entry, because it is detected by difficulty.
    pub forks: Vec<(Hardfork, Activation, Option<BlobParams>)>,
    pub eip155_block: Option<u64>,
    /// geth's `mergeNetsplitBlock`. It changes no rules and affects only the fork id (EIP-2124).
    pub merge_netsplit_block: Option<u64>,
    pub terminal_difficulty: Option<U256>,
    pub dao_block: Option<u64>,
    pub protocol: Protocol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Activation {
    Block(u64),
    Time(u64),
}

/// The protocol rules that are active for one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    pub hardfork: Hardfork,
    pub protocol: Protocol,
    pub blobs: Option<BlobParams>,
    /// Whether a legacy transaction's signature may include a chain id (EIP-155).
    pub(crate) eip155: bool,
    /// Whether this is the block that moves the DAO's funds (EIP-779).
    pub(crate) dao_transition: bool,
}

impl Schedule {
    /// Returns a schedule in which `hardfork` is active from genesis.
    pub fn fixed(hardfork: Hardfork) -> Self {
        let start = if hardfork > Merge { Activation::Time(0) } else { Activation::Block(0) };
        Self {
            forks: vec![(hardfork, start, default_blobs(hardfork))],
            eip155_block: (hardfork >= SpuriousDragon).then_some(0),
            merge_netsplit_block: None,
            terminal_difficulty: (hardfork >= Merge).then_some(U256::ZERO),
            dao_block: None,
            protocol: Protocol::Ethereum,
        }
    }

    /// Reads the schedule from the `config` of a geth genesis file.
    pub fn from_config(config: &ChainConfig) -> Result<Self, String> {
        let by_block = [
            (Homestead, config.homestead_block),
            (Dao, config.dao_fork_block),
            (TangerineWhistle, config.eip150_block),
            (SpuriousDragon, config.eip158_block),
            (Byzantium, config.byzantium_block),
            (Constantinople, config.constantinople_block),
            (Petersburg, config.petersburg_block),
            (Istanbul, config.istanbul_block),
            (MuirGlacier, config.muir_glacier_block),
            (Berlin, config.berlin_block),
            (London, config.london_block),
            (ArrowGlacier, config.arrow_glacier_block),
            (GrayGlacier, config.gray_glacier_block),
        ];
        let by_time = [
            (Shanghai, config.shanghai_time),
            (Cancun, config.cancun_time),
            (Prague, config.prague_time),
            (Osaka, config.osaka_time),
            (Bpo1, config.bpo1_time),
            (Bpo2, config.bpo2_time),
            (Bpo3, config.bpo3_time),
            (Bpo4, config.bpo4_time),
            (Bpo5, config.bpo5_time),
            (Amsterdam, config.amsterdam_time),
        ];
        let by_block = by_block.map(|(fork, at)| (fork, at.map(Activation::Block)));
        let by_time = by_time.map(|(fork, at)| (fork, at.map(Activation::Time)));

        let mut forks: Vec<(Hardfork, Activation, Option<BlobParams>)> = Vec::new();
        for (fork, at) in by_block.into_iter().chain(by_time).filter_map(|(fork, at)| Some((fork, at?))) {
            if let Some((before, ..)) = forks.last().filter(|(_, earlier, _)| *earlier > at) {
                return Err(format!("{fork} is scheduled before {before}, which it must follow"));
            }
            let given = config.blob_schedule.get(&fork.to_string());
            if given.is_some_and(|blobs| blobs.update_fraction == 0 || blobs.max_blob_count > u64::from(u32::MAX)) {
                return Err(format!(
                    "the blob schedule of {fork} needs a baseFeeUpdateFraction above 0 and a max under 2^32"
                ));
            }
            let inherited = forks.last().and_then(|(.., blobs)| *blobs).filter(|_| fork > Bpo2);
            let blobs = default_blobs(fork).map(|usual| match given {
                Some(&BlobParams { target_blob_count, max_blob_count, update_fraction, .. }) => {
                    let max_blobs_per_tx = if fork >= Osaka { usual.max_blobs_per_tx } else { max_blob_count };
                    BlobParams { target_blob_count, max_blob_count, update_fraction, max_blobs_per_tx, ..usual }
                }
                None => inherited.unwrap_or(usual),
            });
            forks.push((fork, at, blobs));
        }
        Ok(Self {
            forks,
            eip155_block: config.eip155_block,
            merge_netsplit_block: config.merge_netsplit_block,
            terminal_difficulty: config.terminal_total_difficulty,
            dao_block: config.dao_fork_block.filter(|_| config.dao_fork_support),
            protocol: Protocol::Ethereum,
        })
    }

    /// The rules of a block. Only the header's number, time and difficulty are read.
    pub fn rules(&self, header: &Header) -> Rules {
        let merged = self.terminal_difficulty.is_some() && header.difficulty.is_zero();
        self.rules_at(header.number, header.timestamp, merged)
    }

    pub fn rules_at(&self, number: u64, timestamp: u64, merged: bool) -> Rules {
        let latest = self.forks.iter().rfind(|(_, at, _)| match *at {
            Activation::Block(first) => number >= first,
            Activation::Time(first) => timestamp >= first,
        });
        let (hardfork, blobs) = latest.map_or((Frontier, None), |&(fork, _, blobs)| (fork, blobs));
        Rules {
            hardfork: if merged && hardfork >= London { hardfork.max(Merge) } else { hardfork },
            protocol: self.protocol,
            blobs,
            eip155: self.eip155_block.is_some_and(|first| number >= first) || hardfork >= SpuriousDragon,
            dao_transition: self.dao_block == Some(number),
        }
    }

    /// Whether the children of a block with this total difficulty are past the merge (EIP-3675).
    pub fn is_merged(&self, total_difficulty: U256) -> bool {
        self.terminal_difficulty.is_some_and(|terminal| total_difficulty >= terminal)
    }

    /// Returns the distinct block numbers and timestamps at which forks activate, in order.
    pub fn activations(&self) -> Vec<Activation> {
        let extra = [self.eip155_block, self.merge_netsplit_block].into_iter().flatten().map(Activation::Block);
        let mut all: Vec<_> = self.forks.iter().map(|(_, at, _)| *at).chain(extra).collect();
        all.sort();
        all.dedup();
        all
    }

    /// Returns the fork id's checksum of the genesis hash and each later activation up to `until` (EIP-2124, EIP-6122).
    pub fn fork_hash(&self, genesis_hash: B256, genesis_time: u64, until: Activation) -> [u8; 4] {
        let passed = self.activations().into_iter().filter(|&at| at <= until).filter_map(|at| match at {
            Activation::Block(number) => (number > 0).then_some(number),
            Activation::Time(time) => (time > genesis_time).then_some(time),
        });
        passed.fold(ForkHash::from(genesis_hash), |hash, at| hash + at).0
    }
}

impl Rules {
    /// Returns the base fee (EIP-1559) of the child of `parent`, where these are the child's rules.
    pub fn base_fee_after(&self, parent: &Header) -> Option<u64> {
        (self.hardfork >= London).then(|| match parent.base_fee_per_gas {
            _ if let Some(own) = self.protocol.base_fee_after(parent) => own,
            // The fee stays unchanged if the gas target is zero, or if raising it could overflow `u64`. Only artificial
            // values, such as those set by a cheat, reach this case.
            Some(base_fee)
                if parent.gas_limit < 2 || (base_fee > u64::MAX / 2 && parent.gas_used > parent.gas_limit / 2) =>
            {
                base_fee
            }
            _ => parent.next_block_base_fee(BaseFeeParams::ethereum()).unwrap_or(INITIAL_BASE_FEE),
        })
    }

    /// Returns the excess blob gas (EIP-4844, EIP-7918) of the child of `parent`, where these are the child's rules.
    pub fn excess_blob_gas_after(&self, parent: &Header) -> Option<u64> {
        let has_blobs = self.protocol.has_blob_transactions();
        self.blobs.map(|params| parent.next_block_excess_blob_gas(params).filter(|_| has_blobs).unwrap_or(0))
    }

    /// Returns the block reward of the miner, then that of each ommer's miner (EIP-649, EIP-1234). There are no rewards
    /// after the merge.
    pub fn rewards(&self, header: &Header, ommers: &[Header]) -> Vec<(Address, U256)> {
        let base = ETH_TO_WEI
            * match self.hardfork {
                fork if fork >= Merge || self.protocol != Protocol::Ethereum => return Vec::new(),
                fork if fork >= Constantinople => 2,
                Byzantium => 3,
                _ => 5,
            };
        let uncles = ommers.iter().map(|ommer| (ommer.beneficiary, ommer_reward(base, header.number, ommer.number)));
        let miner = (header.beneficiary, block_reward(base, ommers.len()));
        [miner].into_iter().chain(uncles).map(|(address, wei)| (address, U256::from(wei))).collect()
    }

    pub fn blob_base_fee(&self, header: &Header) -> Option<u128> {
        Some(self.blobs?.calc_blob_fee(header.excess_blob_gas?))
    }
}

fn default_blobs(hardfork: Hardfork) -> Option<BlobParams> {
    (hardfork >= Cancun).then(|| match hardfork {
        Cancun => BlobParams::cancun(),
        Prague => BlobParams::prague(),
        Osaka => BlobParams::osaka(),
        Bpo1 => BlobParams::bpo1(),
        _ => BlobParams::bpo2(),
    })
}
