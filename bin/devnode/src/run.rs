//! Runs a node until a signal ends it.

use std::cell::LazyCell;
use std::io::Write;
use std::net::{Ipv4Addr, Ipv6Addr};
use std::path::Path;
use std::time::{Duration, Instant};

use devnode_config::Options;
use devnode_launch::{Environment, ImportProgress, LaunchError, LogTarget, Prepared};
use devnode_platform::process::{self, StopRequests};
use devnode_reporter::plain;
use indicatif::{ProgressBar, ProgressStyle};

use crate::{Failure, banner, instances, terminal};

const DEFAULT_PORT: u16 = 8545;
/// An import shorter than this shows no progress bar.
const BAR_DELAY: Duration = Duration::from_millis(300);

pub(crate) fn run(options: Options) -> Result<(), Failure> {
    options.notices.iter().for_each(|notice| eprintln!("note: {notice}"));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let cannot_listen = |error| format!("cannot listen for signals: {error}");
    runtime.block_on(async { process::ease_limits() }).map_err(cannot_listen)?;

    // The signal handlers are installed after `prepare`, so that Ctrl-C ends a long import at once, and before the
    // first request is served, so that from then on Ctrl-C lets the node save its state.
    let prepared = prepare(options)?;
    let mut stop_requests = runtime.block_on(async { StopRequests::listen() }).map_err(cannot_listen)?;
    let (running, server) = prepared.start_serving(DEFAULT_PORT)?;

    let node = running.node();
    let addresses = server.addresses();
    let _instance =
        instances::own_name().map(|name| instances::register(&name, node.options(), addresses[0])).transpose()?;
    if let Some(address) = addresses.iter().find(|address| !address.ip().is_loopback()) {
        eprintln!(
            "warning: listening on {address}: whoever can reach it can use the accounts, and the cheats unless --no-cheats is given"
        );
    }
    let mut explorer = addresses[0];
    if explorer.ip().is_unspecified() {
        explorer.set_ip(if explorer.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
    }
    node.config().failure_links.point_to(format!("http://{explorer}"));
    running.begin_log(banner::render(&running, addresses[0]));
    // The artifacts are read now, on another thread, so that decoding the first failure does not wait for them and any
    // warning about them appears early.
    if node.config().project.exists() {
        let config = node.config().clone();
        std::thread::spawn(move || config.project.builds());
    }

    runtime.block_on(stop_requests.next());
    let saved = running.stop();
    // Freeing a large chain piece by piece would only delay the exit.
    std::mem::forget(running);
    Ok(saved?)
}

fn prepare(options: Options) -> Result<Prepared, LaunchError> {
    let style =
        || ProgressStyle::with_template("importing {msg} {wide_bar} {percent}% {eta}").expect("the template is valid");
    let bar = LazyCell::new(|| ProgressBar::no_length().with_style(style()));
    let began = Instant::now();
    let is_quiet = options.quiet;
    let show_progress = |ImportProgress { block, bytes, total_bytes }| {
        if began.elapsed() > BAR_DELAY && !is_quiet {
            bar.update(|state| {
                state.set_len(total_bytes);
                state.set_pos(bytes);
            });
            bar.set_message(format!("block {block}"));
        }
    };
    let environment = Environment {
        log: LogTarget::Print(Box::new(terminal::print)),
        on_import: Some(&show_progress),
        project_root: Some(Path::new("")),
        warn: Some(|warning| _ = writeln!(std::io::stderr(), "warning: {}", plain(warning))),
        ..Environment::default()
    };
    let prepared = devnode_launch::prepare(options, environment);
    if let Some(bar) = LazyCell::get(&bar) {
        bar.finish_and_clear();
    }
    prepared
}
