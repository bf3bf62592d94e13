//! Creates a new chain, from a genesis block or from the fork block of an upstream chain.

use std::sync::Arc;
use std::time::Duration;

use alloy_consensus::{EMPTY_ROOT_HASH, Header};
use alloy_eips::eip1559::INITIAL_BASE_FEE;
use alloy_eips::eip7685::EMPTY_REQUESTS_HASH;
use alloy_eips::eip7928::compute_block_access_list_hash;
use alloy_primitives::{Address, B256, Bytes, U256, address, bytes};
use devnode_evm::{Block, Body, ChainSpec, Hardfork, system};
use devnode_state::{Account, State};

use crate::clock::Clock;
use crate::{
    BlockId, BlockStore, BlockTemplate, ChainError, ChainView, ChainWriter, Mining, Settings, TxPool, Upstream,
};

/// The deterministic deployment proxy, which tools expect at this address on every chain.
const CREATE2_DEPLOYER: (Address, Bytes) = (
    address!("0x4e59b44847b379578588920ca78fbf26c0b4956c"),
    bytes!(
        "7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffe0"
        "3601600081602082378035828234f58015156039578182fd5b8082525050506014600cf3"
    ),
);

pub struct Genesis {
    pub spec: ChainSpec,
    /// The genesis header. [`Self::start`] fills in its roots and the fields that its hardfork requires.
    pub header: Header,
    state: State,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum GenesisError {
    #[error("baseFeePerGas is above 2^64")]
    BaseFee,
    #[error("number and timestamp must be under 2^63")]
    NumberOrTimestamp,
}

impl Genesis {
    /// Creates a genesis whose only accounts are the system contracts and the predeploys of its rules.
    pub fn dev(spec: ChainSpec, header: Header) -> Self {
        let mut genesis = Self { spec, header, state: State::default() };
        genesis.add_system_contracts();
        genesis
    }

    pub fn add_system_contracts(&mut self) {
        for contract in system::contracts(self.spec.rules(&self.header)) {
            self.deploy(contract.address, contract.code.clone());
        }
        for predeploy in self.spec.schedule.protocol.predeploys() {
            self.update(predeploy.address, |account| {
                if account.code.is_none() {
                    account.set_code(predeploy.code);
                    predeploy.storage.into_iter().for_each(|(key, value)| account.set_slot(key, value));
                }
            });
        }
    }

    /// Creates exactly the genesis that a geth `genesis.json` describes, with no added account.
    pub fn from_geth(spec: ChainSpec, file: &alloy_genesis::Genesis) -> Result<Self, GenesisError> {
        let mut state = State::default();
        for (&address, given) in &file.alloc {
            let mut account = Account::new(address);
            account.balance = given.balance;
            account.nonce = given.nonce.unwrap_or(0);
            account.set_code(given.code.clone().unwrap_or_default());
            given.storage_slots().for_each(|(key, value)| account.set_slot(key.into(), value));
            state.insert(account);
        }
        let base_fee = file.base_fee_per_gas.map(u64::try_from).transpose().map_err(|_| GenesisError::BaseFee)?;
        let header = Header {
            number: file.number.unwrap_or(0),
            parent_hash: file.parent_hash.unwrap_or_default(),
            nonce: file.nonce.into(),
            timestamp: file.timestamp,
            extra_data: file.extra_data.clone(),
            gas_limit: file.gas_limit,
            difficulty: file.difficulty,
            mix_hash: file.mix_hash,
            beneficiary: file.coinbase,
            base_fee_per_gas: base_fee,
            excess_blob_gas: file.excess_blob_gas,
            blob_gas_used: file.blob_gas_used,
            ..Header::default()
        };
        if i64::try_from(header.number.max(header.timestamp)).is_err() {
            return Err(GenesisError::NumberOrTimestamp);
        }
        Ok(Self { spec, header, state })
    }

    pub fn set_balance(&mut self, address: Address, wei: U256) {
        self.update(address, |account| account.balance = wei);
    }

    pub fn add_create2_deployer(&mut self) {
        self.deploy(CREATE2_DEPLOYER.0, CREATE2_DEPLOYER.1);
    }

    /// Seals the genesis block and returns a chain for [`crate::Chain::new`]. Its clock follows the wall clock.
    pub fn start(self, settings: Settings, mining: Mining, now: Duration) -> ChainWriter {
        let Self { spec, mut header, state } = self;
        let hardfork = spec.rules(&header).hardfork;
        let from = |first: Hardfork, value: B256| (hardfork >= first).then_some(value);
        let number_from =
            |first: Hardfork, given: Option<u64>, usual: u64| (hardfork >= first).then(|| given.unwrap_or(usual));
        header.state_root = state.root();
        header.base_fee_per_gas = number_from(Hardfork::London, header.base_fee_per_gas, INITIAL_BASE_FEE);
        header.withdrawals_root = from(Hardfork::Shanghai, EMPTY_ROOT_HASH);
        header.blob_gas_used = number_from(Hardfork::Cancun, header.blob_gas_used, 0);
        header.excess_blob_gas = number_from(Hardfork::Cancun, header.excess_blob_gas, 0);
        header.parent_beacon_block_root = from(Hardfork::Cancun, B256::ZERO);
        header.requests_hash = from(Hardfork::Prague, EMPTY_REQUESTS_HASH);
        header.block_access_list_hash = from(Hardfork::Amsterdam, compute_block_access_list_hash(&[]));
        header.slot_number = number_from(Hardfork::Amsterdam, header.slot_number, 0);

        let own = header.clone();
        spec.schedule.protocol.complete_header(&mut header, &own);

        let block = Block {
            hash: header.hash_slow(),
            total_difficulty: header.difficulty,
            header,
            transactions: Vec::new(),
            receipts: Vec::new(),
            body: Body::default(),
            start: state.into(),
            spec: Arc::new(spec),
        };
        start_from(block, None, settings, mining, now)
    }

    /// An account that has code already keeps it.
    fn deploy(&mut self, address: Address, code: Bytes) {
        self.update(address, |account| {
            if account.code.is_none() {
                account.nonce = 1;
                account.set_code(code);
            }
        });
    }

    fn update(&mut self, address: Address, change: impl FnOnce(&mut Account)) {
        self.state.update(address, change).expect("a genesis state has no remote to fetch from");
    }
}

/// The blob base fee is e to the power of the excess over the update fraction. This makes it about 10,000 gwei.
const MAX_BLOB_FEE_EXPONENT: u128 = 30;

/// Starts a chain that continues from upstream's block at the fork point. `spec` gives the rules of new blocks from
/// that block.
pub fn start_fork<E: From<ChainError>>(
    upstream: Arc<dyn Upstream>,
    spec: impl FnOnce(&Block) -> Result<ChainSpec, E>,
    settings: Settings,
    mining: Mining,
    now: Duration,
) -> Result<ChainWriter, E> {
    let number = upstream.point().number;
    let unknown = ChainError::UnknownBlock { id: BlockId::Number(number), latest: number };
    let fetched = upstream.block(number, false).map_err(ChainError::from)?.ok_or(unknown)?;
    let mut block =
        Block { start: upstream.state_after(number).into(), spec: Arc::new(spec(&fetched)?), ..Block::clone(&fetched) };
    // Upstream's excess blob gas (EIP-4844) accrued under its own blob schedule, which a guess or a flag may have replaced.
    // It is reset if it would make blobs unaffordable.
    let most = block.rules().blobs.map_or(0, |params| params.update_fraction * MAX_BLOB_FEE_EXPONENT);
    block.header.excess_blob_gas =
        block.header.excess_blob_gas.map(|excess| if u128::from(excess) <= most { excess } else { 0 });
    Ok(start_from(block, Some(upstream), settings, mining, now))
}

fn start_from(
    block: Block,
    upstream: Option<Arc<dyn Upstream>>,
    settings: Settings,
    mining: Mining,
    now: Duration,
) -> ChainWriter {
    let Header { beneficiary: coinbase, gas_limit, difficulty, timestamp, .. } = block.header;
    let view = ChainView {
        state: block.start.state(),
        spec: block.spec.clone(),
        blocks: BlockStore::new(block, upstream),
        pool: TxPool::default(),
        clock: Clock::after(timestamp),
        template: BlockTemplate { coinbase, gas_limit, difficulty: difficulty.max(U256::ONE), ..Default::default() },
        settings: Arc::new(settings),
        subsecond_blocks: false,
        mined_at: now,
    };
    ChainWriter::new(view, mining, now)
}
