//! Learns the sources of contracts that the project did not build.

use std::sync::Arc;

use alloy_primitives::Address;
use devnode_contracts::ContractIndex;
use devnode_verifier::{Job, Submission, Verified};

use crate::error::Result;
use crate::executions::Execution;
use crate::node::Node;

pub struct SourceApi<'a>(pub &'a Node);

impl SourceApi<'_> {
    /// Returns `None` if the address has no code.
    pub fn verify(&self, address: Address, submission: Submission) -> Result<Option<Job>> {
        let (config, code) = (self.0.config(), self.0.view().state().code(address)?);
        Ok((!code.is_empty()).then(|| config.verifier.verify(address, &code, submission, &config.project)))
    }

    pub fn verified(&self, address: Address) -> Result<Option<Arc<Verified>>> {
        Ok(self.0.config().verifier.verified(&self.0.view().state().code(address)?))
    }

    pub fn job(&self, id: &str) -> Option<Job> {
        self.0.config().verifier.job(id)
    }

    /// Returns the latest builds, after [`Self::fetch_missing`].
    pub(crate) fn builds_for(&self, execution: &Execution) -> Result<Arc<ContractIndex>> {
        self.fetch_missing(execution)?;
        Ok(self.0.config().project.latest_builds())
    }

    /// On a fork with `--fork.sources`, adds the builds of the contracts that `execution` runs. A service that fails
    /// causes only a warning.
    #[cfg_attr(not(feature = "fork"), expect(unused_variables))]
    pub(crate) fn fetch_missing(&self, execution: &Execution) -> Result<()> {
        #[cfg(feature = "fork")]
        remote::fetch_missing(self.0.config(), execution)?;
        Ok(())
    }
}

#[cfg(feature = "fork")]
mod remote {
    use alloy_primitives::{Address, B256};
    use devnode_contracts::ContractIndex;
    use devnode_evm::trace::{FrameEntry, FrameInspector};

    use crate::error::Result;
    use crate::executions::Execution;
    use crate::node::NodeConfig;

    /// The most contracts that are looked up for one execution.
    const MAX_CONTRACTS: usize = 64;

    /// Collects the deployed code that runs, and that no build has sources for.
    struct UnknownCode<'a> {
        builds: &'a ContractIndex,
        code_address: Option<Address>,
        found: Vec<(B256, Address, Vec<u8>)>,
    }

    impl FrameInspector for UnknownCode<'_> {
        fn enter(&mut self, entry: FrameEntry) {
            self.code_address = entry.code_address;
        }

        fn start(&mut self, _: Address, code: &[u8], hash: B256) {
            if let Some(address) = self.code_address
                && self.found.len() < MAX_CONTRACTS
                && !self.found.iter().any(|(known, ..)| *known == hash)
                && self.builds.deployed_as(hash, code).is_none_or(|contract| contract.sources.is_empty())
            {
                self.found.push((hash, address, code.into()));
            }
        }
    }

    pub(super) fn fetch_missing(config: &NodeConfig, execution: &Execution) -> Result<()> {
        let Some((remote, upstream)) = config.remote_sources.as_ref().zip(execution.view.upstream()) else {
            return Ok(());
        };
        let builds = config.project.latest_builds();
        let mut unknown = UnknownCode { builds: &builds, code_address: None, found: Vec::new() };
        execution.run(|target| target.inspect_frames(&mut unknown))?;
        let point = upstream.point();
        let forked = upstream.state_after(point.number);
        for (_, address, code) in unknown.found {
            // The address of a contract that was deployed here is not sent to anyone.
            if forked.has_code(address)? {
                match remote.contract(point.chain_id, address, &code, &config.verifier) {
                    Ok(contract) => contract.into_iter().for_each(|contract| config.project.add([contract])),
                    Err(warning) => (config.warn)(&warning),
                }
            }
        }
        Ok(())
    }
}
