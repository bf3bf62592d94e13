//! Stateless validation of a transaction.

use alloy_consensus::{Header, Transaction as _};
use alloy_primitives::U256;
use revm::context::Cfg;
use revm::context_interface::cfg::gas_params::Eip2780TxInfo;
use revm::database::EmptyDB;
use revm::handler::{MainnetContext, validation};

use crate::evm::block_env;
use crate::invalid::ValidationContext;
use crate::{ChainSpec, Invalid, Transaction};

impl Transaction {
    /// Checks that the transaction is valid for a block with this header, ignoring the base fees and the state. Returns
    /// the intrinsic gas.
    pub fn validate(&self, spec: &ChainSpec, header: &Header) -> Result<u64, Invalid> {
        let rules = spec.rules(header);
        if !rules.eip155 && self.is_legacy() && self.chain_id().is_some() {
            return Err(Invalid::Other(format!(
                "invalid sender: {} has no replay protection (EIP-155)",
                rules.hardfork
            )));
        }
        if self.nonce() == u64::MAX {
            return Err(Invalid::NonceMax(self.sender));
        }
        if self.gas_limit() > header.gas_limit {
            return Err(Invalid::BlockGasLimit { gas: self.gas_limit(), limit: header.gas_limit });
        }
        // A deposit is included whatever else is wrong with it, and then fails.
        if self.is_deposit() {
            return Ok(0);
        }
        if self.is_eip4844() && !rules.protocol.has_blob_transactions() {
            return Err(Invalid::Other(format!(
                "transaction type not supported: {} has no blobs",
                rules.protocol.kind()
            )));
        }
        let mut cfg = spec.cfg(&rules);
        let mut block = block_env(header, &rules);
        cfg.disable_base_fee = true;
        block.blob_excess_gas_and_price.iter_mut().for_each(|blob| blob.blob_gasprice = 0);
        let mut context = MainnetContext::<EmptyDB>::new(EmptyDB::new(), cfg.spec)
            .with_cfg(cfg)
            .with_block(block)
            .with_tx(self.env(spec).env);
        let spec_id = context.cfg.spec;
        let checked = validation::validate_tx_env(&mut context, spec_id);

        let cfg = &context.cfg;
        let tx = &context.tx;
        let transfer = Eip2780TxInfo { value: tx.value, is_self_transfer: tx.kind.to() == Some(&tx.caller) };
        let gas = checked.and_then(|()| {
            validation::validate_initial_tx_gas_with_gas_params(
                tx,
                spec_id,
                cfg.gas_params(),
                false,
                cfg.is_amsterdam_eip8037_enabled(),
                cfg.tx_gas_limit_cap(),
                cfg.is_amsterdam_eip2780_enabled().then_some(transfer),
            )
        });
        gas.map(|gas| gas.initial_total_gas()).map_err(|error| {
            let circumstances = ValidationContext {
                tx,
                hardfork: rules.hardfork,
                chain_id: spec.chain_id,
                base_fee: 0,
                gas_limit: header.gas_limit,
                init_code_limit: cfg.max_initcode_size(),
                balance: U256::ZERO,
            };
            Invalid::from_revm(error, &circumstances)
        })
    }
}
