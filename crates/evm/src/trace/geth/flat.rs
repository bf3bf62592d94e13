//! `flatCallTracer`: the call frames as a list, in the shape of Parity's traces.

use alloy_primitives::map::AddressSet;
use alloy_rpc_types_trace::geth::CallFrame;
use serde::Deserialize;
use serde_json::{Value, json};

use super::hooks::{CODE_STORE_OUT_OF_GAS, is_creation};
use crate::trace::TransactionPosition;
use crate::trace::attempt::REVERTED;

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct FlatConfig {
    convert_parity_errors: bool,
    include_precompiles: bool,
}

pub(super) struct Flattener<'a> {
    pub(super) config: FlatConfig,
    pub(super) precompiles: &'a AddressSet,
    pub(super) position: Option<TransactionPosition>,
}

impl Flattener<'_> {
    pub(super) fn flatten(&self, root: &CallFrame) -> Vec<Value> {
        let mut list = Vec::new();
        self.add(root, &mut Vec::new(), &mut list);
        list
    }

    fn add(&self, frame: &CallFrame, path: &mut Vec<usize>, list: &mut Vec<Value>) {
        let calls: Vec<_> = frame.calls.iter().filter(|call| self.is_listed(call)).collect();
        let (kind, action, result) = parts(frame);
        let mut item = json!({
            "action": action,
            "blockHash": self.position.map(|position| position.block_hash),
            "blockNumber": self.position.map_or(0, |position| position.block_number),
            "subtraces": calls.len(),
            "traceAddress": path,
            "transactionHash": self.position.map(|position| position.hash),
            "transactionPosition": self.position.map_or(0, |position| position.index),
            "type": kind,
        });
        if let Some(error) = &frame.error {
            item["error"] = if self.config.convert_parity_errors { parity_error(error) } else { error }.into();
        }
        if let Some(result) = result.filter(|_| frame.error.as_deref().is_none_or(|error| error == REVERTED)) {
            item["result"] = result;
        }
        list.push(item);
        for (index, call) in calls.into_iter().enumerate() {
            path.push(index);
            self.add(call, path, list);
            path.pop();
        }
    }

    fn is_listed(&self, call: &CallFrame) -> bool {
        self.config.include_precompiles
            || !matches!(&*call.typ, "CALL" | "STATICCALL")
            || call.to.is_none_or(|to| !self.precompiles.contains(&to))
    }
}

/// Returns a frame's type, action and result.
fn parts(frame: &CallFrame) -> (&'static str, Value, Option<Value>) {
    let CallFrame { from, to, gas, gas_used, input, .. } = frame;
    let method = frame.typ.to_ascii_lowercase();
    let value = frame.value.unwrap_or_default();
    let output = frame.output.clone().unwrap_or_default();
    if frame.typ == "SELFDESTRUCT" {
        ("suicide", json!({ "address": from, "balance": value, "refundAddress": to }), None)
    } else if is_creation(frame) {
        let mut result = json!({ "code": output, "gasUsed": gas_used });
        to.iter().for_each(|address| result["address"] = json!(address));
        (
            "create",
            json!({ "creationMethod": method, "from": from, "gas": gas, "init": input, "value": value }),
            Some(result),
        )
    } else {
        let action = json!({ "callType": method, "from": from, "gas": gas, "input": input, "to": to, "value": value });
        ("call", action, Some(json!({ "gasUsed": gas_used, "output": output })))
    }
}

fn parity_error(error: &str) -> &str {
    match error {
        REVERTED => "Reverted",
        CODE_STORE_OUT_OF_GAS | "gas uint64 overflow" | "max code size exceeded" => "Out of gas",
        "invalid jump destination" => "Bad jump destination",
        "return data out of bounds" => "Out of bounds",
        "stack limit reached 1024 (1023)" => "Out of stack",
        "precompiled failed" => "Built-in failed",
        _ if error.starts_with("out of gas") => "Out of gas",
        _ if error.starts_with("invalid opcode:") => "Bad instruction",
        _ if error.starts_with("stack underflow") => "Stack underflow",
        _ => error,
    }
}
