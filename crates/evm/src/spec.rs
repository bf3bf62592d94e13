use alloy_consensus::Header;
use alloy_eips::eip6110::MAINNET_DEPOSIT_CONTRACT_ADDRESS;
use alloy_eips::eip7825::MAX_TX_GAS_LIMIT_OSAKA;
use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, Signature, U256};
use revm::context::CfgEnv;

use crate::{Hardfork, Rules, Schedule};

/// The most memory that one transaction can use, however much gas it has.
const MEMORY_LIMIT: u64 = 1 << 30;

/// Everything besides header and state that decides how a block runs. Each block keeps the one that it ran under.
#[derive(Clone, Debug)]
pub struct ChainSpec {
    pub chain_id: u64,
    pub schedule: Schedule,
    pub deposit_contract: Address,
    /// In place of the limit of EIP-170.
    pub code_size_limit: Option<usize>,
    /// In place of the limit of EIP-3860.
    pub init_code_size_limit: Option<usize>,
    /// Whether the cap on a transaction's gas (EIP-7825) holds from Osaka on.
    pub caps_transaction_gas: bool,
    /// Whether miners earn block rewards before the merge.
    pub pays_rewards: bool,
    /// Whether transactions run whatever their nonces, fees and funds: another chain, with rules of its own, has mined them.
    pub trusts_transactions: bool,
    /// Signatures that `ecrecover` and EIP-7702 authorizations take as made by an address.
    pub signatures: HashMap<Signature, Address>,
}

impl ChainSpec {
    pub fn new(chain_id: u64, schedule: Schedule) -> Self {
        Self {
            chain_id,
            schedule,
            deposit_contract: MAINNET_DEPOSIT_CONTRACT_ADDRESS,
            code_size_limit: None,
            init_code_size_limit: None,
            caps_transaction_gas: true,
            pays_rewards: true,
            trusts_transactions: false,
            signatures: HashMap::default(),
        }
    }

    pub fn rules(&self, header: &Header) -> Rules {
        self.schedule.rules(header)
    }

    /// What the block's miner earns, then the miner of each ommer.
    pub fn rewards(&self, header: &Header, ommers: &[Header]) -> Vec<(Address, U256)> {
        if self.pays_rewards { self.rules(header).rewards(header, ommers) } else { Vec::new() }
    }

    /// The most gas that a transaction in this block may have.
    pub fn most_gas(&self, header: &Header) -> u64 {
        // From Amsterdam on the cap binds execution only, and gas above it pays for new state (EIP-8037).
        let capped =
            self.caps_transaction_gas && (Hardfork::Osaka..Hardfork::Amsterdam).contains(&self.rules(header).hardfork);
        if capped { header.gas_limit.min(MAX_TX_GAS_LIMIT_OSAKA) } else { header.gas_limit }
    }

    pub(crate) fn cfg(&self, rules: &Rules) -> CfgEnv {
        let mut cfg = CfgEnv::new_with_spec(rules.hardfork.spec_id()).with_chain_id(self.chain_id);
        cfg.limit_contract_code_size = self.code_size_limit;
        let usual = revm::context::Cfg::max_initcode_size(&CfgEnv::new_with_spec(cfg.spec));
        cfg.limit_contract_initcode_size = Some(self.init_code_size_limit.unwrap_or(usual));
        cfg.max_blobs_per_tx = rules.blobs.map(|blobs| blobs.max_blobs_per_tx);
        cfg.tx_gas_limit_cap = (!self.caps_transaction_gas).then_some(u64::MAX);
        cfg.memory_limit = MEMORY_LIMIT;
        // Contracts may send (against EIP-3607): they are impersonated, or are accounts given code by a cheat.
        cfg.disable_eip3607 = true;
        if self.trusts_transactions {
            (cfg.disable_nonce_check, cfg.disable_base_fee) = (true, true);
            (cfg.disable_balance_check, cfg.disable_block_gas_limit) = (true, true);
        }
        cfg
    }
}
