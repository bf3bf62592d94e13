//! Seeded fuzzing of the parsers that read a project's sources and builds.

use std::path::Path;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::Language;
use crate::artifacts::{self, Artifact};
use crate::outline::Outline;

const SOURCE: &str = include_str!("../../../fixtures/shop/Shop.sol");
const VYPER: &str = "n: public(uint256)\n@external\ndef f(a: uint256):\n    if a > 1:\n        raise 'no'\n    elif a == 0:\n        for i in range(2):\n            self.n += 1\n    else:\n        assert a == 1\n";
const BUILD: &str = include_str!("../../../fixtures/contracts/Token.json");
const PIECES: [&str; 24] = [
    "{",
    "}",
    "(",
    ")",
    ";",
    ":",
    "\"",
    "'",
    "\\",
    "/*",
    "*/",
    "//",
    "\n",
    "é",
    "😀",
    "function ",
    "modifier ",
    "contract ",
    "__",
    "[]",
    "-1",
    "7f",
    "ffff",
    "18446744073709551615",
];

/// Inserts, deletes and cuts off text at a few random places.
fn damaged(rng: &mut Rng, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..rng.usize(1..6) {
        let at = text.floor_char_boundary(rng.usize(..=text.len()));
        match rng.u8(..8) {
            0 => text.truncate(at),
            1 | 2 => text.replace_range(at..text.floor_char_boundary(at + rng.usize(..40)), ""),
            _ => text.insert_str(at, PIECES[rng.usize(..PIECES.len())]),
        }
    }
    text
}

/// Damages one value, at any depth.
fn damage_value(rng: &mut Rng, value: &mut Value) {
    match value {
        Value::Object(fields) if !fields.is_empty() && rng.u8(..12) > 0 => {
            let index = rng.usize(..fields.len());
            damage_value(rng, fields.values_mut().nth(index).unwrap());
        }
        Value::Array(items) if !items.is_empty() && rng.u8(..12) > 0 => {
            let index = rng.usize(..items.len());
            damage_value(rng, &mut items[index]);
        }
        Value::String(text) if rng.u8(..4) > 0 => *text = damaged(rng, text),
        _ => *value = rng.choice([json!(null), json!(-1), json!(u64::MAX), json!([]), json!({}), json!("")]).unwrap(),
    }
}

/// Returns one build in the forms of Truffle, of Hardhat's build info, and of `solc --combined-json`.
fn builds(rng: &mut Rng) -> [Value; 3] {
    let build: Value = BUILD.parse().unwrap();
    let (abi, code) = (&build["abi"], &build["bytecode"]);
    let mut entry =
        || format!("{}:{}:0:{}", rng.usize(..SOURCE.len()), rng.usize(..30), rng.choice(['i', 'o']).unwrap());
    let map = (0..40).map(|_| entry()).collect::<Vec<_>>().join(";");
    let evm = json!({ "deployedBytecode": { "object": code, "sourceMap": map } });
    [
        json!({ "abi": abi, "deployedBytecode": code, "deployedSourceMap": map, "source": SOURCE, "ast": { "src": "0:1:0" } }),
        json!({
            "input": { "sources": { "Shop.sol": { "content": SOURCE } } },
            "output": { "sources": { "Shop.sol": { "id": 0 } }, "contracts": { "Shop.sol": { "Shop": { "abi": abi, "evm": evm } } } },
        }),
        json!({ "contracts": { "Shop.sol:Shop": { "abi": abi.to_string(), "bin-runtime": code, "srcmap-runtime": map } } }),
    ]
}

#[test]
fn the_outline_of_damaged_source_is_in_order_and_inside_it() {
    let mut rng = Rng::with_seed(1);
    for (source, language) in [(SOURCE, Language::Solidity), (VYPER, Language::Vyper)].repeat(200) {
        let text = damaged(&mut rng, source);
        let Outline { definitions, regions, .. } = Outline::of(&text, language);
        assert!(
            definitions.is_sorted_by_key(|it| it.range.start) && regions.is_sorted_by_key(|it| it.range.start),
            "{text}"
        );
        assert!(definitions.iter().all(|it| text.get(it.range.clone()).is_some()), "{text}");
        for (index, region) in regions.iter().enumerate() {
            assert!(region.parent < Some(index) && text.get(region.range.start..region.head_end).is_some(), "{text}");
        }
    }
}

#[test]
fn a_damaged_build_is_refused_or_maps_code_to_places_that_exist() {
    let mut rng = Rng::with_seed(2);
    let (mut refused, mut located) = (0, 0);
    for mut build in (0..200).flat_map(|seed| builds(&mut Rng::with_seed(seed))) {
        damage_value(&mut rng, &mut build);
        let text = if rng.u8(..8) == 0 { damaged(&mut rng, &build.to_string()) } else { build.to_string() };
        let artifact = Artifact::parse(&text).ok().flatten();
        let Some(Ok(contracts)) = artifact.map(|it| artifacts::contracts(Path::new("Shop.json"), &it, &[])) else {
            refused += 1;
            continue;
        };
        for (contract, code) in contracts.iter().filter_map(|it| Some((it, it.runtime.as_ref()?))) {
            assert!(code.len() > 0 && code.fit(&[]).is_none());
            let map = code.source_map(&contract.sources, contract.codegen);
            for place in map.places() {
                assert!(map.sources[place.source].text.get(map.head(place)).is_some(), "{text}");
                located += 1;
            }
        }
    }
    assert!(refused > 50 && located > 500, "{refused} refused, {located} located");
}
