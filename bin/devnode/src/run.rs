//! Runs a node until a signal ends it.

use std::cell::LazyCell;
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use devnode_config::{Hooks, Launched, Options, Progress};
use devnode_reporter::{Log, plain};
use devnode_server::Server;
use indicatif::{ProgressBar, ProgressStyle};
use rustix::process::{Resource, Rlimit, Signal, getrlimit, setrlimit};
use tokio::signal::unix::{SignalKind, signal};

use crate::{banner, instances, terminal};

const PORT: u16 = 8545;
/// An import shorter than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(300);

pub(crate) fn run(options: &Options) -> Result<(), String> {
    options.notices.iter().for_each(|notice| eprintln!("note: {notice}"));
    allow_many_connections();
    let log = Log::start(options, Box::new(terminal::print))?;
    let mut launched = launch(options, &log)?;
    let server = Server::start(launched.node.clone(), options.server(PORT)).map_err(|error| error.to_string())?;
    launched.start_files(options)?;

    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_io().build().map_err(|error| error.to_string())?;
    runtime.block_on(async {
        let listen = |kind| signal(kind).map_err(|error| format!("cannot listen for signals: {error}"));
        let (mut interrupt, mut terminate) = (listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?);
        // A limit on file size is then a failed write, as a full disk is, and not the end of the node.
        let _file_size = listen(SignalKind::from_raw(Signal::XFSZ.as_raw()))?;
        let _instance = instances::own_name().map(|name| instances::register(&name, options, &server)).transpose()?;
        if let Some(address) = server.addresses().iter().find(|address| !address.ip().is_loopback()) {
            eprintln!("warning: listening on {address}: whoever can reach it can use the accounts, and the cheats unless --no-cheats is given");
        }
        log.begin(banner::render(options, &launched, server.addresses()), launched.node.setup.clone());
        // The builds are read now, off the way of the first reply, so that they are at hand and any warning comes early.
        if let Some(project) = Some(launched.node.project.clone()).filter(|project| project.exists()) {
            std::thread::spawn(move || project.builds());
        }
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
        drop(server);
        launched.finish()
    })?;
    drop(log);
    // Freeing a large chain piece by piece would only delay the exit.
    std::mem::forget(launched);
    Ok(())
}

fn launch(options: &Options, log: &Log) -> Result<Launched, String> {
    let style =
        || ProgressStyle::with_template("importing {msg} {wide_bar} {percent}% {eta}").expect("the template is valid");
    let (began, bar) = (Instant::now(), LazyCell::new(|| ProgressBar::no_length().with_style(style())));
    let show = |Progress { block, bytes, total_bytes }| {
        if began.elapsed() > BAR_DELAY && !options.quiet {
            bar.update(|state| (state.set_len(total_bytes), state.set_pos(bytes)).0);
            bar.set_message(format!("block {block}"));
        }
    };
    let launched = options.launch(Hooks {
        observer: Some(log.observer()),
        progress: Some(&show),
        project_root: Some(Path::new("")),
        warn: Some(|warning| _ = writeln!(std::io::stderr(), "warning: {}", plain(warning))),
        ..Hooks::default()
    });
    LazyCell::get(&bar).into_iter().for_each(ProgressBar::finish_and_clear);
    launched
}

/// Each connection takes a few file descriptors, and macOS starts a process with 256.
fn allow_many_connections() {
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let wanted = maximum.unwrap_or(u64::MAX).min(10_240);
    if current.is_some_and(|current| current < wanted) {
        _ = setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum });
    }
}
