use std::sync::Arc;
use std::time::{Duration, SystemTime};

use devnode_config::{Given, Hooks, find};

use crate::{Devnode, Error};

/// Describes a chain. Neither `devnode.toml` nor the environment is read.
///
/// ```
/// let chain = devnode::Devnode::builder().option("chain.chainId", 5).option("hardfork", "cancun").start()?;
/// assert_eq!(chain.request::<String>("net_version", ())?, "5");
/// # Ok::<(), devnode::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Builder {
    given: Given,
    unknown: Option<String>,
    clock: Option<Arc<dyn Fn() -> Duration + Send + Sync>>,
}

impl Builder {
    /// Sets an option of the command line, by its name without the dashes. One that takes many values may be repeated.
    pub fn option(mut self, name: &str, value: impl ToString) -> Self {
        match find(name) {
            Some(entry) => self.given.add(entry, value.to_string()),
            None => _ = self.unknown.get_or_insert(name.into()),
        }
        self
    }

    /// Replaces the wall clock, so that a test of time needs no sleep.
    pub fn clock(mut self, now: impl Fn() -> SystemTime + Send + Sync + 'static) -> Self {
        self.clock = Some(Arc::new(move || now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default()));
        self
    }

    /// Starts the chain. A wrong option is reported here.
    pub fn start(self) -> Result<Devnode, Error> {
        if let Some(name) = self.unknown {
            return Err(Error::Start(format!("unknown option {name:?}: devnode --help lists them")));
        }
        let options = self.given.into_options().map_err(Error::Start)?;
        let launched = options.launch(Hooks { clock: self.clock, ..Hooks::default() }).map_err(Error::Start)?;
        Ok(Devnode { node: launched.node, server: options.server() })
    }
}
