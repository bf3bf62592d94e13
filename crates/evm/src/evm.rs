//! One revm instance, set up for one block.

use std::convert::Infallible;
use std::sync::Arc;

use alloy_consensus::Header;
use alloy_primitives::{Address, Bytes, U256};
use devnode_state::{CallHint, State, StateKey, rehearse};
use revm::context::result::{EVMError, InvalidTransaction, ResultAndState};
use revm::context::{BlockEnv, Cfg, CfgEnv, Evm, FrameStack, TxEnv};
use revm::context_interface::block::BlobExcessGasAndPrice;
use revm::handler::instructions::EthInstructions;
use revm::handler::{EthFrame, MainnetContext};
use revm::inspector::NoOpInspector;
use revm::interpreter::interpreter::EthInterpreter;
use revm::state::EvmState;
use revm::{ExecuteEvm, InspectEvm, Inspector, SystemCallEvm};

use crate::database::Db;
use crate::deadline::{self, Deadline};
use crate::invalid::Circumstances;
use crate::precompiles::Precompiles;
use crate::{ChainSpec, Hardfork, Host, Invalid, Outcome, Rules, sprint};

/// After this many, a run fetches what it misses one by one.
const REHEARSALS: usize = 16;

pub(crate) type Context<'a> = MainnetContext<Db<'a>>;
type Revm<'a, I> = Evm<Context<'a>, I, EthInstructions<EthInterpreter, Context<'a>>, Precompiles, EthFrame>;

pub(crate) struct BlockEvm<'a> {
    revm: Revm<'a, ()>,
    pub(crate) spec: Arc<ChainSpec>,
    pub(crate) rules: Rules,
}

/// A run whose changes are not in the state yet.
pub(crate) struct Run {
    pub(crate) revm: ResultAndState,
    console: Vec<Bytes>,
}

impl<'a> BlockEvm<'a> {
    pub(crate) fn new(spec: &Arc<ChainSpec>, header: &Header, state: State, host: &'a dyn Host) -> Self {
        let rules = spec.rules(header);
        let cfg = spec.cfg(&rules);
        let precompiles = Precompiles::new(cfg.spec, spec.clone(), host.runtime());
        let context = Context::new(Db::new(state, host), cfg.spec).with_cfg(cfg).with_block(block_env(header, &rules));
        let mut evm = build(context, (), precompiles);
        sprint::install(&mut evm.instruction);
        Self { revm: evm, spec: spec.clone(), rules }
    }

    pub(crate) fn db(&self) -> &Db<'a> {
        &self.revm.ctx.journaled_state.database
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

    pub(crate) fn precompiles_mut(&mut self) -> &mut Precompiles {
        &mut self.revm.precompiles
    }

    pub(crate) fn run(&mut self, tx: &TxEnv) -> Result<Run, Invalid> {
        let probe = self.state().remote().map(|remote| {
            remote.prefetch(
                [tx.caller, self.block().beneficiary].into_iter().chain(tx.kind.into_to()).map(StateKey::Account),
            );
            CallHint { from: tx.caller, to: tx.kind.into_to(), value: tx.value, input: tx.data.clone() }
        });
        self.rehearsed(probe, |evm| evm.run_once(tx))
    }

    /// Over remote state, a run is first rehearsed, and all that it missed is fetched at once. So the round trips are
    /// as many as its reads are deep, not as they are many.
    fn rehearsed<T>(&mut self, probe: Option<CallHint>, run: impl Fn(&mut Self) -> T) -> T {
        let Some(remote) = self.state().remote().cloned() else { return run(self) };
        for round in 0..REHEARSALS {
            let (outcome, mut misses) = rehearse(|| run(self));
            if misses.is_empty() {
                return outcome;
            }
            // The reads depend on each other, so the source's foresight is worth a round trip.
            misses.extend(probe.iter().filter(|_| round == 1).flat_map(|probe| remote.prefetch_hints(probe)));
            self.revm.ctx.journaled_state.database.forget();
            if !remote.prefetch(misses) {
                break;
            }
        }
        run(self)
    }

    pub(crate) fn inspect(&mut self, tx: &TxEnv, inspector: &mut dyn Inspector<Context<'a>>) -> Result<Run, Invalid> {
        if self.state().remote().is_some() {
            self.run(tx)?;
        }
        self.watch(tx, Some(inspector))
    }

    fn run_once(&mut self, tx: &TxEnv) -> Result<Run, Invalid> {
        if tx.gas_limit > deadline::UNWATCHED_GAS {
            return self.watch(tx, None);
        }
        let result = self.revm.transact(tx.clone());
        let console = self.revm.precompiles.take_console();
        Ok(Run { revm: result.map_err(|error| self.explain(error, tx))?, console })
    }

    fn watch(&self, tx: &TxEnv, inspector: Option<&mut dyn Inspector<Context<'a>>>) -> Result<Run, Invalid> {
        let (cfg, mut none) = (self.cfg().clone(), NoOpInspector);
        let context = Context::new(self.db().clone(), cfg.spec).with_cfg(cfg).with_block(self.block().clone());
        let inspector: &mut dyn Inspector<Context<'a>> = match inspector {
            Some(inspector) => inspector,
            None => &mut none,
        };
        let mut evm = build(context, (Deadline::on(self.db().host), inspector), self.revm.precompiles.clone());
        let revm = evm.inspect_tx(tx.clone()).map_err(|error| self.explain(error, tx))?;
        evm.inspector.0.check()?;
        Ok(Run { revm, console: evm.precompiles.take_console() })
    }

    /// A call by the protocol itself, which pays no gas (EIP-4788).
    pub(crate) fn system_call(&mut self, contract: Address, input: Bytes) -> Result<Run, String> {
        let revm = self
            .rehearsed(None, |evm| evm.revm.system_call(contract, input.clone()))
            .map_err(|error| error.to_string())?;
        Ok(Run { revm, console: self.revm.precompiles.take_console() })
    }

    pub(crate) fn commit(&mut self, run: Run) -> Outcome {
        self.apply(run.revm.state);
        Outcome::new(run.revm.result, run.console)
    }

    pub(crate) fn apply(&mut self, changes: EvmState) {
        self.revm.ctx.journaled_state.database.commit(changes);
    }

    fn explain(&self, error: EVMError<Infallible, InvalidTransaction>, tx: &TxEnv) -> Invalid {
        let EVMError::Transaction(error) = error else { return Invalid::Other(error.to_string()) };
        let circumstances = Circumstances {
            tx,
            hardfork: self.rules.hardfork,
            chain_id: self.spec.chain_id,
            base_fee: self.block().basefee,
            gas_limit: self.block().gas_limit,
            init_code_limit: self.cfg().max_initcode_size(),
            balance: self.state().balance(tx.caller),
        };
        Invalid::from_revm(error, &circumstances)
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
