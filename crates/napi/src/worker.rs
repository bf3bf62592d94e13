//! The chain's thread: it starts the node, answers requests in order, and tells what happens between them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use devnode_config::{Accounts, Hooks, Launched, Options};
use devnode_reporter::{LogEntry, LogWriter, plain, unstyled};
use devnode_rpc::{Activity, Node, Observer, Rerun, RunHook, Session, TrustLevel};
use devnode_server::{Server, ServerError, ServerOptions};
use devnode_wallet::Wallet;
use parking_lot::Mutex;
use serde_json::json;

use crate::inbox::{Happening, Inbox, Job};
use crate::outbox::Outbox;
use crate::relay::Relay;
use crate::steps;

/// What JavaScript's thread and the chain's both hold.
pub(crate) struct Shared {
    pub(crate) inbox: Arc<Inbox>,
    pub(crate) outbox: Outbox,
    pub(crate) relay: Relay,
    pub(crate) description: OnceLock<Result<String, String>>,
    server_options: ServerOptions,
    /// From start to stop.
    running: Mutex<Option<(Arc<Node>, Vec<Server>)>>,
}

struct Worker<'a> {
    shared: &'a Shared,
    launched: Launched,
    writer: LogWriter,
    hook: Option<Arc<RunHook>>,
}

impl Shared {
    pub(crate) fn new(outbox: Outbox, server_options: ServerOptions) -> Self {
        let (inbox, relay, description, running) = Default::default();
        Self { inbox, outbox, relay, description, server_options, running }
    }

    pub(crate) fn listen(&self, port: u16, host: Option<String>) -> Result<String, String> {
        let Some((node, servers)) = &mut *self.running.lock() else { return Err("the chain is not running".into()) };
        let usual = self.server_options.clone();
        let options = ServerOptions { port, hosts: host.map_or(usual.hosts.clone(), |host| vec![host]), ..usual };
        let server = Server::start(node.clone(), options).map_err(|error| match error {
            ServerError::Busy(address) => format!("EADDRINUSE: address already in use {address}"),
            other => other.to_string(),
        })?;
        let address = server.addresses()[0];
        servers.push(server);
        Ok(json!({ "address": address.ip(), "port": address.port() }).to_string())
    }
}

pub(crate) fn run(shared: &Arc<Shared>, options: &Options) {
    let started = catch_unwind(AssertUnwindSafe(|| Worker::start(shared, options)));
    let outcome = match started.unwrap_or_else(|_| Err("internal error: the chain could not start".into())) {
        Ok(worker) => {
            shared.outbox.tell(&json!({ "event": "started" }));
            worker.serve()
        }
        Err(message) => {
            _ = shared.description.set(Err(message.clone()));
            shared.outbox.tell(&json!({ "event": "failed", "message": message }));
            refuse(shared, &message);
            Ok(())
        }
    };
    shared.outbox.tell(&json!({ "event": "stopped", "error": outcome.err() }));
}

fn refuse(shared: &Shared, reason: &str) {
    loop {
        match shared.inbox.next() {
            Job::Request(_) => shared.outbox.reply(Session::refusal(reason)),
            Job::Follow(_) | Job::Tell(_) => {}
            Job::Stop => return,
        }
    }
}

impl<'a> Worker<'a> {
    fn start(shared: &'a Arc<Shared>, options: &Options) -> Result<Self, String> {
        let own = shared.clone();
        let print = move |text: &str| own.outbox.tell(&json!({ "event": "log", "text": unstyled(text).trim_end() }));
        let writer = LogWriter::new(options, Box::new(print))?;
        let mut launched = options.launch(Hooks {
            observer: Some(observer(shared.inbox.clone(), options.verbose)),
            project_root: Some(Path::new("")),
            accounts: Some(&|accounts, wallet| _ = shared.description.set(Ok(describe(options, accounts, wallet)))),
            ..Hooks::default()
        })?;
        launched.start_files(options)?;
        *shared.running.lock() = Some((launched.node.clone(), Vec::new()));
        Ok(Self { shared, launched, writer, hook: None })
    }

    fn serve(mut self) -> Result<(), String> {
        let Shared { inbox, outbox, running, .. } = self.shared;
        let session = Session::new(self.launched.node.clone(), Some(inbox.clone()), TrustLevel::User);
        loop {
            match inbox.next() {
                Job::Request(request) => {
                    let reply = session.answer(request.as_bytes());
                    // Once it has its reply, nothing would keep the process alive for a block that is still to come.
                    self.launched.node.chain.mine_owed();
                    self.catch_up();
                    outbox.reply(reply);
                }
                Job::Follow(detail) => self.follow(detail),
                Job::Tell(happening) => self.tell(happening),
                Job::Stop => break,
            }
        }
        let servers = running.lock().take().map(|(_, servers)| servers);
        servers.into_iter().flatten().for_each(Server::join);
        self.catch_up();
        self.launched.finish()
    }

    fn follow(&mut self, detail: u8) {
        let (inbox, with_steps) = (self.shared.inbox.clone(), detail > 1);
        let hook = move |rerun: &Rerun| inbox.push(Job::Tell(Happening::Run { rerun: rerun.clone(), with_steps }));
        self.hook = (detail > 0).then(|| Arc::new(hook) as _);
        self.hook.iter().for_each(|hook| self.launched.node.follow_runs(hook));
    }

    fn catch_up(&mut self) {
        self.shared.inbox.take_happenings().into_iter().for_each(|happening| self.tell(happening));
    }

    /// A fault in the telling must not cost a request its reply.
    fn tell(&mut self, happening: Happening) {
        let outbox = &self.shared.outbox;
        _ = catch_unwind(AssertUnwindSafe(|| match happening {
            Happening::Notification(json) => outbox.post(json),
            Happening::Log(entry) => self.writer.write([entry], &self.launched.node.setup),
            Happening::Run { rerun, with_steps } => {
                rerun(&mut |trace_target| steps::tell(outbox, trace_target, with_steps))
            }
        }));
        devnode_state::take_failure();
    }
}

/// Ganache's logger hears the name of each method.
fn observer(inbox: Arc<Inbox>, verbose: bool) -> Observer {
    Box::new(move |activity| {
        let entry = match activity {
            Activity::Request { method, .. } if !verbose => Some(LogEntry::Text(plain(method) + "\n")),
            _ => LogEntry::of(activity, verbose),
        };
        entry.into_iter().for_each(|entry| inbox.push(Job::Tell(Happening::Log(entry))));
    })
}

fn describe(options: &Options, accounts: &Accounts, wallet: &Wallet) -> String {
    let listed = accounts.keys.iter().map(|(key, balance)| {
        let unlocked = wallet.signer(key.address(), None, Duration::ZERO).is_ok();
        json!({ "address": key.address(), "secretKey": key.secret(), "balance": balance, "unlocked": unlocked })
    });
    let mnemonic = accounts.mnemonic.as_ref().map(ToString::to_string);
    json!({ "accounts": listed.collect::<Vec<_>>(), "mnemonic": mnemonic, "notices": options.notices }).to_string()
}
