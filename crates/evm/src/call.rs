//! Unsigned calls that do not change the chain, as in `eth_call` and `eth_createAccessList`.

use std::sync::Arc;

use alloy_consensus::Header;
use alloy_eips::eip2930::AccessList;
use alloy_eips::eip4844::DATA_GAS_PER_BLOB;
use alloy_primitives::U256;
use devnode_state::{FetchError, State};
use revm::context::BlockEnv;
use revm_inspectors::access_list::AccessListInspector;

use crate::evm::{BlockEvm, Run};
use crate::kind::TxInput;
use crate::{
    BlockOverrides, ChainSpec, Deadline, ExecutionContext, ExecutionError, Failure, Hardfork, Invalid, Outcome,
    StateOverrides, Transaction, TransactionRequest,
};

/// The most executions allowed for an access list to converge. A list changes gas costs, which may change the path that
/// the call takes and so the list itself.
const ACCESS_LIST_ROUNDS: usize = 16;

/// The block environment and the state in which calls execute.
pub struct CallEnv<'a> {
    pub(crate) evm: BlockEvm<'a>,
    pub(crate) header: Header,
    block: BlockEnv,
    /// The default gas limit of a call. A requested limit is capped at this or the block gas limit, whichever is
    /// higher.
    gas_cap: u64,
    /// A requested gas limit up to this is not capped.
    uncapped_gas: u64,
    base_fee: CallBaseFee,
    /// One time limit shared by all executions in this environment.
    pub(crate) deadline: Deadline,
}

/// What `BASEFEE` gives in a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallBaseFee {
    /// Zero if the call has no gas price, as in geth, and otherwise the block's.
    ZeroIfFree,
    Real,
    Zero,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum CallError {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error(transparent)]
    Fetch(#[from] FetchError),
    #[error("{0}")]
    Failed(Failure),
    #[error("gas required exceeds allowance ({0})")]
    Allowance(u64),
    #[error("an inner call runs out of gas even at the highest gas limit")]
    InnerCallOutOfGas,
}

impl<'a> CallEnv<'a> {
    pub fn new(spec: &Arc<ChainSpec>, header: &Header, state: State, context: ExecutionContext<'a>) -> Self {
        Self::on(BlockEvm::new(spec, header, state, context), header)
    }

    pub(crate) fn on(mut evm: BlockEvm<'a>, header: &Header) -> Self {
        let lifts_gas_cap = evm.rules.hardfork < Hardfork::Amsterdam;
        let cfg = evm.cfg_mut();
        cfg.disable_nonce_check = true;
        cfg.disable_block_gas_limit = true;
        if lifts_gas_cap {
            cfg.tx_gas_limit_cap = Some(u64::MAX);
        }
        let deadline = Deadline::start(evm.db().context.runtime);
        Self {
            block: evm.block().clone(),
            deadline,
            evm,
            header: header.clone(),
            gas_cap: header.gas_limit,
            uncapped_gas: 0,
            base_fee: CallBaseFee::ZeroIfFree,
        }
    }

    pub fn with_gas_cap(self, gas_cap: u64, uncapped_gas: u64) -> Self {
        Self { gas_cap, uncapped_gas, ..self }
    }

    /// With [`CallBaseFee::Real`], the base fee must be ignored too, or a call without a gas price is refused.
    pub fn with_base_fee(self, base_fee: CallBaseFee) -> Self {
        Self { base_fee, ..self }
    }

    pub fn block_gas_limit(&self) -> u64 {
        self.header.gas_limit
    }

    /// Returns the gas limit that the node gives this call, if that is less than the call asks for or it asks for none.
    pub fn imposed_gas(&self, request: &TransactionRequest) -> Option<u64> {
        let highest = self.gas_cap.max(self.header.gas_limit).max(self.uncapped_gas);
        request.gas.map_or(Some(self.gas_cap), |gas| (gas > highest).then_some(highest))
    }

    /// Sets whether a call's fee cap may be below the base fee.
    pub fn ignoring_base_fee(mut self, ignore: bool) -> Self {
        self.evm.cfg_mut().disable_base_fee = ignore;
        self
    }

    /// Sets whether a call may cost more than its sender's balance.
    pub fn ignoring_funds(mut self, ignore: bool) -> Self {
        self.evm.cfg_mut().disable_balance_check = ignore;
        self
    }

    pub fn with_overrides(
        self,
        state: Option<&StateOverrides>,
        block: Option<&BlockOverrides>,
    ) -> Result<Self, ExecutionError> {
        let mut call_env = self;
        if let Some(overrides) = block {
            let mut header = call_env.header.clone();
            overrides.apply(&mut header);
            call_env.evm.override_block_hashes(overrides);
            if call_env.evm.spec.rules(&header).hardfork != call_env.evm.rules.hardfork {
                call_env = call_env.under_rules_of(&mut header);
            }
            call_env.evm.set_header(&header);
            call_env.evm.override_blob_base_fee(overrides.blob_base_fee);
            call_env.block = call_env.evm.block().clone();
            (call_env.header.number, call_env.header.timestamp) = (header.number, header.timestamp);
            // Overriding the block gas limit must not raise the cap on a call's gas.
            call_env.header.gas_limit = header.gas_limit.min(call_env.header.gas_limit.max(call_env.gas_cap));
        }
        state.map(|overrides| call_env.evm.override_state(overrides)).transpose()?;
        Ok(call_env)
    }

    /// Switches to the hardfork that an overridden number or time falls in, as geth does.
    fn under_rules_of(self, header: &mut Header) -> Self {
        let rules = self.evm.spec.rules(header);
        header.base_fee_per_gas = header.base_fee_per_gas.filter(|_| rules.hardfork >= Hardfork::London);
        let mut fresh = Self::on(self.evm.for_header(header), header);
        fresh.evm.cfg_mut().disable_base_fee = self.evm.cfg().disable_base_fee;
        fresh.evm.cfg_mut().disable_balance_check = self.evm.cfg().disable_balance_check;
        Self { evm: fresh.evm, ..self }
    }

    pub fn state(&self) -> &State {
        self.evm.state()
    }

    /// Runs transactions whose changes later calls see, whatever the block's room and base fee. It ends at one that cannot run.
    pub fn run_first<'t>(&mut self, transactions: impl Iterator<Item = &'t Transaction>) -> Result<(), FetchError> {
        let ignores_base_fee = std::mem::replace(&mut self.evm.cfg_mut().disable_base_fee, true);
        for tx in transactions {
            match self.evm.run(&tx.env(&self.evm.spec)) {
                Ok(run) => _ = self.evm.commit(run)?,
                Err(ExecutionError::Fetch(error)) => return Err(error),
                Err(ExecutionError::Invalid(_)) => break,
            }
        }
        self.evm.cfg_mut().disable_base_fee = ignores_base_fee;
        Ok(())
    }

    pub fn call(&mut self, request: &TransactionRequest) -> Result<Outcome, ExecutionError> {
        let tx = self.prepare(request)?;
        Ok(self.evm.run(&tx)?.into_outcome())
    }

    /// Like [`Self::call`], but returns `None` if the call would have to fetch state, or cannot run.
    pub fn call_from_cache(&mut self, request: &TransactionRequest) -> Option<Outcome> {
        let tx = self.prepare(request).ok()?;
        let (run, missing) = self.evm.dry_run(|evm| evm.run_once(&tx));
        run.ok().filter(|_| missing.is_empty()).map(Run::into_outcome)
    }

    /// The accounts and slots that the call touches (EIP-2930), and its outcome with that list.
    pub fn access_list(&mut self, request: &TransactionRequest) -> Result<(AccessList, Outcome), ExecutionError> {
        let mut tx = self.prepare(request)?;
        tx.tx_type = tx.tx_type.max(1);
        for _ in 0..ACCESS_LIST_ROUNDS {
            let mut inspector = AccessListInspector::new(tx.access_list.clone());
            let run = self.evm.inspect(&tx, &mut inspector)?;
            let found = inspector.into_access_list();
            if found == tx.access_list {
                return Ok((found, run.into_outcome()));
            }
            tx.access_list = found;
        }
        Err(Invalid::Other(format!(
            "the access list still changes after {ACCESS_LIST_ROUNDS} runs: the call depends on its gas"
        ))
        .into())
    }

    /// Builds revm's transaction and block environments for `request`.
    pub(crate) fn prepare(&mut self, request: &TransactionRequest) -> Result<TxInput, ExecutionError> {
        self.deadline.check()?;
        let gas = match request.gas {
            Some(gas) => self.imposed_gas(request).unwrap_or(gas),
            // If the sender cannot afford 21,000 gas, the full cap is used, so that the error is "insufficient funds"
            // and not "intrinsic gas too low".
            None => self.gas_cap.min(self.affordable_gas(request)?.filter(|&gas| gas >= 21_000).unwrap_or(u64::MAX)),
        };
        let tx = request.env(&self.evm.spec, &self.evm.rules, gas)?;
        *self.evm.block_mut() = self.block.clone();
        if self.base_fee == CallBaseFee::Zero || (self.base_fee == CallBaseFee::ZeroIfFree && tx.gas_price == 0) {
            self.evm.block_mut().basefee = 0;
        }
        if !tx.blob_hashes.is_empty() && tx.max_fee_per_blob_gas == 0 {
            self.evm.override_blob_base_fee(Some(0));
        }
        Ok(tx.into())
    }

    /// Returns the most gas that the sender can pay for, or `None` if the fee cap is zero or balances are not checked.
    pub fn affordable_gas(&self, request: &TransactionRequest) -> Result<Option<u64>, FetchError> {
        let fee_cap = request.fee_cap();
        if fee_cap == 0 || self.evm.cfg().disable_balance_check {
            return Ok(None);
        }
        let blob_gas = request.blob_versioned_hashes.len() as u64 * DATA_GAS_PER_BLOB;
        let blob_cost = U256::from(blob_gas) * U256::from(request.max_fee_per_blob_gas.unwrap_or(0));
        let balance = self.state().balance(request.from.unwrap_or_default())?;
        let spare = balance.saturating_sub(request.value).saturating_sub(blob_cost);
        Ok(Some((spare / U256::from(fee_cap)).saturating_to()))
    }
}

impl From<ExecutionError> for CallError {
    fn from(error: ExecutionError) -> Self {
        match error {
            ExecutionError::Invalid(invalid) => Self::Invalid(invalid),
            ExecutionError::Fetch(error) => Self::Fetch(error),
        }
    }
}
