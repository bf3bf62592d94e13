//! Checks submissions against deployed code, and remembers those that passed.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use alloy_primitives::map::B256Map;
use alloy_primitives::{Address, B256, keccak256};
use devnode_contracts::{Contract, Project, compiled_contracts};
use parking_lot::Mutex;
use serde_json::Value;

use crate::solc::Compilers;
use crate::{Submission, VerifyError};

/// Clients ask for a job's outcome within seconds.
const MAX_JOBS: usize = 1000;

pub struct Verifier {
    compilers: Compilers,
    /// By the hash of the code, so that it holds through reverts and for each copy of a contract.
    verified: Mutex<B256Map<Arc<Verified>>>,
    jobs: Mutex<VecDeque<Job>>,
}

pub struct Verified {
    pub submission: Submission,
    pub abi: Value,
    /// Whether the metadata matches too, and with it every comment and name in the sources.
    pub is_exact: bool,
}

/// A finished verification.
#[derive(Clone)]
pub struct Job {
    pub id: String,
    pub address: Address,
    pub started: SystemTime,
    pub outcome: Result<Arc<Verified>, VerifyError>,
}

impl Verifier {
    /// `compilers` are programs, or folders of them, to try before the usual places.
    pub fn new(compilers: &[PathBuf]) -> Self {
        Self { compilers: Compilers::new(compilers), verified: Mutex::default(), jobs: Mutex::default() }
    }

    /// Compiles the submission. If it gives `code`, its build joins the project.
    pub fn verify(&self, address: Address, code: &[u8], submission: Submission, project: &Project) -> Job {
        let started = SystemTime::now();
        let outcome = self.compile(&submission).and_then(|output| {
            let (contract, is_exact) = matching(&submission, &output, code)?;
            if let Some(exact) = self.verified(code).filter(|it| it.is_exact) {
                return Ok(exact);
            }
            let abi = serde_json::to_value(&contract.abi).unwrap_or_default();
            project.add([contract]);
            let verified = Arc::new(Verified { submission, abi, is_exact });
            self.verified.lock().insert(keccak256(code), verified.clone());
            Ok(verified)
        });
        let job = Job { id: format!("{:x}", B256::random()), address, started, outcome };
        let mut jobs = self.jobs.lock();
        jobs.truncate(MAX_JOBS - 1);
        jobs.push_front(job.clone());
        job
    }

    /// Ends the compiler, which would otherwise outlive the process.
    pub fn stop(&self) {
        self.compilers.stop();
    }

    pub fn verified(&self, code: &[u8]) -> Option<Arc<Verified>> {
        self.verified.lock().get(&keccak256(code)).cloned()
    }

    pub fn job(&self, id: &str) -> Option<Job> {
        self.jobs.lock().iter().find(|job| job.id == id).cloned()
    }

    pub(crate) fn compile(&self, submission: &Submission) -> Result<Value, VerifyError> {
        self.compilers.compile(submission.version()?, &submission.compiler_input()?)
    }
}

/// Returns the submitted contract of `output` if its code is `code`, and whether its metadata is the same too.
pub(crate) fn matching(submission: &Submission, output: &Value, code: &[u8]) -> Result<(Contract, bool), VerifyError> {
    let contracts =
        compiled_contracts(&submission.input.to_string(), &output.to_string()).map_err(VerifyError::Compiler)?;
    let mut named = contracts.into_iter().filter(|contract| contract.name == submission.name()).peekable();
    if named.peek().is_none() {
        return Err(VerifyError::Malformed(format!("the sources have no contract {}", submission.contract)));
    }
    let matched = named.find_map(|contract| contract.is_deployed_as(code).map(|is_exact| (contract, is_exact)));
    matched.ok_or_else(|| VerifyError::Mismatch(submission.contract.clone()))
}
