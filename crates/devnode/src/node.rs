use std::sync::Arc;
use std::thread;

use devnode_config::Launched;
use devnode_reporter::Log;
use devnode_rpc::params::Json;
use devnode_rpc::{Node, RpcError, RunHook, STACK_SIZE, Session, TrustLevel};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Builder, Error};

/// A chain with funded accounts. Clones share it, and it ends with the last of them and of its branches.
#[derive(Clone)]
pub struct Devnode {
    pub(crate) node: Arc<Node>,
    pub(crate) running: Arc<Running>,
}

/// What a chain and its branches share.
pub(crate) struct Running {
    pub(crate) launched: Launched,
    #[cfg(feature = "server")]
    pub(crate) server: devnode_server::ServerOptions,
    pub(crate) _log: Option<Log>,
    pub(crate) _step_hooks: Vec<Arc<RunHook>>,
}

impl Default for Devnode {
    fn default() -> Self {
        Self::new()
    }
}

impl Devnode {
    /// A chain as `devnode` without flags starts it.
    pub fn new() -> Self {
        Self::builder().start().expect("the default options are valid")
    }

    /// For a chain with other options.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// A copy that goes its own way, in memory and without the snapshots. It costs the same however large the chain is.
    ///
    /// ```
    /// use std::sync::LazyLock;
    ///
    /// use devnode::Devnode;
    ///
    /// static FIXTURE: LazyLock<Devnode> = LazyLock::new(Devnode::new);
    ///
    /// let own = FIXTURE.branch();
    /// own.mine(3)?;
    /// assert_eq!((own.block_number()?, FIXTURE.block_number()?), (3, 0));
    /// # Ok::<(), devnode::Error>(())
    /// ```
    #[must_use]
    pub fn branch(&self) -> Self {
        Self { node: self.node.copy(), running: self.running.clone() }
    }

    /// Calls any JSON-RPC method. `params` is a tuple, an array, or `()` for none.
    ///
    /// ```
    /// let block: serde_json::Value = devnode::Devnode::new().request("eth_getBlockByNumber", ("latest", false))?;
    /// assert_eq!(block["number"], "0x0");
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn request<T: DeserializeOwned>(&self, method: &str, params: impl Serialize) -> Result<T, Error> {
        let (params, mut result) = (serde_json::to_vec(&params)?, Vec::new());
        let params = Json::parse(&params)?;
        let mut run = || Session::new(self.node.clone(), None, TrustLevel::User).run(method, Some(params), &mut result);
        let outcome = if is_trace(method) {
            thread::scope(|scope| {
                let thread = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, run);
                thread.expect("the system has a thread to spare").join().expect("a session catches every panic")
            })
        } else {
            run()
        };
        outcome.map_err(|RpcError { code, message, data }| Error::Rpc { code, message, data })?;
        Ok(serde_json::from_slice(&result)?)
    }
}

/// A trace may need more stack than a test's thread has.
pub(crate) fn is_trace(method: &str) -> bool {
    ["debug_trace", "trace_", "ots_", "devnode_decode"].iter().any(|prefix| method.starts_with(prefix))
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Err(cause) = self.launched.finish() {
            eprintln!("devnode: {cause}");
        }
    }
}
