//! Sets an ERC-20 balance or allowance, by finding the storage slot that holds it.

use alloy_primitives::{Address, U256, keccak256};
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

/// One slot that a token's getter reads.
struct Candidate<'a> {
    view: &'a ChainView,
    getter: &'a TransactionRequest,
    address: Address,
    key: U256,
}

impl TokenApi<'_> {
    /// Tries each slot that the token's getter reads, and keeps the first that can make it return `amount`.
    pub fn set(&self, token: Address, value: TokenValue, amount: U256) -> Result<()> {
        let stranger = |owner: Address| Address::from_word(keccak256(owner));
        let getter = |pick: &dyn Fn(Address) -> Address| {
            let input = match value {
                TokenValue::Balance { owner } => balanceOfCall { owner: pick(owner) }.abi_encode(),
                TokenValue::Allowance { owner, spender } => allowanceCall { owner: pick(owner), spender }.abi_encode(),
            };
            TransactionRequest { to: Some(token), input: input.into(), ..TransactionRequest::default() }
        };
        self.0.write(|writer| {
            let found = find_state(writer, &getter(&|owner| owner), &getter(&stranger), amount)?;
            *writer.state_mut() = found.ok_or(NodeError::NoTokenSlot(token))?;
            Ok(())
        })
    }
}

fn env(view: &ChainView, state: State) -> CallEnv<'_> {
    CallEnv::new(view.spec(), &view.head().header, state, view.execution_context())
        .with_gas_cap(view.settings().call_gas, 0)
}

/// Returns a state that differs from the view's in one slot, and on which `getter` returns `amount`. A slot that the
/// getter of another owner reads too, such as a proxy's target or a rebasing token's rate, is left alone.
fn find_state(
    view: &ChainView,
    getter: &TransactionRequest,
    other: &TransactionRequest,
    amount: U256,
) -> Result<Option<State>> {
    let slots = |getter| {
        let (list, _) = env(view, view.state().clone()).access_list(getter)?;
        let of_account = list.iter().flat_map(|item| item.storage_keys.iter().map(|&key| (item.address, key.into())));
        Ok::<Vec<(Address, U256)>, NodeError>(of_account.collect())
    };
    let shared = slots(other)?;
    for (address, key) in slots(getter)?.into_iter().filter(|slot| !shared.contains(slot)) {
        let candidate = Candidate { view, getter, address, key };
        if let Some(word) = candidate.word_for(amount)? {
            return candidate.state_with(word).map(Some);
        }
    }
    Ok(None)
}

impl Candidate<'_> {
    fn state_with(&self, word: U256) -> Result<State> {
        let mut state = self.view.state().clone();
        state.update(self.address, |account| account.set_slot(self.key, word))?;
        Ok(state)
    }

    /// Returns what the getter gives with `word` in the slot, or `None` if it fails.
    fn read_with(&self, word: U256) -> Result<Option<U256>> {
        match env(self.view, self.state_with(word)?).call(self.getter) {
            Ok(outcome) => Ok(outcome.result.ok().and_then(|output| output.get(..32).map(U256::from_be_slice))),
            Err(ExecutionError::Invalid(_)) => Ok(None),
            Err(ExecutionError::Fetch(error)) => Err(error.into()),
        }
    }

    /// Finds the word with which the getter returns `amount`. The value may share its slot with flags or other fields,
    /// which are kept, and may be shares that the getter scales.
    fn word_for(&self, amount: U256) -> Result<Option<U256>> {
        let old = self.view.state().slot(self.address, self.key)?;
        let current = self.read_with(old)?;
        // The field is made of the bits that bear on the result. A getter that scales down ignores the lowest ones too.
        let mut bearing: Vec<usize> = Vec::new();
        for bit in 0..256 {
            if self.read_with(old ^ (U256::ONE << bit))? != current {
                bearing.push(bit);
            }
        }
        let (Some(&lowest), Some(&highest)) = (bearing.first(), bearing.last()) else { return Ok(None) };
        for offset in [lowest - lowest % 8, 0] {
            let most = U256::MAX >> (255 - highest + offset);
            let with = |field: U256| (old & !(most << offset)) | (field << offset);
            if amount <= most && self.read_with(with(amount))? == Some(amount) {
                return Ok(Some(with(amount)));
            }
            // Otherwise the lowest field that gives at least the amount is searched for. An overflow counts as too high.
            let (mut low, mut high) = (U256::ZERO, most);
            while low < high {
                let middle = low + (high - low) / U256::from(2);
                if self.read_with(with(middle))?.is_none_or(|read| read >= amount) {
                    high = middle
                } else {
                    low = middle + U256::ONE
                }
            }
            if self.read_with(with(low))? == Some(amount) {
                return Ok(Some(with(low)));
            }
        }
        Ok(None)
    }
}
