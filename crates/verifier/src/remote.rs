//! Fetches the verified sources of a forked chain's contracts from Sourcify or Etherscan, and caches them on disk.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use alloy_primitives::map::B256Map;
use alloy_primitives::{Address, hex, keccak256};
use devnode_config::{SourceOptions, SourceService};
use devnode_contracts::Contract;
use devnode_fork::ForkOptions;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::verifier::matching;
use crate::{Submission, Verifier};

const CACHE_VERSION: u32 = 1;
const SOURCIFY_URL: &str = "https://sourcify.dev/server";
const ETHERSCAN_URL: &str = "https://api.etherscan.io/v2/api";
/// The waits before each further try under a rate limit. Etherscan's limits are by the second.
const BACKOFFS: [Duration; 3] = [Duration::from_millis(300), Duration::from_secs(1), Duration::from_secs(2)];
/// After a service has failed, it is not asked for that code again for this long.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_secs(60);

pub struct RemoteSources {
    options: SourceOptions,
    cache: Option<PathBuf>,
    is_offline: bool,
    timeout: Duration,
    /// The code hashes that have been looked up, each with the time of its failure if it failed.
    asked: Mutex<B256Map<Option<Instant>>>,
}

/// A file of the cache.
#[derive(Serialize, Deserialize)]
struct Found {
    version: u32,
    #[serde(flatten)]
    submission: Submission,
    abi: Value,
    /// The compiler's output. Etherscan gives none, so it is missing until a compiler is at hand.
    output: Option<Value>,
}

impl Found {
    /// Fails unless the sources give `code`. If they do, they are written to `cache`.
    fn into_contract(mut self, code: &[u8], verifier: &Verifier, cache: Option<&Path>) -> Result<Contract, String> {
        if self.output.is_none() {
            self.output = verifier.compile(&self.submission).ok();
        }
        let abi_alone = || {
            let contract = json!({ "abi": self.abi, "evm": { "deployedBytecode": { "object": hex::encode(code) } } });
            json!({ "contracts": { "": { self.submission.name(): contract } }, "sources": { "": {} } })
        };
        let (contract, _) = matching(&self.submission, &self.output.clone().unwrap_or_else(abi_alone), code)
            .map_err(|error| error.to_string())?;
        // A file that cannot be written, or is cut short, only costs another fetch.
        if let Some((file, folder)) = cache.zip(cache.and_then(Path::parent)) {
            _ = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(file, json!(self).to_string()));
        }
        Ok(contract)
    }
}

impl RemoteSources {
    /// Returns `None` unless the user has named a service.
    pub fn new(options: &SourceOptions, fork: &ForkOptions) -> Option<Self> {
        (!options.services.is_empty()).then(|| Self {
            options: options.clone(),
            cache: fork.sources_folder(),
            is_offline: fork.offline,
            timeout: fork.timeout,
            asked: Mutex::default(),
        })
    }

    /// Returns the contract at `address` the first time that its code is asked for, if a service has verified it. Without
    /// source maps, it has only its ABI.
    pub fn contract(
        &self,
        chain_id: u64,
        address: Address,
        code: &[u8],
        verifier: &Verifier,
    ) -> Result<Option<Contract>, String> {
        let mut asked = self.asked.lock();
        let hash = keccak256(code);
        if asked.get(&hash).is_some_and(|failed| failed.is_none_or(|at| at.elapsed() < PAUSE_AFTER_FAILURE)) {
            return Ok(None);
        }
        let contract = self.look_up(chain_id, address, code, verifier);
        asked.insert(hash, contract.is_err().then(Instant::now));
        contract.map_err(|cause| format!("no sources for {address}: {cause}"))
    }

    fn look_up(
        &self,
        chain_id: u64,
        address: Address,
        code: &[u8],
        verifier: &Verifier,
    ) -> Result<Option<Contract>, String> {
        let file = self.cache.as_ref().map(|folder| folder.join(format!("{chain_id}-{:x}.json", keccak256(code))));
        let cached = file.as_ref().and_then(|file| serde_json::from_slice::<Found>(&std::fs::read(file).ok()?).ok());
        let cached = cached.filter(|found| found.version == CACHE_VERSION);
        let cache = file.as_deref().filter(|_| cached.as_ref().is_none_or(|found| found.output.is_none()));
        if let Some(found) = cached {
            return found.into_contract(code, verifier, cache).map(Some);
        }
        let mut outcome = Ok(None);
        for service in self.options.services.iter().filter(|_| !self.is_offline) {
            let (name, answer) = match service {
                SourceService::Sourcify => ("Sourcify", self.ask_sourcify(chain_id, address)),
                SourceService::Etherscan => ("Etherscan", self.ask_etherscan(chain_id, address)),
            };
            match answer.and_then(|found| found.map(|it| it.into_contract(code, verifier, cache)).transpose()) {
                Ok(None) => {}
                Ok(contract) => return Ok(contract),
                Err(cause) => outcome = Err(format!("{name}: {cause}")),
            }
        }
        outcome
    }

    fn ask_sourcify(&self, chain_id: u64, address: Address) -> Result<Option<Found>, String> {
        let base = self.options.sourcify_url.as_deref().unwrap_or(SOURCIFY_URL).trim_end_matches('/');
        let url = format!("{base}/v2/contract/{chain_id}/{address}?fields=stdJsonInput,stdJsonOutput,compilation");
        let reply = match self.get(&url)? {
            (200, reply) => reply,
            (404, _) => return Ok(None),
            (status, reply) => return Err(format!("HTTP {status} {}", reply["message"].as_str().unwrap_or_default())),
        };
        let text = |name: &str| {
            reply["compilation"][name].as_str().map(String::from).ok_or(format!("its reply has no {name}"))
        };
        let submission = Submission {
            compiler: text("compilerVersion")?,
            contract: text("fullyQualifiedName")?,
            input: reply["stdJsonInput"].clone(),
        };
        Ok(Some(Found {
            version: CACHE_VERSION,
            submission,
            abi: Value::Null,
            output: Some(reply["stdJsonOutput"].clone()),
        }))
    }

    fn ask_etherscan(&self, chain_id: u64, address: Address) -> Result<Option<Found>, String> {
        let key =
            self.options.etherscan_key.clone().or_else(|| std::env::var("ETHERSCAN_API_KEY").ok()).unwrap_or_default();
        let hide_key = |text: String| if key.trim().is_empty() { text } else { text.replace(key.trim(), "…") };
        let base = self.options.etherscan_url.as_deref().unwrap_or(ETHERSCAN_URL);
        let query =
            format!("chainid={chain_id}&module=contract&action=getsourcecode&address={address}&apikey={}", key.trim());
        let (status, reply) =
            self.get(&format!("{base}{}{query}", if base.contains('?') { '&' } else { '?' })).map_err(hide_key)?;
        let Some(result) = reply["result"][0].as_object() else {
            return Err(hide_key(reply["result"].as_str().map_or(format!("HTTP {status}"), Into::into)));
        };
        let field = |name: &str| result.iter().find(|(key, _)| name.eq_ignore_ascii_case(key))?.1.as_str();
        if field("SourceCode").is_none_or(str::is_empty) {
            return Ok(None);
        }
        let submission = Submission::from_etherscan(field).map_err(|error| error.to_string())?;
        Ok(Some(Found { version: CACHE_VERSION, submission, abi: json!(field("ABI")), output: None }))
    }

    /// Etherscan signals a rate limit with HTTP 200.
    fn get(&self, url: &str) -> Result<(u16, Value), String> {
        let mut backoffs = BACKOFFS.iter();
        loop {
            let (status, body) = devnode_fork::fetch(url, None, self.timeout)?;
            let reply: Value = serde_json::from_slice(&body).unwrap_or_default();
            let is_limited = status == 429 || reply["result"].as_str().is_some_and(|it| it.contains("rate limit"));
            match backoffs.next().filter(|_| is_limited) {
                Some(&wait) => std::thread::sleep(wait),
                None => return Ok((status, reply)),
            }
        }
    }
}
