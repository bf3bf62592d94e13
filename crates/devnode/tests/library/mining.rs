use serde_json::{Value, json};

use crate::bench::{ALICE, Bench, START, STRANGER, calldata, number};

#[test]
fn a_span_has_the_times_and_fees_of_blocks_that_are_really_mined() {
    let [spanned, real] = ["", "miner.mineEveryBlock true"].map(Bench::new);
    for bench in [&spanned, &real] {
        bench.ask("hardhat_mine", json!([400, 12]));
    }
    for height in 1..=400 {
        let (block, oracle) = (spanned.block(height), real.block(height));
        for field in ["number", "timestamp", "baseFeePerGas", "excessBlobGas"] {
            assert_eq!(block[field], oracle[field], "{field} of {height}");
        }
        assert_eq!(block["parentHash"], spanned.block(height - 1)["hash"]);
        assert_eq!(spanned.ask("eth_getBlockByHash", json!([block["hash"]])), block);
    }
}

#[test]
fn a_rollback_into_a_span_forgets_the_rest_of_it() {
    let bench = Bench::new("");
    bench.ask("hardhat_mine", json!([1000]));
    let (kept, gone) = (bench.block(500), bench.block(501));
    bench.ask("anvil_rollback", json!([500]));
    assert_eq!(bench.mine()["parentHash"], kept["hash"]);
    assert_eq!(bench.ask("eth_getBlockByHash", json!([gone["hash"]])), Value::Null);
    assert_eq!(bench.block(500), kept);
}

#[test]
fn mining_past_the_end_of_numbers_or_time_is_refused_whole() {
    let bench = Bench::new("");
    bench.refuses("hardhat_mine", json!([u64::MAX]), "would pass 2^63");
    bench.refuses("hardhat_mine", json!([3, u64::MAX / 2]), "would pass 2^63");
    assert_eq!(bench.block("latest")["number"], "0x0");
}

#[test]
fn blocks_faster_than_one_a_second_keep_to_the_wall_clock() {
    let bench = Bench::new("blockTime 0.002");
    let receipt = bench.ask("eth_sendTransactionSync", json!([{ "from": ALICE, "to": ALICE }]));
    assert_eq!(number(&bench.block(receipt["blockNumber"].clone())["timestamp"]), START);
}

#[test]
fn a_send_that_waits_times_out_with_its_hash() {
    let bench = Bench::new("no-mining true");
    let raw = bench.ask("eth_signTransaction", json!([{ "from": ALICE, "to": ALICE }]));
    let (code, _, hash) = bench.reply("eth_sendRawTransactionSync", json!([raw, 1])).unwrap_err();
    assert_eq!((code, json!([hash])), (4, bench.mine()["transactions"].clone()));
}

#[test]
fn a_cheat_shows_in_old_reads_from_its_block_on() {
    let bench = Bench::new("");
    bench.mine();
    bench.ask("hardhat_setBalance", json!([STRANGER, 7]));
    bench.mine();
    assert_eq!([0, 1, 2].map(|height| bench.ask("eth_getBalance", json!([STRANGER, height]))), ["0x0", "0x7", "0x7"]);
}

#[test]
fn a_reorg_of_empty_blocks_gives_other_blocks() {
    let bench = Bench::new("");
    let old = bench.mine();
    bench.ask("anvil_reorg", json!([1]));
    assert_eq!(bench.block("latest")["parentHash"], old["parentHash"]);
    assert_eq!(bench.ask("eth_getBlockByHash", json!([old["hash"]])), Value::Null);
}

#[test]
fn a_failed_reorg_leaves_the_chain_as_it_was() {
    let bench = Bench::new("");
    let head = bench.mine();
    bench.refuses("anvil_reorg", json!([1, [[{ "from": ALICE, "to": ALICE, "nonce": 9 }, 0]]]), "nonce too high");
    assert_eq!(bench.block("latest"), head);
}

#[test]
fn the_log_index_finds_what_the_receipts_hold() {
    let (bench, mut rng) = (Bench::new(""), fastrand::Rng::with_seed(1));
    let (tokens, mut logs) = ([(); 2].map(|()| bench.deploy("Token", 1000)), Vec::new());
    for _ in 0..60 {
        let data = calldata(
            ["transfer(address,uint256)", "approve(address,uint256)"][rng.usize(..2)],
            &[&json!(rng.u8(1..5)), &json!(1)],
        );
        logs.push(bench.receipt(&bench.send(json!({ "to": tokens[rng.usize(..2)], "data": data })))["logs"][0].clone());
    }
    for _ in 0..100 {
        let [a, b] = [(); 2].map(|()| &logs[rng.usize(..logs.len())]);
        let (from, to, either) = (rng.u64(3..30), rng.u64(30..63), [&a["topics"][2], &b["topics"][2]]);
        let is_wanted = |log: &&Value| {
            (from..=to).contains(&number(&log["blockNumber"]))
                && (&log["address"], &log["topics"][0]) == (&a["address"], &b["topics"][0])
                && either.contains(&&log["topics"][2])
        };
        let filter = json!({ "fromBlock": from, "toBlock": to, "address": a["address"], "topics": [b["topics"][0], null, either] });
        assert_eq!(bench.ask("eth_getLogs", json!([filter])), json!(logs.iter().filter(is_wanted).collect::<Vec<_>>()));
    }
}

#[test]
fn an_impersonated_signature_recovers_to_its_address() {
    let bench = Bench::new("");
    let (r, s) = ("11".repeat(32), "22".repeat(32));
    bench.ask("anvil_impersonateSignature", json!([format!("0x{r}{s}1b"), STRANGER]));
    let ecrecover = json!({ "to": format!("0x{:040x}", 1), "data": format!("0x{:064x}{:064x}{r}{s}", 9, 27) });
    assert_eq!(bench.ask("eth_call", json!([ecrecover])), format!("0x{:0>64}", &STRANGER[2..]));
}
