//! Sending transactions, and filling them in or signing them without sending.

use std::sync::Arc;
use std::time::{Duration, Instant};

use alloy_consensus::{SignableTransaction, Transaction as _};
use alloy_primitives::{Address, B256, Bytes};
use devnode_chain::{BlockId, ChainView, ChainWriter};
use devnode_evm::{Block, Invalid, Precision, Sidecar, Transaction, TransactionRequest, Unsigned, sidecar_of};
use devnode_wallet::Signer;

use crate::activity::Activity;
use crate::api::fill::{TransactionFiller, check_fee_fields};
use crate::error::{NodeError, Result};
use crate::failure::{ExecutionFailure, RunKind, stack_trace};
use crate::node::Node;

/// The default and the maximum timeout for waiting for a receipt (EIP-7966). Both values are geth's.
const DEFAULT_RECEIPT_TIMEOUT: Duration = Duration::from_secs(20);
const MAX_RECEIPT_TIMEOUT: Duration = Duration::from_secs(60);

pub struct TransactionApi<'a>(pub &'a Node);

/// The arguments of `eth_sendTransaction` and related methods, in which fields may be omitted.
#[derive(Clone)]
pub struct TransactionArgs {
    pub request: TransactionRequest,
    /// The raw blobs (EIP-4844). The node computes their KZG commitments and proofs.
    pub blobs: Vec<Bytes>,
}

/// How the node is authorised to send a transaction from its sender's address.
#[derive(Clone, Copy)]
pub enum SigningMode<'a> {
    /// The wallet signs. The sender must be unlocked or impersonated, or the passphrase must unlock its key.
    Wallet(Option<&'a str>),
    /// The transaction gets no real signature, whatever the wallet holds.
    Impersonation,
}

pub enum ReorgTransaction {
    Raw(Bytes),
    Unsigned(Box<TransactionArgs>),
}

/// A transaction whose sender waits for it to be mined (EIP-7966).
pub struct PendingReceipt {
    hash: B256,
    timeout: Duration,
    deadline: Instant,
}

/// A request whose blob sidecar is already computed, so that this slow work is not done under the writer's lock.
struct Prepared {
    precision: Precision,
    request: TransactionRequest,
    sender: Address,
    sidecar: Option<Arc<Sidecar>>,
}

impl TransactionApi<'_> {
    /// Fills in, signs and pools a transaction, and mines it if mining is instant. All of that is one change to the
    /// chain, so that parallel sends cannot be given the same nonce.
    pub fn send(&self, args: TransactionArgs, authority: SigningMode<'_>) -> Result<B256> {
        let prepared = self.prepare(args)?;
        let signer = match authority {
            SigningMode::Wallet(passphrase) => self.0.keyring().signer(prepared.sender, passphrase)?,
            SigningMode::Impersonation => Signer::Impersonated,
        };
        self.submit(|writer| prepared.sign(writer, signer, writer.now()))
    }

    pub fn send_raw(&self, raw: &[u8]) -> Result<B256> {
        let view = self.0.view();
        let now = self.0.now();
        let tx = Transaction::decode(raw, &view.next_rules(now))?;
        if tx.is_eip4844() && tx.sidecar.is_none() {
            return Err(Invalid::MissingSidecar.into());
        }
        let want = view.spec().chain_id;
        if let Some(have) = tx.chain_id().filter(|&have| tx.is_legacy() && have != want) {
            return Err(NodeError::ChainIdInSignature { have, want });
        }
        let next = view.nonce_at(tx.sender, BlockId::Pending, now)?;
        if tx.nonce() > next {
            self.0.log().emit(&Activity::NonceGap { sender: tx.sender, nonce: tx.nonce(), next });
        }
        self.submit(|_| Ok(tx.clone()))
    }

    /// Fills in and signs a transaction, and returns the bytes that `eth_sendRawTransaction` accepts.
    pub fn sign(&self, args: TransactionArgs, passphrase: Option<&str>) -> Result<Bytes> {
        let prepared = self.prepare(args)?;
        let key = self.0.keyring().key(prepared.sender, passphrase)?;
        Ok(prepared.sign(&self.0.view(), Signer::Key(key), self.0.now())?.encode_for_sending())
    }

    /// Fills in a transaction, and returns it with its sender and its blobs. If its gas is estimated, a revert or a halt is an error.
    pub fn fill(&self, args: TransactionArgs) -> Result<(Unsigned, Address, Option<Arc<Sidecar>>)> {
        let Prepared { request, sender, sidecar, .. } = self.prepare(args)?;
        let filler = TransactionFiller {
            view: &self.0.view(),
            now: self.0.now(),
            allows_failure: false,
            precision: self.0.dialect().estimates,
        };
        Ok((filler.fill(request)?, sender, sidecar))
    }

    /// Replaces the last `depth` blocks. Each of `transactions` comes with the index of its new block, counted from 0.
    pub fn reorg(&self, depth: u64, transactions: &[(ReorgTransaction, u64)]) -> Result<()> {
        if let Some(&(_, offset)) = transactions.iter().find(|(_, offset)| *offset >= depth) {
            return Err(NodeError::ReorgOffset { offset, depth });
        }
        let make = |writer: &ChainWriter, transaction: &ReorgTransaction| match transaction {
            ReorgTransaction::Raw(raw) => Ok(Transaction::decode(raw, &writer.next_rules(writer.now()))?),
            ReorgTransaction::Unsigned(args) => {
                let prepared = self.prepare(TransactionArgs::clone(args))?;
                let signer = self.0.keyring().signer(prepared.sender, None).unwrap_or(Signer::Impersonated);
                prepared.sign(writer, signer, writer.now())
            }
        };
        let listed = || transactions.iter().map(|(transaction, offset)| (transaction, *offset)).collect();
        self.0.write(|writer| writer.miner().reorg(depth, listed(), make))
    }

    /// Returns how the transaction at `index` of a mined block failed, if it did.
    pub(crate) fn failure_of(&self, view: &ChainView, block: &Block, index: usize) -> Option<ExecutionFailure> {
        let failure = block.receipts[index].failure.as_deref()?.clone();
        let stopped_at = || view.replay(block, index).ok()?.trace_target(block, index)?.last_program_counter().ok();
        let program_counter = self.0.dialect().detailed_failures.then(stopped_at).flatten().unwrap_or(0);
        let kind = RunKind::Transaction(block.transactions[index].hash());
        let stack_trace = self.0.dialect().errors_have_stack_traces.then(|| {
            let mut executor = view.replay(block, index).ok();
            let target = executor.as_mut().and_then(|executor| executor.trace_target(block, index));
            stack_trace(&self.0.config().project, view, block.number(), target)
        });
        Some(ExecutionFailure {
            stack_trace,
            ..ExecutionFailure::new(failure, kind, program_counter, &self.0.config().project)
        })
    }

    fn prepare(&self, TransactionArgs { mut request, blobs }: TransactionArgs) -> Result<Prepared> {
        check_fee_fields(&request)?;
        let sender = request.from.ok_or(NodeError::NoSender)?;
        let precision = self.0.dialect().estimates;
        if blobs.is_empty() {
            return Ok(Prepared { request, sender, precision, sidecar: None });
        }
        let sidecar = sidecar_of(&blobs, &self.0.view().next_rules(self.0.now()))?;
        let hashes: Vec<_> = sidecar.versioned_hashes().collect();
        if !request.blob_versioned_hashes.is_empty() && request.blob_versioned_hashes != hashes {
            return Err(NodeError::BlobHashMismatch);
        }
        request.blob_versioned_hashes = hashes;
        Ok(Prepared { request, sender, precision, sidecar: Some(Arc::new(sidecar)) })
    }

    fn submit(&self, make: impl Fn(&ChainWriter) -> Result<Transaction>) -> Result<B256> {
        let reports_failure = self.0.dialect().failed_send_is_error;
        let (hash, failed) = self.0.write(|writer| {
            let tx = make(writer)?;
            let hash = writer.miner().submit(tx)?;
            let mined = reports_failure.then(|| writer.blocks().transaction(hash)).transpose()?.flatten();
            let failed = mined.filter(|(block, index)| block.receipts[*index].failure.is_some());
            Ok((hash, failed.map(|(block, index)| (ChainView::clone(writer), block, index))))
        })?;
        let failure = failed.and_then(|(view, block, index)| self.failure_of(&view, &block, index));
        failure.map_or(Ok(hash), |failure| Err(failure.into()))
    }
}

impl Prepared {
    fn sign(&self, view: &ChainView, signer: Signer, now: Duration) -> Result<Transaction> {
        let unsigned = TransactionFiller { view, now, allows_failure: true, precision: self.precision }
            .fill(self.request.clone())?;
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

impl PendingReceipt {
    /// A timeout that is missing or zero is replaced by the default. A longer one than the maximum is capped.
    pub fn new(hash: B256, timeout: Option<Duration>) -> Self {
        let timeout = timeout.filter(|timeout| !timeout.is_zero()).unwrap_or(DEFAULT_RECEIPT_TIMEOUT);
        let timeout = timeout.min(MAX_RECEIPT_TIMEOUT);
        Self { hash, timeout, deadline: Instant::now() + timeout }
    }

    pub fn deadline(&self) -> Instant {
        self.deadline
    }

    /// Returns the transaction's block and its index there, or `None` while the wait goes on. Only a change to the
    /// chain or the deadline can end the wait.
    pub fn poll(&self, node: &Node) -> Option<Result<(Arc<Block>, usize)>> {
        // The flag is read before the view, so that a block that is mined while the node stops is not missed.
        let is_stopped = node.is_stopped();
        match node.view().blocks().transaction(self.hash).transpose() {
            Some(mined) => Some(mined.map_err(Into::into)),
            None if is_stopped => Some(Err(NodeError::NotMinedBeforeStop(self.hash))),
            None if Instant::now() < self.deadline => None,
            None => Some(Err(NodeError::NotMinedInTime { hash: self.hash, timeout: self.timeout })),
        }
    }
}
