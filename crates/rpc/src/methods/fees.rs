//! What gas costs.

use devnode_chain::{BlockId, FeeRecord};
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::registry::{Registry, RequestContext};
use crate::views::hex;

const MAX_PERCENTILES: usize = 1000;

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_gasPrice", |call: &RequestContext<'_>| Ok(hex(call.view.gas_price(call.now))));
    methods.add("eth_maxPriorityFeePerGas", |call: &RequestContext<'_>| Ok(hex(call.view.tip())));
    methods
        .add("eth_baseFee", |call: &RequestContext<'_>| Ok(call.view.next_header(call.now).base_fee_per_gas.map(hex)));
    methods.add("eth_blobBaseFee", |call: &RequestContext<'_>| Ok(call.view.blob_base_fee(call.now).map(hex)));
    methods.add("eth_feeHistory", history);
}

fn history(call: &RequestContext<'_>, count: u64, newest: BlockId, percentiles: Vec<f64>) -> Result<Value> {
    if percentiles.len() > MAX_PERCENTILES || percentiles.iter().any(|percentile| !(0.0..=100.0).contains(percentile)) {
        return Err(Error::Params(format!(
            "invalid reward percentile: give at most {MAX_PERCENTILES}, each from 0 to 100"
        )));
    }
    if let Some(pair) = percentiles.windows(2).find(|pair| pair[0] > pair[1]) {
        return Err(Error::Percentiles(pair[1], pair[0]));
    }
    let history = call.view.fee_history(count, newest, &percentiles, call.now)?;
    let column = |cell: fn(&FeeRecord) -> Value, next: Option<Value>| {
        history.blocks.iter().map(cell).chain(next).collect::<Value>()
    };
    let mut answer = json!({
        "oldestBlock": hex(history.oldest),
        "baseFeePerGas": column(|block| json!(hex(block.base_fee)), Some(json!(hex(history.next.0)))),
        "gasUsedRatio": column(|block| json!(block.gas_used_ratio), None),
    });
    if call.dialect.format.newer_fields {
        answer["baseFeePerBlobGas"] = column(|block| json!(hex(block.blob_base_fee)), Some(json!(hex(history.next.1))));
        answer["blobGasUsedRatio"] = column(|block| json!(block.blob_gas_used_ratio), None);
    }
    if !percentiles.is_empty() {
        answer["reward"] = column(|block| block.rewards.iter().map(|&tip| json!(hex(tip))).collect(), None);
    }
    Ok(answer)
}
