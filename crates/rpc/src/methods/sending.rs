//! Sending transactions, and filling them in or signing them without sending.

use std::time::Duration;

use alloy_consensus::SignableTransaction;
use alloy_primitives::{B256, Bytes};
use devnode_evm::Sidecar;
use devnode_node::{PendingReceipt, SigningMode, TransactionApi, TransactionArgs};
use serde_json::{Value, json};

use crate::context::{AwaitReceipt, RequestContext};
use crate::error::Result;
use crate::registry::Registry;

pub(super) fn register(methods: &mut Registry) {
    methods.write("eth_sendTransaction", |ctx: &RequestContext<'_>, args| send(ctx, args, None));
    methods.write("personal_sendTransaction", send);
    methods.write("eth_sendUnsignedTransaction", |ctx: &RequestContext<'_>, args| {
        Ok(TransactionApi(ctx.node).send(args, SigningMode::Impersonation)?)
    });
    methods.write("eth_sendRawTransaction", send_raw);
    methods.write("eth_sendTransactionSync", |ctx: &RequestContext<'_>, args, millis| {
        Ok(receipt(send(ctx, args, None)?, millis))
    });
    methods.write("eth_sendRawTransactionSync", |ctx: &RequestContext<'_>, raw, millis| {
        Ok(receipt(send_raw(ctx, raw)?, millis))
    });
    methods.read("eth_signTransaction", |ctx: &RequestContext<'_>, args| sign(ctx, args, None));
    methods.read("personal_signTransaction", sign);
    methods.read("eth_fillTransaction", fill);
}

fn send(ctx: &RequestContext<'_>, args: TransactionArgs, passphrase: Option<String>) -> Result<B256> {
    Ok(TransactionApi(ctx.node).send(args, SigningMode::Wallet(passphrase.as_deref()))?)
}

fn send_raw(ctx: &RequestContext<'_>, raw: Bytes) -> Result<B256> {
    Ok(TransactionApi(ctx.node).send_raw(&raw)?)
}

fn receipt(hash: B256, timeout_millis: Option<u64>) -> AwaitReceipt {
    AwaitReceipt(PendingReceipt::new(hash, timeout_millis.map(Duration::from_millis)))
}

fn sign(ctx: &RequestContext<'_>, args: TransactionArgs, passphrase: Option<String>) -> Result<Bytes> {
    Ok(TransactionApi(ctx.node).sign(args, passphrase.as_deref())?)
}

fn fill(ctx: &RequestContext<'_>, args: TransactionArgs) -> Result<Value> {
    let (unsigned, sender, sidecar) = TransactionApi(ctx.node).fill(args)?;
    let mut tx = json!(unsigned);
    tx["from"] = json!(sender);
    if let Some(sidecar) = sidecar {
        let (commitments, proofs) = match &*sidecar {
            Sidecar::Eip4844(sidecar) => (&sidecar.commitments, &sidecar.proofs),
            Sidecar::Eip7594(sidecar) => (&sidecar.commitments, &sidecar.cell_proofs),
        };
        tx["blobs"] = json!(sidecar.blobs());
        tx["commitments"] = json!(commitments);
        tx["proofs"] = json!(proofs);
    }
    Ok(json!({ "raw": Bytes::from(unsigned.encoded_for_signing()), "tx": tx }))
}
