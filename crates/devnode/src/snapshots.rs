//! Going back.

use devnode_node::CheatApi;

use crate::{Devnode, Error};

/// A moment to go back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Snapshot(u64);

/// Takes its chain back to where it was, when it is dropped. It comes from [`Devnode::checkpoint`].
#[must_use = "the chain goes back as soon as this is dropped"]
#[derive(Debug)]
pub struct Checkpoint {
    chain: Devnode,
    snapshot: Snapshot,
}

impl Devnode {
    /// Remembers state, blocks, pool and clock. It costs next to nothing, however large they are.
    ///
    /// ```
    /// let chain = devnode::Devnode::new();
    /// let empty = chain.snapshot();
    /// chain.mine(2)?;
    /// assert!(chain.restore(empty)?);
    /// assert_eq!(chain.block_number()?, 0);
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(CheatApi(&self.node).snapshot())
    }

    /// Goes back to a snapshot, which can be used again. Later ones are spent, and for those the answer is false.
    pub fn restore(&self, snapshot: Snapshot) -> Result<bool, Error> {
        self.run("devnode_restore", [snapshot.0], |node| CheatApi(node).restore(snapshot.0))
    }

    /// A snapshot that is gone back to at the end of a scope, also after a panic.
    ///
    /// ```
    /// let chain = devnode::Devnode::new();
    /// {
    ///     let _checkpoint = chain.checkpoint();
    ///     chain.mine(2)?;
    /// }
    /// assert_eq!(chain.block_number()?, 0);
    /// # Ok::<(), devnode::Error>(())
    /// ```
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { chain: self.clone(), snapshot: self.snapshot() }
    }
}

impl Drop for Checkpoint {
    fn drop(&mut self) {
        // A chain that has stopped stays as it was saved.
        if let Err(cause) = CheatApi(&self.chain.node).revert(self.snapshot.0)
            && !self.chain.node.is_stopped()
        {
            assert!(std::thread::panicking(), "the chain could not go back to its checkpoint: {cause}");
        }
    }
}
