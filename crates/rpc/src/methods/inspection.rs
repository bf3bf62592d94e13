//! The methods that list accounts and look into whole blocks.

use alloy_primitives::{B256, Bytes};
use devnode_chain::BlockId;
use devnode_node::InspectApi;
use devnode_state::Account;
use serde_json::{Map, Value, json};

use crate::context::RequestContext;
use crate::error::Result;
use crate::registry::Registry;
use crate::views::transaction::TransactionView;

/// The most accounts in one page of `debug_accountRange`, as in geth.
const MAX_ACCOUNTS: usize = 256;

pub(super) fn register(methods: &mut Registry) {
    methods.read("debug_dumpBlock", |ctx: &RequestContext<'_>, id| list(ctx, id, &[], usize::MAX, true, true));
    methods.read(
        "debug_accountRange",
        |ctx: &RequestContext<'_>,
         id,
         start: Option<Bytes>,
         count: Option<usize>,
         no_code: Option<bool>,
         no_storage: Option<bool>,
         _incompletes: Option<bool>| {
            let count = count.filter(|count| (1..MAX_ACCOUNTS).contains(count)).unwrap_or(MAX_ACCOUNTS);
            list(ctx, id, &start.unwrap_or_default(), count, no_code != Some(true), no_storage != Some(true))
        },
    );
    methods.read(
        "debug_getModifiedAccountsByNumber debug_getModifiedAccountsByHash",
        |ctx: &RequestContext<'_>, first, last| Ok(InspectApi::new(ctx.node).modified_accounts(first, last)?),
    );
    methods.read("debug_codeByHash", |ctx: &RequestContext<'_>, hash, id| {
        Ok(InspectApi::new(ctx.node).code_by_hash(hash, id)?)
    });
    // An import stops at an invalid block, and no other block comes from outside.
    methods.read("debug_getBadBlocks", |_: &RequestContext<'_>| Ok(json!([])));
    methods.read("eth_getBlockAccessList", |ctx: &RequestContext<'_>, id| {
        Ok(InspectApi::new(ctx.node).block_access_list(id)?)
    });
    methods.read("debug_getRawBlockAccessList", |ctx: &RequestContext<'_>, id| {
        Ok(InspectApi::new(ctx.node).block_access_list(id)?.map(|list| Bytes::from(alloy_rlp::encode(list))))
    });
    methods.read("eth_getTransactionBySenderAndNonce", |ctx: &RequestContext<'_>, sender, nonce| {
        Ok(InspectApi::new(ctx.node)
            .transaction_by_nonce(sender, nonce)?
            .map(|found| TransactionView::new(ctx.format(), found)))
    });
    methods.read("*_getBlobsByBlockId", |ctx: &RequestContext<'_>, id, hashes: Vec<B256>| {
        Ok(InspectApi::new(ctx.node).blobs(id, &hashes)?)
    });
}

/// Lists accounts as geth dumps them, in the order of their hashed addresses from `start` on.
fn list(
    ctx: &RequestContext<'_>,
    id: BlockId,
    start: &[u8],
    count: usize,
    with_code: bool,
    with_storage: bool,
) -> Result<Value> {
    let state = InspectApi::new(ctx.node).whole_state(id)?;
    let mut accounts = state.accounts_from(start);
    let page = accounts.by_ref().take(count);
    let page =
        page.map(|(key, account)| (account.address.to_string(), describe(key, account, with_code, with_storage)));
    let mut dump =
        json!({ "root": alloy_primitives::hex::encode(state.root()), "accounts": page.collect::<Map<_, _>>() });
    if let Some((key, _)) = accounts.next() {
        dump["next"] = json!(key);
    }
    Ok(dump)
}

fn describe(key: &B256, account: &Account, with_code: bool, with_storage: bool) -> Value {
    let mut fields = json!({
        "balance": account.balance.to_string(),
        "nonce": account.nonce,
        "root": account.storage().root(),
        "codeHash": account.code_hash(),
        "address": account.address,
        "key": key,
    });
    if with_code && account.code.is_some() {
        fields["code"] = json!(account.code_bytes());
    }
    if with_storage && !account.has_no_storage() {
        let slots = account.storage().iter_from(&[]).map(|(_, slot)| {
            (
                B256::from(slot.key).to_string(),
                alloy_primitives::hex::encode(slot.value.to_be_bytes_trimmed_vec()).into(),
            )
        });
        fields["storage"] = slots.collect::<Map<_, _>>().into();
    }
    fields
}
