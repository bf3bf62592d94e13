use std::os::unix::process::CommandExt;

use serde_json::{Value, json};

use crate::process::{ALICE, BINARY, Node, devnode, error_of};

#[test]
fn ganache_6_spellings_work() {
    let (folder, key) = (tempfile::tempdir().unwrap(), format!("0x{}", "42".repeat(32)));
    let keys = folder.path().join("keys.json");
    let node = Node::start(&format!(
        "--compat ganache --gasLimit=0xffffff --gasPrice 7 --networkId 5777 --account={key},1000 --secure --unlock 0 -h 127.0.0.1 \
         --acctKeys {} --noVMErrorsOnRPCResponse --allowUnlimitedContractSize --chain.asyncRequestProcessing false",
        keys.display()
    ));
    let account = node.ask("eth_accounts", json!([]))[0].clone();
    assert_eq!([node.ask("net_version", json!([])), node.ask("eth_gasPrice", json!([]))], ["5777", "0x7"]);
    assert_eq!(node.ask("eth_getBlockByNumber", json!([0]))["gasLimit"], "0xffffff");
    assert_eq!(node.ask("eth_getBalance", json!([account])), "0x3e8");
    let written: Value = serde_json::from_slice(&std::fs::read(keys).unwrap()).unwrap();
    assert_eq!(written["private_keys"][account.as_str().unwrap()], key);
}

#[test]
fn a_switch_takes_each_of_its_forms() {
    for (flags, is_locked) in [
        ("--wallet.lock", true),
        ("-n true", true),
        ("--secure=true", true),
        ("--wallet.lock false", false),
        ("--wallet.lock=false", false),
        ("--secure --no-wallet.lock", false),
        ("--no-secure --secure", true),
    ] {
        assert_eq!(
            Node::start(flags).reply("eth_sign", json!([ALICE, "0x"]))["error"].is_object(),
            is_locked,
            "{flags}"
        );
    }
}

#[test]
fn a_flag_beats_a_variable_which_beats_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let toml =
        "\u{feff}compat = \"hardhat\"\r\n[chain]\r\nchainId = 1\r\nnetworkId = 1\r\n[Wallet]\r\ntotal-accounts = 1\r\n";
    std::fs::write(
        folder.path().join("devnode.toml"),
        toml.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    )
    .unwrap();
    let variables = [("DEVNODE_CHAIN_CHAIN_ID", "2"), ("DEVNODE_NETWORK_ID", "2")];
    let node = Node::spawn(devnode("--chain-id 3").current_dir(&folder).envs(variables));
    assert_eq!(
        ["eth_chainId", "net_version", "eth_accounts"].map(|it| node.ask(it, json!([]))),
        [json!("0x3"), json!("2"), json!([ALICE])]
    );
    assert!(node.ask("web3_clientVersion", json!([])).as_str().unwrap().starts_with("HardhatNetwork/"));
}

#[test]
fn a_wrong_option_is_named_with_its_source() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "[server]\nprot = 1").unwrap();
    assert!(error_of(devnode("--config").arg(file.path())).contains("unknown option server.prot in"));
    assert!(error_of(devnode("").env("DEVNODE_PORT", "high")).contains("\"high\" for DEVNODE_PORT"));
    assert!(error_of(&mut devnode("--port 70000")).contains("--server.port: expected at most 65535"));
}

#[test]
fn a_flag_without_effect_gets_one_line() {
    let error = error_of(&mut devnode("--server.chunkSize 5 --init none"));
    assert!(error.starts_with("note: --server.chunkSize has no effect"), "{error}");
}

#[test]
fn the_binarys_name_chooses_the_dialect() {
    for (name, prefix) in
        [("ganache-cli", "Ganache/v7"), ("testrpc", "Ganache/v7"), ("/bin/anvil", "anvil/"), ("other", "devnode/v")]
    {
        let version = Node::spawn(devnode("").arg0(name)).ask("web3_clientVersion", json!([]));
        let version = version.as_str().unwrap();
        assert!(
            version.starts_with(prefix) && version.ends_with(concat!("devnode/v", env!("CARGO_PKG_VERSION"))),
            "{version}"
        );
    }
}

#[test]
fn help_and_completions_come_from_the_table() {
    for flags in ["-h", "-?", "--help", "completions bash", "completions zsh", "completions fish"] {
        assert!(
            String::from_utf8(devnode(flags).output().unwrap().stdout).unwrap().contains("miner.blockTime"),
            "{flags}"
        );
    }
}

#[test]
fn alloys_node_bindings_spawn_it_as_anvil() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(BINARY, folder.path().join("anvil")).unwrap();
    let anvil = alloy_node_bindings::Anvil::at(folder.path().join("anvil"))
        .chain_id(99)
        .block_time_f64(0.5)
        .try_spawn()
        .unwrap();
    assert_eq!((anvil.chain_id(), anvil.keys().len(), anvil.addresses()[0]), (99, 10, ALICE.parse().unwrap()));
    assert!(crate::process::try_post(anvil.port(), "/", "", r#"{"method":"eth_chainId"}"#).unwrap().1.contains("0x63"));
}
