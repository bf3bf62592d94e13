//! Sets an ERC-20 balance or allowance, by finding the storage slot that holds it.

use alloy_primitives::{Address, U256};
use alloy_sol_types::{SolCall, sol};
use devnode_chain::ChainView;
use devnode_evm::{CallEnv, ExecutionError, TransactionRequest};
use devnode_state::State;

use crate::error::{NodeError, Result};
use crate::node::Node;

sol! {
    function balanceOf(address owner);
    function allowance(address owner, address spender);
}

pub struct TokenApi<'a>(pub &'a Node);

#[derive(Clone, Copy, Debug)]
pub enum TokenValue {
    Balance { owner: Address },
    Allowance { owner: Address, spender: Address },
}

impl TokenApi<'_> {
    /// Tries each slot that the token's getter reads, and keeps the first that makes it return `amount`.
    pub fn set(&self, token: Address, value: TokenValue, amount: U256) -> Result<()> {
        let input = match value {
            TokenValue::Balance { owner } => balanceOfCall { owner }.abi_encode(),
            TokenValue::Allowance { owner, spender } => allowanceCall { owner, spender }.abi_encode(),
        };
        let getter = TransactionRequest { to: Some(token), input: input.into(), ..TransactionRequest::default() };
        self.0.write(|writer| {
            *writer.state_mut() = find_state(writer, &getter, amount)?.ok_or(NodeError::NoTokenSlot(token))?;
            Ok(())
        })
    }
}

/// Returns a state that differs from the view's in one slot, and on which `getter` returns `amount`.
fn find_state(view: &ChainView, getter: &TransactionRequest, amount: U256) -> Result<Option<State>> {
    let env = |state| {
        CallEnv::new(view.spec(), &view.head().header, state, view.execution_context())
            .with_gas_cap(view.settings().call_gas, 0)
    };
    let try_slot = |address, key, value| -> Result<Option<State>> {
        let mut state = view.state().clone();
        state.update(address, |account| account.set_slot(key, value))?;
        let returned = match env(state.clone()).call(getter) {
            Ok(outcome) => outcome.result.unwrap_or_default(),
            Err(ExecutionError::Invalid(_)) => return Ok(None),
            Err(ExecutionError::Fetch(error)) => return Err(error.into()),
        };
        Ok((returned.get(..32).map(U256::from_be_slice) == Some(value)).then_some(state))
    };

    let (read, _) = env(view.state().clone()).access_list(getter)?;
    for item in read.iter() {
        for key in item.storage_keys.iter().map(|key| U256::from_be_bytes(key.0)) {
            // A slot that the getter ignores would pass if it returns `amount` already, so two amounts are tried.
            if try_slot(item.address, key, amount ^ U256::ONE)?.is_some()
                && let Some(state) = try_slot(item.address, key, amount)?
            {
                return Ok(Some(state));
            }
        }
    }
    Ok(None)
}
