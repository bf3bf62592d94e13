//! Reads the state in the middle of a transaction, without warming anything (EIP-2929).

use alloy_primitives::{Address, Bytes, U256};
use devnode_state::{FetchError, State};
use revm::state::{AccountInfo, EvmState};

use crate::database::info;
use crate::evm::Context;

#[derive(Clone, Copy)]
pub(super) struct LiveState<'a> {
    /// The state before the transaction.
    pub(super) base: &'a State,
    /// The accounts that the transaction has loaded, with its changes so far.
    pub(super) loaded: &'a EvmState,
}

impl<'a> LiveState<'a> {
    pub(super) fn of(context: &'a Context<'_>) -> Self {
        Self { base: &context.journaled_state.database.state, loaded: &context.journaled_state.inner.state }
    }

    pub(super) fn account(self, address: Address) -> Result<Option<AccountInfo>, FetchError> {
        match self.loaded.get(&address) {
            Some(account) if account.is_loaded_as_not_existing_not_touched() => Ok(None),
            Some(account) => Ok(Some(account.info.clone())),
            None => Ok(self.base.account(address)?.as_deref().map(info)),
        }
    }

    pub(super) fn code(self, address: Address) -> Result<Bytes, FetchError> {
        Ok(self
            .account(address)?
            .and_then(|account| account.code)
            .map(|code| code.original_bytes())
            .unwrap_or_default())
    }

    pub(super) fn slot(self, address: Address, key: U256) -> Result<U256, FetchError> {
        let account = self.loaded.get(&address);
        match account.and_then(|account| account.storage.get(&key)) {
            Some(slot) => Ok(slot.present_value),
            None if account.is_some_and(|account| account.is_created()) => Ok(U256::ZERO),
            None => self.base.slot(address, key),
        }
    }
}

/// The address that an account's code delegates to (EIP-7702).
pub(super) fn delegate_of(code: &[u8]) -> Option<Address> {
    Address::try_from(code.strip_prefix(&[0xef, 0x01, 0x00])?).ok()
}

/// Copies a range of memory, with zeros for what lies past its end. Returns `None` if that is over 1 MiB, as geth does.
pub(super) fn padded_copy(memory: &[u8], offset: usize, length: usize) -> Option<Vec<u8>> {
    if length > 0 && offset.checked_add(length)?.saturating_sub(memory.len()) > 1 << 20 {
        return None;
    }
    let rest = memory.get(offset..).unwrap_or_default();
    let mut copy = rest[..length.min(rest.len())].to_vec();
    copy.resize(length, 0);
    Some(copy)
}
