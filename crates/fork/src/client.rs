//! Caches and deduplicates upstream requests. A caller that repeats a request in flight waits for the same response.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use devnode_state::FetchError;
use parking_lot::Mutex;
use serde_json::Value;

use crate::cache::Cache;
use crate::exchange::{Request, RetryClient};

type PendingResponse = Arc<OnceLock<Result<Arc<Value>, FetchError>>>;

pub(crate) struct Client {
    /// The connection to the upstream node, or `None` when the fork is offline.
    pub(crate) exchange: Option<RetryClient>,
    cache: Option<Cache>,
    answers: Mutex<HashMap<String, PendingResponse>>,
}

impl Client {
    pub(crate) fn new(exchange: Option<RetryClient>, cache: Option<Cache>, known: Vec<(String, Value)>) -> Self {
        let answers = known.into_iter().map(|(key, answer)| (key, Arc::new(OnceLock::from(Ok(Arc::new(answer))))));
        Self { exchange, cache, answers: Mutex::new(answers.collect()) }
    }

    pub(crate) fn ask(&self, request: Request) -> Result<Arc<Value>, FetchError> {
        Ok(self.ask_all(&[request], &|_| true)?.remove(0))
    }

    /// Returns one result for each request. A result is cached only if `is_cacheable` returns true for it. Errors never are.
    pub(crate) fn ask_all(
        &self,
        requests: &[Request],
        is_cacheable: &dyn Fn(&Value) -> bool,
    ) -> Result<Vec<Arc<Value>>, FetchError> {
        let mut answers = self.answers.lock();
        let mut slots = Vec::new();
        let mut own = Vec::new();
        for request in requests {
            let slot = answers.entry(request.key()).or_insert_with(|| {
                let slot = PendingResponse::default();
                own.push((request, slot.clone()));
                slot
            });
            slots.push(slot.clone());
        }
        drop(answers);

        let asked: Vec<_> = own.iter().map(|(request, _)| *request).collect();
        let outcomes = match &self.exchange {
            Some(exchange) => exchange.ask(&asked, false),
            None => asked.iter().map(|it| Err(FetchError::Offline(it.key().into()))).collect(),
        };
        for ((request, slot), outcome) in own.into_iter().zip(outcomes) {
            match outcome.as_ref().ok().filter(|answer| is_cacheable(answer)) {
                Some(answer) => self.cache.iter().for_each(|cache| cache.keep(&request.key(), answer)),
                None => _ = self.answers.lock().remove(&request.key()),
            }
            _ = slot.set(outcome.map(Arc::new));
        }
        slots.iter().map(|slot| slot.wait().clone()).collect()
    }

    /// Caches a response that was fetched before this client existed.
    pub(crate) fn remember(&self, request: &Request, answer: Value) {
        self.answers.lock().entry(request.key()).or_insert_with(|| {
            self.cache.iter().for_each(|cache| cache.keep(&request.key(), &answer));
            Arc::new(OnceLock::from(Ok(Arc::new(answer))))
        });
    }
}
