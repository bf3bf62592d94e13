//! Going back: snapshots and reorgs. Also what concerns the chain as a whole.

use std::sync::atomic::Ordering;

use alloy_primitives::{Bytes, U256};
use devnode_chain::BlockId;
use devnode_evm::Transaction;
use devnode_wallet::Signer;

use super::sending::Prepared;
use crate::error::{Error, Result};
use crate::params::{Json, Param, TransactionArgs};
use crate::registry::{Registry, RequestContext};
use crate::views::hex;

pub(super) fn register(methods: &mut Registry) {
    methods.cheat("snapshot", |call: &RequestContext<'_>| Ok(hex(call.chain.snapshot())));
    methods.cheat("revert", |call: &RequestContext<'_>, id: U256| Ok(call.chain.revert(id.saturating_to(), false)?));
    methods.add("devnode_restore", |call: &RequestContext<'_>, id: U256| {
        Ok(call.chain.revert(id.saturating_to(), true)?)
    });
    methods.cheat("rollback", |call: &RequestContext<'_>, depth: Option<u64>| {
        call.chain.try_write(|draft| draft.roll_back(depth.unwrap_or(1)))?;
        call.done()
    });
    methods.cheat("reorg", reorg);
    methods.cheat("setChainId", |call: &RequestContext<'_>, id| {
        call.chain.write(|draft| draft.spec_mut().chain_id = id)?;
        call.done()
    });
    methods.cheat("setLoggingEnabled", |call: &RequestContext<'_>, on| {
        call.log.enabled.store(on, Ordering::Relaxed);
        call.done()
    });
    methods.add("devnode_exportChain", export);
}

enum Replacement {
    Raw(Bytes),
    Unsigned(Box<TransactionArgs>),
}

/// A depth, or an object that has the transactions too.
struct Reorg(u64, Vec<(Replacement, u64)>);

#[derive(Default)]
struct Export {
    from: Option<BlockId>,
    to: BlockId,
    force: bool,
}

impl Param for Replacement {
    fn read(json: Json<'_>) -> Result<Self, String> {
        Ok(if json.is_object() { Self::Unsigned(Box::new(json.read()?)) } else { Self::Raw(json.read()?) })
    }
}

impl Param for Reorg {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let Ok(object) = json.object() else { return Ok(Self(json.read()?, Vec::new())) };
        Ok(Self(object.field("depth")?, object.any_of(&["tx_block_pairs", "txBlockPairs"])?))
    }
}

impl Param for Export {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let force = object.field::<Option<_>>("force")?.unwrap_or(false);
        Ok(Self { from: object.field("fromBlock")?, to: object.field("toBlock")?, force })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}

fn reorg(
    call: &RequestContext<'_>,
    Reorg(depth, mut transactions): Reorg,
    more: Vec<(Replacement, u64)>,
) -> Result<Option<bool>> {
    transactions.extend(more);
    if let Some((_, offset)) = transactions.iter().find(|(_, offset)| *offset >= depth) {
        return Err(Error::Params(format!(
            "a transaction is for new block {offset}, counted from 0, but the depth is {depth}"
        )));
    }
    call.chain.try_write(|draft| {
        draft.reorg(
            depth,
            transactions.iter().map(|(replacement, offset)| (replacement, *offset)).collect(),
            |draft, replacement| match replacement {
                Replacement::Raw(raw) => Ok(Transaction::decode(raw, &draft.next_rules(draft.now()))?),
                Replacement::Unsigned(request) => {
                    let prepared = Prepared::new(call, TransactionArgs::clone(request))?;
                    let signer =
                        call.wallet.read().signer(prepared.sender, None, call.now).unwrap_or(Signer::Impersonated);
                    prepared.sign(draft, signer, draft.now())
                }
            },
        )
    })?;
    call.done()
}

fn export(call: &RequestContext<'_>, Export { from, to, force }: Export) -> Result<Bytes> {
    let from =
        from.map_or_else(|| call.view.number(BlockId::Earliest).map(|genesis| genesis + 1), |id| call.view.number(id))?;
    Ok(call.view.export(from..=call.view.block(to, call.now)?.number(), force)?.into())
}
