//! Caches and deduplicates upstream requests. A caller that repeats a request in flight waits for the same response.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use devnode_state::{FetchError, waiting};
use parking_lot::Mutex;
use serde_json::Value;

use crate::cache::Cache;
use crate::exchange::{Exchange, Failure};
use crate::fault::FaultKind;
use crate::request::Request;

/// The cache key of a request that found nothing begins with this. A lagging backend finds nothing too, so such an entry
/// is believed only offline, where it repeats what the online run saw.
const ABSENT: &str = "absent ";

type PendingResponse = Arc<OnceLock<Result<Arc<Value>, Failure>>>;

pub(crate) struct Client {
    /// The connection to the upstream node, or `None` when the fork is offline.
    pub(crate) exchange: Option<Exchange>,
    cache: Option<Cache>,
    answers: Mutex<HashMap<String, PendingResponse>>,
}

impl Client {
    pub(crate) fn new(exchange: Option<Exchange>, cache: Option<Cache>, known: Vec<(String, Value)>) -> Self {
        let answers = known.into_iter().map(|(key, answer)| (key, Arc::new(OnceLock::from(Ok(Arc::new(answer))))));
        Self { exchange, cache, answers: Mutex::new(answers.collect()) }
    }

    pub(crate) fn ask(&self, request: Request) -> Result<Arc<Value>, Failure> {
        Ok(self.ask_all(&[request], &|_| true)?.remove(0))
    }

    /// Asks for something that may not exist. An answer for which `is_found` is false is returned as `None`.
    pub(crate) fn find(
        &self,
        request: Request,
        is_found: &dyn Fn(&Value) -> bool,
    ) -> Result<Option<Arc<Value>>, Failure> {
        let absent = format!("{ABSENT}{}", request.key());
        match self.ask_all(&[request], is_found).map(|mut answers| answers.remove(0)) {
            Ok(answer) if is_found(&answer) => Ok(Some(answer)),
            Ok(_) => {
                self.remember(absent, Value::Null);
                Ok(None)
            }
            Err(_) if self.exchange.is_none() && self.cached(&absent).is_some() => Ok(None),
            Err(failure) => Err(failure),
        }
    }

    /// Returns one result for each request. A result is cached only if `is_cacheable` returns true for it. Errors never are.
    pub(crate) fn ask_all(
        &self,
        requests: &[Request],
        is_cacheable: &dyn Fn(&Value) -> bool,
    ) -> Result<Vec<Arc<Value>>, Failure> {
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
            Some(exchange) => exchange.ask(&asked),
            None => asked.iter().map(|request| Err(offline(request))).collect(),
        };
        for ((request, slot), outcome) in own.into_iter().zip(outcomes) {
            match outcome.as_ref().ok().filter(|answer| is_cacheable(answer)) {
                Some(answer) => self.cache.iter().for_each(|cache| cache.keep(&request.key(), answer)),
                None => _ = self.answers.lock().remove(&request.key()),
            }
            _ = slot.set(outcome.map(Arc::new));
        }
        waiting(|| slots.iter().map(|slot| slot.wait().clone()).collect())
    }

    pub(crate) fn cached(&self, key: &str) -> Option<Arc<Value>> {
        self.answers.lock().get(key)?.get()?.clone().ok()
    }

    /// Caches a response that was not fetched through this client.
    pub(crate) fn remember(&self, key: String, answer: Value) {
        self.answers.lock().entry(key).or_insert_with_key(|key| {
            self.cache.iter().for_each(|cache| cache.keep(key, &answer));
            Arc::new(OnceLock::from(Ok(Arc::new(answer))))
        });
    }
}

fn offline(request: &Request) -> Failure {
    Failure { kind: FaultKind::NotOffered, error: FetchError::Offline(request.key().into()) }
}
