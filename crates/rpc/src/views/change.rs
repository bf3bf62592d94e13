//! Serialises the items that filters, subscriptions and `eth_getLogs` return.

use devnode_chain::TransactionSource;
use devnode_config::ResponseFormat;
use devnode_node::FilterChange;
use serde::Serialize;

use crate::views::block::{BlockView, Detail};
use crate::views::log::LogView;
use crate::views::receipt::ReceiptView;
use crate::views::transaction::TransactionView;

pub(crate) fn write_change(change: &FilterChange, format: ResponseFormat, out: &mut Vec<u8>) {
    match change {
        FilterChange::Receipts(block, indexes) => {
            let receipts = indexes.iter().map(|&index| ReceiptView::new(format, block.clone(), index));
            write(&receipts.collect::<Vec<_>>(), out)
        }
        FilterChange::Header(block) if format.heads_are_blocks => {
            write(&BlockView::new(format, block.clone(), Detail::full_if(None)), out)
        }
        FilterChange::Header(block) => write(&BlockView::new(format, block.clone(), Detail::Header), out),
        FilterChange::BlockHash { hash, .. } | FilterChange::TransactionHash(hash) => write(hash, out),
        FilterChange::Log { log, removed } => LogView::new(format, log.clone(), *removed).write(out),
        FilterChange::UpstreamLog(log) => out.extend_from_slice(log.0.as_bytes()),
        FilterChange::Transaction(tx) => {
            write(&TransactionView::new(format, TransactionSource::Pooled(tx.clone())), out)
        }
        FilterChange::Any => out.extend_from_slice(b"null"),
    }
}

fn write(value: &impl Serialize, out: &mut Vec<u8>) {
    serde_json::to_writer(out, value).expect("a view has only string keys, and memory takes every write");
}
