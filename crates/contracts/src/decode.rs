//! Decodes calls, return values, events and errors with the known ABIs.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;

use alloy_dyn_abi::{DynSolValue, EventExt, FunctionExt, JsonAbiExt};
use alloy_json_abi::Function;
use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, B256, Bytes, Log, Selector, U256, b256, hex};
use devnode_chain::{BlockId, ChainError, ChainView};
use devnode_evm::trace::FrameEntry;
use devnode_evm::{Failure, Reason, TransactionRequest, panic_meaning};
use devnode_state::{Account, FetchError, State};
use serde::Serialize;

use crate::values::{Rendered, invocation, shorten, show};
use crate::{Contract, ContractIndex, DecodedValue, Names};

/// The storage slots in which a proxy keeps the address of its implementation or of its beacon (EIP-1967).
const IMPLEMENTATION_SLOT: B256 = b256!("0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc");
const BEACON_SLOT: B256 = b256!("0xa3f0ad74e5423aebfd80d3ef4346578335a9a72aeaee59ff6cb3582b35133d50");
/// The selector of a beacon's `implementation()` function.
const BEACON_GETTER: [u8; 4] = hex!("5c60da1b");
/// The code that precedes the target address in a minimal proxy (EIP-1167) and in a delegation (EIP-7702).
const PROXY_PREFIXES: [&[u8]; 2] = [&hex!("363d3d373d3d3d363d73"), &hex!("ef0100")];
const MAX_PROXIES: usize = 4;

/// Decodes ABI data with the known builds. It reads one state of the chain to identify the contract at an address.
pub struct Decoder<'a> {
    pub builds: &'a ContractIndex,
    names: &'a Names,
    state: State,
    /// Slots whose values differ from those in `state`.
    changed_slots: HashMap<(Address, U256), U256>,
    view: Option<(&'a ChainView, BlockId)>,
    /// Whether state that a fork has not cached is fetched from upstream. If not, such state reads as empty.
    fetches: bool,
    /// The first fetch that failed. Decoding goes on without that value, and [`Decoder::run`] then returns this.
    failed_fetch: OnceCell<FetchError>,
}

#[derive(Default)]
pub struct Identity {
    /// The contract at the address. For a proxy this is its implementation, if an artifact matches that.
    pub contract: Option<Arc<Contract>>,
    pub implementation: Option<Address>,
    /// The known proxy contracts that lead to the implementation. They may have functions and events of their own.
    proxies: Vec<Arc<Contract>>,
}

#[derive(Clone, Serialize)]
pub struct DecodedCall {
    pub contract: Option<String>,
    pub function: Option<String>,
    pub signature: Option<String>,
    pub arguments: Option<Vec<DecodedValue>>,
    pub text: String,
    #[serde(skip)]
    abi: Option<Function>,
}

#[derive(Serialize)]
pub struct DecodedEvent {
    pub address: Address,
    pub contract: Option<String>,
    pub name: Option<String>,
    pub arguments: Option<Vec<DecodedValue>>,
    pub topics: Vec<B256>,
    pub data: Bytes,
    pub text: String,
}

/// A revert or a halt, decoded.
#[derive(Clone, Debug, Serialize)]
pub struct DecodedError {
    pub name: Option<String>,
    pub arguments: Option<Vec<DecodedValue>>,
    pub data: Bytes,
    pub text: String,
}

impl<'a> Decoder<'a> {
    /// Creates a decoder with an empty state, for data that does not come from a chain.
    pub fn new(builds: &'a ContractIndex, names: &'a Names) -> Self {
        Self {
            builds,
            names,
            state: State::default(),
            changed_slots: HashMap::default(),
            view: None,
            fetches: false,
            failed_fetch: OnceCell::new(),
        }
    }

    /// Creates a decoder on the state after block `number`, or on the latest state if that one is unavailable. Nothing
    /// is fetched from a fork's upstream, so some names may be missing.
    pub fn from_cache(builds: &'a ContractIndex, names: &'a Names, view: &'a ChainView, number: u64) -> Self {
        let id = BlockId::Number(number);
        let state = view.state_at(id, Default::default()).unwrap_or_else(|_| view.state().clone());
        Self { state, view: Some((view, id)), ..Self::new(builds, names) }
    }

    /// Moves the decoder into the middle of a transaction: to the state before it, with the slots that it has changed.
    pub fn during(self, state: State, changed_slots: HashMap<(Address, U256), U256>) -> Self {
        Self { state, changed_slots, ..self }
    }

    /// Runs `decode` with fetching from a fork's upstream enabled. Returns the first fetch error, if there was one.
    pub fn run<T>(mut self, decode: impl FnOnce(&Self) -> T) -> Result<T, FetchError> {
        self.fetches = true;
        let decoded = decode(&self);
        self.failed_fetch.into_inner().map_or(Ok(decoded), Err)
    }

    pub fn render(&self, value: &DynSolValue) -> Rendered {
        show(value, &[], &|address| self.label(address))
    }

    pub fn slot(&self, address: Address, key: U256) -> U256 {
        if let Some(&value) = self.changed_slots.get(&(address, key)) {
            return value;
        }
        let Some(account) = self.account(address) else { return U256::ZERO };
        account.cached_slot(key).or_else(|| self.fetch(|| account.slot(key))).unwrap_or_default()
    }

    fn account(&self, address: Address) -> Option<Cow<'_, Account>> {
        self.state.cached_account(address).or_else(|| self.fetch(|| self.state.account(address))).flatten()
    }

    fn fetch<T>(&self, read: impl FnOnce() -> Result<T, FetchError>) -> Option<T> {
        if !self.fetches || self.failed_fetch.get().is_some() {
            return None;
        }
        read().map_err(|error| self.failed_fetch.set(error)).ok()
    }

    pub fn identify(&self, address: Address) -> Identity {
        let mut identity = Identity::default();
        let mut next = Some(address);
        // Every proxy in the sequence runs on the first address's storage, so each EIP-1967 slot is followed only once.
        let mut implementation = Some(IMPLEMENTATION_SLOT);
        let mut beacon = Some(BEACON_SLOT);
        let stored = |slot: &mut Option<B256>| {
            let word = self.slot(address, slot.take()?.into());
            (!word.is_zero()).then(|| Address::from_word(word.into()))
        };
        for hop in 0..MAX_PROXIES {
            let Some(account) = next.and_then(|address| self.account(address)) else { break };
            let Some(code) = &account.code else { break };
            identity.implementation = next.filter(|_| hop > 0);
            let bytes = code.bytecode.original_byte_slice();
            if let Some(contract) = self.builds.deployed_as(code.hash, bytes) {
                identity.proxies.extend(identity.contract.replace(contract));
            }
            let named =
                PROXY_PREFIXES.iter().find_map(|prefix| bytes.strip_prefix(*prefix)?.first_chunk().map(Address::from));
            next = named
                .or_else(|| stored(&mut implementation))
                .or_else(|| self.beacons_implementation(stored(&mut beacon)?));
        }
        identity
    }

    /// Returns the name of the dev account or of the known contract at `address`.
    pub fn name(&self, address: Address) -> Option<String> {
        self.names.get(address).or_else(|| Some(self.identify(address).contract?.name.clone()))
    }

    /// Returns the name of `address`, or its hex form if it has no name.
    pub fn label(&self, address: Address) -> String {
        self.name(address).unwrap_or_else(|| address.to_string())
    }

    /// Decodes calldata. If `to` is `None`, `input` is decoded as the init code of a contract creation.
    pub fn call(&self, to: Option<Address>, input: &[u8]) -> DecodedCall {
        let Some(to) = to else { return self.creation(input) };
        let identity = self.identify(to);
        let contract = identity.contract.as_ref().map(|contract| contract.name.clone());
        let target = contract.clone().unwrap_or_else(|| self.label(to));
        let mut candidate_calls = self.candidate_calls(input);
        let own = candidate_calls.iter().position(|(owner, _)| identity.all().any(|known| Arc::ptr_eq(known, owner)));
        let Some((_, call)) = (!candidate_calls.is_empty()).then(|| candidate_calls.swap_remove(own.unwrap_or(0)))
        else {
            let text = if input.is_empty() {
                format!("transfer to {target}")
            } else {
                shorten(format!("{target} with {}", hex::encode_prefixed(input)))
            };
            return DecodedCall { contract, function: None, signature: None, arguments: None, text, abi: None };
        };
        DecodedCall { contract, text: format!("{target}.{}", call.text), ..call }
    }

    /// Names a call frame without its arguments, such as `Token.transfer`.
    pub fn frame_name(&self, FrameEntry { code_address, input, .. }: &FrameEntry) -> String {
        let Some(address) = *code_address else {
            return format!("new {}", self.builds.created_by(input).as_ref().map_or("contract", |it| &it.name));
        };
        let selector = input.first_chunk().map(Selector::from);
        let known =
            selector.and_then(|selector| self.builds.functions(selector).first()).map(|(_, it)| it.name.clone());
        let has_code = self.account(address).is_some_and(|account| account.code.is_some());
        let function = known.or(selector.map(|it| it.to_string())).filter(|_| has_code);
        function.into_iter().fold(self.label(address), |target, function| format!("{target}.{function}"))
    }

    /// Decodes `input` as a call of each known function that it fits, and returns each call with its contract.
    pub fn candidate_calls(&self, input: &[u8]) -> Vec<(Arc<Contract>, DecodedCall)> {
        let Some((selector, data)) = input.split_first_chunk() else { return Vec::new() };
        let read = |(owner, function): &(Arc<Contract>, Function)| {
            let arguments = self.params(&function.inputs, function.abi_decode_input(data).ok()?);
            let call = DecodedCall {
                contract: Some(owner.name.clone()),
                function: Some(function.name.clone()),
                signature: Some(function.signature()),
                text: invocation(&function.name, &arguments),
                arguments: Some(arguments),
                abi: Some(function.clone()),
            };
            Some((owner.clone(), call))
        };
        self.builds.functions(Selector::from(selector)).iter().filter_map(read).collect()
    }

    pub fn returned(&self, call: &DecodedCall, output: &[u8]) -> Option<Vec<DecodedValue>> {
        let function = call.abi.as_ref()?;
        Some(self.params(&function.outputs, function.abi_decode_output(output).ok()?))
    }

    pub fn event(&self, log: &Log) -> DecodedEvent {
        let identity = self.identify(log.address);
        let own: Vec<_> = identity.all().flat_map(|contract| contract.abi.events()).collect();
        let others = log.topics().first().map_or(&[][..], |topic| self.builds.events(*topic));
        // An anonymous event has no signature topic and can only be matched by its parameters, so it is tried last.
        let (anonymous, named): (Vec<_>, Vec<_>) = own.into_iter().partition(|event| event.anonymous);
        let named = named.into_iter().filter(|event| others.contains(event)).chain(others);
        let decoded =
            named.chain(anonymous).find_map(|event| Some((event.name.clone(), self.event_params(event, log)?)));

        let contract = identity.contract.as_ref().map(|contract| contract.name.clone());
        let emitter = contract.clone().unwrap_or_else(|| self.label(log.address));
        let text = match &decoded {
            Some((name, arguments)) => format!("{emitter}.{}", invocation(name, arguments)),
            None => shorten(format!("{emitter} logs {:?} with {}", log.topics(), log.data.data)),
        };
        let ((name, arguments), topics) = (decoded.unzip(), log.topics().to_vec());
        DecodedEvent { address: log.address, contract, name, arguments, topics, data: log.data.data.clone(), text }
    }

    pub fn failure(&self, failure: &Failure) -> DecodedError {
        let data = failure.data();
        let only = |name: &str, ty: &str, value| Some((name.to_owned(), vec![self.param("", ty, &[], &value)]));
        let (decoded, text) = match (failure, Reason::of(&data)) {
            (Failure::Halt(halt), _) => (None, halt.to_string()),
            (_, Reason::Empty) => (None, "reverted without a reason".into()),
            (_, Reason::Text(text)) => {
                (only("Error", "string", text.clone().into()), shorten(format!("Error({text:?})")))
            }
            (_, Reason::Panic(code)) => {
                (only("Panic", "uint256", code.into()), format!("Panic({code:#x}): {}", panic_meaning(code)))
            }
            (_, Reason::Custom) => match self.custom_error(&data) {
                Some(known) => return known,
                None => (None, shorten(format!("reverted with an unknown error {data}"))),
            },
        };
        let (name, arguments) = decoded.unzip();
        DecodedError { name, arguments, data, text }
    }

    /// Decodes a custom error. Revert data can bubble up from any contract, so the errors of all builds are searched.
    pub fn custom_error(&self, data: &Bytes) -> Option<DecodedError> {
        let (selector, rest) = data.split_first_chunk()?;
        self.builds.errors(Selector::from(selector)).iter().find_map(|error| {
            let arguments = self.params(&error.inputs, error.abi_decode_input(rest).ok()?);
            let text = invocation(&error.name, &arguments);
            Some(DecodedError { name: Some(error.name.clone()), arguments: Some(arguments), data: data.clone(), text })
        })
    }

    fn creation(&self, init_code: &[u8]) -> DecodedCall {
        let contract = self.builds.created_by(init_code);
        let arguments = contract.as_ref().and_then(|contract| {
            let Some(constructor) = &contract.abi.constructor else { return Some(Vec::new()) };
            let values = constructor.abi_decode_input(init_code.get(contract.creation.as_ref()?.len()..)?).ok()?;
            Some(self.params(&constructor.inputs, values))
        });
        let contract = contract.map(|contract| contract.name.clone());
        let text = match (&contract, &arguments) {
            (Some(name), Some(arguments)) => format!("new {}", invocation(name, arguments)),
            (Some(name), None) => format!("new {name}(…)"),
            (None, _) => format!("new contract of {} bytes", init_code.len()),
        };
        DecodedCall { contract, function: Some("constructor".into()), signature: None, arguments, text, abi: None }
    }

    fn event_params(&self, event: &alloy_json_abi::Event, log: &Log) -> Option<Vec<DecodedValue>> {
        let decoded = event.decode_log(&log.data).ok()?;
        if event.anonymous && DynSolValue::Tuple(decoded.body.clone()).abi_encode_params() != log.data.data {
            return None;
        }
        let mut indexed = decoded.indexed.into_iter();
        let mut body = decoded.body.into_iter();
        let param = |input: &alloy_json_abi::EventParam| {
            let value = if input.indexed { indexed.next() } else { body.next() }?;
            Some(self.param(&input.name, &input.selector_type(), &input.components, &value))
        };
        event.inputs.iter().map(param).collect()
    }

    fn params(&self, inputs: &[alloy_json_abi::Param], values: Vec<DynSolValue>) -> Vec<DecodedValue> {
        let pairs = inputs.iter().zip(values);
        pairs.map(|(input, value)| self.param(&input.name, &input.selector_type(), &input.components, &value)).collect()
    }

    fn param(&self, name: &str, ty: &str, components: &[alloy_json_abi::Param], value: &DynSolValue) -> DecodedValue {
        let (value, text) = show(value, components, &|address| self.label(address));
        DecodedValue { name: name.into(), ty: ty.into(), value, text }
    }

    fn beacons_implementation(&self, beacon: Address) -> Option<Address> {
        let (view, id) = self.view?;
        let getter = TransactionRequest {
            to: Some(beacon),
            input: BEACON_GETTER.into(),
            gas: Some(100_000),
            ..TransactionRequest::default()
        };
        let call = || view.call_env(id, Default::default())?.call(&getter).map_err(ChainError::from);
        let cached = view.call_env(id, Default::default()).ok().and_then(|mut env| env.call_from_cache(&getter));
        let outcome = cached.or_else(|| {
            self.fetch(|| match call() {
                Err(ChainError::Fetch(error)) => Err(error),
                outcome => Ok(outcome.ok()),
            })?
        });
        let word = outcome?.result.ok()?;
        Some(Address::from_word(B256::try_from(&word[..]).ok()?))
    }
}

impl Identity {
    fn all(&self) -> impl Iterator<Item = &Arc<Contract>> {
        self.contract.iter().chain(&self.proxies)
    }
}
