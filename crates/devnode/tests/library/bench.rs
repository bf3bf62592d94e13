use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, SystemTime};

use alloy_primitives::{hex, keccak256};
use devnode::{Address, Builder, Devnode, Error, U256};
use serde_json::{Value, json};

alloy_sol_types::sol!(
    #[sol(rpc)]
    Counter,
    "../../fixtures/contracts/Counter.json"
);

pub(crate) const START: u64 = 1_900_000_000;
pub(crate) const ALICE: &str = "0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266";
pub(crate) const BOB: &str = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";
pub(crate) const CAROL: &str = "0x3c44cdddb6a900fa2b585dd299e03d12fa4293bc";
pub(crate) const STRANGER: &str = "0x5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e";
pub(crate) const GWEI: u64 = 1_000_000_000;

pub(crate) struct Bench {
    pub(crate) node: Devnode,
    seconds: Arc<AtomicU64>,
}

/// Flags as on a command line, each with a value.
pub(crate) fn builder(flags: &str) -> Builder {
    let words: Vec<_> = flags.split_whitespace().collect();
    words.chunks(2).fold(Devnode::builder(), |builder, pair| builder.option(pair[0], pair[1]))
}

impl Bench {
    pub(crate) fn new(flags: &str) -> Self {
        Self::of(builder(flags))
    }

    pub(crate) fn of(builder: Builder) -> Self {
        let seconds = Arc::new(AtomicU64::new(START));
        let wall = seconds.clone();
        let node =
            builder.clock(move || SystemTime::UNIX_EPOCH + Duration::from_secs(wall.load(Relaxed))).start().unwrap();
        Self { node, seconds }
    }

    pub(crate) fn wait(&self, seconds: u64) {
        self.seconds.fetch_add(seconds, Relaxed);
    }

    #[track_caller]
    pub(crate) fn ask(&self, method: &str, params: Value) -> Value {
        self.node.request(method, &params).unwrap_or_else(|error| panic!("{method} {params}: {error}"))
    }

    /// The result, or the error's code, message and data.
    pub(crate) fn reply(&self, method: &str, params: Value) -> Result<Value, (i32, String, Option<Value>)> {
        self.node.request(method, params).map_err(|error| match error {
            Error::Rpc { code, message, data, .. } => (code, message, data),
            other => panic!("{method}: {other}"),
        })
    }

    #[track_caller]
    pub(crate) fn refuses(&self, method: &str, params: Value, words: &str) {
        let (_, message, _) = self.reply(method, params).expect_err(words);
        assert!(message.contains(words), "{message:?} lacks {words:?}");
    }

    /// A transfer from Alice to Bob, except where `fields` differ.
    #[track_caller]
    pub(crate) fn send(&self, fields: Value) -> Value {
        self.ask("eth_sendTransaction", transfer(fields))
    }

    pub(crate) fn receipt(&self, hash: &Value) -> Value {
        self.ask("eth_getTransactionReceipt", json!([hash]))
    }

    pub(crate) fn block(&self, id: impl Into<Value>) -> Value {
        self.ask("eth_getBlockByNumber", json!([id.into()]))
    }

    /// Mines a block, and returns it.
    pub(crate) fn mine(&self) -> Value {
        self.ask("evm_mine", json!([]));
        self.block("latest")
    }

    /// Deploys one of the fixtures, and returns its address.
    pub(crate) fn deploy(&self, name: &str, argument: u64) -> Value {
        let path = format!("{}/../../fixtures/contracts/{name}.json", env!("CARGO_MANIFEST_DIR"));
        let build: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        let data = format!("{}{argument:064x}", build["bytecode"].as_str().unwrap());
        self.receipt(&self.send(json!({ "to": null, "data": data })))["contractAddress"].clone()
    }
}

/// A chain with `Counter(1)`, its deployer, and its address.
pub(crate) fn with_counter(builder: Builder) -> (Devnode, Address, Address) {
    let chain = builder.start().unwrap();
    let alice = chain.accounts().unwrap()[0];
    let counter = chain.deploy(alice, [&Counter::BYTECODE[..], &U256::ONE.to_be_bytes::<32>()].concat()).unwrap();
    (chain, alice, counter)
}

pub(crate) fn transfer(mut fields: Value) -> Value {
    for (key, usual) in [("from", ALICE), ("to", BOB)] {
        fields.as_object_mut().unwrap().entry(key).or_insert(usual.into());
    }
    json!([fields])
}

/// For arguments that are one word each.
pub(crate) fn calldata(signature: &str, arguments: &[&Value]) -> String {
    let word = |value: &&Value| format!("{:064x}", serde_json::from_value::<U256>((*value).clone()).unwrap());
    hex::encode_prefixed(&keccak256(signature)[..4]) + &arguments.iter().map(word).collect::<String>()
}

#[track_caller]
pub(crate) fn number(value: &Value) -> u64 {
    serde_json::from_value::<U256>(value.clone()).unwrap().to()
}

/// Waits for what another thread does. The deadline only turns a hang into a failure.
#[track_caller]
pub(crate) fn until(is_done: impl Fn() -> bool) {
    let began = std::time::Instant::now();
    while !is_done() {
        assert!(began.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}
