//! Prints the crates' `tracing` events, which are for debugging devnode itself.

use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

/// Writes to standard error what `RUST_LOG` selects, such as `debug` or `devnode_fork=trace`. Without it, only the
/// warnings of devnode's own crates are written.
pub(crate) fn init() {
    let selected = std::env::var("RUST_LOG").ok().filter(|text| !text.trim().is_empty()).and_then(|text| {
        text.trim().parse::<Targets>().inspect_err(|error| eprintln!("note: RUST_LOG is ignored: {error}")).ok()
    });
    let targets = selected.unwrap_or_else(|| Targets::new().with_target("devnode", Level::WARN));
    let layer = tracing_subscriber::fmt::layer().with_writer(std::io::stderr).with_ansi(false);
    tracing_subscriber::registry().with(layer.with_filter(targets)).init();
}
