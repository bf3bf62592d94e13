//! Fetches the upstream chain's accounts and storage as of a given block.

use std::sync::Arc;

use alloy_primitives::{B256, Bytes, U64, U256};
use devnode_chain::ForkPoint;
use devnode_state::{Account, CallHint, FetchError, StateKey, StateSource, StateValue};
use serde_json::{Value, json};

use crate::client::Client;
use crate::convert::read;
use crate::hints::Hints;
use crate::request::{Pin, Request};

pub(crate) struct UpstreamState {
    pub(crate) client: Arc<Client>,
    pub(crate) point: ForkPoint,
    pub(crate) number: U64,
    /// It is `None` if calls must not be shown to upstream.
    pub(crate) hints: Option<Arc<Hints>>,
}

impl UpstreamState {
    fn request(&self, method: &str, params: Value, accepts: fn(&Value) -> bool) -> Request {
        let request = Request::new(method, params, accepts).about(self.number.to(), self.point);
        if self.number == self.point.number { Request { pin: Pin::ByHash, ..request } } else { request }
    }

    fn requests(&self, key: &StateKey) -> Vec<Request> {
        let is_number = |result: &Value| result != "0x" && is_word(result);
        match key {
            StateKey::Account(address) => vec![
                self.request("eth_getBalance", json!([address, self.number]), is_number),
                self.request("eth_getTransactionCount", json!([address, self.number]), is_number),
                self.request("eth_getCode", json!([address, self.number]), |result| {
                    result != "" && read::<Bytes>(result).is_some()
                }),
            ],
            // Ganache returns `0x` for an empty slot, so that is accepted here, unlike for a balance or a nonce.
            StateKey::Slot(address, key) => {
                vec![self.request("eth_getStorageAt", json!([address, B256::from(*key), self.number]), is_word)]
            }
        }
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

    fn prefetch_hints(&self, call: &CallHint<'_>) -> Vec<StateKey> {
        let usable = self.hints.as_ref().zip(self.client.exchange.as_ref());
        usable.map(|(hints, exchange)| hints.keys(exchange, self.number, call)).unwrap_or_default()
    }

    fn is_offline(&self) -> bool {
        self.client.exchange.is_none()
    }
}

fn is_word(result: &Value) -> bool {
    result != "" && read::<U256>(result).is_some()
}
