//! One revm instance, set up for one block.

use std::sync::Arc;

use alloy_consensus::Header;
use alloy_primitives::map::AddressSet;
use alloy_primitives::{Address, Bytes, U256};
use devnode_state::{FetchError, State};
use revm::context::result::{EVMError, InvalidTransaction, ResultAndState};
use revm::context::{BlockEnv, Cfg, CfgEnv, Evm, FrameStack, Journal, TxEnv};
use revm::context_interface::block::BlobExcessGasAndPrice;
use revm::handler::instructions::EthInstructions;
use revm::handler::{EthFrame, PrecompileProvider};
use revm::inspector::NoOpInspector;
use revm::interpreter::interpreter::EthInterpreter;
use revm::state::EvmState;
use revm::{ExecuteEvm, InspectEvm, Inspector, SystemCallEvm};

use crate::collision::StorageCollisions;
use crate::database::{DatabaseError, StateDatabase};
use crate::deadline::{self, Deadline};
use crate::invalid::ValidationContext;
use crate::kind::{L1Charge, Settlement, TxInput};
use crate::precompiles::Precompiles;
use crate::self_destruct::SelfDestructReporter;
use crate::{ChainSpec, ExecutionContext, ExecutionError, Hardfork, Invalid, Outcome, Rules};

pub(crate) type Context<'a> =
    revm::Context<BlockEnv, TxEnv, CfgEnv, StateDatabase<'a>, Journal<StateDatabase<'a>>, HeaderValues>;
pub(crate) type RevmError = EVMError<DatabaseError, InvalidTransaction>;
type Revm<'a, I> = Evm<Context<'a>, I, EthInstructions<EthInterpreter, Context<'a>>, Precompiles, EthFrame>;

pub(crate) struct BlockEvm<'a> {
    revm: Revm<'a, ()>,
    pub(crate) spec: Arc<ChainSpec>,
    pub(crate) rules: Rules,
    /// The number of logs of the transactions committed so far.
    pub(crate) log_count: u64,
    /// The engine watches the deadline, which otherwise takes an inspector.
    has_engine: bool,
}

/// The header's own values, where the block environment may show others: Arbitrum's has the number of an L1 block, and a
/// call's may have no base fee.
#[derive(Clone, Copy)]
pub(crate) struct HeaderValues {
    pub(crate) number: u64,
    pub(crate) base_fee: u64,
}

/// The result of executing a transaction, with state changes that have not been committed yet.
pub(crate) struct Run {
    pub(crate) revm: ResultAndState,
    pub(crate) l1_charge: Option<Box<L1Charge>>,
    console: Vec<Bytes>,
}

impl<'a> BlockEvm<'a> {
    pub(crate) fn new(spec: &Arc<ChainSpec>, header: &Header, state: State, context: ExecutionContext<'a>) -> Self {
        let rules = spec.rules(header);
        let cfg = spec.cfg(&rules);
        let precompiles = Precompiles::new(&rules, spec.clone(), context.runtime);
        let database = StateDatabase::new(state, context, rules.protocol.evm_number(header) != header.number);
        let mut evm = build(database, cfg, block_env(header, &rules), HeaderValues::of(header), (), precompiles);
        let has_engine = !context.runtime.is_plain_revm;
        if has_engine {
            devnode_engine::install::<_, Deadline>(&mut evm.instruction);
        }
        Self { revm: evm, spec: spec.clone(), rules, log_count: 0, has_engine }
    }

    /// Returns an instance for the same block, with a copy of the state.
    pub(crate) fn copy(&self) -> Self {
        let revm = self.with_inspector((), self.revm.precompiles.clone());
        let mut copy = Self { revm, spec: self.spec.clone(), ..*self };
        if self.has_engine {
            devnode_engine::install::<_, Deadline>(&mut copy.revm.instruction);
        }
        copy
    }

    fn with_inspector<I>(&self, inspector: I, precompiles: Precompiles) -> Revm<'a, I> {
        build(self.db().clone(), self.cfg().clone(), self.block().clone(), self.revm.ctx.chain, inspector, precompiles)
    }

    /// Switches to another header under the same rules.
    pub(crate) fn set_header(&mut self, header: &Header) {
        self.revm.ctx.block = block_env(header, &self.rules);
        self.revm.ctx.chain = HeaderValues::of(header);
    }

    pub(crate) fn db(&self) -> &StateDatabase<'a> {
        &self.revm.ctx.journaled_state.database
    }

    pub(crate) fn db_mut(&mut self) -> &mut StateDatabase<'a> {
        &mut self.revm.ctx.journaled_state.database
    }

    /// Returns an instance with the same state, for another header.
    pub(crate) fn for_header(&self, header: &Header) -> Self {
        let mut evm = Self::new(&self.spec, header, State::default(), self.db().context);
        *evm.db_mut() = self.db().clone();
        evm
    }

    pub(crate) fn state(&self) -> &State {
        &self.db().state
    }

    pub(crate) fn state_mut(&mut self) -> &mut State {
        self.db_mut().state_mut()
    }

    pub(crate) fn block(&self) -> &BlockEnv {
        &self.revm.ctx.block
    }

    pub(crate) fn block_mut(&mut self) -> &mut BlockEnv {
        &mut self.revm.ctx.block
    }

    pub(crate) fn cfg(&self) -> &CfgEnv {
        &self.revm.ctx.cfg
    }

    pub(crate) fn cfg_mut(&mut self) -> &mut CfgEnv {
        &mut self.revm.ctx.cfg
    }

    pub(crate) fn precompile_addresses(&self) -> &AddressSet {
        PrecompileProvider::<Context<'a>>::warm_addresses(&self.revm.precompiles)
    }

    pub(crate) fn precompiles_mut(&mut self) -> &mut Precompiles {
        &mut self.revm.precompiles
    }

    pub(crate) fn run(&mut self, tx: &TxInput) -> Result<Run, ExecutionError> {
        if self.state().remote().is_none() {
            return self.run_once(tx);
        }
        self.with_prefetching(Some(tx), |evm| evm.run_once(tx))?
    }

    pub(crate) fn inspect(
        &mut self,
        tx: &TxInput,
        inspector: &mut dyn Inspector<Context<'a>>,
    ) -> Result<Run, ExecutionError> {
        self.inspect_until(Deadline::start(self.db().context.runtime), tx, inspector)
    }

    pub(crate) fn inspect_until(
        &mut self,
        deadline: Deadline,
        tx: &TxInput,
        inspector: &mut dyn Inspector<Context<'a>>,
    ) -> Result<Run, ExecutionError> {
        // A plain run fetches a fork's state in batches, where an inspected one would fetch key by key.
        if self.state().remote().is_some() {
            self.run(tx)?;
        }
        self.run_inspected(deadline, tx, inspector)
    }

    pub(crate) fn run_once(&mut self, tx: &TxInput) -> Result<Run, ExecutionError> {
        let deadline =
            (tx.gas_limit > deadline::MAX_GAS_WITHOUT_DEADLINE).then(|| Deadline::start(self.db().context.runtime));
        if let Some(deadline) = deadline.filter(|_| !self.has_engine) {
            return self.run_inspected(deadline, tx, &mut NoOpInspector);
        }
        self.db_mut().deadline = deadline;
        self.revm.precompiles.set_deadline(deadline);
        let result = match Settlement::of(self.rules.protocol, tx) {
            None => self.revm.transact(tx.env.clone()).map(|run| (run, None)),
            Some(settlement) => settlement.run(&mut self.revm, |evm| &mut evm.ctx, Revm::transact),
        };
        self.db_mut().deadline = None;
        let console = self.revm.precompiles.end_execution()?;
        if self.db().saw_bare_storage.take() {
            return self.run_inspected(Deadline::start(self.db().context.runtime), tx, &mut NoOpInspector);
        }
        let (revm, l1_charge) = result.map_err(|error| self.explain(error, tx))?;
        Ok(Run { revm, l1_charge, console })
    }

    fn run_inspected(
        &self,
        deadline: Deadline,
        tx: &TxInput,
        inspector: &mut dyn Inspector<Context<'a>>,
    ) -> Result<Run, ExecutionError> {
        let inspectors = (deadline, (SelfDestructReporter::default(), (inspector, StorageCollisions::default())));
        let mut evm = self.with_inspector(inspectors, self.revm.precompiles.clone());
        evm.precompiles.set_deadline(Some(deadline));
        let result = match Settlement::of(self.rules.protocol, tx) {
            None => evm.inspect_tx(tx.env.clone()).map(|run| (run, None)),
            Some(settlement) => settlement.run(&mut evm, |evm| &mut evm.ctx, Revm::inspect_tx),
        };
        let console = evm.precompiles.end_execution()?;
        let (revm, l1_charge) = result.map_err(|error| self.explain(error, tx))?;
        Ok(Run { revm, l1_charge, console })
    }

    /// Executes a system call, which pays no gas (EIP-4788). Returns `None` if revm refuses to run it.
    pub(crate) fn system_call(&mut self, contract: Address, input: Bytes) -> Result<Option<Run>, FetchError> {
        match self.with_prefetching(None, |evm| evm.revm.system_call(contract, input.clone()))? {
            Ok(revm) => {
                let console = self.revm.precompiles.end_execution().unwrap_or_default();
                Ok(Some(Run { revm, l1_charge: None, console }))
            }
            Err(EVMError::Database(DatabaseError(error))) => Err(error),
            Err(_) => Ok(None),
        }
    }

    pub(crate) fn commit(&mut self, run: Run) -> Result<Outcome, FetchError> {
        self.apply(run.revm.state)?;
        self.log_count += run.revm.result.logs().len() as u64;
        Ok(Outcome::new(run.revm.result, run.console))
    }

    pub(crate) fn apply(&mut self, changes: EvmState) -> Result<(), FetchError> {
        self.db_mut().commit(changes)
    }

    fn explain(&self, error: RevmError, tx: &TxEnv) -> ExecutionError {
        let error = match error {
            EVMError::Transaction(error) => error,
            EVMError::Database(DatabaseError(error)) => return error.into(),
            other => return Invalid::Other(other.to_string()).into(),
        };
        // revm loads the sender before it checks funds, so the account is cached if the message needs its balance.
        let sender = self.state().cached_account(tx.caller).flatten();
        let circumstances = ValidationContext {
            tx,
            hardfork: self.rules.hardfork,
            chain_id: self.spec.chain_id,
            base_fee: self.block().basefee,
            gas_limit: self.block().gas_limit,
            init_code_limit: self.cfg().max_initcode_size(),
            balance: sender.map_or(U256::ZERO, |sender| sender.balance),
        };
        Invalid::from_revm(error, &circumstances).into()
    }
}

impl Run {
    pub(crate) fn into_outcome(self) -> Outcome {
        Outcome::new(self.revm.result, self.console)
    }
}

impl HeaderValues {
    fn of(header: &Header) -> Self {
        Self { number: header.number, base_fee: header.base_fee_per_gas.unwrap_or(0) }
    }
}

fn build<I>(
    database: StateDatabase<'_>,
    cfg: CfgEnv,
    block: BlockEnv,
    header: HeaderValues,
    inspector: I,
    precompiles: Precompiles,
) -> Revm<'_, I> {
    let ctx = revm::handler::MainnetContext::new(database, cfg.spec).with_cfg(cfg).with_block(block).with_chain(header);
    let instruction = EthInstructions::new_mainnet_with_spec(ctx.cfg.spec);
    Evm { ctx, inspector, instruction, precompiles, frame_stack: FrameStack::new() }
}

pub(crate) fn block_env(header: &Header, rules: &Rules) -> BlockEnv {
    let excess_blob_gas = header.excess_blob_gas.unwrap_or(0);
    BlockEnv {
        number: U256::from(rules.protocol.evm_number(header)),
        beneficiary: header.beneficiary,
        timestamp: U256::from(header.timestamp),
        gas_limit: header.gas_limit,
        basefee: header.base_fee_per_gas.unwrap_or(0),
        difficulty: header.difficulty,
        prevrandao: (rules.hardfork >= Hardfork::Merge).then(|| rules.protocol.prev_randao(header)),
        blob_excess_gas_and_price: rules.blobs.map(|params| BlobExcessGasAndPrice {
            excess_blob_gas,
            blob_gasprice: params.calc_blob_fee(excess_blob_gas),
        }),
        slot_num: header.slot_number.unwrap_or(0),
    }
}
