use std::sync::Arc;
use std::time::{Duration, SystemTime};

use alloy_primitives::map::AddressMap;
use alloy_primitives::{Address, Bytes};
use devnode_config::{Given, Hooks};
use devnode_evm::CustomPrecompile;
use devnode_reporter::{Log, unstyled};
use devnode_rpc::RunHook;

use crate::node::Running;
use crate::{Devnode, Error, PrecompileCall, Step, steps};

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
    given: Given,
    /// The first unknown name.
    fault: Option<String>,
    clock: Option<Arc<dyn Fn() -> Duration + Send + Sync>>,
    precompiles: AddressMap<CustomPrecompile>,
    step_hooks: Vec<Arc<RunHook>>,
}

impl Default for Builder {
    fn default() -> Self {
        let (given, fault, clock, precompiles, step_hooks) = Default::default();
        Self { given, fault, clock, precompiles, step_hooks }.log(false)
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
        self.fault = self.fault.take().or(self.given.add(name, value.to_string()).err());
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
        self.step_hooks.push(Arc::new(move |rerun| steps::show(rerun, &hook)));
        self
    }

    /// Starts the chain. A wrong option is reported here.
    pub fn start(self) -> Result<Devnode, Error> {
        self.launch().map_err(Error::Start)
    }

    fn launch(self) -> Result<Devnode, String> {
        let mut options = self.fault.map_or_else(|| self.given.into_options(), Err)?;
        if options.detach {
            return Err("detach is an option of the command alone".into());
        }
        options.dialect.chain.runtime.precompiles = Arc::new(self.precompiles);
        // `print!` is what a test's output is captured from.
        let print = Box::new(|text: &str| print!("{}", unstyled(text)));
        let log = (!options.quiet || options.log_file.is_some()).then(|| Log::start(&options, print)).transpose()?;
        let mut launched = options.launch(Hooks {
            observer: log.as_ref().map(Log::observer),
            clock: self.clock,
            ..Hooks::default()
        })?;
        launched.start_files(&options)?;

        let node = launched.node.clone();
        log.iter().for_each(|log| log.begin(String::new(), node.setup.clone()));
        self.step_hooks.iter().for_each(|hook| node.follow_runs(hook));
        let running = Running {
            launched,
            #[cfg(feature = "server")]
            server: options.server(0),
            _log: log,
            _step_hooks: self.step_hooks,
        };
        Ok(Devnode { node, running: Arc::new(running) })
    }
}
