//! Executes a block: the pre-block system calls, the transactions, then requests, rewards and withdrawals.

use std::sync::Arc;

use alloy_consensus::proofs::{calculate_ommers_root, calculate_withdrawals_root};
use alloy_consensus::{Header, Transaction as _};

use alloy_eips::eip4788::BEACON_ROOTS_ADDRESS;
use alloy_eips::eip4844::DATA_GAS_PER_BLOB;
use alloy_eips::eip7685::Requests;
use alloy_eips::eip7928::compute_block_access_list_hash;
use alloy_evm::eth::{dao_fork, eip6110};
use alloy_primitives::{Address, Bloom, Bytes, U256};
use alloy_trie::root::ordered_trie_root_with_encoder;
use devnode_state::{FetchError, State, StateKey};
use revm::context::Cfg;
use revm::state::bal::{Bal, BlockAccessIndex};
use revm::state::{Account, EvmState};

use crate::evm::{BlockEvm, Run};
use crate::{
    AccessedAccounts, Block, Body, CallEnv, ChainSpec, ExecutionContext, ExecutionError, Hardfork, Invalid, Outcome,
    Receipt, SystemTx, Transaction, database, system, wide_price,
};

pub struct BlockExecutor<'a> {
    pub(crate) evm: BlockEvm<'a>,
    header: Header,
    start: State,
    transactions: Vec<Arc<Transaction>>,
    receipts: Vec<Receipt>,
    /// The execution gas and the state gas used so far. From Amsterdam on, each counts against the block gas limit
    /// separately (EIP-8037). Before that, the second is zero.
    gas: (u64, u64),
    blob_gas: u64,
    /// The OP Stack's measure of the block's data, which counts against the gas limit from Jovian on.
    da_footprint: u64,
    /// The block access list (EIP-7928) and the current block access index, from Amsterdam on.
    accesses: Option<(Bal, u64)>,
    /// The first error for which other clients would reject this block. Execution continues regardless, because on a
    /// development chain a cheat may have replaced a system contract.
    fault: Option<BlockError>,
}

pub struct ExecutedBlock {
    pub block: Block,
    /// The state after the block.
    pub state: State,
    /// The reason for which other clients would reject the block, if there is one.
    pub fault: Option<BlockError>,
    /// The block access list (EIP-7928), from Amsterdam on.
    pub access_list: Option<alloy_eips::eip7928::BlockAccessList>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum BlockError {
    #[error("the system contract at {0:#x} is missing or failed")]
    SystemCall(Address),
    #[error("invalid deposit log: {0}")]
    Deposit(String),
}

impl<'a> BlockExecutor<'a> {
    /// Starts the block that `header` describes. Its roots, bloom and gas used are not read.
    pub fn new(
        spec: &Arc<ChainSpec>,
        header: Header,
        state: State,
        context: ExecutionContext<'a>,
    ) -> Result<Self, FetchError> {
        Self::on(BlockEvm::new(spec, &header, state, context), header)
    }

    /// Returns an executor at a transaction of `block`, given the state before it and the number of earlier logs.
    pub fn resume(block: &Block, state: State, log_count: u64, context: ExecutionContext<'a>) -> Self {
        let mut evm = BlockEvm::new(&block.spec, &block.header, state, context);
        evm.log_count = log_count;
        Self::idle(evm, block.header.clone())
    }

    fn idle(evm: BlockEvm<'a>, header: Header) -> Self {
        let rules = evm.rules;
        let start = evm.state().clone();
        Self {
            evm,
            header,
            start,
            transactions: Vec::new(),
            receipts: Vec::new(),
            gas: (0, 0),
            blob_gas: 0,
            da_footprint: 0,
            accesses: (rules.hardfork >= Hardfork::Amsterdam).then(|| (Bal::new(), 0)),
            fault: None,
        }
    }

    pub(crate) fn on(evm: BlockEvm<'a>, header: Header) -> Result<Self, FetchError> {
        let rules = evm.rules;
        let mut executor = Self::idle(evm, header);
        let opening = || system::contracts(rules).filter(|it| it.request_type.is_none()).map(|it| it.address);
        executor.state().prefetch(opening().map(StateKey::Account))?;
        if rules.dao_transition {
            executor.move_dao_funds()?;
        }
        for contract in opening() {
            let Header { parent_beacon_block_root, parent_hash, .. } = executor.header;
            let input = if contract == BEACON_ROOTS_ADDRESS { parent_beacon_block_root } else { Some(parent_hash) };
            input.map(|input| executor.system_call(contract, input.into())).transpose()?;
        }
        executor.next_step();
        Ok(executor)
    }

    /// Re-executes `block` from its starting state, up to and including its first `count` transactions.
    pub fn replay(block: &Block, context: ExecutionContext<'a>, count: usize) -> Result<Self, ExecutionError> {
        let mut executor = Self::new(&block.spec, block.header.clone(), block.start.state(), context)?;
        let transactions = &block.transactions[..count.min(block.transactions.len())];
        executor.prefetch(transactions)?;
        for tx in transactions {
            let run = executor.evm.run(&tx.env(&block.spec))?;
            executor.evm.commit(run)?;
        }
        Ok(executor)
    }

    /// On a fork, fetches in few round trips what these transactions will read.
    pub fn prefetch(&self, transactions: &[Arc<Transaction>]) -> Result<(), FetchError> {
        self.evm.prefetch_block(transactions)
    }

    pub fn state(&self) -> &State {
        self.evm.state()
    }

    /// Stops executing the block, and returns an environment for calls on the state reached so far.
    pub fn into_call_env(self) -> CallEnv<'a> {
        CallEnv::on(self.evm, &self.header)
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    pub fn gas_left(&self) -> u64 {
        self.header.gas_limit.saturating_sub(self.gas.0.max(self.gas.1))
    }

    /// Runs a transaction and adds it to the block. An invalid one changes nothing.
    pub fn push(&mut self, tx: &Arc<Transaction>) -> Result<(), ExecutionError> {
        self.check_block_capacity(tx)?;
        wide_price::check(tx)?;
        let run = self.evm.run(&tx.env(&self.evm.spec))?;
        let da_footprint = run.l1_charge.as_ref().map_or(0, |charge| charge.da_footprint);
        let room = self.header.gas_limit.saturating_sub(self.da_footprint);
        if da_footprint > room {
            return Err(Invalid::DaFootprint { footprint: da_footprint, room }.into());
        }
        let tx = if tx.is_deposit() { Arc::new(tx.with_nonce(self.state().nonce(tx.sender)?)) } else { tx.clone() };
        self.record(tx, run)?;
        Ok(())
    }

    pub(crate) fn check_block_capacity(&self, tx: &Transaction) -> Result<(), Invalid> {
        if matches!(tx.system.as_deref(), Some(SystemTx::Upstream { .. })) {
            return Ok(());
        }
        let gas = tx.gas_limit();
        let limit = self.header.gas_limit;
        let execution = if self.accesses.is_some() { gas.min(self.evm.cfg().tx_gas_limit_cap()) } else { gas };
        if execution > limit.saturating_sub(self.gas.0) || gas > limit.saturating_sub(self.gas.1) {
            return Err(Invalid::BlockGasLimit { gas, limit: self.gas_left() });
        }
        let blob_gas = tx.blob_gas_used().unwrap_or(0);
        match self.evm.rules.blobs.map(|params| params.max_blob_gas_per_block() - self.blob_gas) {
            Some(room) if blob_gas > room => {
                Err(Invalid::TooManyBlobs { count: blob_gas / DATA_GAS_PER_BLOB, limit: room / DATA_GAS_PER_BLOB })
            }
            _ => Ok(()),
        }
    }

    /// Commits an executed transaction and adds it to the block. Its logs and `console.log` calls move to the receipt,
    /// so the returned outcome has none.
    pub(crate) fn record(&mut self, tx: Arc<Transaction>, mut run: Run) -> Result<Outcome, FetchError> {
        let l1_charge = run.l1_charge.take();
        self.da_footprint += l1_charge.as_ref().map_or(0, |charge| charge.da_footprint);
        let gas = run.revm.result.gas();
        if self.accesses.is_some() {
            self.gas = (self.gas.0 + gas.block_regular_gas_used(), self.gas.1 + gas.block_state_gas_used());
        } else {
            self.gas.0 = self.gas.0.saturating_add(gas.tx_gas_used());
        }
        self.blob_gas += tx.blob_gas_used().unwrap_or(0);
        self.note_accesses(&run.revm.state);
        self.next_step();

        let usual = [Some(tx.sender), tx.to(), Some(self.header.beneficiary)];
        let loaded = run.revm.state.iter().map(|(&address, account)| (address, account.is_created()));
        let accessed = AccessedAccounts {
            accounts: loaded.filter(|&(address, is_created)| is_created || !usual.contains(&Some(address))).collect(),
        };
        let mut outcome = self.evm.commit(run)?;
        let last = self.receipts.last();
        self.receipts.push(Receipt {
            gas_used: outcome.gas_used,
            cumulative_gas_used: last.map_or(0, |last| last.cumulative_gas_used).saturating_add(outcome.gas_used),
            logs: outcome.logs.drain(..).collect(),
            first_log_index: last.map_or(0, |last| last.first_log_index + last.logs.len() as u64),
            state_root: (self.evm.rules.hardfork < Hardfork::Byzantium).then(|| self.state().root().into()),
            failure: outcome.result.clone().err().map(Box::new),
            console: std::mem::take(&mut outcome.console).into(),
            l1_charge,
            accessed: Some(accessed),
        });
        self.transactions.push(tx);
        Ok(outcome)
    }

    /// Processes requests, rewards and withdrawals, then computes the header's roots, bloom and gas used.
    pub fn finish(mut self, body: Body, parent_total_difficulty: U256) -> Result<ExecutedBlock, FetchError> {
        let hardfork = self.evm.rules.hardfork;
        self.header.requests_hash =
            if hardfork >= Hardfork::Prague { Some(self.requests()?.requests_hash()) } else { None };
        for (miner, reward) in self.evm.spec.rewards(&self.header, &body.ommers) {
            self.credit(miner, reward)?;
        }
        for withdrawal in &body.withdrawals {
            self.credit(withdrawal.address, withdrawal.amount_wei())?;
        }

        let Self { evm, mut header, start, mut transactions, mut receipts, .. } = self;
        let protocol = evm.rules.protocol;
        let with_blooms: Vec<_> = receipts.iter().zip(&transactions).map(|(it, tx)| (it, tx, it.bloom())).collect();
        header.state_root = evm.state().root();
        header.transactions_root = ordered_trie_root_with_encoder(&transactions, |tx, out| tx.encode_into(out));
        header.receipts_root = ordered_trie_root_with_encoder(&with_blooms, |(receipt, tx, bloom), out| {
            receipt.encode(tx, bloom, protocol, out)
        });
        header.logs_bloom = with_blooms.iter().fold(Bloom::ZERO, |all, (.., bloom)| all | *bloom);
        header.gas_used = self.gas.0.max(self.gas.1);
        header.ommers_hash = calculate_ommers_root(&body.ommers);
        header.withdrawals_root =
            (hardfork >= Hardfork::Shanghai).then(|| calculate_withdrawals_root(&body.withdrawals));
        header.blob_gas_used = (hardfork >= Hardfork::Cancun).then_some(self.blob_gas);
        protocol.seal_header(&mut header, self.da_footprint, evm.state())?;
        let access_list = self.accesses.map(|(list, _)| list.into_alloy_bal());
        header.block_access_list_hash = access_list.as_ref().map(|list| compute_block_access_list_hash(list));

        transactions.shrink_to_fit();
        receipts.shrink_to_fit();
        let hash = header.hash_slow();
        let total_difficulty = parent_total_difficulty.saturating_add(header.difficulty);
        let block = Block {
            header,
            hash,
            total_difficulty,
            transactions,
            receipts,
            body,
            start: start.into(),
            spec: evm.spec.clone(),
        };
        Ok(ExecutedBlock { block, state: evm.state().clone(), fault: self.fault, access_list })
    }

    /// Calls a system contract, and returns its output if it has code and succeeds.
    fn system_call(&mut self, contract: Address, input: Bytes) -> Result<Option<Bytes>, FetchError> {
        if !self.state().has_code(contract)? {
            return Ok(None);
        }
        // A block access list (EIP-7928) must record the call's reads, so with one the call always runs in the EVM.
        if self.accesses.is_none() && system::apply_directly(self.evm.state_mut(), contract, &input, &self.header)? {
            return Ok(Some(Bytes::new()));
        }
        let Some(run) = self.evm.system_call(contract, input)? else { return Ok(None) };
        self.note_accesses(&run.revm.state);
        Ok(self.evm.commit(run)?.result.ok())
    }

    /// The block's requests to the consensus layer (EIP-7685).
    fn requests(&mut self) -> Result<Requests, FetchError> {
        let mut requests = Requests::default();
        let mut deposits = Vec::new();
        let logs = self.receipts.iter().flat_map(|receipt| &receipt.logs);
        if let Err(error) = eip6110::accumulate_deposits_from_logs(self.evm.spec.deposit_contract, logs, &mut deposits)
        {
            self.fault.get_or_insert(BlockError::Deposit(error.to_string()));
        }
        requests.push_request_with_type(eip6110::DEPOSIT_REQUEST_TYPE, deposits);
        for contract in system::contracts(self.evm.rules) {
            let Some(ty) = contract.request_type else { continue };
            match self.system_call(contract.address, Bytes::new())? {
                Some(output) => requests.push_request_with_type(ty, output),
                None => _ = self.fault.get_or_insert(BlockError::SystemCall(contract.address)),
            }
        }
        Ok(requests)
    }

    fn move_dao_funds(&mut self) -> Result<(), FetchError> {
        let state = self.evm.state_mut();
        let mut total = U256::ZERO;
        for address in dao_fork::DAO_HARDFORK_ACCOUNTS {
            state.update(address, |account| total = total.saturating_add(std::mem::take(&mut account.balance)))?;
        }
        state.update(dao_fork::DAO_HARDFORK_BENEFICIARY, |account| {
            account.balance = account.balance.saturating_add(total)
        })
    }

    fn credit(&mut self, address: Address, amount: U256) -> Result<(), FetchError> {
        let mut account =
            Account::from(self.state().account(address)?.as_deref().map(database::info).unwrap_or_default());
        account.info.balance = account.info.balance.saturating_add(amount);
        account.mark_touch();
        let changes = EvmState::from_iter([(address, account)]);
        self.note_accesses(&changes);
        self.evm.apply(changes)
    }

    fn note_accesses(&mut self, changes: &EvmState) {
        let Some((list, step)) = &mut self.accesses else { return };
        for (address, account) in changes {
            list.update_account(BlockAccessIndex::new(*step), *address, account);
        }
    }

    fn next_step(&mut self) {
        self.accesses.iter_mut().for_each(|(_, step)| *step += 1);
    }
}
