//! A reply that may still lack the receipts that `eth_sendRawTransactionSync` and `eth_sendTransactionSync` wait for
//! (EIP-7966).

use std::time::Instant;

use devnode_node::{Activity, Node, PendingReceipt};

use crate::envelope::write_error_field;
use crate::error::RpcError;
use crate::views::receipt::ReceiptView;
use crate::wording::to_rpc_error;

/// The reply to one message. Receipts are awaited only after all requests of a batch have run, so that a later request
/// can mine what an earlier one sent.
pub(crate) struct Reply {
    pub(crate) json: Vec<u8>,
    /// The results that are still missing from `json`, by ascending offset.
    pub(crate) pending_results: Vec<PendingResult>,
}

/// An offset in a reply at which a `result` or `error` field is still to be inserted.
pub(crate) struct PendingResult {
    pub(crate) offset: usize,
    pub(crate) wait: ReceiptWait,
}

pub(crate) struct ReceiptWait {
    pub(crate) method: String,
    pub(crate) receipt: PendingReceipt,
}

impl ReceiptWait {
    /// Returns the receipt as JSON or the error, or `None` while the wait goes on.
    fn poll(&self, node: &Node) -> Option<Result<Vec<u8>, RpcError>> {
        Some(match self.receipt.poll(node)? {
            Ok((block, index)) => {
                let receipt = ReceiptView::new(node.dialect().format, block, index);
                Ok(serde_json::to_vec(&receipt).expect("a receipt has only string keys"))
            }
            Err(error) => {
                let error = to_rpc_error(&error.into(), &self.method, node.dialect().errors);
                node.log().emit(&Activity::RefusedRequest { method: &self.method, reason: &error.message });
                Err(error)
            }
        })
    }

    pub(crate) fn wait(&self, node: &Node) -> Result<Vec<u8>, RpcError> {
        loop {
            let version = node.changes().version();
            match self.poll(node) {
                Some(outcome) => return outcome,
                None => node.changes().wait(version, self.receipt.deadline()),
            }
        }
    }
}

impl Reply {
    /// Fills the gaps whose wait is over. Returns the earliest deadline of the rest, or `None` if the reply is
    /// complete.
    pub(crate) fn poll(&mut self, node: &Node) -> Option<Instant> {
        let mut inserted = 0;
        self.pending_results.retain_mut(|gap| {
            gap.offset += inserted;
            let Some(outcome) = gap.wait.poll(node) else { return true };
            let mut field = Vec::new();
            match outcome {
                Ok(receipt) => field.extend([br#""result":"#, &receipt[..]].concat()),
                Err(error) => write_error_field(&mut field, &error),
            }
            inserted += field.len();
            self.json.splice(gap.offset..gap.offset, field);
            false
        });
        self.pending_results.iter().map(|gap| gap.wait.receipt.deadline()).min()
    }

    /// Blocks until the reply is complete, and returns it.
    pub(crate) fn wait(mut self, node: &Node) -> Vec<u8> {
        while !self.pending_results.is_empty() {
            let version = node.changes().version();
            if let Some(deadline) = self.poll(node) {
                node.changes().wait(version, deadline);
            }
        }
        self.json
    }
}
