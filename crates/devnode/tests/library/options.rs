use devnode::{B256, Compat, Devnode, U256};
use devnode_config::GROUPS;

use crate::bench::{Counter, with_counter};

/// Each is for the command alone, or another option's method does its work.
const WITHOUT_A_METHOD: [&str; 7] = [
    "detach",
    "disable-block-gas-limit",
    "disable-code-size-limit",
    "fork.network",
    "fork.origin",
    "fork.userAgent",
    "no-request-size-limit",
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
        assert!(Devnode::builder().option(name, true).start().err().unwrap().to_string().contains(words));
    }
}
