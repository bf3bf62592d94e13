//! The methods for gas prices, base fees and the fee history.

use devnode_chain::{BlockId, FeeRecord};
use serde_json::{Value, json};

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::registry::Registry;
use crate::views::fields::hex;

const MAX_PERCENTILES: usize = 1000;

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_gasPrice", |ctx: &RequestContext<'_>| Ok(hex(ctx.view.fees(ctx.now).gas_price())));
    methods.read("eth_maxPriorityFeePerGas", |ctx: &RequestContext<'_>| Ok(hex(ctx.view.fees(ctx.now).tip())));
    methods.read("eth_baseFee", |ctx: &RequestContext<'_>| Ok(ctx.view.fees(ctx.now).base_fee().map(hex)));
    methods.read("eth_blobBaseFee", |ctx: &RequestContext<'_>| Ok(ctx.view.fees(ctx.now).blob_base_fee().map(hex)));
    methods.read("eth_feeHistory", history);
}

fn history(ctx: &RequestContext<'_>, count: u64, newest: BlockId, percentiles: Vec<f64>) -> Result<Value> {
    if percentiles.len() > MAX_PERCENTILES || percentiles.iter().any(|percentile| !(0.0..=100.0).contains(percentile)) {
        return Err(Error::Params(format!(
            "invalid reward percentile: give at most {MAX_PERCENTILES}, each from 0 to 100"
        )));
    }
    if let Some(pair) = percentiles.windows(2).find(|pair| pair[0] > pair[1]) {
        return Err(Error::Percentiles(pair[1], pair[0]));
    }
    let is_lenient = ctx.node.dialect().fee_history_is_lenient;
    let count = count.max(is_lenient.into());
    let newest = if is_lenient && newest == BlockId::Pending { BlockId::Latest } else { newest };
    let history = ctx.view.fees(ctx.now).history(count, newest, &percentiles)?;
    let column = |cell: fn(&FeeRecord) -> Value, next: Option<Value>| {
        history.blocks.iter().map(cell).chain(next).collect::<Value>()
    };
    let mut answer = json!({
        "oldestBlock": hex(history.oldest),
        "baseFeePerGas": column(|block| json!(hex(block.base_fee)), Some(json!(hex(history.next_base_fee)))),
        "gasUsedRatio": column(|block| json!(block.gas_used_ratio), None),
    });
    if ctx.format().newer_fields {
        answer["baseFeePerBlobGas"] =
            column(|block| json!(hex(block.blob_base_fee)), Some(json!(hex(history.next_blob_base_fee))));
        answer["blobGasUsedRatio"] = column(|block| json!(block.blob_gas_used_ratio), None);
    }
    if !percentiles.is_empty() {
        answer["reward"] = column(|block| block.rewards.iter().map(|&tip| json!(hex(tip))).collect(), None);
    } else if ctx.format().lists_empty_rewards {
        answer["reward"] = json!([]);
    }
    Ok(answer)
}
