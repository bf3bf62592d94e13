//! Each method of the builder has a test of its own name, which shows its effect beside the default.

mod chain;
mod fork;
mod limits;
mod logging;
mod miner;
mod reports;
mod server;
mod storage;
mod upstream;
mod wallet;

use devnode::{B256, Builder, Compat, Devnode, U256};
use devnode_config::GROUPS;

use serde_json::{Value, json};

use crate::bench::{Bench, Counter, with_counter};

/// Each is for the command or its clients alone, or another option's method does its work.
const WITHOUT_A_METHOD: [&str; 17] = [
    "celo",
    "chain.plainRevm",
    "chain.stackTracesInErrors",
    "detach",
    "disable-block-gas-limit",
    "disable-code-size-limit",
    "fork.etherscanKey",
    "fork.etherscanUrl",
    "fork.network",
    "fork.origin",
    "fork.sources",
    "fork.sourcifyUrl",
    "fork.userAgent",
    "gas-report",
    "no-request-size-limit",
    "optimism",
    "solc",
];

#[test]
fn every_option_has_a_typed_method() {
    let options = GROUPS.iter().flat_map(|(_, options)| *options);
    let mut lacking: Vec<_> =
        options.filter(|option| option.has_effect() && option.rust.is_none()).map(|option| option.name()).collect();
    lacking.sort_unstable();
    assert_eq!(lacking, WITHOUT_A_METHOD);
}

#[test]
fn every_typed_method_has_a_test_that_calls_it() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/library/options");
    let sources: String =
        folder.read_dir().unwrap().map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    for method in GROUPS.iter().flat_map(|(_, options)| *options).filter_map(|option| option.rust) {
        let name = method.signature.split('(').next().unwrap();
        let test = sources.split("#[test]\n").find(|test| test.starts_with(&format!("fn {name}()")));
        assert!(test.is_some_and(|test| test.contains(&format!(".{name}("))), "{name} has no test");
    }
}

/// A chain with a clock that only the test moves.
fn with(configure: impl FnOnce(Builder) -> Builder) -> Bench {
    Bench::of(configure(Devnode::builder()))
}

fn usual() -> Bench {
    Bench::new("")
}

/// Asserts that `observe` sees `before` by default, and `after` with the options.
#[track_caller]
fn changes(
    configure: impl FnOnce(Builder) -> Builder,
    observe: impl Fn(&Bench) -> Value,
    before: impl Into<Value>,
    after: impl Into<Value>,
) {
    assert_eq!([observe(&usual()), observe(&with(configure))], [before.into(), after.into()]);
}

/// Asserts that a request works by default, and is refused with `words` under the options.
#[track_caller]
fn forbids(configure: impl FnOnce(Builder) -> Builder, method: &str, params: Value, words: &str) {
    usual().ask(method, params.clone());
    with(configure).refuses(method, params, words);
}

/// Asserts that a request is refused with `words` by default, and works under the options.
#[track_caller]
fn allows(configure: impl FnOnce(Builder) -> Builder, method: &str, params: Value, words: &str) {
    usual().refuses(method, params.clone(), words);
    with(configure).ask(method, params);
}

fn result_of(method: &str) -> impl Fn(&Bench) -> Value {
    move |bench| bench.ask(method, json!([]))
}

/// Waits for what another thread does. Only a fault takes as long as the deadline.
#[track_caller]
pub(crate) fn eventually(is_done: impl Fn() -> bool) {
    let began = std::time::Instant::now();
    while !is_done() {
        assert!(began.elapsed().as_secs() < 60, "it never happened");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}

#[test]
fn units_are_the_same_in_every_dialect() {
    for peer in [Compat::Ganache, Compat::Hardhat, Compat::Anvil] {
        let chain = Devnode::builder().compat(peer).time(2_000_000_000).balance(U256::from(123)).start().unwrap();
        assert_eq!(
            (chain.timestamp(), chain.balance(chain.accounts().unwrap()[0]).unwrap()),
            (2_000_000_000, U256::from(123))
        );
    }
    let key = B256::repeat_byte(0x42);
    let chain = Devnode::builder().account(key, U256::MAX).start().unwrap();
    let [only] = chain.accounts().unwrap()[..] else { panic!("one account was given") };
    assert_eq!((chain.private_key(only).unwrap(), chain.balance(only).unwrap()), (key, U256::MAX));
}

#[test]
fn the_log_the_keys_and_the_dump_are_written_by_the_end() {
    let folder = tempfile::tempdir().unwrap();
    let [log, keys, dump] = ["log", "keys", "dump"].map(|name| folder.path().join(name));
    let (chain, alice, counter) = with_counter(Devnode::builder().log_file(&log).keys_file(&keys).state(&dump));
    chain.write(alice, counter, Counter::failWithReasonCall).unwrap_err();
    drop(chain);

    assert!(std::fs::read_to_string(log).unwrap().contains("counter says no"));
    assert!(std::fs::read_to_string(keys).unwrap().contains(&format!("{alice:#x}")));
    assert_eq!(Devnode::builder().state(&dump).start().unwrap().block_number().unwrap(), 2);
}

#[test]
fn an_option_that_cannot_work_here_is_refused() {
    for (name, words) in [("detach", "the command alone"), ("no-such", "unknown option")] {
        assert!(Devnode::builder().option(name, true).start().unwrap_err().to_string().contains(words));
    }
}
