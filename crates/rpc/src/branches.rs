//! Private copies of the main chain, by name.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use crate::Node;

const LONGEST_NAME: usize = 100;

pub(crate) struct Branches {
    main: Weak<Node>,
    /// Only the main node's is used.
    by_name: Mutex<BTreeMap<String, Arc<Node>>>,
}

impl Branches {
    pub(crate) fn of_main(main: Weak<Node>) -> Self {
        Self { main, by_name: Mutex::default() }
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.main.upgrade().map(|main| main.branches.by_name.lock().keys().cloned().collect()).unwrap_or_default()
    }

    /// Says whether there was such a branch.
    pub(crate) fn drop_branch(&self, name: &str) -> bool {
        self.main.upgrade().and_then(|main| main.branches.by_name.lock().remove(name)).is_some()
    }
}

impl Node {
    /// A branch without a name. It has the chain, the wallet and the hooks as they are now.
    pub fn copy(&self) -> Arc<Self> {
        let (wallet, branches) = (self.wallet.read().clone(), Branches::of_main(self.branches.main.clone()));
        let copy = Self::on(self.chain.branch(), wallet, self.setup.clone(), self.log.clone(), branches);
        copy.runs.inherit(&self.runs);
        Arc::new(copy)
    }

    /// The branch of this main node, which is made as the node is now if there is none.
    pub fn branch(&self, name: &str) -> Result<Arc<Self>, String> {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
        if !self.allows_cheats {
            return Err("there are no branches under --no-cheats".into());
        }
        if !(1..=LONGEST_NAME).contains(&name.len()) || !name.bytes().all(is_plain) {
            return Err(format!(
                "a branch's name has 1 to {LONGEST_NAME} letters, digits, dots, dashes and underscores"
            ));
        }
        let mut by_name = self.branches.by_name.lock();
        if let Some(branch) = by_name.get(name) {
            return Ok(branch.clone());
        }
        if by_name.len() >= self.limits.branches {
            return Err(format!(
                "there are {} branches: drop one with devnode_dropBranch, or raise --limits.branches",
                by_name.len()
            ));
        }
        let branch = self.copy();
        by_name.insert(name.into(), branch.clone());
        Ok(branch)
    }
}
