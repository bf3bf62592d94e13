//! Custom precompiles, supplied by a program that embeds the node.

use std::sync::Arc;

use alloy_primitives::{Address, Bytes, U256};
use revm::interpreter::{CallInputs, Gas, InstructionResult, InterpreterResult};

/// A custom precompile. It returns `Ok` with the return data, or `Err` with the revert data.
pub type CustomPrecompile = Arc<dyn Fn(&mut PrecompileCall) -> Result<Bytes, Bytes> + Send + Sync>;

/// A call to a custom precompile.
#[derive(Debug)]
#[non_exhaustive]
pub struct PrecompileCall {
    /// What Solidity calls `msg.sender`.
    pub caller: Address,
    /// The wei that came with the call.
    pub value: U256,
    /// The calldata.
    pub input: Bytes,
    cost: u64,
}

impl PrecompileCall {
    /// Adds `gas` to the cost of the call, which starts at zero. If the cost exceeds the gas given to the call, it
    /// fails as out of gas.
    pub fn charge(&mut self, gas: u64) {
        self.cost = self.cost.saturating_add(gas);
    }
}

pub(crate) fn run(precompile: &CustomPrecompile, inputs: &CallInputs, input: Bytes) -> InterpreterResult {
    let mut call = PrecompileCall { caller: inputs.caller, value: inputs.call_value(), input, cost: 0 };
    let answer = precompile(&mut call);
    let mut gas = Gas::new_with_regular_gas_and_reservoir(inputs.gas_limit, inputs.reservoir);
    let (result, output) = match answer {
        _ if !gas.record_regular_cost(call.cost) => (InstructionResult::PrecompileOOG, Bytes::new()),
        Ok(output) => (InstructionResult::Return, output),
        Err(data) => (InstructionResult::Revert, data),
    };
    InterpreterResult { result, output, gas }
}
