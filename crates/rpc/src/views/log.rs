//! Serialises logs by hand. Their strings are all hex, and serde's scan for characters to escape would take much of a
//! log query's time.

use std::sync::Arc;

use alloy_primitives::{Log, U256, hex};
use devnode_chain::LogRef;
use devnode_config::ResponseFormat;
use devnode_evm::Block;
use devnode_evm::trace::write_quantity;
use serde::ser::Error as _;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// Enough for a log with four topics and a few words of data.
const TYPICAL_LENGTH: usize = 1024;

pub(crate) struct LogView {
    log: LogRef,
    removed: bool,
    /// For `eth_simulateV1`: the log to write instead of the one in the receipt, and its index in the block.
    simulated_log: Option<Box<(Log, u64)>>,
    format: ResponseFormat,
}

impl LogView {
    pub(crate) fn new(format: ResponseFormat, log: LogRef, removed: bool) -> Self {
        Self { log, removed, simulated_log: None, format }
    }

    pub(crate) fn simulated(
        format: ResponseFormat,
        block: Arc<Block>,
        transaction: usize,
        log: Log,
        index: u64,
    ) -> Self {
        Self {
            simulated_log: Some(Box::new((log, index))),
            ..Self::new(format, LogRef { block, transaction, index: 0 }, false)
        }
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let LogRef { block, transaction, index } = &self.log;
        let receipt = &block.receipts[*transaction];
        let (log, index) = match self.simulated_log.as_deref() {
            Some((log, index)) => (log, *index),
            None => (&receipt.logs[*index], receipt.first_log_index + *index as u64),
        };
        let transaction_hash = block.transactions[*transaction].hash();
        bytes(out, r#"{"address":"#, log.address.as_slice());
        out.extend(br#","topics":["#);
        for (position, topic) in log.topics().iter().enumerate() {
            bytes(out, if position == 0 { "" } else { "," }, topic.as_slice());
        }
        bytes(out, r#"],"data":"#, &log.data.data);
        bytes(out, r#","blockHash":"#, block.hash.as_slice());
        number(out, r#","blockNumber":"#, block.number());
        if self.format.newer_fields {
            number(out, r#","blockTimestamp":"#, block.header.timestamp);
        }
        bytes(out, r#","transactionHash":"#, transaction_hash.as_slice());
        number(out, r#","transactionIndex":"#, *transaction as u64);
        number(out, r#","logIndex":"#, index);
        out.extend(if self.removed { r#","removed":true}"# } else { r#","removed":false}"# }.as_bytes());
    }
}

impl Serialize for LogView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut text = Vec::with_capacity(TYPICAL_LENGTH);
        self.write(&mut text);
        serde_json::from_slice::<&RawValue>(&text).map_err(S::Error::custom)?.serialize(serializer)
    }
}

#[inline]
fn bytes(out: &mut Vec<u8>, before: &str, value: &[u8]) {
    out.extend(before.as_bytes());
    out.extend(b"\"0x");
    let start = out.len();
    out.resize(start + 2 * value.len(), 0);
    hex::encode_to_slice(value, &mut out[start..]).expect("there are two digits for each byte");
    out.push(b'"');
}

#[inline]
fn number(out: &mut Vec<u8>, before: &str, value: u64) {
    out.extend(before.as_bytes());
    write_quantity(out, U256::from(value));
}
