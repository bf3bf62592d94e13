//! Sets an ERC-20 balance or allowance, by finding the storage slot that holds it.

use alloy_primitives::{Address, U256};
use alloy_sol_types::{SolCall, sol};
use devnode_evm::{CallEnv, TransactionRequest};

use crate::{ChainError, ChainWriter};

sol! {
    function balanceOf(address owner);
    function allowance(address owner, address spender);
}

#[derive(Clone, Copy, Debug)]
pub enum TokenValue {
    Balance { owner: Address },
    Allowance { owner: Address, spender: Address },
}

impl ChainWriter {
    /// Tries each slot that the token's getter reads, and keeps the first that makes it return `amount`.
    pub fn set_token_value(&mut self, token: Address, value: TokenValue, amount: U256) -> Result<(), ChainError> {
        let input = match value {
            TokenValue::Balance { owner } => balanceOfCall { owner }.abi_encode(),
            TokenValue::Allowance { owner, spender } => allowanceCall { owner, spender }.abi_encode(),
        };
        let (view, getter) =
            (&self.view, TransactionRequest { to: Some(token), input: input.into(), ..TransactionRequest::default() });
        let call_env =
            |state| CallEnv::new(&view.spec, &view.head().header, state, view).with_gas_cap(view.settings.call_gas);
        let (read, _) = call_env(view.state.clone()).access_list(&getter)?;
        let mut slots =
            read.iter().flat_map(|item| item.storage_keys.iter().map(|key| (item.address, U256::from_be_bytes(key.0))));

        let with = |(address, key), value| {
            let mut state = view.state.clone();
            state.update(address, |account| account.set_slot(key, value));
            let returned = call_env(state.clone()).call(&getter).ok()?.result.ok()?;
            (returned.get(..32).map(U256::from_be_slice) == Some(value)).then_some(state)
        };
        // A slot that the getter ignores would pass for the amount that it returns already, so two amounts are tried.
        let found = slots.find_map(|slot| with(slot, amount ^ U256::ONE).and_then(|_| with(slot, amount)));
        self.view.state = found.ok_or(ChainError::NoTokenSlot(token))?;
        Ok(())
    }
}
