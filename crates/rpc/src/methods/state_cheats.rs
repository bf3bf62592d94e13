//! Writing straight into accounts.

use alloy_primitives::{Address, Bytes, U256};
use devnode_chain::TokenValue;
use devnode_state::Account;

use crate::error::{Error, Result};
use crate::params::Word;
use crate::registry::{Registry, RequestContext};

pub(super) fn register(methods: &mut Registry) {
    methods.cheat("setBalance", set_balance);
    methods.cheat("setNonce", set_nonce);
    methods.cheat("setCode", set_code);
    methods.cheat("setStorageAt", set_slot);
    methods.add("evm_setAccountBalance", set_balance);
    methods.add("evm_setAccountNonce", set_nonce);
    methods.add("evm_setAccountCode", set_code);
    methods.add("evm_setAccountStorageAt", set_slot);
    methods.cheat("addBalance", |call: &RequestContext<'_>, address, wei: U256| {
        update(call, address, |account| account.balance = account.balance.saturating_add(wei))
    });
    methods.cheat("dealERC20 setERC20Balance", |call: &RequestContext<'_>, owner, token, amount| {
        call.chain.try_write(|draft| draft.set_token_value(token, TokenValue::Balance { owner }, amount))?;
        call.done()
    });
    methods.cheat("setERC20Allowance", |call: &RequestContext<'_>, owner, spender, token, amount| {
        call.chain.try_write(|draft| draft.set_token_value(token, TokenValue::Allowance { owner, spender }, amount))?;
        call.done()
    });
}

fn set_balance(call: &RequestContext<'_>, address: Address, wei: U256) -> Result<Option<bool>> {
    update(call, address, |account| account.balance = wei)
}

fn set_nonce(call: &RequestContext<'_>, address: Address, new: u64) -> Result<Option<bool>> {
    let old = call.view.state().nonce(address);
    if new < old && call.dialect.nonces_only_rise {
        return Err(Error::LowerNonce { new, old });
    }
    update(call, address, |account| account.nonce = new)
}

fn set_code(call: &RequestContext<'_>, address: Address, code: Bytes) -> Result<Option<bool>> {
    update(call, address, |account| account.set_code(code.clone()))
}

/// Unlike the others, this answers `true` on every peer.
fn set_slot(call: &RequestContext<'_>, address: Address, Word(key): Word, Word(value): Word) -> Result<bool> {
    update(call, address, |account| account.set_slot(key, value)).map(|_| true)
}

/// Ganache's spellings mine a block, as they do there.
fn update(call: &RequestContext<'_>, address: Address, change: impl Fn(&mut Account)) -> Result<Option<bool>> {
    let mines = call.method.starts_with("evm_setAccount");
    call.chain.write(|draft| {
        draft.update_account(address, &change);
        if mines {
            draft.mine();
        }
    })?;
    if mines { Ok(Some(true)) } else { call.done() }
}
