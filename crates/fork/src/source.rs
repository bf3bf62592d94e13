//! Fetches the upstream chain's accounts and storage as of a given block.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use alloy_primitives::{Address, B256, Bytes, U64, U256};
use devnode_state::{Account, CallHint, FetchError, StateKey, StateSource, StateValue};
use serde_json::{Value, json};

use crate::client::Client;
use crate::convert::read;
use crate::exchange::Request;

/// After a method for prefetch hints fails this many times in a row, the upstream node is assumed not to support it.
const MAX_HINT_FAILURES: usize = 3;

pub(crate) struct UpstreamState {
    client: Arc<Client>,
    number: U64,
    /// The number of consecutive failures of `eth_createAccessList` and of `debug_traceCall`, in that order.
    failures: [AtomicUsize; 2],
}

impl UpstreamState {
    pub(crate) fn new(client: Arc<Client>, number: u64) -> Self {
        Self { client, number: U64::from(number), failures: Default::default() }
    }

    fn requests(&self, key: &StateKey) -> Vec<Request> {
        let is_number = |result: &Value| result != "0x" && is_word(result);
        match key {
            StateKey::Account(address) => vec![
                Request::new("eth_getBalance", json!([address, self.number]), is_number),
                Request::new("eth_getTransactionCount", json!([address, self.number]), is_number),
                Request::new("eth_getCode", json!([address, self.number]), |result| {
                    result != "" && read::<Bytes>(result).is_some()
                }),
            ],
            // Ganache returns `0x` for an empty slot, so that is accepted here, unlike for a balance or a nonce.
            StateKey::Slot(address, key) => {
                vec![Request::new("eth_getStorageAt", json!([address, B256::from(*key), self.number]), is_word)]
            }
        }
    }

    fn hint(&self, kind: usize, request: &Request) -> Option<Value> {
        let exchange =
            self.client.exchange.as_ref().filter(|_| self.failures[kind].load(Relaxed) < MAX_HINT_FAILURES)?;
        let answer = exchange.ask(&[request], true).pop()?.ok();
        self.failures[kind].store(if answer.is_some() { 0 } else { self.failures[kind].load(Relaxed) + 1 }, Relaxed);
        answer
    }
}

impl StateSource for UpstreamState {
    fn fetch(&self, keys: &[StateKey]) -> Result<Vec<StateValue>, FetchError> {
        let requests: Vec<_> = keys.iter().flat_map(|key| self.requests(key)).collect();
        let mut answers = self.client.ask_all(&requests, &|_| true)?.into_iter();
        let mut value = |key: &StateKey| {
            let first = read::<U256>(&*answers.next()?)?;
            let StateKey::Account(address) = *key else { return Some(StateValue::Slot(first)) };
            let mut account = Account::new(address);
            (account.balance, account.nonce) = (first, read::<U256>(&*answers.next()?)?.saturating_to());
            account.set_code(read(&*answers.next()?)?);
            Some(StateValue::Account(account))
        };
        keys.iter()
            .map(|key| {
                value(key).ok_or_else(|| {
                    FetchError::Upstream(format!("the fork's cache has no valid value for {key:?}").into())
                })
            })
            .collect()
    }

    /// Asks the upstream node which keys a call reads, by access list or else by prestate trace. Values in a trace are
    /// ignored, because nodes adjust some for tracing, such as the sender's balance.
    fn prefetch_hints(&self, CallHint { from, to, value, input }: &CallHint) -> Vec<StateKey> {
        let call = json!({ "from": from, "to": to, "value": value, "data": input });
        let list =
            Request::new("eth_createAccessList", json!([call, self.number]), |result| result["accessList"].is_array());
        let trace = Request::new(
            "debug_traceCall",
            json!([call, self.number, { "tracer": "prestateTracer" }]),
            Value::is_object,
        );
        let mut keys = Vec::new();
        let mut add =
            |address: Option<Address>, slots: Vec<U256>| {
                keys.extend(address.into_iter().flat_map(|it| {
                    slots.iter().map(move |&slot| StateKey::Slot(it, slot)).chain([StateKey::Account(it)])
                }));
            };
        if let Some(answer) = self.hint(0, &list) {
            let items = answer["accessList"].as_array().into_iter().flatten();
            items.for_each(|item| add(read(&item["address"]), read(&item["storageKeys"]).unwrap_or_default()));
        } else if let Some(Value::Object(accounts)) = self.hint(1, &trace) {
            for (address, account) in accounts {
                let slots =
                    account["storage"].as_object().into_iter().flatten().filter_map(|(slot, _)| slot.parse().ok());
                add(address.parse().ok(), slots.collect());
            }
        }
        keys
    }
}

fn is_word(result: &Value) -> bool {
    result != "" && read::<U256>(result).is_some()
}
