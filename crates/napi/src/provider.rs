//! The Rust side of one JavaScript provider, from its start to its stop.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::Duration;

use devnode_config::Options;
use devnode_launch::{Accounts, Environment, LogTarget, Running, ServerError};
use devnode_node::{Node, Replay, RunHook, TrustLevel};
use devnode_reporter::{LogWriter, unstyled};
use devnode_rpc::{Dispatcher, WorkerPool, refusal};
use devnode_wallet::Wallet;
use parking_lot::Mutex;
use serde_json::json;

use crate::builds::shared_project;
use crate::events::{Event, EventQueue, ProviderOutbox};
use crate::messages::MessageQueue;

/// A test sends its next request within this time, and waking a thread would cost more than most requests do.
const WORKER_SPIN: Duration = Duration::from_micros(200);

/// The accounts as JSON, or the reason for which the start failed before they were known.
pub(crate) type Description = OnceLock<Result<String, String>>;

pub(crate) struct Provider {
    pub(crate) messages: Arc<MessageQueue>,
    /// A branch shares its parent's.
    pub(crate) description: Arc<Description>,
    workers: WorkerPool,
    phase: Mutex<Phase>,
}

/// What JavaScript asks for. Commands take effect in the order in which they were given.
pub(crate) enum Command {
    Request {
        number: u64,
        json: String,
    },
    /// 0 reports no runs, 1 their start, console and end, and 2 their steps too.
    Follow(u8),
    /// Starts the given provider on a copy of this one's chain.
    Branch(Arc<Provider>),
    Stop,
}

enum Phase {
    /// It holds the commands that wait for the start.
    Starting(Vec<Command>),
    Active(Box<Active>),
    /// It holds the reason for which requests are refused.
    Ended(String),
}

struct Active {
    node: Arc<Node>,
    /// A branch has nothing to save or to serve.
    running: Option<Running>,
    dispatcher: Dispatcher,
    events: Arc<EventQueue>,
    /// The node calls a hook only for as long as it is kept.
    hook: Arc<Mutex<Option<Arc<RunHook>>>>,
}

impl Provider {
    pub(crate) fn new(messages: Arc<MessageQueue>, description: Arc<Description>) -> Arc<Self> {
        let phase = Mutex::new(Phase::Starting(Vec::new()));
        Arc::new(Self { messages, description, workers: WorkerPool::new(WORKER_SPIN), phase })
    }

    /// Starts the node on a worker thread, as that may wait for a fork's upstream.
    pub(crate) fn start(self: &Arc<Self>, options: Options) {
        let provider = self.clone();
        self.workers.spawn(move || match catch_unwind(AssertUnwindSafe(|| provider.launch(options))) {
            Ok(Ok((running, events))) => provider.activate(running.node().clone(), Some(running), events),
            Ok(Err(error)) => provider.fail(error.to_string()),
            Err(_) => provider.fail("internal error: the chain could not start".into()),
        });
    }

    pub(crate) fn command(self: &Arc<Self>, command: Command) {
        self.apply(&mut self.phase.lock(), command);
    }

    /// Serves the chain over HTTP and WebSocket, and returns the address as JSON.
    pub(crate) fn listen(&self, port: u16, host: Option<String>) -> Result<String, String> {
        let phase = self.phase.lock();
        let active = if let Phase::Active(active) = &*phase { Some(&**active) } else { None };
        let Some(Active { running: Some(running), node, .. }) = active else {
            return Err("the chain is not running".into());
        };
        let mut options = node.options().server.clone();
        options.port = Some(port);
        options.hosts = host.map_or(options.hosts, |host| vec![host]);
        let server = running.serve(node.clone(), &options).map_err(|error| match error {
            ServerError::Busy(address) => format!("EADDRINUSE: address already in use {address}"),
            other => other.to_string(),
        })?;
        let address = server.addresses()[0];
        Ok(json!({ "address": address.ip(), "port": address.port() }).to_string())
    }

    fn launch(&self, options: Options) -> Result<(Running, Arc<EventQueue>), Box<dyn std::error::Error>> {
        let messages = self.messages.clone();
        let print = move |text: &str| messages.emit(&json!({ "event": "log", "text": unstyled(text).trim_end() }));
        let log = LogWriter::new(&options, Box::new(print))?;
        let events = EventQueue::new(self.messages.clone(), self.workers.clone(), Some(log));
        let notices = options.notices.clone();
        let environment = Environment {
            log: LogTarget::Observer(events.observer(options.verbose)),
            workers: Some(self.workers.clone()),
            project_root: Some(Path::new("")),
            project: shared_project(&options),
            on_accounts: Some(&|accounts, wallet| _ = self.description.set(Ok(describe(accounts, wallet, &notices)))),
            ..Environment::default()
        };
        let prepared = devnode_launch::prepare(options, environment)?;
        events.config.get_or_init(|| prepared.node().config().clone());
        Ok((prepared.start()?, events))
    }

    fn activate(self: &Arc<Self>, node: Arc<Node>, running: Option<Running>, events: Arc<EventQueue>) {
        let console = Arc::downgrade(&events);
        node.hooks().set_console(move |inputs| {
            console.upgrade().inspect(|events| events.push(Event::Console(inputs.to_vec())));
        });
        let outbox = Arc::new(ProviderOutbox { events: events.clone(), node: node.clone() });
        let dispatcher = Dispatcher::new(node.clone(), TrustLevel::User, outbox, self.workers.clone());
        let active = Active { node, running, dispatcher, events, hook: Arc::default() };
        self.end_start(Phase::Active(Box::new(active)), &json!({ "event": "started" }));
    }

    fn fail(self: &Arc<Self>, reason: String) {
        _ = self.description.set(Err(reason.clone()));
        let event = json!({ "event": "failed", "message": reason });
        self.end_start(Phase::Ended(reason), &event);
    }

    fn end_start(self: &Arc<Self>, next: Phase, event: &serde_json::Value) {
        let mut phase = self.phase.lock();
        self.messages.emit(event);
        if let Phase::Starting(commands) = std::mem::replace(&mut *phase, next) {
            commands.into_iter().for_each(|command| self.apply(&mut phase, command));
        }
    }

    fn apply(self: &Arc<Self>, phase: &mut Phase, command: Command) {
        match (&mut *phase, command) {
            (Phase::Starting(commands), command) => commands.push(command),
            (_, Command::Stop) => match std::mem::replace(phase, Phase::Ended("the provider is disconnected".into())) {
                Phase::Active(active) => {
                    let provider = self.clone();
                    thread::spawn(move || provider.stop(*active));
                }
                _ => self.messages.emit(&json!({ "event": "stopped", "error": null })),
            },
            (Phase::Active(active), Command::Request { number, json }) => active.dispatcher.submit(number, json.into()),
            (Phase::Active(active), Command::Follow(detail)) => active.follow(detail),
            (Phase::Active(active), Command::Branch(branch)) => {
                let node = active.node.clone();
                active.dispatcher.submit_task(move || {
                    let events = EventQueue::new(branch.messages.clone(), branch.workers.clone(), None);
                    branch.activate(node.branch(), None, events);
                });
            }
            (Phase::Ended(reason), Command::Request { number, .. }) => self.messages.reply(number, refusal(reason)),
            (Phase::Ended(reason), Command::Branch(branch)) => branch.fail(reason.clone()),
            (Phase::Ended(_), Command::Follow(_)) => {}
        }
    }

    /// Every request that JavaScript made before the stop counts as admitted.
    fn stop(&self, Active { node, running, dispatcher, events, hook }: Active) {
        let (writes_are_done, done) = mpsc::channel::<()>();
        dispatcher.submit_task(move || drop(writes_are_done));
        _ = done.recv();
        let saved = match &running {
            Some(running) => running.stop(),
            None => {
                node.stop();
                Ok(())
            }
        };
        dispatcher.wait_for_replies();
        events.flush();
        drop((dispatcher, hook, running, node));
        self.workers.drain(None);
        self.messages.emit(&json!({ "event": "stopped", "error": saved.err().map(|error| error.to_string()) }));
    }
}

impl Active {
    fn follow(&self, detail: u8) {
        let events = self.events.clone();
        let hook: Arc<RunHook> =
            Arc::new(move |replay: &Replay| events.push(Event::Run { replay: replay.clone(), with_steps: detail > 1 }));
        let node = self.node.clone();
        let kept = self.hook.clone();
        self.dispatcher.submit_task(move || {
            let mut kept = kept.lock();
            *kept = (detail > 0).then_some(hook);
            kept.iter().for_each(|hook| node.hooks().add(hook));
        });
    }
}

fn describe(accounts: &Accounts, wallet: &Wallet, notices: &[String]) -> String {
    let listed = accounts.keys.iter().map(|(key, balance)| {
        let unlocked = wallet.signer(key.address(), None, Duration::ZERO).is_ok();
        json!({ "address": key.address(), "secretKey": key.secret(), "balance": balance, "unlocked": unlocked })
    });
    let mnemonic = accounts.mnemonic.as_ref().map(ToString::to_string);
    json!({ "accounts": listed.collect::<Vec<_>>(), "mnemonic": mnemonic, "notices": notices }).to_string()
}
