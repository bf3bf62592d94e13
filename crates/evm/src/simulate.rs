//! `eth_simulateV1`: whole blocks of unsigned calls, built on top of a real one.

use std::sync::Arc;

use alloy_consensus::Header;
use alloy_primitives::{B256, Log, Signature, U256};
use devnode_state::{FetchError, State};

use crate::evm::BlockEvm;
use crate::trace::TransferLogs;
use crate::{
    Block, BlockExecutor, BlockHashProvider, BlockOverrides, Body, ExecutionContext, ExecutionError, Hardfork, Invalid,
    Outcome, StateOverrides, Transaction, TransactionRequest,
};

const MAX_BLOCKS: u64 = 256;
const SECONDS_PER_BLOCK: u64 = 12;

#[derive(Clone, Debug, Default)]
pub struct Simulation {
    pub blocks: Vec<SimBlock>,
    /// Whether nonces and the base fee are checked, as in a real block.
    pub validation: bool,
    /// Whether each ether transfer is reported as an ERC-20 `Transfer` log (ERC-7528).
    pub trace_transfers: bool,
}

#[derive(Clone, Debug, Default)]
pub struct SimBlock {
    pub block: BlockOverrides,
    pub state: StateOverrides,
    pub calls: Vec<TransactionRequest>,
}

pub struct Simulated {
    pub block: Block,
    pub calls: Vec<SimulatedCall>,
}

pub struct SimulatedCall {
    pub outcome: Outcome,
    /// Each log with its index in the block.
    pub logs: Vec<(Log, u64)>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum SimulateError {
    #[error("too many blocks: a simulation reaches at most {MAX_BLOCKS} past its base")]
    TooManyBlocks,
    #[error("block numbers must be in order: {0} <= {1}")]
    NumberOrder(u64, u64),
    #[error("block timestamps must be in order: {0} <= {1}")]
    TimeOrder(u64, u64),
    #[error(transparent)]
    Overrides(Invalid),
    #[error(transparent)]
    Call(Invalid),
    #[error(transparent)]
    Fetch(#[from] FetchError),
}

/// Supplies the real chain's block hashes up to block `base`, and those of the simulated blocks after it.
struct Hashes<'a> {
    real: &'a dyn BlockHashProvider,
    base: u64,
    simulated: &'a [Simulated],
}

impl BlockHashProvider for Hashes<'_> {
    fn block_hash(&self, number: u64) -> Result<Option<B256>, FetchError> {
        match number.checked_sub(self.base + 1) {
            Some(index) => Ok(self.simulated.get(index as usize).map(|simulated| simulated.block.hash)),
            None => self.real.block_hash(number),
        }
    }
}

impl SimulateError {
    /// Converts an execution error. `stage` is the variant that wraps an invalid input: `Overrides` or `Call`.
    fn at(stage: fn(Invalid) -> Self, error: ExecutionError) -> Self {
        match error {
            ExecutionError::Invalid(invalid) => stage(invalid),
            ExecutionError::Fetch(error) => Self::Fetch(error),
        }
    }
}

impl Simulation {
    /// Simulates the blocks on top of `base`, starting from `state`. `gas` is the budget for all calls together.
    pub fn run(
        &self,
        base: &Block,
        mut state: State,
        context: ExecutionContext<'_>,
        mut gas: u64,
    ) -> Result<Vec<Simulated>, SimulateError> {
        let mut done: Vec<Simulated> = Vec::new();
        for plan in self.fill_gaps(&base.header)? {
            let parent = done.last().map_or(base, |last| &last.block);
            let header = self.header(parent, &plan.block);
            let hashes = Hashes { real: context.block_hashes, base: base.number(), simulated: &done };
            let mut evm =
                BlockEvm::new(&base.spec, &header, state, ExecutionContext { block_hashes: &hashes, ..context });
            evm.override_state(&plan.state).map_err(|error| SimulateError::at(SimulateError::Overrides, error))?;
            evm.override_blob_base_fee(plan.block.blob_base_fee);
            evm.override_block_hashes(&plan.block);
            evm.cfg_mut().disable_nonce_check = !self.validation;
            if evm.rules.hardfork < Hardfork::Amsterdam {
                evm.cfg_mut().tx_gas_limit_cap = Some(u64::MAX);
            }
            let mut executor = BlockExecutor::on(evm, header)?;
            // From Amsterdam on the protocol itself logs transfers (EIP-7708).
            let mut logs = TransferLogs::new(self.trace_transfers && executor.evm.rules.hardfork < Hardfork::Amsterdam);
            let calls = plan
                .calls
                .iter()
                .map(|call| self.call(&mut executor, call, &mut gas, &mut logs))
                .collect::<Result<_, _>>()
                .map_err(|error| SimulateError::at(SimulateError::Call, error))?;
            let body = Body { ommers: Vec::new(), withdrawals: plan.block.withdrawals };
            let executed = executor.finish(body, parent.total_difficulty)?;
            state = executed.state;
            done.push(Simulated { block: executed.block, calls });
        }
        Ok(done)
    }

    /// Assigns each block its number and timestamp, and inserts empty blocks where numbers are skipped.
    fn fill_gaps(&self, base: &Header) -> Result<Vec<SimBlock>, SimulateError> {
        let mut plans = Vec::new();
        let mut number = base.number;
        let mut time = base.timestamp;
        for plan in &self.blocks {
            let target = plan.block.number.unwrap_or(number + 1);
            if target.saturating_sub(base.number) > MAX_BLOCKS {
                return Err(SimulateError::TooManyBlocks);
            }
            if target <= number {
                return Err(SimulateError::NumberOrder(target, number));
            }
            while number < target {
                number += 1;
                let mut next = if number == target { plan.clone() } else { SimBlock::default() };
                let next_time = next.block.time.unwrap_or(time.saturating_add(SECONDS_PER_BLOCK));
                if next_time <= time {
                    return Err(SimulateError::TimeOrder(next_time, time));
                }
                time = next_time;
                (next.block.number, next.block.time) = (Some(number), Some(time));
                plans.push(next);
            }
        }
        Ok(plans)
    }

    fn header(&self, parent: &Block, overrides: &BlockOverrides) -> Header {
        let Header { beneficiary, gas_limit, difficulty, .. } = parent.header;
        let mut header = Header { parent_hash: parent.hash, beneficiary, gas_limit, difficulty, ..Header::default() };
        overrides.apply(&mut header);
        let rules = parent.spec.rules(&header);
        let base_fee = rules.base_fee_after(&parent.header).map(|real| if self.validation { real } else { 0 });
        header.base_fee_per_gas = base_fee.map(|usual| overrides.base_fee.unwrap_or(usual));
        header.excess_blob_gas = rules.excess_blob_gas_after(&parent.header);
        header.parent_beacon_block_root = rules.blobs.map(|_| overrides.beacon_root.unwrap_or_default());
        header.slot_number = parent.header.slot_number.map(|slot| slot.saturating_add(1));
        rules.protocol.complete_header(&mut header, &parent.header);
        header
    }

    fn call(
        &self,
        executor: &mut BlockExecutor<'_>,
        request: &TransactionRequest,
        gas: &mut u64,
        logs: &mut TransferLogs,
    ) -> Result<SimulatedCall, ExecutionError> {
        let sender = request.from.unwrap_or_default();
        let mut request = request.clone();
        let state_nonce = executor.state().nonce(sender)?;
        request.nonce.get_or_insert(state_nonce);
        if self.validation && request.nonce == Some(u64::MAX) {
            return Err(Invalid::NonceMax(sender).into());
        }
        let stated = request.gas.unwrap_or(executor.gas_left());
        if stated > executor.gas_left() {
            return Err(Invalid::BlockGasLimit { gas: stated, limit: executor.gas_left() }.into());
        }
        request.gas = Some(stated.min(*gas));

        let spec = executor.evm.spec.clone();
        let rules = executor.evm.rules;
        let tx =
            Transaction::signed(request.build(&spec, &rules)?, Signature::new(U256::ZERO, U256::ZERO, false), sender);
        executor.check_block_capacity(&tx)?;
        let mut env = tx.env(&spec);
        let real_block = executor.evm.block().clone();
        if !self.validation {
            (env.nonce, env.encoded) = (0, None);
            executor.evm.cfg_mut().disable_base_fee = env.gas_price == 0;
            executor.evm.override_blob_base_fee((tx.is_eip4844() && env.max_fee_per_blob_gas == 0).then_some(0));
        }
        let mut run = executor.evm.inspect(&env, logs)?;
        *executor.evm.block_mut() = real_block;
        // As in geth, the nonce wraps from 2^64 - 1 to zero. Only a call without validation can have that nonce.
        if let Some(account) = run.revm.state.get_mut(&sender).filter(|_| state_nonce == u64::MAX) {
            account.info.nonce = 0;
        }
        let outcome = executor.record(Arc::new(tx), run)?;
        *gas = gas.saturating_sub(outcome.gas_used);
        Ok(SimulatedCall { outcome, logs: std::mem::take(&mut logs.logs) })
    }
}
