//! The precompile provider: standard and custom precompiles, with state overrides and impersonated signatures applied.
//! revm consults it on every call, so it also captures `console.log` calls without an inspector.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use alloy_primitives::map::{AddressMap, AddressSet};
use alloy_primitives::{Address, Bytes, Signature, U256};
use revm::handler::{EthPrecompiles, PrecompileProvider, precompile_output_to_interpreter_result};
use revm::interpreter::{CallInputs, Gas, InstructionResult, InterpreterResult};
use revm::primitives::hardfork::SpecId;

use crate::evm::Context;
use crate::{ChainSpec, CustomPrecompile, Deadline, Invalid, Protocol, Rules, Runtime, console, custom, kind};

const ECRECOVER: Address = Address::with_last_byte(1);
/// Capturing `console.log` calldata stops once one execution has produced this many bytes.
const MAX_CONSOLE_BYTES: usize = 16 << 20;

/// A precompile cannot be interrupted. So a call that costs more than this runs on a thread of its own, which is left to
/// finish alone if the deadline passes.
const MAX_INLINE_GAS: u64 = 10_000_000;

#[derive(Clone)]
pub(crate) struct Precompiles {
    standard: EthPrecompiles,
    spec: Arc<ChainSpec>,
    custom: Arc<AddressMap<CustomPrecompile>>,
    /// The standard and custom precompile addresses, which are warm (EIP-2929). `None` if there are no custom ones.
    warm: Option<AddressSet>,
    /// Maps the current address of each standard precompile to its original address. `None` until a state override
    /// moves or replaces one.
    moved: Option<AddressMap<Address>>,
    console: Vec<Bytes>,
    console_bytes: usize,
    time_limit: Duration,
    /// In an execution without a deadline, the time counts from the first call of a precompile.
    deadline: Option<Deadline>,
}

impl Precompiles {
    pub(crate) fn new(rules: &Rules, spec: Arc<ChainSpec>, runtime: &Runtime) -> Self {
        let standard =
            EthPrecompiles { precompiles: rules.protocol.precompiles(rules.hardfork), spec: rules.hardfork.spec_id() };
        let custom = runtime.precompiles.clone();
        let warm =
            (!custom.is_empty()).then(|| standard.warm_addresses().iter().chain(custom.keys()).copied().collect());
        Self {
            standard,
            spec,
            custom,
            warm,
            moved: None,
            console: Vec::new(),
            console_bytes: 0,
            time_limit: runtime.time_limit,
            deadline: None,
        }
    }

    pub(crate) fn set_deadline(&mut self, deadline: Option<Deadline>) {
        self.deadline = deadline;
    }

    /// Ends an execution, and returns its `console.log` calls. Fails if it was still running at the deadline.
    pub(crate) fn end_execution(&mut self) -> Result<Vec<Bytes>, Invalid> {
        self.console_bytes = 0;
        let console = std::mem::take(&mut self.console);
        self.deadline.take().map_or(Ok(()), |deadline| deadline.check()).map(|()| console)
    }

    /// Runs the standard precompile whose original address is `address`, if there is one.
    fn run_standard(
        &mut self,
        context: &mut Context<'_>,
        inputs: &CallInputs,
        address: Address,
    ) -> Result<Option<InterpreterResult>, String> {
        let Some(precompile) = self.standard.precompiles.get(&address) else { return Ok(None) };
        if self.spec.schedule.protocol.max_precompile_input(address).is_some_and(|most| inputs.input.len() > most) {
            let gas = Gas::new_with_regular_gas_and_reservoir(inputs.gas_limit, inputs.reservoir);
            return Ok(Some(InterpreterResult {
                result: InstructionResult::PrecompileError,
                output: Bytes::new(),
                gas,
            }));
        }
        let deadline = *self.deadline.get_or_insert_with(|| Deadline::after(self.time_limit));
        deadline.check().map_err(|timeout| timeout.to_string())?;
        // Each precompile checks its price first, so a try with too little gas costs nothing.
        let capped =
            CallInputs { bytecode_address: address, gas_limit: inputs.gas_limit.min(MAX_INLINE_GAS), ..inputs.clone() };
        let mut result = self.standard.run(context, &capped)?;
        match &mut result {
            Some(result) if inputs.gas_limit > MAX_INLINE_GAS && result.result != InstructionResult::PrecompileOOG => {
                result.gas.tracker_mut().set_limit(inputs.gas_limit);
                result.gas.erase_cost(if result.is_ok() { inputs.gas_limit - MAX_INLINE_GAS } else { 0 });
            }
            Some(result) if inputs.gas_limit > MAX_INLINE_GAS => {
                let input = inputs.input.bytes(context);
                let CallInputs { gas_limit, reservoir, .. } = *inputs;
                let (sender, receiver) = mpsc::channel();
                let execute = move || _ = sender.send(precompile.execute(&input, gas_limit, reservoir));
                std::thread::Builder::new()
                    .name("devnode-precompile".into())
                    .spawn(execute)
                    .map_err(|error| error.to_string())?;
                let output = receiver.recv_timeout(deadline.remaining()).map_err(|error| error.to_string())?;
                *result =
                    precompile_output_to_interpreter_result(output.map_err(|error| error.to_string())?, gas_limit);
            }
            _ => {}
        }
        Ok(result)
    }

    pub(crate) fn is_standard(&self, address: Address) -> bool {
        self.standard.contains(&address)
    }

    /// For each `(from, to)`, removes the precompile at `from`, and installs it at `to` if that is given.
    pub(crate) fn relocate(&mut self, moves: &[(Address, Option<Address>)]) {
        let standard = self.standard.warm_addresses().iter().filter(|at| moves.iter().all(|(from, _)| from != *at));
        let relocated = moves.iter().filter_map(|&(from, to)| Some((to?, from)));
        self.moved = Some(standard.map(|&at| (at, at)).chain(relocated).collect());
    }

    fn impersonated_signer(&self, input: &[u8]) -> Option<Address> {
        let word = |index: usize| input.get(index * 32..index * 32 + 32).map(U256::from_be_slice);
        let parity = match word(1)?.saturating_to::<u8>() {
            27 => false,
            28 => true,
            _ => return None,
        };
        self.spec.signatures.get(&Signature::new(word(2)?, word(3)?, parity)).copied()
    }
}

impl<'a> PrecompileProvider<Context<'a>> for Precompiles {
    type Output = InterpreterResult;

    fn set_spec(&mut self, spec_id: SpecId) -> bool {
        PrecompileProvider::<Context<'a>>::set_spec(&mut self.standard, spec_id)
    }

    fn run(&mut self, context: &mut Context<'a>, inputs: &CallInputs) -> Result<Option<InterpreterResult>, String> {
        let address = inputs.bytecode_address;
        if address == console::ADDRESS && self.console_bytes < MAX_CONSOLE_BYTES {
            self.console_bytes += inputs.input.len() + size_of::<Bytes>();
            self.console.push(inputs.input.bytes(context));
        }
        if let Some(precompile) = self.custom.get(&address) {
            return Ok(Some(custom::run(precompile, inputs, inputs.input.bytes(context))));
        }
        if let Protocol::Arbitrum { arbos_version } = self.spec.schedule.protocol {
            match kind::call_arbos(context, inputs, arbos_version) {
                Ok(None) => {}
                Ok(answer) => return Ok(answer),
                Err(error) => {
                    // revm stops at an error in its context, and reports it as the database's.
                    context.error = Err(error.into());
                    let result = InstructionResult::FatalExternalError;
                    return Ok(Some(InterpreterResult { result, output: Bytes::new(), gas: Gas::new(0) }));
                }
            }
        }
        let Some(address) = self.moved.as_ref().map_or(Some(address), |table| table.get(&address).copied()) else {
            return Ok(None);
        };
        let mut result = self.run_standard(context, inputs, address)?;
        if address == ECRECOVER
            && !self.spec.signatures.is_empty()
            && let Some(result) = result.as_mut().filter(|result| result.is_ok())
            && let Some(signer) = self.impersonated_signer(&inputs.input.bytes(context))
        {
            result.output = signer.into_word().into();
        }
        Ok(result)
    }

    /// As in geth, the original addresses stay warm (EIP-2929) when precompiles are moved.
    fn warm_addresses(&self) -> &AddressSet {
        self.warm.as_ref().unwrap_or(self.standard.warm_addresses())
    }
}
