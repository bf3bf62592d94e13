//! Serves the upstream chain's blocks, logs and state up to the fork block.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::thread;

use alloy_primitives::{Address, B256, U64};
use devnode_chain::{ForkPoint, LogFilter, Prestate, Upstream, UpstreamLog};
use devnode_evm::{Block, Body, ChainKind};
use devnode_state::{FetchError, Remote, State};
use parking_lot::Mutex;
use serde_json::{Value, json};

use crate::client::Client;
use crate::convert::{self, number, read};
use crate::exchange::Exchange;
use crate::hints::Hints;
use crate::prestate::UpstreamTraces;
use crate::request::Request;
use crate::source::UpstreamState;
use crate::{Credentials, ForkBlock, ForkError, ForkOptions, connect, logs, rules};

pub struct Fork {
    point: ForkPoint,
    kind: ChainKind,
    /// The transaction up to which the block after the fork block is replayed.
    last_transaction: Option<B256>,
    options: Mutex<ForkOptions>,
    client: Arc<Client>,
    states: Mutex<HashMap<u64, Arc<Remote>>>,
    hints: Option<Arc<Hints>>,
    traces: UpstreamTraces,
    local_hashes: Mutex<HashSet<B256>>,
}

impl Fork {
    pub fn connect(options: &ForkOptions) -> Result<Arc<Self>, ForkError> {
        let (point, client) = if options.offline { connect::offline(options)? } else { connect::online(options)? };
        let block = client.ask(Request::block(point.number, false)).map_err(FetchError::from)?;
        Ok(Arc::new(Self {
            point,
            kind: options.kind.unwrap_or_else(|| rules::kind(point.chain_id, &block)),
            last_transaction: if let Some(ForkBlock::Before(hash)) = options.block { Some(hash) } else { None },
            options: Mutex::new(options.clone()),
            client: Arc::new(client),
            states: Mutex::default(),
            hints: (options.prefetch && !options.offline).then(Arc::default),
            traces: UpstreamTraces::default(),
            local_hashes: Mutex::default(),
        }))
    }

    /// Returns the current options, from which another fork of the same upstream can be created.
    pub fn options(&self) -> ForkOptions {
        self.options.lock().clone()
    }

    /// Returns the block with which another fork begins where this one does.
    pub fn block_to_repeat(&self) -> ForkBlock {
        self.last_transaction.map_or(ForkBlock::Number(self.point.number), ForkBlock::Before)
    }

    /// Switches to another URL, which must serve the same fork block. The old URL's credentials are not sent to it.
    pub fn move_to(&self, url: &str) -> Result<(), ForkError> {
        let (url, credentials) = (Some(url.into()), Credentials::default());
        let options = ForkOptions { url, credentials, fallback_urls: Vec::new(), ..self.options() };
        let trial = Exchange::new(options.endpoints()?, &ForkOptions { retries: 1, ..options.clone() });
        let exchange = self.client.exchange.as_ref().ok_or(ForkError::Offline)?;
        let block = trial.ask_one(&Request::block(self.point.number, false)).map_err(FetchError::from)?;
        if read(&block["hash"]) != Some(self.point.hash) {
            return Err(ForkError::OtherChain(self.point.number));
        }
        trial.pin(self.point);
        exchange.take_providers_of(trial);
        *self.options.lock() = options;
        Ok(())
    }

    /// Forwards a request about block `number`, which is no later than the fork block, and returns the result unchanged.
    /// A null result is an error unless `may_be_null`.
    pub fn forward(
        &self,
        method: &str,
        params: Value,
        number: u64,
        may_be_null: bool,
    ) -> Result<Arc<Value>, FetchError> {
        let request = Request::new(method, params, if may_be_null { |_| true } else { |result| !result.is_null() });
        Ok(self.client.find(request.about(number, self.point), &|answer| !answer.is_null())?.unwrap_or_default())
    }

    /// Returns upstream's own `callTracer` trace of one of its transactions, if it offers one. Whether the transaction is
    /// upstream's is asked at the same time, so this takes the time of one round trip.
    pub fn call_trace(&self, hash: B256) -> Result<Option<Arc<Value>>, FetchError> {
        thread::scope(|scope| {
            let trace = scope.spawn(|| self.traces.calls(&self.client, hash));
            let is_upstreams = self.find(Request::transaction(hash), "blockNumber")?.is_some();
            Ok(trace.join().ok().flatten().filter(|_| is_upstreams))
        })
    }

    /// Returns the root of an account's storage after block `number`.
    pub fn storage_root(&self, address: Address, number: u64) -> Result<B256, FetchError> {
        let at = U64::from(number);
        let proof =
            Request::new("eth_getProof", json!([address, [], at]), |it| read::<B256>(&it["storageHash"]).is_some());
        let account =
            Request::new("eth_getAccount", json!([address, at]), |it| read::<B256>(&it["storageRoot"]).is_some());
        let ask = |request: Request, key| self.client.ask(request.about(number, self.point)).map(|it| read(&it[key]));
        let root = ask(account, "storageRoot").or_else(|_| ask(proof, "storageHash"))?;
        Ok(root.unwrap_or_default())
    }

    /// Looks up a block or a transaction by hash, and returns it with its block number if that is at or before the fork
    /// block. `key` names the field of the result that holds the block number.
    fn find(&self, request: Request, key: &str) -> Result<Option<(u64, Arc<Value>)>, FetchError> {
        if read(&request.params[0]).is_some_and(|hash: B256| self.local_hashes.lock().contains(&hash)) {
            return Ok(None);
        }
        let place = |answer: &Value| number(&answer[key]).filter(|&number: &u64| number <= self.point.number);
        let answer =
            self.client.find(request.about(self.point.number, self.point), &|answer| place(answer).is_some())?;
        Ok(answer.and_then(|answer| Some((place(&answer)?, answer))))
    }

    fn fetch_block(&self, number: u64, with_transactions: bool) -> Result<Block, FetchError> {
        let block = self.client.ask(Request::block(number, with_transactions).about(number, self.point))?;
        let header = alloy_consensus::Header { number, ..convert::header(&block) };
        let spec = Arc::new(rules::spec(self.point.chain_id, self.kind, &header));
        let listed = block["transactions"].as_array().filter(|_| with_transactions).into_iter().flatten();
        let transactions = listed.map(|tx| convert::transaction(tx, &spec, &header).map(Arc::new));
        let transactions = transactions.collect::<Option<_>>().ok_or_else(|| {
            FetchError::Upstream(format!("upstream's block {number} has a transaction that devnode cannot run").into())
        })?;
        Ok(Block {
            hash: read(&block["hash"]).unwrap_or_default(),
            total_difficulty: read(&block["totalDifficulty"]).unwrap_or_default(),
            transactions,
            receipts: Vec::new(),
            body: Body::default(),
            start: self.state_after(number.saturating_sub(1)).into(),
            header,
            spec,
        })
    }
}

impl Upstream for Fork {
    fn point(&self) -> ForkPoint {
        self.point
    }

    fn name(&self) -> String {
        self.client.exchange.as_ref().map_or("the cache".into(), Exchange::name)
    }

    fn has_known_rules(&self) -> bool {
        rules::is_known(self.point.chain_id)
    }

    fn sees_local_calls(&self) -> bool {
        self.hints.is_some()
    }

    fn note_local(&self, hash: B256) {
        self.local_hashes.lock().insert(hash);
    }

    fn block_number(&self, hash: B256) -> Result<Option<u64>, FetchError> {
        let request = Request::new("eth_getBlockByHash", json!([hash, false]), |it| it.is_null() || it.is_object());
        let Some((number, _)) = self.find(request, "number")? else { return Ok(None) };
        // A node still serves a block by its hash after a reorg has dropped it.
        match self.fetch_block(number, false) {
            Err(FetchError::Offline(_)) => Ok(Some(number)),
            canonical => Ok((canonical?.hash == hash).then_some(number)),
        }
    }

    fn block(&self, number: u64, with_transactions: bool) -> Result<Option<Arc<Block>>, FetchError> {
        (number <= self.point.number).then(|| self.fetch_block(number, with_transactions).map(Arc::new)).transpose()
    }

    fn partial_block(&self) -> Result<Option<Block>, FetchError> {
        let Some(last) = self.last_transaction else { return Ok(None) };
        let mut block = self.fetch_block(self.point.number + 1, true)?;
        let index = block.transactions.iter().position(|tx| tx.hash() == last);
        let moved =
            || FetchError::Upstream(format!("upstream has moved the transaction {last} to another block").into());
        block
            .transactions
            .truncate(index.filter(|_| block.header.parent_hash == self.point.hash).ok_or_else(moved)? + 1);
        Ok(Some(block))
    }

    fn transaction_position(&self, hash: B256) -> Result<Option<(u64, usize)>, FetchError> {
        let found = self.find(Request::transaction(hash), "blockNumber")?;
        Ok(found.and_then(|(block, tx)| Some((block, number(&tx["transactionIndex"])?))))
    }

    fn prestate(&self, hash: B256, number: u64) -> Option<Prestate> {
        thread::scope(|scope| {
            let receipt = scope.spawn(|| self.forward("eth_getTransactionReceipt", json!([hash]), number, false));
            let accounts = self.traces.prestate(&self.client, hash)?;
            let first_log = convert::number(&receipt.join().ok()?.ok()?["logs"][0]["logIndex"]).unwrap_or(0);
            Some(Prestate { accounts, first_log })
        })
    }

    fn logs(&self, filter: &LogFilter, range: RangeInclusive<u64>) -> Result<Vec<UpstreamLog>, FetchError> {
        let range = *range.start()..=self.point.number.min(*range.end());
        if range.is_empty() {
            return Ok(Vec::new());
        }
        let answer = logs::fetch(&self.client, self.point, filter, range)?;
        let logs = answer.as_array().ok_or_else(|| {
            FetchError::Upstream("the fork's upstream answered eth_getLogs with something other than a list".into())
        })?;
        Ok(logs.iter().map(|log| UpstreamLog(log.to_string())).collect())
    }

    fn state_after(&self, number: u64) -> State {
        let (client, hints) = (self.client.clone(), self.hints.clone());
        let new = || Remote::new(UpstreamState { client, point: self.point, number: U64::from(number), hints });
        State::over(Some(self.states.lock().entry(number).or_insert_with(new).clone()))
    }
}
