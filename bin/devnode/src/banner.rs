//! The banner that a node prints at startup. Tools parse the banners of Ganache, Hardhat and Anvil, so each dialect
//! reproduces the layout of the node that it imitates.

use std::net::SocketAddr;

use alloy_primitives::utils::format_ether;
use alloy_primitives::{Address, B256, U256};
use anstyle::Style;
use devnode_chain::{ChainView, ForkPoint, MiningMode};
use devnode_config::Banner;
use devnode_launch::Running;
use devnode_reporter::ether;

const BOLD: Style = Style::new().bold();
const RULE: &str = "==================";

pub(crate) fn render(running: &Running, address: SocketAddr) -> String {
    let options = running.node().options();
    let (layout, listening): (fn(&Running) -> String, _) = match options.dialect.banner {
        Banner::Devnode => (devnode, format!("Listening on {BOLD}http://{address}{BOLD:#} and ws://{address}\n")),
        Banner::Ganache => (ganache, format!("RPC Listening on {address}\n")),
        Banner::Hardhat => (hardhat, format!("Started HTTP and WebSocket JSON-RPC server at http://{address}/\n")),
        Banner::Anvil => (anvil, format!("Listening on {address}\n")),
    };
    let ipc = options.server.ipc.as_ref().map(|path| format!("IPC path: {}\n", path.display())).unwrap_or_default();
    let fork = running.node().view().upstream().map(|fork| {
        let ForkPoint { chain_id, number, .. } = fork.point();
        let mut lines = format!("Forked from {} (chain {chain_id}) at block {number}\n", fork.name());
        if !fork.has_known_rules() && options.hardfork.is_none() {
            let rules = rules(&running.node().view());
            lines += &format!(
                "Chain {chain_id} is unknown, so its rules are a guess from its header: {rules}; --hardfork sets them\n"
            );
        }
        if fork.sees_local_calls() {
            lines +=
                "Prefetching sends your calldata and local state to this provider; --fork.prefetch false stops it\n";
        }
        lines
    });
    let notes = fork.unwrap_or_default() + &ipc;
    match options.dialect.banner {
        _ if options.quiet => [notes, listening].concat(),
        Banner::Hardhat => [listening, notes, layout(running)].concat(),
        _ => [layout(running), notes, listening].concat(),
    }
}

/// Returns the output of `--version`. It imitates Ganache's or Anvil's, because tools choose their flags by the version
/// of the node that they believe they spawn.
pub(crate) fn version(banner: Banner) -> String {
    let own = env!("CARGO_PKG_VERSION");
    match banner {
        Banner::Ganache => format!("ganache v7.9.2 (devnode v{own})"),
        Banner::Anvil => format!("anvil Version: 1.7.1 (devnode v{own})"),
        Banner::Devnode | Banner::Hardhat => format!("devnode {own}"),
    }
}

/// Names the hardfork, and the kind of chain unless that is Ethereum.
fn rules(view: &ChainView) -> String {
    match view.spec().schedule.protocol {
        protocol if protocol == Default::default() => view.hardfork().to_string(),
        protocol => format!("{protocol} ({})", view.hardfork()),
    }
}

/// Formats each dev account with `line`, which gets its index, address, private key and balance.
fn accounts(running: &Running, line: impl Fn(usize, Address, B256, U256) -> String) -> String {
    let view = running.node().view();
    let keys = running.accounts().keys.iter().enumerate();
    // Startup has read or written each of these accounts, so even on a fork this needs no fetch.
    let balance = |address| view.state().balance(address).unwrap_or_default();
    keys.map(|(index, (key, _))| line(index, key.address(), key.secret(), balance(key.address())) + "\n").collect()
}

fn devnode(running: &Running) -> String {
    let view = running.node().view();
    let mining = running.node().chain().mining();
    let when = match (mining.mode, mining.interval) {
        (MiningMode::Deferred, None) => "only when asked".into(),
        (MiningMode::Deferred, Some(interval)) => format!("every {interval:?}"),
        (_, None) => "each transaction at once".into(),
        (_, Some(interval)) => format!("each transaction at once, and every {interval:?}"),
    };
    let list =
        accounts(running, |index, address, key, wei| format!("{index:>3}  {address}  {} ETH\n     {key}", ether(wei)));
    let mnemonic = running.accounts().mnemonic.as_ref();
    let mnemonic = mnemonic
        .map(|phrase| format!("Mnemonic  {phrase}\nPath      {}/i\n", running.accounts().path))
        .unwrap_or_default();
    format!(
        "{BOLD}devnode {}{BOLD:#}\n\n{BOLD}Accounts and their private keys{BOLD:#} (never send real funds to them)\n{list}\n{mnemonic}\
         Chain     id {}, {}, block {}\nMining    {when}\nExplorer  open the URL below in a browser\n\n",
        env!("CARGO_PKG_VERSION"),
        view.spec().chain_id,
        rules(&view),
        view.head().number(),
    )
}

fn ganache(running: &Running) -> String {
    let view = running.node().view();
    let now = running.node().now();
    let wallet =
        |phrase| format!("Mnemonic:      {phrase}\nBase HD Path:  {}/{{account_index}}\n", running.accounts().path);
    let sections = [
        (
            "Available Accounts",
            Some(accounts(running, |index, address, _, wei| format!("({index}) {address} ({} ETH)", ether(wei)))),
        ),
        ("Private Keys", Some(accounts(running, |index, _, key, _| format!("({index}) {key}")))),
        ("HD Wallet", running.accounts().mnemonic.as_ref().map(wallet)),
        ("Default Gas Price", Some(format!("{}\n", view.fees(now).gas_price()))),
        ("BlockGas Limit", Some(format!("{}\n", view.template().gas_limit))),
        ("Call Gas Limit", Some(format!("{}\n", view.settings().call_gas))),
        ("Chain", Some(format!("Hardfork: {}\nId:       {}\n", view.hardfork(), view.spec().chain_id))),
    ];
    let sections = sections.into_iter().filter_map(|(title, body)| Some(format!("{title}\n{RULE}\n{}\n", body?)));
    format!("{}\nStarting RPC server\n\n{}", version(Banner::Ganache), sections.collect::<String>())
}

fn hardhat(running: &Running) -> String {
    let list = accounts(running, |index, address, key, wei| {
        format!("{:<12} {address:#x} ({} ETH)\nPrivate Key: {key}\n", format!("Account #{index}:"), ether(wei))
    });
    format!("\nAccounts\n========\n\nWARNING: these keys are public. Never send real funds to them.\n\n{list}")
}

fn anvil(running: &Running) -> String {
    let view = running.node().view();
    let head = &view.head().header;
    let wallet = |phrase| format!("Mnemonic:          {phrase}\nDerivation path:   {}/\n", running.accounts().path);
    let number = |number: u64| Some(format!("\n{number}\n"));
    let balances =
        accounts(running, |index, address, _, wei| format!("({index}) {address} ({} ETH)", format_ether(wei)));
    let sections = [
        ("Available Accounts", Some(format!("\n{balances}"))),
        ("Private Keys", Some(format!("\n{}", accounts(running, |index, _, key, _| format!("({index}) {key}"))))),
        ("Wallet", running.accounts().mnemonic.as_ref().map(wallet)),
        ("Chain ID", number(view.spec().chain_id)),
        ("Base Fee", head.base_fee_per_gas.and_then(number)),
        ("Gas Limit", number(view.template().gas_limit)),
        ("Genesis Timestamp", number(head.timestamp)),
        ("Genesis Number", number(head.number)),
    ];
    let sections = sections.into_iter().filter_map(|(title, body)| Some(format!("{title}\n{RULE}\n{}\n", body?)));
    format!("\n{}\n\n{}", version(Banner::Anvil), sections.collect::<String>())
}
