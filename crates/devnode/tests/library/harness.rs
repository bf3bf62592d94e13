use std::panic::{AssertUnwindSafe, catch_unwind};

use alloy_sol_types::{Revert, SolError};
use devnode::{Address, B256, Bytes, Compat, Devnode, Error, TransactionRequest, U256};
use serde_json::{Value, json};

use crate::bench::{Bench, Counter, with_counter};

fn add(amount: u64) -> Counter::addCall {
    Counter::addCall { amount: U256::from(amount) }
}

#[test]
fn branches_of_one_fixture_go_their_own_ways_on_many_threads() {
    let (fixture, alice, counter) = with_counter(Devnode::builder());
    std::thread::scope(|scope| {
        for amount in 1..=8 {
            let branch = fixture.branch();
            scope.spawn(move || {
                (0..5).for_each(|_| _ = branch.write(alice, counter, add(amount)).unwrap());
                assert_eq!(branch.read(counter, Counter::countCall).unwrap(), U256::from(1 + 5 * amount));
            });
        }
    });
    assert_eq!((fixture.storage(counter, U256::ZERO).unwrap(), fixture.block_number().unwrap()), (U256::ONE, 1));

    let orphan = fixture.branch().branch();
    drop(fixture);
    assert_eq!(orphan.write(alice, counter, add(1)).unwrap().block_number, Some(2));
}

#[test]
fn checkpoints_nest_and_hold_after_a_panic() {
    let (chain, alice, counter) = with_counter(Devnode::builder());
    let count = || chain.read(counter, Counter::countCall).unwrap().to::<u64>();
    let outer = chain.checkpoint();
    chain.write(alice, counter, add(10)).unwrap();
    let failed = catch_unwind(AssertUnwindSafe(|| {
        let _inner = chain.checkpoint();
        chain.write(alice, counter, add(100)).unwrap();
        panic!("a test fails");
    }));
    assert_eq!((failed.is_err(), count()), (true, 11));
    drop(outer);
    assert_eq!(count(), 1);
    assert_eq!(chain.request::<Value>("anvil_metadata", ()).unwrap()["snapshots"], json!({}));
}

#[test]
fn a_revert_has_its_bytes_in_every_dialect() {
    let peers = [Compat::Ganache, Compat::Hardhat, Compat::Anvil].map(|peer| Devnode::builder().compat(peer));
    for builder in peers.into_iter().chain([Devnode::builder()]) {
        let (chain, alice, counter) = with_counter(builder.transaction_gas_limit(1_000_000));
        let call = || Counter::failWithErrorCall { amount: U256::from(7) };
        for error in [chain.write(alice, counter, call()).unwrap_err(), chain.read(counter, call()).err().unwrap()] {
            assert_eq!(Counter::TooLarge::abi_decode(&error.revert_data().unwrap()).unwrap().amount, U256::from(7));
        }
    }
}

#[test]
fn reading_an_address_without_code_says_so() {
    let error = Devnode::new().read(Address::ZERO, Counter::countCall).unwrap_err();
    assert!(matches!(error, Error::Output { function: "count()", .. }), "{error}");
}

#[test]
fn typed_cheats_do_what_they_say() {
    let bench = Bench::new("");
    let (chain, someone, seven) = (&bench.node, Address::repeat_byte(7), U256::from(7));
    let token: Address = serde_json::from_value(bench.deploy("Token", 1000)).unwrap();
    chain.set_nonce(someone, 3).unwrap();
    chain.set_code(someone, [0x5f]).unwrap();
    chain.set_storage(someone, U256::ONE, seven).unwrap();
    assert_eq!(
        (chain.nonce(someone).unwrap(), chain.code(someone).unwrap(), chain.storage(someone, U256::ONE).unwrap()),
        (3, Bytes::from([0x5f]), seven)
    );

    alloy_sol_types::sol! {
        function balanceOf(address owner) returns (uint256);
        function allowance(address owner, address spender) returns (uint256);
    }
    chain.set_token_balance(token, someone, seven).unwrap();
    chain.set_token_allowance(token, someone, token, U256::ONE).unwrap();
    assert_eq!(chain.read(token, balanceOfCall { owner: someone }).unwrap(), seven);
    assert_eq!(chain.read(token, allowanceCall { owner: someone, spender: token }).unwrap(), U256::ONE);

    chain.set_next_base_fee(5).unwrap();
    chain.set_next_prev_randao(B256::with_last_byte(9)).unwrap();
    chain.set_coinbase(someone).unwrap();
    chain.set_block_gas_limit(0x100000).unwrap();
    chain.set_chain_id(6).unwrap();
    let block = bench.mine();
    assert_eq!(
        ["baseFeePerGas", "mixHash", "miner", "gasLimit"].map(|key| block[key].clone()),
        [json!("0x5"), json!(B256::with_last_byte(9)), json!(someone), json!("0x100000")]
    );
    assert_eq!(bench.ask("eth_chainId", json!([])), "0x6");

    chain.set_automine(false).unwrap();
    chain.set_balance(someone, U256::MAX >> 1).unwrap();
    chain.impersonate(someone).unwrap();
    let send = || chain.send(TransactionRequest::default().from(someone).to(Address::ZERO));
    let Err(Error::NotMined(hash)) = send() else { panic!("it should wait in the pool") };
    chain.drop_transaction(hash).unwrap();
    assert_eq!(bench.mine()["transactions"], json!([]));
    chain.stop_impersonating(someone).unwrap();
    assert!(matches!(send(), Err(Error::Rpc { .. })));

    chain.roll_back(2).unwrap();
    assert_eq!(chain.block_number().unwrap(), 1);
    chain.reset().unwrap();
    assert_eq!(chain.block_number().unwrap(), 0);
}

#[test]
fn a_custom_precompile_charges_reverts_and_is_warm() {
    let oracle = Address::repeat_byte(0x77);
    let builder = Devnode::builder().precompile(oracle, |call| {
        call.charge(5000);
        if call.input.is_empty() {
            Ok(call.caller.into_word().into())
        } else {
            Err(Revert::from("no").abi_encode().into())
        }
    });
    let (chain, alice, _) = with_counter(builder);
    let to_oracle = || TransactionRequest::default().from(alice).to(oracle);

    assert_eq!(chain.branch().call(to_oracle()).unwrap()[..], alice.into_word());
    assert_eq!(chain.send(to_oracle()).unwrap().gas_used, 26_000);
    assert!(!chain.send(to_oracle().gas_limit(25_999)).unwrap().status());
    assert_eq!(chain.call(to_oracle().input(vec![1].into())).unwrap_err().to_string(), "execution reverted: no");

    // PUSH20 oracle, BALANCE: 3 gas, and 100 for a warm address (EIP-2929).
    let asker = Address::repeat_byte(0x88);
    chain.set_code(asker, [&[0x73], oracle.as_slice(), &[0x31]].concat()).unwrap();
    assert_eq!(chain.send(to_oracle().to(asker)).unwrap().gas_used, 21_103);
}

#[test]
fn the_deepest_trace_fits_a_tests_stack() {
    let chain = Devnode::builder().block_gas_limit(1 << 50).call_gas_limit(1 << 50).start().unwrap();
    let address = Address::repeat_byte(0x77);
    // CALL(gas, address, 0, 0, 0, 0, 0)
    chain.set_code(address, [0x5f, 0x5f, 0x5f, 0x5f, 0x5f, 0x30, 0x5a, 0xf1]).unwrap();
    let params = (json!({ "to": address }), "latest", json!({ "tracer": "callTracer" }));
    let trace: Box<serde_json::value::RawValue> = chain.request("debug_traceCall", params).unwrap();
    assert!(trace.get().matches(r#""calls""#).count() >= 1024);
}
