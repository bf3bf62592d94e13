//! One revm instance, set up for one block.

use std::sync::Arc;

use alloy_consensus::Header;
use alloy_primitives::map::AddressSet;
use alloy_primitives::{Address, Bytes, U256};
use devnode_state::{CallHint, FetchError, State, StateKey};
use revm::context::result::{EVMError, InvalidTransaction, ResultAndState};
use revm::context::{BlockEnv, Cfg, CfgEnv, Evm, FrameStack, TxEnv};
use revm::context_interface::block::BlobExcessGasAndPrice;
use revm::handler::instructions::EthInstructions;
use revm::handler::{EthFrame, MainnetContext, PrecompileProvider};
use revm::inspector::NoOpInspector;
use revm::interpreter::interpreter::EthInterpreter;
use revm::state::EvmState;
use revm::{ExecuteEvm, InspectEvm, Inspector, SystemCallEvm};

use crate::collision::StorageCollisions;
use crate::database::{DatabaseError, StateDatabase};
use crate::deadline::{self, Deadline};
use crate::invalid::ValidationContext;
use crate::precompiles::Precompiles;
use crate::self_destruct::SelfDestructReporter;
use crate::{ChainSpec, ExecutionContext, ExecutionError, Hardfork, Invalid, Outcome, Rules, fast_path};

/// After this many dry runs, the transaction is executed normally and fetches any missing keys one by one.
const MAX_DRY_RUNS: usize = 16;

pub(crate) type Context<'a> = MainnetContext<StateDatabase<'a>>;
type Revm<'a, I> = Evm<Context<'a>, I, EthInstructions<EthInterpreter, Context<'a>>, Precompiles, EthFrame>;

pub(crate) struct BlockEvm<'a> {
    revm: Revm<'a, ()>,
    pub(crate) spec: Arc<ChainSpec>,
    pub(crate) rules: Rules,
    /// The number of logs of the transactions committed so far.
    pub(crate) log_count: u64,
}

/// The result of executing a transaction, with state changes that have not been committed yet.
pub(crate) struct Run {
    pub(crate) revm: ResultAndState,
    console: Vec<Bytes>,
}

impl<'a> BlockEvm<'a> {
    pub(crate) fn new(spec: &Arc<ChainSpec>, header: &Header, state: State, context: ExecutionContext<'a>) -> Self {
        let rules = spec.rules(header);
        let cfg = spec.cfg(&rules);
        let precompiles = Precompiles::new(cfg.spec, spec.clone(), context.runtime);
        let revm_context = Context::new(StateDatabase::new(state, context), cfg.spec)
            .with_cfg(cfg)
            .with_block(block_env(header, &rules));
        let mut evm = build(revm_context, (), precompiles);
        fast_path::install(&mut evm.instruction);
        Self { revm: evm, spec: spec.clone(), rules, log_count: 0 }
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
        self.revm.ctx.journaled_state.database.state_mut()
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

    pub(crate) fn run(&mut self, tx: &TxEnv) -> Result<Run, ExecutionError> {
        let Some(remote) = self.state().remote() else { return self.run_once(tx) };
        let accounts = [tx.caller, self.block().beneficiary].into_iter().chain(tx.kind.into_to());
        remote.prefetch(accounts.map(StateKey::Account))?;
        let hint = CallHint { from: tx.caller, to: tx.kind.into_to(), value: tx.value, input: tx.data.clone() };
        self.with_prefetching(Some(hint), |evm| evm.run_once(tx))?
    }

    /// Runs `run` without fetching, and returns its result with the keys that it missed.
    pub(crate) fn dry_run<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> (T, Vec<StateKey>) {
        self.revm.ctx.journaled_state.database.begin_dry_run();
        let result = run(self);
        (result, self.revm.ctx.journaled_state.database.end_dry_run())
    }

    /// On forked state, repeats `run` as a dry run and fetches the keys that it missed in one batch, until it misses
    /// none. Execution then costs one round trip for each level of dependent reads, not one for each read.
    fn with_prefetching<T>(&mut self, hint: Option<CallHint>, run: impl Fn(&mut Self) -> T) -> Result<T, FetchError> {
        let Some(remote) = self.state().remote().cloned() else { return Ok(run(self)) };
        for round in 0..MAX_DRY_RUNS {
            let (result, mut missing) = self.dry_run(&run);
            if missing.is_empty() {
                return Ok(result);
            }
            // Misses in the second round show that reads depend on each other, so it is worth asking the upstream node
            // which keys the call reads.
            missing.extend(hint.iter().filter(|_| round == 1).flat_map(|hint| remote.prefetch_hints(hint)));
            remote.prefetch(missing)?;
        }
        Ok(run(self))
    }

    pub(crate) fn inspect(
        &mut self,
        tx: &TxEnv,
        inspector: &mut dyn Inspector<Context<'a>>,
    ) -> Result<Run, ExecutionError> {
        self.inspect_until(Deadline::start(self.db().context.runtime), tx, inspector)
    }

    pub(crate) fn inspect_until(
        &mut self,
        deadline: Deadline,
        tx: &TxEnv,
        inspector: &mut dyn Inspector<Context<'a>>,
    ) -> Result<Run, ExecutionError> {
        // A plain run fetches a fork's state in batches, where an inspected one would fetch key by key.
        if self.state().remote().is_some() {
            self.run(tx)?;
        }
        self.run_inspected(deadline, tx, inspector)
    }

    pub(crate) fn run_once(&mut self, tx: &TxEnv) -> Result<Run, ExecutionError> {
        if tx.gas_limit > deadline::MAX_GAS_WITHOUT_DEADLINE {
            return self.run_inspected(Deadline::start(self.db().context.runtime), tx, &mut NoOpInspector);
        }
        let result = self.revm.transact(tx.clone());
        let console = self.revm.precompiles.take_console();
        self.revm.precompiles.end_deadline()?;
        if self.db().saw_bare_storage.take() {
            return self.run_inspected(Deadline::start(self.db().context.runtime), tx, &mut NoOpInspector);
        }
        Ok(Run { revm: result.map_err(|error| self.explain(error, tx))?, console })
    }

    fn run_inspected(
        &self,
        deadline: Deadline,
        tx: &TxEnv,
        inspector: &mut dyn Inspector<Context<'a>>,
    ) -> Result<Run, ExecutionError> {
        let cfg = self.cfg().clone();

        let context = Context::new(self.db().clone(), cfg.spec).with_cfg(cfg).with_block(self.block().clone());

        let mut evm = build(
            context,
            (deadline, (SelfDestructReporter::default(), (inspector, StorageCollisions::default()))),
            self.revm.precompiles.clone().with_deadline(deadline),
        );
        let result = evm.inspect_tx(tx.clone());
        deadline.check()?;
        let revm = result.map_err(|error| self.explain(error, tx))?;
        Ok(Run { revm, console: evm.precompiles.take_console() })
    }

    /// Executes a system call, which pays no gas (EIP-4788). Returns `None` if revm refuses to run it.
    pub(crate) fn system_call(&mut self, contract: Address, input: Bytes) -> Result<Option<Run>, FetchError> {
        match self.with_prefetching(None, |evm| evm.revm.system_call(contract, input.clone()))? {
            Ok(revm) => {
                _ = self.revm.precompiles.end_deadline();
                Ok(Some(Run { revm, console: self.revm.precompiles.take_console() }))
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
        self.revm.ctx.journaled_state.database.commit(changes)
    }

    fn explain(&self, error: EVMError<DatabaseError, InvalidTransaction>, tx: &TxEnv) -> ExecutionError {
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

fn build<I>(ctx: Context<'_>, inspector: I, precompiles: Precompiles) -> Revm<'_, I> {
    let instruction = EthInstructions::new_mainnet_with_spec(ctx.cfg.spec);
    Evm { ctx, inspector, instruction, precompiles, frame_stack: FrameStack::new() }
}

pub(crate) fn block_env(header: &Header, rules: &Rules) -> BlockEnv {
    let excess_blob_gas = header.excess_blob_gas.unwrap_or(0);
    BlockEnv {
        number: U256::from(header.number),
        beneficiary: header.beneficiary,
        timestamp: U256::from(header.timestamp),
        gas_limit: header.gas_limit,
        basefee: header.base_fee_per_gas.unwrap_or(0),
        difficulty: header.difficulty,
        prevrandao: (rules.hardfork >= Hardfork::Merge).then_some(header.mix_hash),
        blob_excess_gas_and_price: rules.blobs.map(|params| BlobExcessGasAndPrice {
            excess_blob_gas,
            blob_gasprice: params.calc_blob_fee(excess_blob_gas),
        }),
        slot_num: header.slot_number.unwrap_or(0),
    }
}
