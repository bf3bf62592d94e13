//! Connects to the upstream chain, and serves its blocks, logs and state up to the fork block.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use alloy_primitives::{B256, U64};
use devnode_chain::{ForkPoint, LogFilter, Upstream, UpstreamLog};
use devnode_evm::{Block, Body};
use devnode_state::{FetchError, Remote, State};
use parking_lot::Mutex;
use serde_json::{Value, json};

use crate::cache::{self, Cache};
use crate::client::Client;
use crate::convert::{self, number, read};
use crate::exchange::{Request, RetryClient};
use crate::source::UpstreamState;
use crate::{Credentials, Endpoint, ForkError};

#[derive(Clone)]
pub struct ForkOptions {
    /// The upstream node's URL. It may end in `@block` to select the fork block.
    pub url: Option<String>,
    pub credentials: Credentials,
    /// The fork block. If neither this nor the URL gives one, it is the latest block minus `confirmations`.
    pub block: Option<u64>,
    pub confirmations: u64,
    /// The upstream chain id. Setting it skips the `eth_chainId` request, and selects among cached chains when offline.
    pub chain_id: Option<u64>,
    /// The rate limit for upstream requests. Zero means no limit.
    pub requests_per_second: u32,
    pub retries: u32,
    /// The delay before the first retry. It doubles with each further retry.
    pub initial_backoff: Duration,
    pub timeout: Duration,
    pub cache: Option<PathBuf>,
    pub offline: bool,
}

pub struct Fork {
    point: ForkPoint,
    options: Mutex<ForkOptions>,
    client: Arc<Client>,
    states: Mutex<HashMap<u64, Arc<Remote>>>,
}

impl Default for ForkOptions {
    fn default() -> Self {
        let cache = std::env::var_os("XDG_CACHE_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
        Self {
            url: None,
            credentials: Credentials::default(),
            block: None,
            confirmations: 0,
            chain_id: None,
            requests_per_second: 0,
            retries: 5,
            initial_backoff: Duration::from_millis(200),
            timeout: Duration::from_secs(20),
            cache: cache
                .or_else(|| Some(std::env::home_dir()?.join(".cache")))
                .map(|folder| folder.join("devnode/forks")),
            offline: false,
        }
    }
}

impl ForkOptions {
    pub fn delete_cache(&self) -> Result<(), ForkError> {
        self.cache.as_deref().map_or(Ok(()), cache::delete_all)
    }

    pub fn stated_block(&self) -> Option<u64> {
        self.block.or(self.url.as_deref().and_then(|url| Endpoint::split_block(url).1))
    }
}

impl Fork {
    pub fn connect(options: &ForkOptions) -> Result<Arc<Self>, ForkError> {
        let (point, client) = if options.offline { offline(options)? } else { online(options)? };
        Ok(Arc::new(Self {
            point,
            options: Mutex::new(options.clone()),
            client: Arc::new(client),
            states: Mutex::default(),
        }))
    }

    /// Returns the current options, from which another fork of the same upstream can be created.
    pub fn options(&self) -> ForkOptions {
        self.options.lock().clone()
    }

    /// Switches to another URL, which must serve the same fork block. The old URL's credentials are not sent to it.
    pub fn move_to(&self, url: &str) -> Result<(), ForkError> {
        let endpoint = Endpoint::new(url, &Credentials::default())?;
        let exchange = self.client.exchange.as_ref().ok_or(ForkError::Offline)?;
        let trial = RetryClient::new(endpoint.clone(), &ForkOptions { retries: 1, ..self.options() });
        if read(&one(&trial, &block_request(self.point.number, false))?["hash"]) != Some(self.point.hash) {
            return Err(ForkError::OtherChain(self.point.number));
        }
        exchange.move_to(endpoint);
        let mut options = self.options.lock();
        (options.url, options.credentials) = (Some(url.into()), Credentials::default());
        Ok(())
    }

    /// Forwards a request about history up to the fork block, and returns the upstream result unchanged. A null result
    /// is not cached, and is an error unless `may_be_null`.
    pub fn forward(&self, method: &str, params: Value, may_be_null: bool) -> Result<Arc<Value>, FetchError> {
        let request = Request::new(method, params, if may_be_null { |_| true } else { |result| !result.is_null() });
        Ok(self.client.ask_all(&[request], &|answer| !answer.is_null())?.remove(0))
    }

    /// Looks up a block or a transaction by hash, and returns it with its block number if that is at or before the fork
    /// block. `key` names the field of the result that holds the block number.
    fn find(&self, method: &str, params: Value, key: &str) -> Result<Option<(u64, Arc<Value>)>, FetchError> {
        let place = |answer: &Value| number(&answer[key]).filter(|&number: &u64| number <= self.point.number);
        let request = Request::new(method, params, |result| result.is_null() || result.is_object());
        let answer = self.client.ask_all(&[request], &|answer| place(answer).is_some())?.remove(0);
        Ok(place(&answer).map(|number| (number, answer)))
    }
}

impl Upstream for Fork {
    fn point(&self) -> ForkPoint {
        self.point
    }

    fn name(&self) -> String {
        self.client.exchange.as_ref().map_or("the cache".into(), |exchange| exchange.endpoint().name())
    }

    fn block_number(&self, hash: B256) -> Result<Option<u64>, FetchError> {
        Ok(self.find("eth_getBlockByHash", json!([hash, false]), "number")?.map(|(number, _)| number))
    }

    fn block(&self, number: u64, with_transactions: bool) -> Result<Option<Arc<Block>>, FetchError> {
        if number > self.point.number {
            return Ok(None);
        }
        let block = self.client.ask(block_request(number, with_transactions))?;
        let header = alloy_consensus::Header { number, ..convert::header(&block) };
        let spec = Arc::new(convert::spec(self.point.chain_id, &header));
        let listed = block["transactions"].as_array().filter(|_| with_transactions).into_iter().flatten();
        let transactions = listed.map(|tx| convert::transaction(tx, &spec, &header).map(Arc::new));
        let transactions = transactions.collect::<Option<_>>().ok_or_else(|| {
            FetchError::Upstream(format!("upstream's block {number} has a transaction that devnode cannot run").into())
        })?;
        Ok(Some(Arc::new(Block {
            hash: read(&block["hash"]).unwrap_or_default(),
            total_difficulty: read(&block["totalDifficulty"]).unwrap_or_default(),
            transactions,
            receipts: Vec::new(),
            body: Body::default(),
            start: self.state_after(number.saturating_sub(1)).into(),
            header,
            spec,
        })))
    }

    fn transaction_position(&self, hash: B256) -> Result<Option<(u64, usize)>, FetchError> {
        let found = self.find("eth_getTransactionByHash", json!([hash]), "blockNumber")?;
        Ok(found.and_then(|(block, tx)| Some((block, number(&tx["transactionIndex"])?))))
    }

    fn logs(&self, filter: &LogFilter, range: RangeInclusive<u64>) -> Result<Vec<UpstreamLog>, FetchError> {
        let from = *range.start();
        let to = self.point.number.min(*range.end());
        if from > to {
            return Ok(Vec::new());
        }
        let topics: Vec<_> = filter.topics.iter().map(|any| (!any.is_empty()).then_some(any)).collect();
        let mut query = json!({ "fromBlock": U64::from(from), "toBlock": U64::from(to), "topics": topics });
        if !filter.addresses.is_empty() {
            query["address"] = json!(filter.addresses);
        }
        let answer = self.forward("eth_getLogs", json!([query]), false)?;
        let logs = answer.as_array().ok_or_else(|| {
            FetchError::Upstream("the fork's upstream answered eth_getLogs with something other than a list".into())
        })?;
        Ok(logs.iter().map(|log| UpstreamLog(log.to_string())).collect())
    }

    fn state_after(&self, number: u64) -> State {
        let new = || Remote::new(UpstreamState::new(self.client.clone(), number));
        State::over(Some(self.states.lock().entry(number).or_insert_with(new).clone()))
    }
}

fn block_request(number: u64, full: bool) -> Request {
    Request::new("eth_getBlockByNumber", json!([U64::from(number), full]), |block| {
        read::<B256>(&block["hash"]).is_some()
    })
}

fn one(exchange: &RetryClient, request: &Request) -> Result<Value, FetchError> {
    exchange.ask(&[request], false).remove(0)
}

fn online(options: &ForkOptions) -> Result<(ForkPoint, Client), ForkError> {
    let url = options.url.as_deref().ok_or(ForkError::NoUrl)?;
    let exchange = RetryClient::new(Endpoint::new(Endpoint::split_block(url).0, &options.credentials)?, options);
    let ask_number = |method| {
        one(&exchange, &Request::new(method, json!([]), |it| number::<i64>(it).is_some()))
            .map(|it| number(&it).unwrap_or(0))
    };
    let latest: u64 = ask_number("eth_blockNumber")?;
    let chain_id = options
        .chain_id
        .map_or_else(|| ask_number("eth_chainId").or_else(|cause| ask_number("net_version").map_err(|_| cause)), Ok)?;
    let number = options.stated_block().unwrap_or(latest.saturating_sub(options.confirmations));
    if number > latest {
        return Err(ForkError::FutureBlock { number, latest });
    }
    let request = block_request(number, false);
    let block = one(&exchange, &request)?;
    let point = ForkPoint { chain_id, number, hash: read(&block["hash"]).unwrap_or_default() };
    let (folder, known) =
        (options.cache.as_deref(), options.cache.iter().flat_map(|folder| cache::read(folder, point)).collect());
    let client = Client::new(Some(exchange), folder.map(|folder| Cache::open(folder, point)).transpose()?, known);
    client.remember(&request, block);
    Ok((point, client))
}

fn offline(options: &ForkOptions) -> Result<(ForkPoint, Client), ForkError> {
    let folder = options.cache.as_deref().ok_or(ForkError::OfflineWithoutCache)?;
    let mut points = cache::points(folder);
    points.retain(|it| {
        options.stated_block().is_none_or(|number| number == it.number)
            && options.chain_id.is_none_or(|id| id == it.chain_id)
    });
    match points[..] {
        [point] => Ok((point, Client::new(None, None, cache::read(folder, point)))),
        [] => Err(ForkError::NotCached { folder: folder.into(), block: options.stated_block() }),
        _ => Err(ForkError::SeveralCached { folder: folder.into(), points }),
    }
}
