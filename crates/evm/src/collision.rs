//! EIP-7610: no contract can be created at an address that has storage.
//!
//! revm checks only the nonce and the code. Such an account is so rare that an execution runs without this inspector
//! first, and is repeated with it only if it has read one.

use alloy_primitives::Address;
use devnode_state::Account;
use revm::Inspector;
use revm::context::JournalTr;
use revm::interpreter::{CreateInputs, CreateOutcome};

use crate::evm::Context;

pub(crate) fn has_bare_storage(account: &Account) -> bool {
    account.nonce == 0
        && account.code.is_none()
        && account.storage().iter_from(&[]).any(|(_, slot)| !slot.value.is_zero())
}

/// Gives the target of such a creation a nonce for as long as the creation lasts, so that revm sees the collision.
#[derive(Default)]
pub(crate) struct StorageCollisions {
    target: Option<Address>,
}

impl Inspector<Context<'_>> for StorageCollisions {
    fn create(&mut self, context: &mut Context<'_>, inputs: &mut CreateInputs) -> Option<CreateOutcome> {
        let journal = &mut context.journaled_state;
        let address = inputs.created_address(journal.inner.state.get(&inputs.caller())?.info.nonce);
        let collides = journal.database.state.cached_account(address)??;
        if has_bare_storage(&collides) && journal.load_account(address).ok()?.info.nonce == 0 {
            journal.inner.state.get_mut(&address)?.info.nonce = 1;
            self.target = Some(address);
        }
        None
    }

    /// A creation that collides has no inner frames, so this is the end of the one that set `target`.
    fn create_end(&mut self, context: &mut Context<'_>, _: &CreateInputs, _: &mut CreateOutcome) {
        if let Some(account) =
            self.target.take().and_then(|address| context.journaled_state.inner.state.get_mut(&address))
        {
            account.info.nonce = 0;
        }
    }
}
