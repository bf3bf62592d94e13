//! Named branches, which are independent in-memory copies of the main chain.

use std::sync::Arc;

use crate::error::{NodeError, Result};
use crate::node::Node;

const MAX_NAME_LENGTH: usize = 100;

pub struct BranchApi<'a>(pub &'a Node);

impl BranchApi<'_> {
    pub fn names(&self) -> Vec<String> {
        self.0.main.upgrade().map(|main| main.named_branches.lock().keys().cloned().collect()).unwrap_or_default()
    }

    /// Returns whether there was such a branch.
    pub fn remove(&self, name: &str) -> bool {
        self.0.main.upgrade().and_then(|main| main.named_branches.lock().remove(name)).is_some()
    }

    /// Returns the branch with this name. If there is none, it is made from this node as it is now.
    pub fn get_or_create(&self, name: &str) -> Result<Arc<Node>> {
        let node = self.0;
        if node.options().no_cheats {
            return Err(NodeError::BranchesAreOff);
        }
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
        if !(1..=MAX_NAME_LENGTH).contains(&name.len()) || !name.bytes().all(is_allowed) {
            return Err(NodeError::BranchName { max_length: MAX_NAME_LENGTH });
        }
        let mut branches = node.named_branches.lock();
        if let Some(branch) = branches.get(name) {
            return Ok(branch.clone());
        }
        if branches.len() >= node.options().limits.branches {
            return Err(NodeError::TooManyBranches(branches.len()));
        }
        let branch = self.create_unnamed();
        branches.insert(name.into(), branch.clone());
        Ok(branch)
    }

    /// Returns a branch that only the caller can reach. It has this node's hooks.
    pub fn create_unnamed(&self) -> Arc<Node> {
        let branch = self.0.branch();
        branch.hooks().copy_from(self.0.hooks());
        branch
    }
}
