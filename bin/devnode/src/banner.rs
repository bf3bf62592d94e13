//! What a node prints when it starts. Tools read the peers' layouts, so each dialect keeps its own.

use std::net::SocketAddr;

use alloy_primitives::utils::format_ether;
use alloy_primitives::{Address, B256, U256};
use anstyle::Style;
use devnode_chain::{ForkPoint, MiningMode};
use devnode_config::{Launched, Options};
use devnode_reporter::ether;
use devnode_rpc::Banner;

const BOLD: Style = Style::new().bold();
const RULE: &str = "==================";

pub(crate) fn render(options: &Options, launched: &Launched, addresses: &[SocketAddr]) -> String {
    let (address, ipc) = (addresses[0], options.server(0).ipc);
    let (layout, listening): (fn(&Launched) -> String, _) = match options.dialect.banner {
        Banner::Devnode => (devnode, format!("Listening on {BOLD}http://{address}{BOLD:#} and ws://{address}\n")),
        Banner::Ganache => (ganache, format!("RPC Listening on {address}\n")),
        Banner::Hardhat => (hardhat, format!("Started HTTP and WebSocket JSON-RPC server at http://{address}/\n")),
        Banner::Anvil => (anvil, format!("Listening on {address}\n")),
    };
    let ipc = ipc.map(|path| format!("IPC path: {}\n", path.display())).unwrap_or_default();
    let fork = launched.node.chain.view().upstream().map(|fork| {
        let ForkPoint { chain_id, number, .. } = fork.point();
        format!("Forked from {} (chain {chain_id}) at block {number}\n", fork.name())
    });
    let notes = fork.unwrap_or_default() + &ipc;
    match options.dialect.banner {
        _ if options.quiet => [notes, listening].concat(),
        Banner::Hardhat => [listening, notes, layout(launched)].concat(),
        _ => [layout(launched), notes, listening].concat(),
    }
}

/// Tools choose their flags by the version of the peer that they believe they spawn.
pub(crate) fn version(banner: Banner) -> String {
    let own = env!("CARGO_PKG_VERSION");
    match banner {
        Banner::Ganache => format!("ganache v7.9.2 (devnode v{own})"),
        Banner::Anvil => format!("anvil Version: 1.7.1 (devnode v{own})"),
        Banner::Devnode | Banner::Hardhat => format!("devnode {own}"),
    }
}

/// One line for each account, from its index, address, key and balance.
fn accounts(launched: &Launched, line: impl Fn(usize, Address, B256, U256) -> String) -> String {
    let view = launched.node.chain.view();
    let keys = launched.accounts.keys.iter().enumerate();
    keys.map(|(index, (key, _))| line(index, key.address(), key.secret(), view.state().balance(key.address())) + "\n")
        .collect()
}

fn devnode(launched: &Launched) -> String {
    let (view, mining) = (launched.node.chain.view(), launched.node.chain.mining());
    let when = match (mining.mode, mining.interval) {
        (MiningMode::Wait, None) => "only when asked".into(),
        (MiningMode::Wait, Some(interval)) => format!("every {interval:?}"),
        (_, None) => "each transaction at once".into(),
        (_, Some(interval)) => format!("each transaction at once, and every {interval:?}"),
    };
    let list =
        accounts(launched, |index, address, key, wei| format!("{index:>3}  {address}  {} ETH\n     {key}", ether(wei)));
    let mnemonic = launched.accounts.mnemonic.as_ref();
    let mnemonic = mnemonic
        .map(|phrase| format!("Mnemonic  {phrase}\nPath      {}/i\n", launched.accounts.path))
        .unwrap_or_default();
    format!(
        "{BOLD}devnode {}{BOLD:#}\n\n{BOLD}Accounts and their private keys{BOLD:#} (never send real funds to them)\n{list}\n{mnemonic}\
         Chain     id {}, {}, block {}\nMining    {when}\nExplorer  open the URL below in a browser\n\n",
        env!("CARGO_PKG_VERSION"),
        view.spec().chain_id,
        view.hardfork(),
        view.head().number(),
    )
}

fn ganache(launched: &Launched) -> String {
    let (view, now) = (launched.node.chain.view(), launched.node.chain.now());
    let wallet =
        |phrase| format!("Mnemonic:      {phrase}\nBase HD Path:  {}/{{account_index}}\n", launched.accounts.path);
    let sections = [
        (
            "Available Accounts",
            Some(accounts(launched, |index, address, _, wei| format!("({index}) {address} ({} ETH)", ether(wei)))),
        ),
        ("Private Keys", Some(accounts(launched, |index, _, key, _| format!("({index}) {key}")))),
        ("HD Wallet", launched.accounts.mnemonic.as_ref().map(wallet)),
        ("Default Gas Price", Some(format!("{}\n", view.gas_price(now)))),
        ("BlockGas Limit", Some(format!("{}\n", view.template().gas_limit))),
        ("Call Gas Limit", Some(format!("{}\n", view.settings().call_gas))),
        ("Chain", Some(format!("Hardfork: {}\nId:       {}\n", view.hardfork(), view.spec().chain_id))),
    ];
    let sections = sections.into_iter().filter_map(|(title, body)| Some(format!("{title}\n{RULE}\n{}\n", body?)));
    format!("{}\nStarting RPC server\n\n{}", version(Banner::Ganache), sections.collect::<String>())
}

fn hardhat(launched: &Launched) -> String {
    let list = accounts(launched, |index, address, key, wei| {
        format!("{:<12} {address:#x} ({} ETH)\nPrivate Key: {key}\n", format!("Account #{index}:"), ether(wei))
    });
    format!("\nAccounts\n========\n\nWARNING: these keys are public. Never send real funds to them.\n\n{list}")
}

fn anvil(launched: &Launched) -> String {
    let view = launched.node.chain.view();
    let (head, wallet) = (&view.head().header, |phrase| {
        format!("Mnemonic:          {phrase}\nDerivation path:   {}/\n", launched.accounts.path)
    });
    let number = |number: u64| Some(format!("\n{number}\n"));
    let balances =
        accounts(launched, |index, address, _, wei| format!("({index}) {address} ({} ETH)", format_ether(wei)));
    let sections = [
        ("Available Accounts", Some(format!("\n{balances}"))),
        ("Private Keys", Some(format!("\n{}", accounts(launched, |index, _, key, _| format!("({index}) {key}"))))),
        ("Wallet", launched.accounts.mnemonic.as_ref().map(wallet)),
        ("Chain ID", number(view.spec().chain_id)),
        ("Base Fee", head.base_fee_per_gas.and_then(number)),
        ("Gas Limit", number(view.template().gas_limit)),
        ("Genesis Timestamp", number(head.timestamp)),
        ("Genesis Number", number(head.number)),
    ];
    let sections = sections.into_iter().filter_map(|(title, body)| Some(format!("{title}\n{RULE}\n{}\n", body?)));
    format!("\n{}\n\n{}", version(Banner::Anvil), sections.collect::<String>())
}
