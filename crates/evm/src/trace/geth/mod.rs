//! geth's named tracers, such as `callTracer`, and its JavaScript tracers.
//!
//! These are devnode's own, as those of revm-inspectors differ from geth in most of geth's fixtures.

mod calls;
mod erc7562;
mod flat;
pub(super) mod hooks;
mod prestate;
#[cfg(feature = "js-tracer")]
mod script;
#[cfg(feature = "js-tracer")]
mod script_host;

use std::collections::BTreeMap;

use alloy_primitives::U256;
use alloy_rpc_types_trace::geth::{CallFrame, StateGasTrace};
use devnode_state::State;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::{TraceError, TraceTarget};
use crate::Hardfork;
use crate::evm::Run;
use calls::{CallTree, Selectors};
use erc7562::{Erc7562, Erc7562Config};
use flat::{FlatConfig, Flattener};
use hooks::{HookInspector, Hooks};
use prestate::{Prestate, PrestateConfig};

/// A tracer with its configuration.
pub struct Tracer(Kind);

enum Kind {
    Call(CallConfig),
    Flat(FlatConfig),
    Prestate(PrestateConfig),
    Erc7562(Erc7562Config),
    FourByte,
    StateGas,
    Noop,
    Mux(BTreeMap<String, Tracer>),
    #[cfg(feature = "js-tracer")]
    Script {
        source: String,
        config: String,
    },
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct CallConfig {
    only_top_call: bool,
    with_log: bool,
}

impl Tracer {
    /// `name` is that of a built-in tracer, or the source of a JavaScript one. A `config` of `null` gives the defaults.
    pub fn new(name: &str, mut config: Value) -> Result<Self, TraceError> {
        match &mut config {
            Value::Null => config = Value::Object(Default::default()),
            // As in Go, a field that is `null` keeps its default. Under `muxTracer` it names a tracer.
            Value::Object(fields) if name.ends_with("Tracer") && name != "muxTracer" => {
                fields.retain(|_, value| !value.is_null());
            }
            _ => {}
        }
        Ok(Self(match name {
            "callTracer" => Kind::Call(read(name, config)?),
            "flatCallTracer" => Kind::Flat(read(name, config)?),
            "prestateTracer" => match read(name, config)? {
                PrestateConfig { diff_mode: true, include_empty: true, .. } => {
                    return Err(TraceError::Tracer("cannot use diffMode with includeEmpty".into()));
                }
                config => Kind::Prestate(config),
            },
            "erc7562Tracer" => Kind::Erc7562(read(name, config)?),
            "4byteTracer" => Kind::FourByte,
            "stateGasTracer" => Kind::StateGas,
            "noopTracer" => Kind::Noop,
            "muxTracer" => {
                let configs = read::<BTreeMap<String, Value>>(name, config)?.into_iter();
                let tracers = configs.map(|(name, config)| Self::new(&name, config).map(|tracer| (name, tracer)));
                Kind::Mux(tracers.collect::<Result<_, _>>()?)
            }
            #[cfg(feature = "js-tracer")]
            _ if name.contains('{') => Kind::Script { source: name.into(), config: config.to_string() },
            #[cfg(not(feature = "js-tracer"))]
            _ if name.contains('{') => {
                return Err(TraceError::Tracer("JavaScript tracers need the cargo feature js-tracer".into()));
            }
            _ => {
                return Err(TraceError::Tracer(format!(
                    "unknown tracer {name:.40}: choose callTracer, flatCallTracer, prestateTracer, erc7562Tracer, \
                     4byteTracer, noopTracer or muxTracer, or give a JavaScript object"
                )));
            }
        }))
    }
}

fn read<T: DeserializeOwned>(name: &str, config: Value) -> Result<T, TraceError> {
    serde_json::from_value(config)
        .map_err(|error| TraceError::Tracer(format!("invalid tracerConfig for {name}: {error}")))
}

fn json(result: impl Serialize) -> Result<Box<RawValue>, TraceError> {
    to_raw_value(&result).map_err(|error| TraceError::Tracer(error.to_string()))
}

impl TraceTarget<'_, '_> {
    /// Returns the tracer's result as JSON. It fails early if that would be larger than `limit` bytes.
    pub fn geth(mut self, tracer: &Tracer, limit: usize) -> Result<Box<RawValue>, TraceError> {
        let (result, run) = self.run_tracer(tracer, limit)?;
        self.evm.commit(run)?;
        Ok(result)
    }

    /// Returns what `callTracer` gives by default.
    pub fn call_frames(mut self, limit: usize) -> Result<CallFrame, TraceError> {
        let (root, run) = self.call_tree(CallTree::new(limit))?;
        self.evm.commit(run)?;
        Ok(root)
    }

    fn run_tracer(&mut self, tracer: &Tracer, limit: usize) -> Result<(Box<RawValue>, Run), TraceError> {
        let first_log = self.first_log;
        match &tracer.0 {
            Kind::Call(config) => {
                let tree = CallTree::new(limit).with_logs(config.with_log, first_log).only_top(config.only_top_call);
                let (mut root, run) = self.call_tree(tree)?;
                if self.evm.rules.hardfork >= Hardfork::Amsterdam {
                    let gas = state_gas(&run);
                    root.execution_gas_used = Some(U256::from(gas.execution_gas_used));
                    root.state_gas_used = Some(U256::from(gas.state_gas_used));
                    root.gas_refund = Some(U256::from(gas.gas_refund));
                }
                Ok((json(root)?, run))
            }
            &Kind::Flat(config) => {
                let (root, run) = self.call_tree(CallTree::new(limit))?;
                let flattener =
                    Flattener { config, precompiles: self.evm.precompile_addresses(), position: self.position };
                Ok((json(flattener.flatten(&root))?, run))
            }
            &Kind::Prestate(config) => {
                let has_delegations = self.evm.rules.hardfork >= Hardfork::Prague;
                let vaults = self.evm.rules.protocol.fee_accounts().iter().copied().filter(|_| config.diff_mode);
                let fee_recipients = vaults.chain([self.evm.block().beneficiary]);
                let mut prestate = Prestate::new(config, &self.tx, fee_recipients, self.evm.state(), has_delegations)?;
                let run = self.run_hooks(&mut prestate)?;
                let before = self.evm.state();
                let result = if config.diff_mode {
                    json(prestate.diff(before, &self.state_after(&run)?, &run)?)
                } else {
                    json(prestate.before(before)?)
                };
                Ok((result?, run))
            }
            Kind::Erc7562(config) => {
                let mut tracer = Erc7562::new(config, CallTree::new(limit).with_logs(config.with_log, first_log));
                let run = self.run_hooks(&mut tracer)?;
                Ok((json(tracer.finish(&self.tx, &run)?)?, run))
            }
            Kind::FourByte => {
                let precompiles = &self.evm.precompile_addresses().clone();
                let mut selectors = Selectors { precompiles, counts: BTreeMap::new() };
                let run = self.run_hooks(&mut selectors)?;
                Ok((json(selectors.counts)?, run))
            }
            Kind::StateGas => {
                let run = self.evm.run(&self.tx)?;
                Ok((json(state_gas(&run))?, run))
            }
            Kind::Noop => Ok((json(serde_json::Map::new())?, self.evm.run(&self.tx)?)),
            // Each tracer sees an execution of its own, from the same state.
            Kind::Mux(tracers) => {
                let mut results = BTreeMap::new();
                let mut size = 0;
                for (name, tracer) in tracers {
                    self.deadline.check()?;
                    let (result, _) = self.run_tracer(tracer, limit)?;
                    size += result.get().len();
                    if size > limit {
                        return Err(TraceError::TooLarge(limit));
                    }
                    results.insert(name, result);
                }
                Ok((json(results)?, self.evm.run(&self.tx)?))
            }
            #[cfg(feature = "js-tracer")]
            Kind::Script { source, config } => script::run(self, source, config),
        }
    }

    fn call_tree(&mut self, mut tree: CallTree) -> Result<(CallFrame, Run), TraceError> {
        let run = self.run_hooks(&mut tree)?;
        Ok((tree.finish(&self.tx, &run)?, run))
    }

    fn run_hooks(&mut self, hooks: &mut dyn Hooks) -> Result<Run, TraceError> {
        Ok(self.evm.inspect_until(self.deadline, &self.tx, &mut HookInspector::new(hooks))?)
    }

    /// The state that committing `run` would give.
    fn state_after(&self, run: &Run) -> Result<State, TraceError> {
        let mut database = self.evm.db().clone();
        database.commit(run.revm.state.clone())?;
        Ok(database.state)
    }
}

fn state_gas(run: &Run) -> StateGasTrace {
    let gas = run.revm.result.gas();
    StateGasTrace {
        gas_used: gas.tx_gas_used(),
        execution_gas_used: gas.block_regular_gas_used(),
        state_gas_used: gas.block_state_gas_used(),
        gas_refund: gas.final_refunded(),
    }
}
