use alloy_consensus::Header;
use alloy_eips::eip6110::MAINNET_DEPOSIT_CONTRACT_ADDRESS;

use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, Signature, U256};
use revm::context::CfgEnv;

use crate::{Hardfork, Protocol, Rules, Schedule};

/// The most memory that one transaction can use, however much gas it has.
const MEMORY_LIMIT: u64 = 1 << 30;

/// Arbitrum's headers have a gas limit of 2^50, far more than any sender could pay for.
const MAX_UNCAPPED_GAS: u64 = 1_000_000_000;

/// The chain configuration: everything besides the header and the state that determines how a block executes. Each
/// block keeps the spec that it was executed with.
#[derive(Clone, Debug)]
pub struct ChainSpec {
    pub chain_id: u64,
    pub schedule: Schedule,
    pub deposit_contract: Address,
    /// Overrides the contract code size limit (EIP-170).
    pub code_size_limit: Option<usize>,
    /// Overrides the init code size limit (EIP-3860).
    pub init_code_size_limit: Option<usize>,
    /// Whether the transaction gas limit cap (EIP-7825) is enforced from Osaka on.
    pub caps_transaction_gas: bool,
    /// Whether miners earn block rewards before the merge.
    pub pays_rewards: bool,
    /// Whether to skip the nonce, base fee, balance and block gas limit checks. This is for replaying the blocks of a
    /// forked chain, which may have validated its transactions under different rules.
    pub skips_tx_validation: bool,
    /// Impersonated signatures: `ecrecover` and EIP-7702 authorizations recover each one to the given address.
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
            skips_tx_validation: false,
            signatures: HashMap::default(),
        }
    }

    pub fn rules(&self, header: &Header) -> Rules {
        self.schedule.rules(header)
    }

    /// Returns the block reward of the miner, then that of each ommer's miner.
    pub fn rewards(&self, header: &Header, ommers: &[Header]) -> Vec<(Address, U256)> {
        if self.pays_rewards { self.rules(header).rewards(header, ommers) } else { Vec::new() }
    }

    /// Returns the highest gas limit that the node gives a transaction in this block.
    pub fn max_tx_gas_limit(&self, header: &Header) -> u64 {
        // From Amsterdam on, the cap applies only to execution gas. Gas above it can pay for state creation (EIP-8037).
        let rules = self.rules(header);
        let cap = match rules.protocol {
            Protocol::Arbitrum { .. } => Some(MAX_UNCAPPED_GAS),
            _ => self.tx_gas_cap(&rules).filter(|_| rules.hardfork < Hardfork::Amsterdam),
        };
        header.gas_limit.min(cap.unwrap_or(u64::MAX))
    }

    fn tx_gas_cap(&self, rules: &Rules) -> Option<u64> {
        rules.protocol.tx_gas_cap(rules.hardfork).filter(|_| self.caps_transaction_gas)
    }

    pub(crate) fn cfg(&self, rules: &Rules) -> CfgEnv {
        let mut cfg = CfgEnv::new_with_spec(rules.hardfork.spec_id()).with_chain_id(self.chain_id);
        cfg.limit_contract_code_size = self.code_size_limit;
        let usual = revm::context::Cfg::max_initcode_size(&CfgEnv::new_with_spec(cfg.spec));
        cfg.limit_contract_initcode_size = Some(self.init_code_size_limit.unwrap_or(usual));
        cfg.max_blobs_per_tx = rules.blobs.map(|blobs| blobs.max_blobs_per_tx);
        cfg.tx_gas_limit_cap = Some(self.tx_gas_cap(rules).unwrap_or(u64::MAX));
        cfg.memory_limit = MEMORY_LIMIT;
        // EIP-3607 is disabled, because a sender may be an impersonated contract or have been given code by a cheat.
        cfg.disable_eip3607 = true;
        if self.skips_tx_validation {
            (cfg.disable_nonce_check, cfg.disable_base_fee) = (true, true);
            (cfg.disable_balance_check, cfg.disable_block_gas_limit) = (true, true);
        }
        cfg
    }
}
