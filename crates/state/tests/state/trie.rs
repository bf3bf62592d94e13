//! Holds the trie against alloy-trie, which builds each root and proof afresh from sorted keys.

use std::collections::BTreeMap;

use alloy_primitives::{B256, Bytes};
use alloy_trie::proof::{ProofRetainer, verify_proof};
use alloy_trie::{HashBuilder, Nibbles};
use devnode_state::{Trie, Value};
use fastrand::Rng;

#[derive(Clone, Debug, PartialEq)]
struct Raw(Vec<u8>);

impl Value for Raw {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(&self.0);
    }
}

type Model = BTreeMap<B256, Raw>;

/// Keys that share long prefixes, so that extensions and nodes shorter than a hash are common.
fn key(rng: &mut Rng) -> B256 {
    let mut key = B256::ZERO;
    for _ in 0..rng.usize(..4) {
        key[[0, 1, 15, 30, 31][rng.usize(..5)]] = [0x01, 0x10, 0x11, 0xf0, rng.u8(..)][rng.usize(..5)];
    }
    key
}

fn oracle(model: &Model, target: B256) -> (B256, Vec<Bytes>) {
    let mut builder = HashBuilder::default().with_proof_retainer(ProofRetainer::new(vec![Nibbles::unpack(target)]));
    for (key, value) in model {
        builder.add_leaf(Nibbles::unpack(key), &value.0);
    }
    let root = builder.root();
    let nodes = builder.take_proof_nodes().into_nodes_sorted().into_iter();
    let hashed = nodes.filter(|(path, rlp)| !model.is_empty() && (path.is_empty() || rlp.len() >= 32));
    (root, hashed.map(|(_, rlp)| rlp).collect())
}

fn check(trie: &Trie<B256, Raw>, model: &Model, target: B256, seed: u64) {
    let (root, proof) = oracle(model, target);
    assert_eq!(trie.root(), root, "seed {seed}");
    assert_eq!(trie.proof(target.as_slice()), proof, "seed {seed}");
    assert_eq!(trie.get(target.as_slice()), model.get(&target), "seed {seed}");
    assert!(trie.iter_from(target.as_slice()).eq(model.range(target..)), "seed {seed}");
}

#[test]
fn roots_proofs_and_order_agree_with_alloy_trie_and_copies_keep_theirs() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (mut trie, mut model, mut copies) = (Trie::default(), Model::new(), Vec::new());
        for _ in 0..200 {
            let known = model.keys().nth(rng.usize(..=model.len())).copied();
            let target = known.filter(|_| rng.bool()).unwrap_or_else(|| key(&mut rng));
            if rng.u8(..5) < 2 {
                trie.remove(target.as_slice());
                model.remove(&target);
            } else {
                let value = Raw((0..[1, 2, 31, 70][rng.usize(..4)]).map(|_| rng.u8(..)).collect());
                trie.insert(target, value.clone());
                model.insert(target, value);
            }
            // Unchecked steps leave nodes without a hash, and unshared ones are changed in place.
            match rng.u8(..10) {
                0 => copies.push((trie.clone(), model.clone())),
                1..4 => check(&trie, &model, if rng.bool() { target } else { key(&mut rng) }, seed),
                _ => {}
            }
        }
        for (trie, model) in &copies {
            check(trie, model, key(&mut rng), seed);
        }
    }
}

#[test]
fn proofs_of_present_and_absent_hashed_keys_verify() {
    let mut trie = Trie::default();
    let entry = |n: u32| (alloy_primitives::keccak256(n.to_be_bytes()), n.to_be_bytes().to_vec());
    for (key, value) in (0..500).map(entry) {
        trie.insert(key, Raw(value));
    }
    for n in 400..600 {
        let (key, value) = entry(n);
        verify_proof(trie.root(), Nibbles::unpack(key), (n < 500).then_some(value), &trie.proof(key.as_slice()))
            .unwrap();
    }
}
