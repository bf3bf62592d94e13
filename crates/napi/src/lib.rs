//! The addon behind the npm package: a node on threads of its own, and JSON texts to and from JavaScript.
//!
//! `packages/devnode/src/addon.ts` describes the interface. Ganache's own interface is the package's part.

mod builds;
mod events;
mod messages;
mod provider;
mod relay;
mod steps;

use std::sync::Arc;

use devnode_config::{OptionError, OptionValues, Options};
use napi::bindgen_prelude::Function;
use napi::threadsafe_function::ThreadsafeFunctionCallMode;
use napi::{Error, Result};
use napi_derive::napi;

use messages::MessageQueue;
use provider::{Command, Provider};
use relay::Relay;

#[napi]
pub struct Chain {
    provider: Arc<Provider>,
    relay: Arc<Relay>,
}

#[napi]
impl Chain {
    #[napi(constructor, catch_unwind)]
    pub fn new(options: Vec<(String, String)>, uses_relay: bool, wake: Function<'_, (), ()>) -> Result<Self> {
        let mut options = read_options(options).map_err(|error| Error::from_reason(error.to_string()))?;
        let messages = message_queue(&wake)?;
        let relay = Arc::<Relay>::default();
        if uses_relay {
            let relay = relay.clone();
            let messages = messages.clone();
            options.fork.url = Some("http://provider".into());
            options.fork.credentials.relay =
                Some(Arc::new(move |message, timeout| relay.ask(&messages, message, timeout)));
        }
        let provider = Provider::new(messages, Arc::default());
        provider.start(options);
        Ok(Self { provider, relay })
    }

    #[napi(catch_unwind)]
    pub fn branch(&self, wake: Function<'_, (), ()>) -> Result<Chain> {
        let provider = Provider::new(message_queue(&wake)?, self.provider.description.clone());
        self.provider.command(Command::Branch(provider.clone()));
        Ok(Self { provider, relay: self.relay.clone() })
    }

    #[napi]
    pub fn describe(&self) -> Result<String> {
        self.provider.description.wait().clone().map_err(Error::from_reason)
    }

    #[napi(catch_unwind)]
    pub fn send(&self, number: i64, json: String) -> Vec<String> {
        let number = number.unsigned_abs();
        self.provider.messages.take_with_reply(number, || self.provider.command(Command::Request { number, json }))
    }

    #[napi]
    pub fn take(&self) -> Vec<String> {
        self.provider.messages.take()
    }

    #[napi]
    pub fn follow(&self, detail: u8) {
        self.provider.command(Command::Follow(detail));
    }

    #[napi]
    pub fn answer_upstream(&self, id: u32, reply: String) {
        self.relay.answer(id, reply);
    }

    #[napi(catch_unwind)]
    pub fn listen(&self, port: u16, host: Option<String>) -> Result<String> {
        self.provider.listen(port, host).map_err(Error::from_reason)
    }

    #[napi(catch_unwind)]
    pub fn stop(&self) {
        self.provider.command(Command::Stop);
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        self.provider.messages.abandon();
        self.stop();
    }
}

fn message_queue(wake: &Function<'_, (), ()>) -> Result<Arc<MessageQueue>> {
    let wake = wake.build_threadsafe_function::<()>().weak::<true>().build()?;
    Ok(Arc::new(MessageQueue::new(move || _ = wake.call((), ThreadsafeFunctionCallMode::NonBlocking))))
}

fn read_options(options: Vec<(String, String)>) -> std::result::Result<Options, OptionError> {
    let mut values = OptionValues::default();
    options.into_iter().try_for_each(|(name, value)| values.add(&name, value))?;
    values.into_options()
}
