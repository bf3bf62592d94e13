use serde_json::json;

use crate::bench::{Bench, calldata, number};

const ALL: [&str; 16] = [
    "frontier",
    "homestead",
    "tangerineWhistle",
    "spuriousDragon",
    "byzantium",
    "constantinople",
    "petersburg",
    "istanbul",
    "berlin",
    "london",
    "merge",
    "shanghai",
    "cancun",
    "prague",
    "osaka",
    "amsterdam",
];

#[test]
fn each_hardfork_mines_blocks_with_its_own_fields() {
    for (index, name) in ALL.iter().enumerate() {
        let since = |first| ALL[..=index].contains(&first);
        let bench = Bench::new(&format!("hardfork {name}"));
        let (receipt, block) = (bench.receipt(&bench.send(json!({ "value": 1 }))), bench.block(1));
        assert_eq!(receipt["type"], if since("london") { "0x2" } else { "0x0" }, "{name}");
        assert_eq!(receipt["root"].is_null(), since("byzantium"), "{name}");
        assert_eq!(block["difficulty"] == "0x0", since("merge"), "{name}");
        for (field, first) in [
            ("baseFeePerGas", "london"),
            ("withdrawalsRoot", "shanghai"),
            ("excessBlobGas", "cancun"),
            ("requestsHash", "prague"),
            ("blockAccessListHash", "amsterdam"),
        ] {
            assert_eq!(block[field].is_string(), since(first), "{field} on {name}");
        }
    }
}

#[test]
fn the_history_contract_knows_the_parent() {
    let bench = Bench::new("");
    let parent = bench.mine()["parentHash"].clone();
    let call = json!({ "to": "0x0000F90827F1C53a10cb7A02335B175320002935", "data": format!("0x{:064x}", 0) });
    assert_eq!(bench.ask("eth_call", json!([call])), parent);
}

#[test]
fn the_create2_deployer_deploys() {
    let (bench, deployer) = (Bench::new(""), alloy_primitives::address!("0x4e59b44847b379578588920ca78fbf26c0b4956c"));
    let init_code = alloy_primitives::bytes!("60016000f3");
    bench.send(json!({ "to": deployer, "data": format!("0x{:064x}{}", 0, &init_code.to_string()[2..]) }));
    assert_eq!(bench.ask("eth_getCode", json!([deployer.create2_from_code([0; 32], init_code)])), "0x00");
}

#[test]
fn an_exact_estimate_is_the_least_gas_that_works_and_a_near_one_is_close() {
    let estimates = ["anvil", "devnode"].map(|dialect| {
        let bench = Bench::new(&format!("compat {dialect}"));
        let (counter, calls) = (bench.deploy("Counter", 0), bench.deploy("Calls", 0));
        let mut call = json!({ "to": calls, "data": calldata("nested(address)", &[&counter]) });
        let gas = number(&bench.ask("eth_estimateGas", json!([call])));
        let mut works_with = |gas: u64| {
            call["gas"] = json!(gas);
            bench.reply("eth_call", json!([call])).is_ok()
        };
        (gas, works_with(gas), works_with(gas - 1))
    });
    let [(exact, true, false), (near, true, _)] = estimates else { panic!("{estimates:?}") };
    assert!((exact..=exact + exact / 64).contains(&near), "{estimates:?}");
}
