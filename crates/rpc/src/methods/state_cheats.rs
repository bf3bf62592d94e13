//! The cheat methods that set balances, nonces, code and storage directly.

use alloy_primitives::Address;
use devnode_node::{AccountCheat, CheatApi, TokenApi, TokenValue};

use crate::context::RequestContext;
use crate::error::Result;
use crate::params::json::{Json, Param};
use crate::params::scalars::Word;
use crate::registry::Registry;

pub(super) fn register(methods: &mut Registry) {
    methods.write("*_setBalance evm_setAccountBalance", |ctx: &RequestContext<'_>, address, wei| {
        update(ctx, address, AccountCheat::SetBalance(wei))
    });
    methods.write("*_addBalance", |ctx: &RequestContext<'_>, address, wei| {
        update(ctx, address, AccountCheat::AddBalance(wei))
    });
    methods.write("*_setNonce evm_setAccountNonce", |ctx: &RequestContext<'_>, address, nonce| {
        update(ctx, address, AccountCheat::SetNonce(nonce))
    });
    methods.write("*_setCode evm_setAccountCode", |ctx: &RequestContext<'_>, address, code| {
        update(ctx, address, AccountCheat::SetCode(code))
    });
    methods.write("*_setStorageAt evm_setAccountStorageAt", set_slot);
    methods.write("*_dealERC20 *_setERC20Balance", |ctx: &RequestContext<'_>, owner, token, amount| {
        ctx.done(TokenApi(ctx.node).set(token, TokenValue::Balance { owner }, amount))
    });
    methods.write("tenderly_setBalance", |ctx: &RequestContext<'_>, Addresses(addresses), wei| {
        ctx.done(CheatApi(ctx.node).update_accounts(&addresses, &AccountCheat::SetBalance(wei)))
    });
    methods.write("tenderly_addBalance", |ctx: &RequestContext<'_>, Addresses(addresses), wei| {
        ctx.done(CheatApi(ctx.node).update_accounts(&addresses, &AccountCheat::AddBalance(wei)))
    });
    methods.write("tenderly_setErc20Balance", |ctx: &RequestContext<'_>, token, owner, amount| {
        ctx.done(TokenApi(ctx.node).set(token, TokenValue::Balance { owner }, amount))
    });
    methods.write("*_setERC20Allowance", |ctx: &RequestContext<'_>, owner, spender, token, amount| {
        ctx.done(TokenApi(ctx.node).set(token, TokenValue::Allowance { owner, spender }, amount))
    });
}

/// One address, or a list of them.
struct Addresses(Vec<Address>);

impl Param for Addresses {
    fn read(json: Json<'_>) -> Result<Self, String> {
        if json.text().is_some() { json.read().map(|address| vec![address]) } else { json.read() }.map(Self)
    }
}

/// Unlike the other state cheats, this returns `true` in every dialect.
fn set_slot(ctx: &RequestContext<'_>, address: Address, Word(key): Word, Word(value): Word) -> Result<bool> {
    update(ctx, address, AccountCheat::SetSlot { key, value }).map(|_| true)
}

/// Applies a cheat to an account. The `evm_setAccount*` methods also mine a block, as they do in Ganache.
fn update(ctx: &RequestContext<'_>, address: Address, cheat: AccountCheat) -> Result<Option<bool>> {
    if ctx.method.starts_with("evm_setAccount") {
        CheatApi(ctx.node).update_account_and_mine(address, &cheat)?;
        return Ok(Some(true));
    }
    ctx.done(CheatApi(ctx.node).update_account(address, &cheat))
}
