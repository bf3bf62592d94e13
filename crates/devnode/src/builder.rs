use std::fmt;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use alloy_primitives::map::AddressMap;
use alloy_primitives::{Address, Bytes};
use devnode_config::{OptionError, OptionValues};
use devnode_evm::CustomPrecompile;
use devnode_launch::{Environment, LogTarget};
use devnode_node::RunHook;
use devnode_reporter::unstyled;

use crate::node::Shared;
use crate::{Devnode, Error, PrecompileCall, StartError, Step, steps};

/// Describes a chain. Neither `devnode.toml` nor the environment is read.
///
/// ```
/// use devnode::{Devnode, Hardfork};
///
/// let chain = Devnode::builder().chain_id(5).hardfork(Hardfork::Cancun).accounts(2).start()?;
/// assert_eq!(chain.request::<String>("net_version", ())?, "5");
/// assert_eq!(chain.accounts()?.len(), 2);
/// # Ok::<(), devnode::Error>(())
/// ```
#[must_use]
pub struct Builder {
    values: OptionValues,
    /// The error of the first option that was given by an unknown name.
    unknown_option: Option<OptionError>,
    clock: Option<Arc<dyn Fn() -> Duration + Send + Sync>>,
    precompiles: AddressMap<CustomPrecompile>,
    step_hooks: Vec<Arc<RunHook>>,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            values: OptionValues::default(),
            unknown_option: None,
            clock: None,
            precompiles: AddressMap::default(),
            step_hooks: Vec::new(),
        }
        .log(false)
    }
}

impl Builder {
    /// Sets an option of the command line, by its name without the dashes. One that takes many values may be repeated.
    ///
    /// ```
    /// let chain = devnode::Devnode::builder().option("chain.chainId", 5).option("hardfork", "cancun").start()?;
    /// assert_eq!(chain.request::<String>("net_version", ())?, "5");
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn option(mut self, name: &str, value: impl ToString) -> Self {
        let outcome = self.values.add(name, value.to_string());
        self.unknown_option = self.unknown_option.or(outcome.err());
        self
    }

    /// Replaces the wall clock, so that a test of time needs no sleep.
    ///
    /// ```
    /// use std::time::{Duration, UNIX_EPOCH};
    ///
    /// let chain = devnode::Devnode::builder().clock(|| UNIX_EPOCH + Duration::from_secs(1000)).start()?;
    /// assert_eq!(chain.timestamp(), 1000);
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn clock(mut self, now: impl Fn() -> SystemTime + Send + Sync + 'static) -> Self {
        self.clock = Some(Arc::new(move || now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default()));
        self
    }

    /// Answers calls to `address` with a function, which gives the bytes to return or those to revert with. It takes the
    /// place of a standard precompile there.
    ///
    /// Estimates and traces call it again, so its answer must depend on the call alone. The address has no code, and
    /// Solidity wants some before it calls a function that returns nothing: [`Devnode::set_code`] can put a byte there.
    ///
    /// ```
    /// use devnode::{Address, Devnode, TransactionRequest};
    ///
    /// let mirror = Address::repeat_byte(0x77);
    /// let chain = Devnode::builder()
    ///     .precompile(mirror, |call| {
    ///         call.charge(3 * call.input.len() as u64);
    ///         Ok(call.input.iter().rev().collect())
    ///     })
    ///     .start()?;
    /// let call = TransactionRequest::default().to(mirror).input(vec![1, 2, 3].into());
    /// assert_eq!(chain.call(call)?[..], [3, 2, 1]);
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn precompile(
        mut self,
        address: Address,
        answer: impl Fn(&mut PrecompileCall) -> Result<Bytes, Bytes> + Send + Sync + 'static,
    ) -> Self {
        self.precompiles.insert(address, Arc::new(answer));
        self
    }

    /// Shows `hook` each step of every mined transaction, call and `debug_` trace, on this chain and its branches.
    ///
    /// It runs before the request returns, and must not use the chain. [`Devnode::record`] has no such limit.
    ///
    /// ```
    /// use std::sync::mpsc;
    ///
    /// use devnode::{Devnode, TransactionRequest};
    ///
    /// let (names, seen) = mpsc::channel();
    /// let chain = Devnode::builder().on_step(move |step| names.send(step.name).unwrap()).start()?;
    /// chain.call(TransactionRequest::default().input(vec![0x5f, 0x50].into()))?;
    /// assert_eq!(seen.try_iter().collect::<Vec<_>>(), ["PUSH0", "POP", "STOP"]);
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn on_step(mut self, hook: impl Fn(&Step<'_>) + Send + Sync + 'static) -> Self {
        self.step_hooks.push(Arc::new(move |replay| steps::show(replay, &hook)));
        self
    }

    /// Starts the chain. A wrong option is reported here, as [`Error::Start`].
    pub fn start(self) -> Result<Devnode, Error> {
        Ok(self.try_start()?)
    }

    /// Like [`Self::start`], with an error that tells the causes apart.
    pub fn try_start(self) -> Result<Devnode, StartError> {
        let mut options =
            self.unknown_option.map_or_else(|| self.values.into_options(), Err).map_err(StartError::new)?;
        if options.detach {
            let message = "detach is an option of the command alone".into();
            return Err(StartError::InvalidOption { option: Some("detach"), message });
        }
        options.dialect.chain.runtime.precompiles = Arc::new(self.precompiles);
        // A test's output is captured from `print!` and `eprintln!`, and not from the streams themselves.
        let print = Box::new(|text: &str| print!("{}", unstyled(text)));
        let environment = Environment {
            log: if options.quiet && options.log_file.is_none() { LogTarget::None } else { LogTarget::Print(print) },
            clock: self.clock,
            warn: Some(|warning| eprintln!("devnode: {}", devnode_reporter::plain(warning))),
            ..Environment::default()
        };
        let prepared = devnode_launch::prepare(options, environment).map_err(StartError::new)?;
        self.step_hooks.iter().for_each(|hook| prepared.node().hooks().add(hook));
        let running = prepared.start().map_err(StartError::new)?;
        running.begin_log(String::new());
        Ok(Devnode { node: running.node().clone(), shared: Arc::new(Shared { running, _step_hooks: self.step_hooks }) })
    }
}

/// The options' values are left out, as they may hold keys.
impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("options", &self.values.names().collect::<Vec<_>>()).finish_non_exhaustive()
    }
}
