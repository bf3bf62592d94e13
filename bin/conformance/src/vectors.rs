//! Runs the tests that need no chain: the transaction, trie and keystore vectors.

use alloy_consensus::Header;
use alloy_primitives::{Bytes, U256, keccak256};
use devnode_evm::{ChainSpec, Hardfork, Invalid, Schedule, Transaction};
use devnode_state::Trie;
use serde_json::Value;

use crate::{Outcome, same, text};

#[derive(Clone)]
struct Leaf(Vec<u8>);

impl devnode_state::Value for Leaf {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(&self.0);
    }
}

pub(crate) fn transaction(case: &Value) -> Outcome {
    let raw: Bytes = text(&case["txbytes"])?.parse()?;
    for (fork, want) in case["result"].as_object().ok_or("result is not an object")? {
        match (read_transaction(&raw, fork.parse()?), want.get("exception")) {
            (Ok(_), Some(why)) => return Err(format!("{fork} took it despite {why}").into()),
            (Err(invalid), None) => return Err(format!("{fork} refused it: {invalid}").into()),
            (Err(_), Some(_)) => {}
            (Ok((tx, gas)), None) => {
                same("the hash", tx.hash(), text(&want["hash"])?.parse()?)?;
                same("the sender", tx.sender, text(&want["sender"])?.parse()?)?;
                same("the intrinsic gas", U256::from(gas), text(&want["intrinsicGas"])?.parse()?)?;
            }
        }
    }
    Ok(())
}

fn read_transaction(raw: &[u8], hardfork: Hardfork) -> Result<(Transaction, u64), Invalid> {
    let spec = ChainSpec::new(1, Schedule::fixed(hardfork));
    let header = Header { gas_limit: u64::MAX, ..Header::default() };
    let tx = Transaction::decode(raw, &spec.rules(&header))?;
    tx.validate(&spec, &header).map(|gas| (tx, gas))
}

pub(crate) fn trie(case: &Value, hashes_keys: bool) -> Outcome {
    let changes: Vec<(&str, &Value)> = match &case["in"] {
        Value::Object(pairs) => pairs.iter().map(|(key, value)| (key.as_str(), value)).collect(),
        list => {
            list.as_array().into_iter().flatten().map(|pair| Ok((text(&pair[0])?, &pair[1]))).collect::<Outcome<_>>()?
        }
    };
    let mut trie = Trie::default();
    for (key, value) in changes {
        let key = if hashes_keys { keccak256(bytes(key)?).to_vec() } else { bytes(key)? };
        match value.as_str() {
            None | Some("") => trie.remove(&key),
            Some(value) => trie.insert(key, Leaf(bytes(value)?)),
        }
    }
    same("the root", trie.root(), text(&case["root"])?.parse()?)
}

/// Checks the trie's iteration order. Each test gives a key, with the expected previous and next keys.
pub(crate) fn trie_order(case: &Value) -> Outcome {
    let mut trie = Trie::default();
    for key in case["in"].as_array().ok_or("in is not a list")? {
        trie.insert(text(key)?, Leaf(vec![1]));
    }
    for test in case["tests"].as_array().ok_or("tests is not a list")? {
        let (key, keys_from) = (text(&test[0])?, |start: &'static [u8]| trie.iter_from(start).map(|(key, _)| *key));
        same("the key before", keys_from(b"").take_while(|it| *it < key).last().unwrap_or(""), text(&test[1])?)?;
        let after = trie.iter_from(key.as_bytes()).map(|(key, _)| *key).find(|it| *it != key);
        same("the key after", after.unwrap_or(""), text(&test[2])?)?;
    }
    Ok(())
}

pub(crate) fn keystore(case: &Value) -> Outcome {
    let key = devnode_wallet::decrypt_keystore(&case["json"].to_string(), text(&case["password"])?)?;
    same("the key", key.secret(), text(&case["priv"])?.parse()?)
}

fn bytes(text: &str) -> Outcome<Vec<u8>> {
    Ok(if text.starts_with("0x") { text.parse::<Bytes>()?.into() } else { text.into() })
}
