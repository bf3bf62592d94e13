use std::fmt;
use std::sync::Arc;

use devnode_launch::Running;
use devnode_node::{BranchApi, Node, NodeError, RunHook, TrustLevel};
use devnode_rpc::Session;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Builder, Error};

/// A chain with funded accounts. Clones share it, and it ends with the last of them and of its branches.
#[derive(Clone)]
pub struct Devnode {
    pub(crate) node: Arc<Node>,
    pub(crate) shared: Arc<Shared>,
}

/// What a chain and its branches share.
pub(crate) struct Shared {
    pub(crate) running: Running,
    /// The node calls a hook only for as long as it is kept.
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
        Self { node: BranchApi(&self.node).create_unnamed(), shared: self.shared.clone() }
    }

    /// Calls any JSON-RPC method. `params` is a tuple, an array, or `()` for none.
    ///
    /// ```
    /// let block: serde_json::Value = devnode::Devnode::new().request("eth_getBlockByNumber", ("latest", false))?;
    /// assert_eq!(block["number"], "0x0");
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn request<T: DeserializeOwned>(&self, method: &str, params: impl Serialize) -> Result<T, Error> {
        let result = self.session().request(method, &serde_json::to_vec(&params)?).map_err(Error::from_rpc)?;
        Ok(serde_json::from_slice(&result)?)
    }

    /// Stops the chain now, and not when its last clone is dropped. Writes that are under way are finished, later ones
    /// are refused, the dump is written, the database is unlocked, and the servers close. Reads still work.
    ///
    /// On a branch, it only makes that branch refuse writes.
    ///
    /// ```
    /// let chain = devnode::Devnode::new();
    /// chain.mine(1)?;
    /// chain.stop()?;
    /// assert!(chain.mine(1).is_err());
    /// assert_eq!(chain.block_number()?, 1);
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn stop(&self) -> Result<(), Error> {
        if Arc::ptr_eq(&self.node, self.shared.running.node()) {
            return self.shared.running.stop().map_err(Error::Save);
        }
        self.node.stop();
        Ok(())
    }

    /// Runs a use case of the node. It is logged, and its error is worded, as a request for `method` would be.
    pub(crate) fn run<T>(
        &self,
        method: &str,
        params: impl Serialize,
        use_case: impl FnOnce(&Node) -> Result<T, NodeError>,
    ) -> Result<T, Error> {
        self.session().typed(method, params, use_case).map_err(Error::from_rpc)
    }

    fn session(&self) -> Session {
        Session::new(self.node.clone(), TrustLevel::User)
    }
}

impl fmt::Debug for Devnode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let view = self.node.view();
        f.debug_struct("Devnode")
            .field("chain_id", &view.spec().chain_id)
            .field("hardfork", &view.hardfork())
            .field("block_number", &view.head().number())
            .finish_non_exhaustive()
    }
}
