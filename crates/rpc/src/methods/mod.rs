//! The methods, by subject. docs/methods.md describes each, and a test keeps the two equal.

mod accounts;
mod blocks;
mod calls;
mod chain_cheats;
mod debug;
mod decoding;
#[cfg(feature = "database")]
mod dumps;
mod fees;
mod fork_config;
mod identity;
mod listings;
mod logs;
mod mining;
mod otterscan;
mod parity;
mod pool;
mod restarts;
mod retired;
mod sending;
mod signing;
mod simulate;
mod state;
mod state_cheats;
mod time;
mod transactions;

use crate::registry::Registry;

pub(crate) fn all() -> Registry {
    let mut registry = Registry::default();
    for register in [
        accounts::register,
        blocks::register,
        calls::register,
        chain_cheats::register,
        debug::register,
        decoding::register,
        #[cfg(feature = "database")]
        dumps::register,
        fees::register,
        fork_config::register,
        identity::register,
        listings::register,
        logs::register,
        mining::register,
        otterscan::register,
        parity::register,
        pool::register,
        restarts::register,
        retired::register,
        sending::register,
        signing::register,
        simulate::register,
        state::register,
        state_cheats::register,
        time::register,
        transactions::register,
    ] {
        register(&mut registry);
    }
    registry
}
