//! Runs the blockchain tests. Each chain is loaded through `--init` and `--import`, as a user would load it.

use alloy_primitives::{Bytes, U256};
use devnode::Devnode;
use devnode_evm::Hardfork::{self, *};
use serde_json::{Value, json};

use crate::{Outcome, same, text};

/// The keys in a geth genesis `config` that activate each hardfork.
const KEYS: [(Hardfork, &str); 18] = [
    (Homestead, "homesteadBlock"),
    (TangerineWhistle, "eip150Block"),
    (SpuriousDragon, "eip155Block"),
    (SpuriousDragon, "eip158Block"),
    (Byzantium, "byzantiumBlock"),
    (Constantinople, "constantinopleBlock"),
    (Petersburg, "petersburgBlock"),
    (Istanbul, "istanbulBlock"),
    (Berlin, "berlinBlock"),
    (London, "londonBlock"),
    (Merge, "terminalTotalDifficulty"),
    (Shanghai, "shanghaiTime"),
    (Cancun, "cancunTime"),
    (Prague, "pragueTime"),
    (Osaka, "osakaTime"),
    (Bpo1, "bpo1Time"),
    (Bpo2, "bpo2Time"),
    (Amsterdam, "amsterdamTime"),
];

/// The text that follows the file name in an import error for a rejected block. Any other error fails the test.
const BLOCK_REJECTION_MARKERS: [&str; 2] = [": block ", ": the item at byte "];

/// Runs the case on plain revm, and then with the engine on all of its code.
pub(crate) fn run(case: &Value) -> Outcome {
    devnode_engine::translate_eagerly();
    run_on(case, true).map_err(|cause| format!("on plain revm: {cause}"))?;
    run_on(case, false)
}

fn run_on(case: &Value, is_plain_revm: bool) -> Outcome {
    let genesis = genesis(case)?;
    let mut valid = Vec::new();
    for block in case["blocks"].as_array().ok_or("blocks is not a list")? {
        let rlp: Bytes = text(&block["rlp"])?.parse()?;
        match block.get("expectException") {
            None => valid.extend(rlp),
            Some(why) => match start(&genesis, &[&valid[..], &rlp].concat(), is_plain_revm) {
                Ok(_) => return Err(format!("took a block with {why}").into()),
                Err(error) if BLOCK_REJECTION_MARKERS.iter().any(|words| error.to_string().contains(words)) => {}
                Err(error) => return Err(error),
            },
        }
    }
    let node = start(&genesis, &valid, is_plain_revm)?;
    let block = |tag| node.request::<Value>("eth_getBlockByNumber", [tag]);
    same("the hash of genesis", &block("earliest")?["hash"], &case["genesisBlockHeader"]["hash"])?;
    same("the head", &block("latest")?["hash"], &case["lastblockhash"])?;
    match case["postState"].as_object() {
        Some(accounts) => accounts.iter().try_for_each(|(address, account)| check_account(&node, address, account)),
        None => same("the state root", &block("latest")?["stateRoot"], &case["postStateHash"]),
    }
}

fn start(genesis: &Value, blocks: &[u8], is_plain_revm: bool) -> Outcome<Devnode> {
    let folder = tempfile::tempdir()?;
    let init = folder.path().join("genesis.json");
    let import = folder.path().join("chain.rlp");
    std::fs::write(&init, genesis.to_string())?;
    std::fs::write(&import, blocks)?;
    Ok(Devnode::builder()
        .option("init", init.display())
        .option("import", import.display())
        .option("accounts", 0)
        .option("chain.plainRevm", is_plain_revm)
        .start()?)
}

fn genesis(case: &Value) -> Outcome<Value> {
    let mut genesis = case["genesisBlockHeader"].clone();
    genesis["alloc"] = case["pre"].clone();
    genesis["config"] = config(text(&case["network"])?)?;
    Ok(genesis)
}

/// Builds the genesis `config` for a test's `network`, which is a hardfork or a transition such as `BerlinToLondonAt5`
/// or `ShanghaiToCancunAtTime15k`.
fn config(network: &str) -> Outcome<Value> {
    let (first, change) = network.split_once("To").unwrap_or((network, ""));
    let (second, at) = change.split_once("At").unwrap_or((first, "0"));
    let at: U256 = at.trim_start_matches("Time").replace("Diff", "0x").replace('k', "000").parse()?;
    let (first, second, at): (Hardfork, Hardfork, u64) = (first.parse()?, second.parse()?, at.try_into()?);
    let mut config = json!({ "chainId": 1 });
    for (fork, key) in KEYS.into_iter().filter(|(fork, _)| *fork <= second) {
        config[key] = json!(if fork <= first { 0 } else { at });
    }
    if second == Dao {
        (config["daoForkBlock"], config["daoForkSupport"]) = (json!(at), json!(true));
    }
    Ok(config)
}

fn check_account(node: &Devnode, address: &str, account: &Value) -> Outcome {
    for (key, method) in [("balance", "eth_getBalance"), ("nonce", "eth_getTransactionCount")] {
        same(
            &format!("the {key} of {address}"),
            node.request::<U256>(method, [address])?,
            text(&account[key])?.parse()?,
        )?;
    }
    same(
        &format!("the code of {address}"),
        node.request::<Bytes>("eth_getCode", [address])?,
        text(&account["code"])?.parse()?,
    )?;
    account["storage"].as_object().into_iter().flatten().try_for_each(|(key, value)| {
        same(
            &format!("slot {key} of {address}"),
            node.request::<U256>("eth_getStorageAt", [address, key])?,
            text(value)?.parse()?,
        )
    })
}
