//! The contract in `fixtures/ladder`, whose build has source maps.

use devnode::{Builder, Devnode};
use serde_json::{Value, json};

use crate::bench::{Bench, calldata};

const BUILD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/ladder/build.json");

pub(crate) struct Ladder {
    pub(crate) bench: Bench,
    pub(crate) address: Value,
}

impl Ladder {
    pub(crate) fn deploy(configure: impl FnOnce(Builder) -> Builder) -> Self {
        let bench = Bench::of(configure(Devnode::builder().artifacts(BUILD)));
        let build: Value = serde_json::from_slice(&std::fs::read(BUILD).unwrap()).unwrap();
        let code = build["output"]["contracts"]["Ladder.sol"]["Ladder"]["evm"]["bytecode"]["object"].as_str().unwrap();
        let address =
            bench.receipt(&bench.send(json!({ "to": null, "data": format!("0x{code}") })))["contractAddress"].clone();
        Self { bench, address }
    }

    pub(crate) fn request(&self, rungs: u64) -> Value {
        json!({ "to": self.address, "data": calldata("climb(uint256)", &[&json!(rungs)]), "gas": 200_000 })
    }

    pub(crate) fn climb(&self, rungs: u64) -> Value {
        self.bench.send(self.request(rungs))
    }
}
