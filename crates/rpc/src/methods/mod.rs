//! The RPC methods, grouped by subject. docs/methods.md describes each, and a test checks that it lists the same ones.

mod accounts;
mod blocks;
mod calls;
mod debug;
mod debugger;
mod decoding;
mod fees;
mod hardforks;
mod identity;
mod inspection;
mod listings;
mod logs;
mod mining;
mod otterscan;
mod parity;
mod pool;
mod resets;
mod retired;
mod sending;
mod signing;
mod simulate;
mod snapshots;
mod state;
mod state_cheats;
mod time;
mod transactions;

use std::sync::LazyLock;

use crate::registry::Registry;

pub(crate) static METHODS: LazyLock<Registry> = LazyLock::new(|| {
    let mut registry = Registry::default();
    accounts::register(&mut registry);
    blocks::register(&mut registry);
    calls::register(&mut registry);
    debug::register(&mut registry);
    debugger::register(&mut registry);
    decoding::register(&mut registry);
    fees::register(&mut registry);
    hardforks::register(&mut registry);
    identity::register(&mut registry);
    inspection::register(&mut registry);
    listings::register(&mut registry);
    logs::register(&mut registry);
    mining::register(&mut registry);
    otterscan::register(&mut registry);
    parity::register(&mut registry);
    pool::register(&mut registry);
    resets::register(&mut registry);
    retired::register(&mut registry);
    sending::register(&mut registry);
    signing::register(&mut registry);
    simulate::register(&mut registry);
    snapshots::register(&mut registry);
    state::register(&mut registry);
    state_cheats::register(&mut registry);
    time::register(&mut registry);
    transactions::register(&mut registry);
    registry
});

pub fn method_names() -> impl Iterator<Item = &'static str> {
    METHODS.names()
}
