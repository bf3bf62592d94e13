//! The payments around a transaction that Ethereum lacks: mints, L1 fees and fee vaults. They are made before and after
//! revm runs it as an ordinary one, so every kind of chain shares one EVM.

use std::ops::{Deref, DerefMut};

use alloy_op_hardforks::OpHardfork;
use alloy_primitives::{Address, Bytes, U256};
use revm::Database;
use revm::context::result::{EVMError, ExecutionResult, HaltReason, InvalidTransaction, ResultAndState, ResultGas};
use revm::context::{CfgEnv, JournalTr, TxEnv};
use revm::context_interface::Transaction as _;
use revm::context_interface::journaled_state::account::JournaledAccountTr;
use revm::state::{Account, EvmState};

use super::optimism::{BASE_FEE_VAULT, L1_BLOCK, L1_FEE_VAULT, OPERATOR_FEE_VAULT};
use super::{L1Charge, L1Prices, Protocol, SystemTx};
use crate::database::DatabaseError;
use crate::evm::{Context, RevmError};

/// An upstream system transaction gets this much gas for each byte, and the base amount, to cover its intrinsic gas.
const FREE_GAS: u64 = 100_000;
const FREE_GAS_PER_BYTE: u64 = 64;

/// A transaction or call as it is executed: revm's environment, and what that has no room for.
#[derive(Clone)]
pub(crate) struct TxInput {
    pub(crate) env: TxEnv,
    pub(crate) system: Option<Box<SystemTx>>,
    /// The signed encoding, on a chain that charges for it. A call has none, and pays no L1 fee, as in op-geth.
    pub(crate) encoded: Option<Bytes>,
}

pub(crate) struct Settlement<'t> {
    protocol: Protocol,
    tx: &'t TxInput,
}

impl<'t> Settlement<'t> {
    /// Returns `None` if revm's own accounting is all that the transaction needs.
    pub(crate) fn of(protocol: Protocol, tx: &'t TxInput) -> Option<Self> {
        (tx.system.is_some() || matches!(protocol, Protocol::Optimism(_))).then_some(Self { protocol, tx })
    }

    /// Runs the transaction through `transact`, on the EVM whose context `context` gives.
    pub(crate) fn run<'a, E>(
        self,
        evm: &mut E,
        context: fn(&mut E) -> &mut Context<'a>,
        transact: impl FnOnce(&mut E, TxEnv) -> Result<ResultAndState, RevmError>,
    ) -> Result<(ResultAndState, Option<Box<L1Charge>>), RevmError> {
        match (self.tx.system.as_deref(), self.protocol) {
            (Some(system), _) => {
                let cfg = context(evm).cfg.clone();
                let ran = self.begin_system(context(evm), system).and_then(|env| transact(evm, env));
                context(evm).cfg = cfg;
                Ok((self.end_system(context(evm), system, ran)?, None))
            }
            (None, Protocol::Optimism(hardfork)) => {
                let charge = self.take_l1_charge(context(evm), hardfork)?;
                let mut run = transact(evm, self.tx.env.clone())?;
                self.pay_vaults(context(evm), hardfork, charge.as_deref(), &mut run)?;
                Ok((run, charge))
            }
            (None, _) => Ok((transact(evm, self.tx.env.clone())?, None)),
        }
    }

    /// Takes the L1 fee, and the operator fee for the whole gas limit, from the sender.
    fn take_l1_charge(
        &self,
        context: &mut Context<'_>,
        hardfork: OpHardfork,
    ) -> Result<Option<Box<L1Charge>>, RevmError> {
        let Some(encoded) = &self.tx.encoded else { return Ok(None) };
        // The slots are read past the journal, which would make them warm for the transaction (EIP-2929).
        let database = &mut context.journaled_state.database;
        let charge = L1Prices::read(hardfork, |slot| database.storage(L1_BLOCK, slot))?.charge(hardfork, encoded);
        let extra = charge.fee.saturating_add(charge.prices.operator_fee(hardfork, self.tx.gas_limit));
        let balance = database.basic(self.tx.caller)?.unwrap_or_default().balance;
        let most = self.tx.max_balance_spending()?.saturating_add(extra);
        if balance < most && !context.cfg.disable_balance_check {
            return Err(InvalidTransaction::LackOfFundForMaxFee { fee: most.into(), balance: balance.into() }.into());
        }
        context.journaled_state.load_account_mut(self.tx.caller)?.set_balance(balance.saturating_sub(extra));
        Ok(Some(charge.into()))
    }

    fn pay_vaults(
        &self,
        context: &mut Context<'_>,
        hardfork: OpHardfork,
        charge: Option<&L1Charge>,
        run: &mut ResultAndState,
    ) -> Result<(), DatabaseError> {
        let gas_used = run.result.tx_gas_used();
        let base_fee = u128::from(context.block.basefee).min(self.tx.gas_price);
        let mut payments = vec![(BASE_FEE_VAULT, U256::from(base_fee) * U256::from(gas_used))];
        if let Some(L1Charge { prices, fee, .. }) = charge {
            let operator_fee = prices.operator_fee(hardfork, gas_used);
            let refund = prices.operator_fee(hardfork, self.tx.gas_limit).saturating_sub(operator_fee);
            payments.extend([(L1_FEE_VAULT, *fee), (OPERATOR_FEE_VAULT, operator_fee), (self.tx.caller, refund)]);
        }
        for (address, wei) in payments.into_iter().filter(|(_, wei)| !wei.is_zero()) {
            let account = touch(context, &mut run.state, address)?;
            account.info.balance = account.info.balance.saturating_add(wei);
        }
        Ok(())
    }

    /// Mints, and lifts the checks that a system transaction is exempt from.
    fn begin_system(&self, context: &mut Context<'_>, system: &SystemTx) -> Result<TxEnv, RevmError> {
        let mut env = self.tx.env.clone();
        let CfgEnv { disable_nonce_check, disable_base_fee, disable_block_gas_limit, .. } = &mut context.cfg;
        (*disable_nonce_check, *disable_base_fee, *disable_block_gas_limit) = (true, true, true);
        context.cfg.tx_gas_limit_cap = Some(u64::MAX);
        context.cfg.disable_balance_check = matches!(system, SystemTx::Upstream { .. });
        match system {
            // Since Regolith, a deposit that claims to be exempt from the block's gas limit fails.
            SystemTx::Deposit { is_system: true, .. } => {
                return Err(InvalidTransaction::Str("system deposit".into()).into());
            }
            SystemTx::Deposit { .. } => {}
            SystemTx::Upstream { .. } => {
                env.gas_limit = env.gas_limit.saturating_add(FREE_GAS + FREE_GAS_PER_BYTE * env.data.len() as u64);
            }
        }
        let mut sender = context.journaled_state.load_account_mut(env.caller)?;
        let balance = sender.balance().saturating_add(system.mint());
        sender.set_balance(balance);
        Ok(env)
    }

    fn end_system(
        &self,
        context: &mut Context<'_>,
        system: &SystemTx,
        ran: Result<ResultAndState, RevmError>,
    ) -> Result<ResultAndState, RevmError> {
        let mut run = match (ran, system) {
            (Err(EVMError::Transaction(invalid)), SystemTx::Deposit { .. }) => {
                self.failed_deposit(context, system, &invalid)?
            }
            (ran, _) => ran?,
        };
        if let SystemTx::Upstream { uses_nonce, .. } = system {
            if !uses_nonce {
                let nonce = context.journaled_state.database.basic(self.tx.caller)?.unwrap_or_default().nonce;
                touch(context, &mut run.state, self.tx.caller)?.info.nonce = nonce;
            }
            let (ExecutionResult::Success { gas, .. }
            | ExecutionResult::Revert { gas, .. }
            | ExecutionResult::Halt { gas, .. }) = &mut run.result;
            *gas = ResultGas::default().with_total_gas_spent(gas.tx_gas_used().min(self.tx.gas_limit));
        }
        Ok(run)
    }

    /// L1 has taken the ether already, so a deposit that cannot run is still included, and keeps its mint.
    fn failed_deposit(
        &self,
        context: &mut Context<'_>,
        system: &SystemTx,
        invalid: &InvalidTransaction,
    ) -> Result<ResultAndState, DatabaseError> {
        let mut state = EvmState::default();
        let sender = &mut touch(context, &mut state, self.tx.caller)?.info;
        (sender.balance, sender.nonce) = (sender.balance.saturating_add(system.mint()), sender.nonce.saturating_add(1));
        let reason = match invalid {
            InvalidTransaction::LackOfFundForMaxFee { .. } => HaltReason::OutOfFunds,
            _ => HaltReason::OutOfGas(revm::context::result::OutOfGasError::Basic),
        };
        let gas = ResultGas::default().with_total_gas_spent(self.tx.gas_limit);
        Ok(ResultAndState::new(ExecutionResult::Halt { reason, gas, logs: Vec::new() }, state))
    }
}

impl SystemTx {
    fn mint(&self) -> U256 {
        match self {
            Self::Deposit { mint, .. } => U256::from(*mint),
            Self::Upstream { mint, .. } => *mint,
        }
    }
}

/// Returns an account among a transaction's changes, to which it is added if need be.
fn touch<'s>(
    context: &mut Context<'_>,
    state: &'s mut EvmState,
    address: Address,
) -> Result<&'s mut Account, DatabaseError> {
    let stored = context.journaled_state.database.basic(address)?.unwrap_or_default();
    let account = state.entry(address).or_insert_with(|| stored.into());
    account.mark_touch();
    Ok(account)
}

impl From<TxEnv> for TxInput {
    fn from(env: TxEnv) -> Self {
        Self { env, system: None, encoded: None }
    }
}

impl Deref for TxInput {
    type Target = TxEnv;

    fn deref(&self) -> &TxEnv {
        &self.env
    }
}

impl DerefMut for TxInput {
    fn deref_mut(&mut self) -> &mut TxEnv {
        &mut self.env
    }
}
