//! The rules that an upstream block ran under, from its chain's table of hardforks and from the fields of its header.

use alloy_chains::{Chain, NamedChain};
use alloy_consensus::Header;
use alloy_hardforks::EthereumHardfork;
use alloy_primitives::{Address, address};
use devnode_evm::Hardfork::{self, *};
use devnode_evm::{
    ArbitrumHeader, ChainKind, ChainSpec, OpHardfork, PolygonHardfork, Protocol, Schedule, op_evm_hardfork,
};
use serde_json::Value;

use crate::convert::read;

const OP_SEQUENCER_FEE_VAULT: Address = address!("0x4200000000000000000000000000000000000011");
/// The ids of local chains, whose headers show their hardfork.
const DEV_CHAINS: [u64; 2] = [1337, 31337];
const AMOY: u64 = 80002;
const BSC_TESTNET: u64 = 97;

/// The first block of each upgrade on Polygon PoS and on Amoy, from Bor's chain configuration.
const POLYGON: [([u64; 2], Hardfork, PolygonHardfork); 11] = [
    ([0, 0], Petersburg, PolygonHardfork::Genesis),
    ([3_395_000, 0], Istanbul, PolygonHardfork::Genesis),
    ([14_750_000, 0], Berlin, PolygonHardfork::Genesis),
    ([23_850_000, 73_100], London, PolygonHardfork::Genesis),
    ([38_189_056, 73_100], London, PolygonHardfork::Delhi),
    ([50_523_000, 73_100], Shanghai, PolygonHardfork::Delhi),
    ([54_876_000, 5_423_600], Cancun, PolygonHardfork::Delhi),
    ([73_440_256, 22_765_056], Prague, PolygonHardfork::Bhilai),
    ([80_084_800, 28_899_616], Prague, PolygonHardfork::Madhugiri),
    ([81_424_000, 31_890_000], Prague, PolygonHardfork::Dandeli),
    ([83_756_500, 33_634_700], Osaka, PolygonHardfork::Lisovo),
];
/// From its Ahmedabad upgrade on, Polygon allows larger contracts.
const POLYGON_LARGER_CODE: ([u64; 2], usize) = ([62_278_656, 11_865_856], 32_768);
/// The first timestamp of each upgrade on BNB Smart Chain and on its testnet.
const BSC: [([u64; 2], Hardfork); 4] = [
    ([1_705_996_800, 1_702_972_800], Shanghai),
    ([1_718_863_500, 1_713_330_442], Cancun),
    ([1_742_436_600, 1_740_452_880], Prague),
    ([1_777_343_400, 1_774_319_400], Osaka),
];
/// When OP Stack chains took Osaka's EVM, which alloy's tables do not have: with Karst, and on Base with Azul.
const OP_OSAKA: [(NamedChain, u64); 4] = [
    (NamedChain::Optimism, 1_783_526_401),
    (NamedChain::OptimismSepolia, 1_781_712_001),
    (NamedChain::Base, 1_779_991_200),
    (NamedChain::BaseSepolia, 1_776_708_000),
];

/// Tells a chain's kind from its id, or else from one of its blocks.
pub(crate) fn kind(chain_id: u64, block: &Value) -> ChainKind {
    match Chain::from_id(chain_id) {
        _ if matches!(chain_id, 137 | AMOY) => ChainKind::Polygon,
        _ if matches!(chain_id, 56 | BSC_TESTNET) => ChainKind::Bsc,
        // OP Mainnet was no OP Stack chain before Bedrock, which brought it a base fee.
        _ if block["baseFeePerGas"].is_null() => ChainKind::Ethereum,
        chain if chain.is_optimism() || read(&block["miner"]) == Some(OP_SEQUENCER_FEE_VAULT) => ChainKind::Optimism,
        chain if chain.is_arbitrum() || !block["l1BlockNumber"].is_null() => ChainKind::Arbitrum,
        _ => ChainKind::Ethereum,
    }
}

/// Whether a table gives this chain's hardforks. If not, they are guessed from its headers.
pub(crate) fn is_known(chain_id: u64) -> bool {
    let chain = Chain::from_id(chain_id);
    EthereumHardfork::from_chain_and_timestamp(chain, 0).is_some()
        || OpHardfork::from_chain_and_timestamp(chain, 0).is_some()
        || matches!(chain_id, 137 | AMOY | 56 | BSC_TESTNET | 42170)
}

pub(crate) fn spec(chain_id: u64, kind: ChainKind, header: &Header) -> ChainSpec {
    let network = usize::from(matches!(chain_id, AMOY | BSC_TESTNET));
    let (hardfork, protocol) = match kind {
        ChainKind::Optimism => {
            let hardfork = op_hardfork(chain_id, header);
            (op_evm_hardfork(hardfork), Protocol::Optimism(hardfork))
        }
        ChainKind::Arbitrum => match ArbitrumHeader::of(header) {
            own @ ArbitrumHeader { arbos_version: 1..1000, .. } => {
                (own.evm_hardfork(), Protocol::Arbitrum { arbos_version: own.arbos_version })
            }
            _ => with_latest_protocol(kind, by_time(chain_id, header).unwrap_or_else(|| ethereum(chain_id, header))),
        },
        ChainKind::Polygon if is_known(chain_id) => {
            let (_, hardfork, own) =
                POLYGON.iter().rfind(|(first, ..)| header.number >= first[network]).unwrap_or(&POLYGON[0]);
            (*hardfork, Protocol::Polygon(*own))
        }
        ChainKind::Bsc if is_known(chain_id) => {
            let early = if header.base_fee_per_gas.is_some() { London } else { MuirGlacier };
            (
                BSC.iter().rfind(|(first, _)| header.timestamp >= first[network]).map_or(early, |(_, it)| *it),
                Protocol::Bsc,
            )
        }
        _ => with_latest_protocol(kind, ethereum(chain_id, header)),
    };
    let has_larger_code = kind == ChainKind::Polygon && header.number >= POLYGON_LARGER_CODE.0[network];
    ChainSpec {
        code_size_limit: has_larger_code.then_some(POLYGON_LARGER_CODE.1),
        skips_tx_validation: true,
        caps_transaction_gas: false,
        init_code_size_limit: Some(usize::MAX / 4),
        ..ChainSpec::new(chain_id, Schedule { protocol, ..Schedule::fixed(hardfork) })
    }
}

fn with_latest_protocol(kind: ChainKind, hardfork: Hardfork) -> (Hardfork, Protocol) {
    (hardfork, Protocol::new(kind, hardfork))
}

fn by_time(chain_id: u64, header: &Header) -> Option<Hardfork> {
    EthereumHardfork::from_chain_and_timestamp(Chain::from_id(chain_id), header.timestamp)?.name().parse().ok()
}

/// The header's fields give the hardfork, and the chain's table decides among those whose headers look alike. A chain
/// without a table is taken to have followed mainnet.
fn ethereum(chain_id: u64, header: &Header) -> Hardfork {
    let listed = by_time(chain_id, header);
    match header {
        Header { block_access_list_hash: Some(_), .. } => Amsterdam,
        Header { requests_hash: Some(_), .. } => listed.or(by_time(1, header)).unwrap_or(Prague).clamp(Prague, Bpo5),
        Header { excess_blob_gas: Some(_), .. } => Cancun,
        Header { withdrawals_root: Some(_), .. } => Shanghai,
        // Other chains adopt EVM changes without the matching header fields, and older code still runs on Cancun.
        _ if listed.is_none() && !DEV_CHAINS.contains(&chain_id) => Cancun,
        Header { base_fee_per_gas: Some(_), difficulty, .. } if difficulty.is_zero() => Merge,
        Header { base_fee_per_gas: Some(_), .. } => listed.unwrap_or(London).clamp(London, GrayGlacier),
        _ if listed.is_none() => Berlin,
        _ => match EthereumHardfork::from_mainnet_block_number(header.number) {
            // On mainnet, Petersburg took its place in the same block.
            EthereumHardfork::Constantinople => Hardfork::Petersburg,
            hardfork => hardfork.name().parse().unwrap_or(Berlin).min(Berlin),
        },
    }
}

fn op_hardfork(chain_id: u64, header: &Header) -> OpHardfork {
    let chain = Chain::from_id(chain_id);
    let has_osaka =
        |of: Chain| OP_OSAKA.iter().any(|&(named, first)| of.named() == Some(named) && header.timestamp >= first);
    match (OpHardfork::from_chain_and_timestamp(chain, header.timestamp), header) {
        (Some(_), _) if has_osaka(chain) => OpHardfork::Karst,
        (Some(listed), _) => listed,
        // Karst adds nothing to a header, so other chains are taken to have followed OP Mainnet.
        _ if header.extra_data.len() == 17 && has_osaka(NamedChain::Optimism.into()) => OpHardfork::Karst,
        _ if header.extra_data.len() == 17 => OpHardfork::Jovian,
        (_, Header { requests_hash: Some(_), .. }) => OpHardfork::Isthmus,
        _ if header.extra_data.len() == 9 => OpHardfork::Holocene,
        (_, Header { excess_blob_gas: Some(_), .. }) => OpHardfork::Granite,
        (_, Header { withdrawals_root: Some(_), .. }) => OpHardfork::Canyon,
        _ => OpHardfork::Regolith,
    }
}

#[cfg(test)]
mod tests {
    use alloy_primitives::{B256, U256};

    use super::*;

    #[test]
    fn mainnet_blocks_before_london_are_told_by_their_number() {
        for (number, hardfork) in [
            (0, Hardfork::Frontier),
            (1_150_000, Hardfork::Homestead),
            (2_463_000, Hardfork::TangerineWhistle),
            (7_279_999, Hardfork::Byzantium),
            (7_280_000, Hardfork::Petersburg),
            (12_244_000, Hardfork::Berlin),
        ] {
            let header = Header { number, difficulty: U256::ONE, ..Header::default() };
            assert_eq!(spec(1, ChainKind::Ethereum, &header).rules(&header).hardfork, hardfork);
        }
    }

    #[test]
    fn the_time_tells_the_hardforks_that_share_a_header() {
        // These are mainnet's activation epochs. An epoch lasts 384 seconds, counted from the beacon chain's genesis.
        for (epoch, before, after) in [
            (411_392, Hardfork::Prague, Hardfork::Osaka),
            (412_672, Hardfork::Osaka, Hardfork::Bpo1),
            (419_072, Hardfork::Bpo1, Hardfork::Bpo2),
        ] {
            let at = |timestamp| {
                let header = Header { requests_hash: Some(B256::ZERO), timestamp, ..Header::default() };
                spec(1, ChainKind::Ethereum, &header).rules(&header).hardfork
            };
            let time = 1_606_824_023 + 384 * epoch;
            assert_eq!((at(time - 1), at(time)), (before, after));
        }
    }
}
