//! Asks upstream which keys a local call will read, so that reads that depend on each other take one round trip.
//!
//! This shows the provider the call and the local changes to the state, so it is done only under `--fork.prefetch`.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use alloy_primitives::{Address, B256, U64, U256};
use devnode_evm::system;
use devnode_state::{CallHint, State, StateKey};
use parking_lot::Mutex;
use serde_json::{Map, Value, json};

use crate::convert::read;
use crate::exchange::Exchange;
use crate::fault::FaultKind;
use crate::request::Request;

/// A way to ask is given up after it has failed this often in a row, though never in words that say it is not offered.
const MAX_FAILURES: usize = 3;
const REST_AFTER_LIMIT: Duration = Duration::from_secs(20);
/// The most bytes of code and storage that are sent as overrides. A call that needs more gets fewer hints.
const MAX_OVERRIDE_BYTES: usize = 128 << 10;
/// A provider's list is cut to this length, so that it cannot keep the node fetching.
const MAX_HINTS: usize = 4096;

/// The ways to ask, in the order in which they are tried.
#[derive(Default)]
pub(crate) struct Hints([Way; 3]);

#[derive(Default)]
struct Way {
    /// The failures in a row.
    failures: AtomicUsize,
    /// When it last met a rate limit, which may have passed since.
    limited_at: Mutex<Option<Instant>>,
}

impl Way {
    fn is_usable(&self) -> bool {
        if self.limited_at.lock().take_if(|at| at.elapsed() > REST_AFTER_LIMIT).is_some() {
            self.failures.store(0, Relaxed);
        }
        self.failures.load(Relaxed) < MAX_FAILURES
    }
}

impl Hints {
    /// Values in a trace are ignored, because nodes adjust some for tracing, such as the sender's balance.
    pub(crate) fn keys(&self, exchange: &Exchange, number: U64, call: &CallHint<'_>) -> Vec<StateKey> {
        let mut usable = self.0.iter().enumerate().filter(|(_, way)| way.is_usable()).peekable();
        let overrides = usable.peek().map(|_| overrides(call.state));
        let call = json!({ "from": call.from, "to": call.to, "value": call.value, "data": call.input });
        let list = |params| Request::new("eth_createAccessList", params, |result| result["accessList"].is_array());
        let mut lacks_access_lists = false;
        for (way, Way { failures, limited_at }) in usable {
            let request = match way {
                0 => {
                    let options = json!({ "tracer": "prestateTracer", "stateOverrides": overrides });
                    let is_prestate =
                        |it: &Value| it.as_object().is_some_and(|it| it.keys().all(|key| key.starts_with("0x")));
                    Request::new("debug_traceCall", json!([call, number, options]), is_prestate)
                }
                _ if lacks_access_lists => {
                    failures.store(MAX_FAILURES, Relaxed);
                    break;
                }
                1 => list(json!([call, number, overrides])),
                // Older nodes take no overrides here.
                _ => list(json!([call, number])),
            };
            let began = Instant::now();
            match exchange.ask_once(&request) {
                Ok(answer) => {
                    failures.store(0, Relaxed);
                    return keys_in(&answer).take(MAX_HINTS).collect();
                }
                Err(failure) if failure.kind == FaultKind::NotOffered => {
                    failures.store(MAX_FAILURES, Relaxed);
                    lacks_access_lists = way == 1;
                }
                // A call that reverts says nothing of the method.
                Err(failure) if failure.error.to_string().contains("revert") => break,
                // Another way would only add to the load, this time. But the limit may be on this method alone.
                Err(failure) if failure.kind == FaultKind::RateLimited => {
                    failures.fetch_add(1, Relaxed);
                    *limited_at.lock() = Some(Instant::now());
                    break;
                }
                // A method that hangs costs more than its hints save.
                Err(_) if began.elapsed() >= exchange.timeout => {
                    failures.store(MAX_FAILURES, Relaxed);
                    break;
                }
                Err(_) => _ = failures.fetch_add(1, Relaxed),
            }
        }
        Vec::new()
    }
}

/// Returns the local changes to the state, in the form of `eth_call`'s overrides.
fn overrides(state: &State) -> Map<String, Value> {
    let mut room = MAX_OVERRIDE_BYTES;
    let mut overrides = Map::new();
    for account in state.accounts().filter(|it| system::CONTRACTS.iter().all(|contract| contract.address != it.address))
    {
        let upstream = state.remote().and_then(|remote| remote.cached_account(account.address)).flatten();
        let code = (upstream.map_or(account.code.is_some(), |it| it.code_hash() != account.code_hash()))
            .then(|| account.code_bytes());
        let slots = account.storage().iter_from(&[]).take(room / 64 + 1);
        let slots: Map<_, _> =
            slots.map(|(_, slot)| (B256::from(slot.key).to_string(), json!(B256::from(slot.value)))).collect();
        let Some(left) = room.checked_sub(64 * (1 + slots.len()) + code.as_ref().map_or(0, |code| code.len())) else {
            continue;
        };
        room = left;
        let mut fields = json!({ "balance": account.balance, "nonce": U64::from(account.nonce) });
        code.into_iter().for_each(|code| fields["code"] = json!(code));
        if !slots.is_empty() {
            fields["stateDiff"] = slots.into();
        }
        overrides.insert(format!("{:#x}", account.address), fields);
    }
    overrides
}

/// Reads an access list or a prestate trace.
fn keys_in(answer: &Value) -> impl Iterator<Item = StateKey> {
    let listed = answer["accessList"].as_array().into_iter().flatten();
    let listed =
        listed.filter_map(|item| Some((read(&item["address"])?, read(&item["storageKeys"]).unwrap_or_default())));
    let traced = answer.as_object().into_iter().flatten().filter_map(|(address, account)| {
        let slots = account["storage"].as_object().into_iter().flatten().filter_map(|(slot, _)| slot.parse().ok());
        Some((address.parse().ok()?, slots.collect()))
    });
    listed.chain(traced).flat_map(|(address, slots): (Address, Vec<U256>)| {
        [StateKey::Account(address)].into_iter().chain(slots.into_iter().map(move |slot| StateKey::Slot(address, slot)))
    })
}
