//! The addon behind the npm package: a chain on a thread of its own, and JSON texts to and from JavaScript.
//!
//! `packages/devnode/src/addon.ts` describes the interface. This crate knows nothing of Ganache's: that is the package's part.

mod inbox;
mod outbox;
mod relay;
mod steps;
mod worker;

use std::sync::Arc;
use std::thread;

use devnode_config::{Given, Options};
use devnode_rpc::STACK_SIZE;
use napi::bindgen_prelude::Function;
use napi::threadsafe_function::ThreadsafeFunctionCallMode;
use napi::{Error, Result};
use napi_derive::napi;

use inbox::Job;
use outbox::Outbox;
use worker::Shared;

#[napi]
pub struct Chain {
    shared: Arc<Shared>,
    requests: u64,
}

#[napi]
impl Chain {
    #[napi(constructor, catch_unwind)]
    pub fn new(options: Vec<(String, String)>, relay: bool, wake: Function<'_, (), ()>) -> Result<Self> {
        let mut options = read(options).map_err(Error::from_reason)?;
        let wake = wake.build_threadsafe_function::<()>().weak::<true>().build()?;
        let outbox = Outbox::new(move || _ = wake.call((), ThreadsafeFunctionCallMode::NonBlocking));
        let shared = Arc::new(Shared::new(outbox, options.server(0)));
        if relay {
            let shared = shared.clone();
            options.fork_through(Arc::new(move |message, time| shared.relay.ask(&shared.outbox, message, time)));
        }
        let own = shared.clone();
        thread::Builder::new()
            .name("devnode".into())
            .stack_size(STACK_SIZE)
            .spawn(move || worker::run(&own, &options))?;
        Ok(Self { shared, requests: 0 })
    }

    #[napi]
    pub fn describe(&self) -> Result<String> {
        self.shared.description.wait().clone().map_err(Error::from_reason)
    }

    #[napi]
    pub fn send(&mut self, message: String) -> Vec<String> {
        self.requests += 1;
        self.shared.outbox.take_with_reply(self.requests, || self.shared.inbox.push(Job::Request(message)))
    }

    #[napi]
    pub fn take(&self) -> Vec<String> {
        self.shared.outbox.take()
    }

    #[napi]
    pub fn follow(&self, detail: u8) {
        self.shared.inbox.push(Job::Follow(detail));
    }

    #[napi]
    pub fn answer_upstream(&self, id: u32, reply: String) {
        self.shared.relay.answer(id, reply);
    }

    #[napi(catch_unwind)]
    pub fn listen(&self, port: u16, host: Option<String>) -> Result<String> {
        self.shared.listen(port, host).map_err(Error::from_reason)
    }

    #[napi]
    pub fn stop(&self) {
        self.shared.inbox.push(Job::Stop);
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        self.shared.outbox.abandon();
        self.stop();
    }
}

fn read(options: Vec<(String, String)>) -> std::result::Result<Options, String> {
    let mut given = Given::default();
    options.into_iter().try_for_each(|(name, value)| given.add(&name, value))?;
    given.into_options()
}
