//! Upstream's own traces of its transactions, which spare a replay of the transactions before them in their block.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use alloy_primitives::{B256, U256};
use devnode_state::{AccountChange, AccountUpdate};
use serde_json::{Value, json};

use crate::client::Client;
use crate::convert::{number, read};
use crate::fault::FaultKind;
use crate::request::Request;

#[derive(Default)]
pub(crate) struct UpstreamTraces {
    is_refused: AtomicBool,
}

impl UpstreamTraces {
    pub(crate) fn calls(&self, client: &Client, hash: B256) -> Option<Arc<Value>> {
        self.trace(client, hash, json!({ "tracer": "callTracer" }), |trace| {
            trace["type"].is_string() && trace["from"].is_string()
        })
    }

    /// Returns the accounts and slots that the transaction touches, as they were before it.
    pub(crate) fn prestate(&self, client: &Client, hash: B256) -> Option<Vec<AccountChange>> {
        // An account that is left out is read from the start of the block, where it may not have been empty yet.
        let options = json!({ "tracer": "prestateTracer", "tracerConfig": { "includeEmpty": true } });
        let trace = self.trace(client, hash, options, |trace| {
            trace.as_object().is_some_and(|accounts| !accounts.is_empty() && accounts.values().all(Value::is_object))
        })?;
        let change = |(address, account): (&String, &Value)| {
            let slots = account["storage"].as_object().into_iter().flatten();
            let slots = slots.map(|(key, value)| Some((key.parse().ok()?, Some(read::<U256>(value)?))));
            let now = AccountUpdate {
                nonce: number(&account["nonce"]).unwrap_or(0),
                balance: read(&account["balance"]).unwrap_or_default(),
                code: Some(read(&account["code"]).unwrap_or_default()),
                has_remote_storage: account["code"].as_str().is_some_and(|code| code.len() > 2),
                slots: slots.collect::<Option<_>>()?,
            };
            Some(AccountChange { address: address.parse().ok()?, now: Some(now) })
        };
        trace.as_object()?.iter().map(change).collect()
    }

    fn trace(&self, client: &Client, hash: B256, options: Value, accepts: fn(&Value) -> bool) -> Option<Arc<Value>> {
        let request = Request::new("debug_traceTransaction", json!([hash, options]), accepts);
        if let Some(cached) = client.cached(&request.key()) {
            return Some(cached);
        }
        match client.exchange.as_ref().filter(|_| !self.is_refused.load(Relaxed))?.ask_once(&request) {
            Ok(trace) => client.remember(request.key(), trace),
            Err(failure) => self.is_refused.store(failure.kind == FaultKind::NotOffered, Relaxed),
        }
        client.cached(&request.key())
    }
}
