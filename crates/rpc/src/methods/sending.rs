//! Sending transactions, and filling in and signing them without sending.

use std::sync::Arc;
use std::time::{Duration, Instant};

use alloy_consensus::{SignableTransaction, Transaction as _};
use alloy_primitives::{Address, B256, Bytes};
use devnode_chain::{ChainView, ChainWriter};
use devnode_evm::{Block, Invalid, Sidecar, Transaction, TransactionRequest, sidecar_of};
use devnode_wallet::Signer;
use serde_json::{Value, json};

use crate::Activity;
use crate::error::{Error, Failed, Origin, Result};
use crate::params::TransactionArgs;
use crate::registry::{Registry, RequestContext};
use crate::views::ReceiptView;

/// How long a send waits for its receipt unless told otherwise, and at most. These are geth's.
const SYNC_MILLIS: (u64, u64) = (20_000, 60_000);

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_sendTransaction", |call: &RequestContext<'_>, request| send(call, request, None));
    methods.add("personal_sendTransaction", send);
    methods.add("eth_sendUnsignedTransaction", |call: &RequestContext<'_>, request| {
        let prepared = Prepared::new(call, request)?;
        submit(call, |draft| prepared.sign(draft, Signer::Impersonated, draft.now()))
    });
    methods.add("eth_sendRawTransaction", send_raw);
    methods.add("eth_sendRawTransactionSync", |call: &RequestContext<'_>, raw, millis| {
        receipt(call, send_raw(call, raw)?, millis)
    });
    methods.add("eth_sendTransactionSync", |call: &RequestContext<'_>, request, millis| {
        receipt(call, send(call, request, None)?, millis)
    });
    methods.add("eth_signTransaction", |call: &RequestContext<'_>, request| sign(call, request, None));
    methods.add("personal_signTransaction", sign);
    methods.add("eth_fillTransaction", fill);
}

/// A request with the slow work done, so that little is left for the writer's lock.
pub(super) struct Prepared {
    request: TransactionRequest,
    pub(super) sender: Address,
    sidecar: Option<Arc<Sidecar>>,
}

impl Prepared {
    pub(super) fn new(call: &RequestContext<'_>, mut given: TransactionArgs) -> Result<Self> {
        let blobs = std::mem::take(&mut given.blobs);
        let mut request = given.checked()?;
        let sender = request.from.ok_or(Error::NoSender)?;
        let sidecar = (!blobs.is_empty()).then(|| sidecar_of(&blobs, &call.view.next_rules(call.now))).transpose()?;
        if let Some(sidecar) = &sidecar {
            let hashes: Vec<_> = sidecar.versioned_hashes().collect();
            if !request.blob_versioned_hashes.is_empty() && request.blob_versioned_hashes != hashes {
                return Err(Error::Params("blobVersionedHashes are not the hashes of blobs".into()));
            }
            request.blob_versioned_hashes = hashes;
        }
        Ok(Self { request, sender, sidecar: sidecar.map(Arc::new) })
    }

    pub(super) fn sign(&self, view: &ChainView, signer: Signer, now: Duration) -> Result<Transaction> {
        let unsigned = view.fill(self.request.clone(), true, now)?;
        let tx = match signer {
            Signer::Key(key) => {
                let signature = key.sign(unsigned.signature_hash());
                Transaction::signed(unsigned, signature, self.sender)
            }
            Signer::Impersonated => Transaction::impersonated(unsigned, self.sender),
        };
        Ok(Transaction { sidecar: self.sidecar.clone(), ..tx })
    }
}

fn send(call: &RequestContext<'_>, request: TransactionArgs, passphrase: Option<String>) -> Result<B256> {
    let prepared = Prepared::new(call, request)?;
    let signer = call.wallet.read().signer(prepared.sender, passphrase.as_deref(), call.now)?;
    submit(call, |draft| prepared.sign(draft, signer, draft.now()))
}

fn send_raw(call: &RequestContext<'_>, raw: Bytes) -> Result<B256> {
    let tx = Transaction::decode(&raw, &call.view.next_rules(call.now))?;
    if tx.is_eip4844() && tx.sidecar.is_none() {
        return Err(Invalid::Other("missing sidecar: a blob transaction is sent with its blobs".into()).into());
    }
    if let (Some(have), want) = (tx.chain_id().filter(|_| tx.is_legacy()), call.view.spec().chain_id)
        && have != want
    {
        return Err(Error::ChainIdInSignature { have, want });
    }
    let (sender, nonce) = (tx.sender, tx.nonce());
    let next = call.view.pool().next_nonce(sender, call.view.state());
    if nonce > next {
        call.tell(&Activity::NonceGap { sender, nonce, next });
    }
    submit(call, |_| Ok(tx.clone()))
}

fn submit(call: &RequestContext<'_>, make: impl Fn(&ChainWriter) -> Result<Transaction>) -> Result<B256> {
    let (hash, failed) = call.chain.try_write(|draft| {
        let hash = draft.send(make(draft)?)?;
        let mined = draft.mined_transaction(hash).filter(|_| call.dialect.failed_send_is_error);
        Ok::<_, Error>((hash, mined.and_then(|(block, index)| failure_of(call, draft, &block, index))))
    })?;
    failed.map_or(Ok(hash), |failed| Err(Error::Failed(failed)))
}

/// How a mined transaction failed, if it did.
pub(super) fn failure_of(call: &RequestContext<'_>, view: &ChainView, block: &Block, index: usize) -> Option<Failed> {
    let failure = block.receipts[index].failure.as_deref()?.clone();
    let stopped_at = || view.replay(block, index).ok()?.trace_target(block, index)?.last_program_counter().ok();
    let program_counter = call.dialect.detailed_failures.then(stopped_at).flatten().unwrap_or(0);
    Some(Failed::new(failure, Origin::Send(block.transactions[index].hash()), program_counter))
}

/// Waits for a transaction to be mined (EIP-7966).
fn receipt(call: &RequestContext<'_>, hash: B256, millis: Option<u64>) -> Result<ReceiptView> {
    let millis = millis.filter(|&millis| millis > 0).unwrap_or(SYNC_MILLIS.0).min(SYNC_MILLIS.1);
    let deadline = Instant::now() + Duration::from_millis(millis);
    loop {
        match call.chain.view().mined_transaction(hash) {
            Some((block, index)) => return Ok(call.dialect.format.receipt(block, index)),
            None if Instant::now() >= deadline => return Err(Error::NotMinedInTime { hash, millis }),
            None => std::thread::sleep(Duration::from_millis(2)),
        }
    }
}

fn sign(call: &RequestContext<'_>, request: TransactionArgs, passphrase: Option<String>) -> Result<Bytes> {
    let prepared = Prepared::new(call, request)?;
    let key = call.wallet.read().key(prepared.sender, passphrase.as_deref(), call.now)?;
    Ok(prepared.sign(&call.view, Signer::Key(key), call.now)?.encode_for_sending())
}

fn fill(call: &RequestContext<'_>, request: TransactionArgs) -> Result<Value> {
    let Prepared { request, sender, .. } = Prepared::new(call, request)?;
    let unsigned = call.view.fill(request, false, call.now)?;
    let raw = Bytes::from(unsigned.encoded_for_signing());
    let mut tx = json!(unsigned);
    tx["from"] = json!(sender);
    Ok(json!({ "raw": raw, "tx": tx }))
}
