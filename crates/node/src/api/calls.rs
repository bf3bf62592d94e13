//! Executes calls, gas estimates and simulations, none of which change the chain.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use alloy_primitives::Bytes;
use devnode_chain::{BlockId, ChainView};
use devnode_config::Dialect;
use devnode_evm::simulate::{Simulated, Simulation};
use devnode_evm::{
    AccessList, BlockOverrides, CallBaseFee, CallEnv, CallError, Failure, Halt, Outcome, StateOverrides,
    TransactionRequest,
};

use crate::activity::{Activity, CallReport};
use crate::api::fill::check_fee_fields;
use crate::error::Result;
use crate::failure::{ExecutionFailure, RunKind, stack_trace};
use crate::hooks::Replay;
use crate::node::Node;

/// Runs calls on the view of the chain that was current when this value was created.
pub struct CallApi<'a> {
    node: &'a Node,
    view: Arc<ChainView>,
    now: Duration,
}

/// Changes to the state and the block that hold for one call only.
#[derive(Clone, Default)]
pub struct Overrides {
    pub state: Option<StateOverrides>,
    pub block: Option<BlockOverrides>,
}

impl Overrides {
    fn is_empty(&self) -> bool {
        self.state.is_none() && self.block.is_none()
    }

    /// Applies the dialect's base fee and balance checks to `env`, and then these overrides.
    pub(crate) fn apply<'a>(&self, env: CallEnv<'a>, dialect: &Dialect) -> Result<CallEnv<'a>, CallError> {
        let env = env
            .ignoring_base_fee(!dialect.calls_check_base_fee)
            .ignoring_funds(!dialect.calls_check_funds)
            .with_base_fee(dialect.call_base_fee);
        Ok(env.with_overrides(self.state.as_ref(), self.block.as_ref())?)
    }
}

/// Returns a function that executes this call again, for those who inspect it.
pub(crate) fn replay_of_call(
    node: &Node,
    view: &Arc<ChainView>,
    now: Duration,
    request: &TransactionRequest,
    id: BlockId,
    overrides: &Overrides,
) -> Replay {
    let config = node.config().clone();
    let view = view.clone();
    let request = request.clone();
    let overrides = overrides.clone();
    Arc::new(move |visit| {
        if let Ok(env) = view.call_env(id, now)
            && let Ok(mut env) = overrides.apply(env, &config.options.dialect)
            && let Ok(target) = env.trace_target(&request)
        {
            visit(target);
        }
    })
}

impl<'a> CallApi<'a> {
    pub fn new(node: &'a Node) -> Self {
        Self { node, view: node.view(), now: node.now() }
    }

    /// Executes a call and returns its output. A revert or a halt is an error.
    pub fn call(&self, request: &TransactionRequest, id: BlockId, mut overrides: Overrides) -> Result<Bytes> {
        check_fee_fields(request)?;
        let replayable_at = overrides.is_empty().then_some(id);
        if self.node.dialect().call_gas_is_block_gas_limit {
            let gas = request.gas.unwrap_or(self.call_gas());
            overrides.block.get_or_insert_default().gas_limit.get_or_insert(gas);
        }
        let replay = || replay_of_call(self.node, &self.view, self.now, request, id, &overrides);
        self.node.hooks().emit(replay);
        let mut env = self.env(id, &overrides)?;
        let outcome = env.call(request).map_err(CallError::from)?;
        self.node.config().measurements.iter().for_each(|measurements| measurements.cover(replay));
        if outcome.result.is_err() || !outcome.console.is_empty() {
            self.report("eth_call", replayable_at, request, &outcome.console, outcome.result.as_ref().err());
        }
        match outcome.result {
            Ok(output) => Ok(output),
            Err(failure) if !self.node.dialect().failed_call_is_error => Ok(failure.data()),
            Err(failure) => {
                // An inner call that runs out of gas leaves its caller 1/64 of what it had, to revert with (EIP-150).
                let is_stopped_by = |&gas: &u64| match failure {
                    Failure::Halt(Halt::OutOfGas) => outcome.gas_used >= gas,
                    _ => {
                        matches!(&failure, Failure::Revert(data) if data.is_empty())
                            && outcome.gas_used >= gas - gas / 16
                    }
                };
                let gas_cap = env.imposed_gas(request).filter(is_stopped_by);
                let failure = ExecutionFailure {
                    gas_cap,
                    ..ExecutionFailure::new(failure, RunKind::Call, 0, &self.node.config().project)
                };
                Err(self.with_stack_trace(failure, &mut env, request).into())
            }
        }
    }

    /// Estimates the gas of a transaction that is yet to be sent. For `latest` it therefore runs at the start of the
    /// next block. If no block is given, it runs in the pending block, after the pooled transactions, and
    /// also before those that it outbids.
    pub fn estimate(&self, request: &TransactionRequest, id: Option<BlockId>, overrides: &Overrides) -> Result<u64> {
        check_fee_fields(request)?;
        let dialect = self.node.dialect();
        let view = self.view.without_rival(request.from, request.nonce);
        let is_after_pool = matches!(id, None | Some(BlockId::Pending));
        let (mut env, id) = match id.unwrap_or(BlockId::Pending) {
            BlockId::Latest => (view.next_call_env(self.now)?, BlockId::Pending),
            id => (view.call_env(id, self.now)?, id),
        };
        if is_after_pool {
            view.run_own_earlier(&mut env, request)?;
        }
        let prepare = |env| -> Result<CallEnv<'_>> {
            let env = overrides.apply(env, dialect)?.ignoring_funds(!dialect.estimates_check_funds);
            // The estimate is for a transaction, which will see the real base fee.
            Ok(if dialect.call_base_fee == CallBaseFee::Zero { env.with_base_fee(CallBaseFee::Real) } else { env })
        };
        let mut env = prepare(env)?;
        let failure = match env.estimate(request, dialect.estimates) {
            Ok(gas) if is_after_pool && let Some(first) = view.overtaking_env(request, self.now)? => {
                return Ok(prepare(first)?.estimate(request, dialect.estimates).unwrap_or(0).max(gas));
            }
            Ok(gas) => return Ok(gas),
            Err(CallError::Failed(failure)) => failure,
            Err(CallError::Allowance(_)) if dialect.detailed_failures => Failure::Halt(Halt::OutOfGas),
            Err(error) => return Err(error.into()),
        };
        let console = env.call(request).map(|outcome| outcome.console).unwrap_or_default();
        self.report("eth_estimateGas", overrides.is_empty().then_some(id), request, &console, Some(&failure));
        let stopped_at = || env.trace_target(request).ok()?.last_program_counter().ok();
        let program_counter = dialect.detailed_failures.then(stopped_at).flatten().unwrap_or(0);
        let failure = ExecutionFailure::new(failure, RunKind::Estimate, program_counter, &self.node.config().project);
        Err(self.with_stack_trace(failure, &mut env, request).into())
    }

    /// Returns the accounts and slots that the call touches (EIP-2930), and its outcome with that list.
    pub fn access_list(
        &self,
        request: &TransactionRequest,
        id: BlockId,
        overrides: &Overrides,
    ) -> Result<(AccessList, Outcome)> {
        check_fee_fields(request)?;
        Ok(self.env(id, overrides)?.access_list(request).map_err(CallError::from)?)
    }

    /// Simulates blocks of calls on top of block `id`, for `eth_simulateV1`.
    pub fn simulate(&self, simulation: &Simulation, id: BlockId) -> Result<Vec<Simulated>> {
        let mut base = self.view.block(id, self.now)?;
        // As for a call, the rules are the chain's present ones, whose chain id a cheat may have changed.
        if base.number() >= self.view.blocks().genesis().number() {
            Arc::make_mut(&mut base).spec = self.view.spec().clone();
        }
        let mut simulation = Cow::Borrowed(simulation);
        if self.view.settings().zero_base_fee_stays && base.header.base_fee_per_gas == Some(0) {
            let unpriced =
                simulation.to_mut().blocks.iter_mut().take_while(|plan| plan.block.base_fee.unwrap_or(0) == 0);
            unpriced.for_each(|plan| plan.block.base_fee = Some(0));
        }
        let state = self.view.state_at(id, self.now)?;
        Ok(simulation.run(&base, state, self.view.execution_context(), self.view.settings().simulation_gas)?)
    }

    /// Rejects a request that has both `gasPrice` and an EIP-1559 fee field.
    pub fn check_request(request: &TransactionRequest) -> Result<()> {
        check_fee_fields(request)
    }

    fn call_gas(&self) -> u64 {
        self.view.call_gas(self.view.template().gas_limit)
    }

    fn env(&self, id: BlockId, overrides: &Overrides) -> Result<CallEnv<'_>> {
        Ok(overrides.apply(self.view.call_env(id, self.now)?, self.node.dialect())?)
    }

    fn with_stack_trace(
        &self,
        failure: ExecutionFailure,
        env: &mut CallEnv<'_>,
        request: &TransactionRequest,
    ) -> ExecutionFailure {
        let trace = || {
            stack_trace(
                &self.node.config().project,
                &self.view,
                self.view.head().number(),
                env.trace_target(request).ok(),
            )
        };
        ExecutionFailure { stack_trace: self.node.dialect().errors_have_stack_traces.then(trace), ..failure }
    }

    fn report(
        &self,
        method: &'static str,
        block: Option<BlockId>,
        request: &TransactionRequest,
        console: &[Bytes],
        failure: Option<&Failure>,
    ) {
        self.node.hooks().emit_console(console);
        self.node.log().emit(&Activity::Call(&|| CallReport {
            method,
            view: self.view.clone(),
            block,
            now: self.now,
            request: request.clone(),
            console: console.to_vec(),
            failure: failure.cloned(),
        }));
    }
}
