//! All contracts that are known at one moment, indexed by selector, event topic and code hash.

use std::sync::Arc;

use alloy_json_abi::{Error, Event, Function};
use alloy_primitives::map::{B256Map, SelectorMap};
use alloy_primitives::{B256, Selector};
use parking_lot::Mutex;

use crate::code::Code;
use crate::{Contract, built_in};

/// An ABI item, with the contract whose ABI declares it.
pub(crate) type Owned<T> = (Arc<Contract>, T);

pub struct ContractIndex {
    /// The first `current` contracts come from the latest builds. The rest come from earlier builds, and are kept
    /// because they may still be deployed.
    contracts: Vec<Arc<Contract>>,
    current: usize,
    functions: SelectorMap<Vec<Owned<Function>>>,
    errors: SelectorMap<Vec<Error>>,
    events: B256Map<Vec<Event>>,
    by_code_hash: Mutex<B256Map<Option<Arc<Contract>>>>,
}

impl ContractIndex {
    pub(crate) fn new(mut contracts: Vec<Arc<Contract>>, earlier: &[Arc<Contract>]) -> Self {
        contracts.extend(built_in::contracts().map(Arc::new));
        let current = contracts.len();
        contracts.extend(earlier.iter().rev().cloned());
        let (functions, errors, events, by_code_hash) = Default::default();
        let mut builds = Self { contracts, current, functions, errors, events, by_code_hash };
        for contract in &builds.contracts {
            contract
                .abi
                .functions()
                .for_each(|it| builds.functions.entry(it.selector()).or_default().push((contract.clone(), it.clone())));
            contract.abi.errors().for_each(|it| add_once(builds.errors.entry(it.selector()).or_default(), it));
            contract
                .abi
                .events()
                .filter(|it| !it.anonymous)
                .for_each(|it| add_once(builds.events.entry(it.selector()).or_default(), it));
        }
        builds
    }

    pub fn current(&self) -> &[Arc<Contract>] {
        &self.contracts[..self.current]
    }

    pub(crate) fn functions(&self, selector: Selector) -> &[Owned<Function>] {
        self.functions.get(&selector).map_or(&[], Vec::as_slice)
    }

    /// Returns the function of `contract` that calldata selects.
    pub fn function_of(&self, contract: &Arc<Contract>, input: &[u8]) -> Option<&Function> {
        let mut functions = self.functions(input.first_chunk()?.into()).iter();
        functions.find(|(owner, _)| Arc::ptr_eq(owner, contract)).map(|(_, function)| function)
    }

    pub(crate) fn errors(&self, selector: Selector) -> &[Error] {
        self.errors.get(&selector).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn events(&self, topic: B256) -> &[Event] {
        self.events.get(&topic).map_or(&[], Vec::as_slice)
    }

    pub fn deployed_as(&self, hash: B256, code: &[u8]) -> Option<Arc<Contract>> {
        self.by_code_hash.lock().entry(hash).or_insert_with(|| self.best(code, |contract| &contract.runtime)).clone()
    }

    pub(crate) fn created_by(&self, init_code: &[u8]) -> Option<Arc<Contract>> {
        self.best(init_code, |contract| &contract.creation)
    }

    /// Chooses among the contracts whose bytecode matches `code`. It prefers one whose metadata matches too, then one
    /// with sources, then one with a storage layout, then the newest.
    fn best(&self, code: &[u8], of: fn(&Contract) -> &Option<Code>) -> Option<Arc<Contract>> {
        let rank = |it: &Contract| Some((of(it).as_ref()?.fit(code)?, !it.sources.is_empty(), it.has_layout()));
        let fitting = self.contracts.iter().rev().filter_map(|contract| Some((rank(contract)?, contract)));
        fitting.max_by_key(|(rank, _)| *rank).map(|(_, contract)| contract.clone())
    }
}

fn add_once<T: PartialEq + Clone>(items: &mut Vec<T>, item: &T) {
    if !items.contains(item) {
        items.push(item.clone());
    }
}
