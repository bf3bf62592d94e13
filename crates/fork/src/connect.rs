//! Finds the fork block: by asking upstream, or offline among the cache's files.

use alloy_primitives::B256;
use devnode_chain::ForkPoint;
use devnode_state::FetchError;
use serde_json::{Value, json};

use crate::cache::{self, Cache};
use crate::client::Client;
use crate::convert::{number, read};
use crate::exchange::Exchange;
use crate::request::Request;
use crate::{ForkBlock, ForkError, ForkOptions};

pub(crate) fn online(options: &ForkOptions) -> Result<(ForkPoint, Client), ForkError> {
    let exchange = Exchange::new(options.endpoints()?, options);
    let ask_number = |method| {
        let answer = exchange.ask_one(&Request::new(method, json!([]), |it| number::<i64>(it).is_some()))?;
        Ok::<u64, FetchError>(number(&answer).unwrap_or(0))
    };
    let latest = ask_number("eth_blockNumber")?;
    let chain_id = options
        .chain_id
        .map_or_else(|| ask_number("eth_chainId").or_else(|cause| ask_number("net_version").map_err(|_| cause)), Ok)?;
    let mut fetched = Vec::new();
    let mut fetch = |request: Request| {
        let answer = exchange.ask_one(&request)?;
        fetched.push((request.key(), answer.clone()));
        Ok::<_, FetchError>(answer)
    };
    let number = match options.stated_block() {
        None => latest.saturating_sub(options.confirmations),
        // The backend that gave the latest number may lag behind the others.
        Some(ForkBlock::Number(number)) if number > latest && fetch(Request::block(number, false)).is_err() => {
            return Err(ForkError::FutureBlock { number, latest });
        }
        Some(ForkBlock::Number(number)) => number,
        Some(ForkBlock::Behind(behind)) => {
            latest.checked_sub(behind).ok_or(ForkError::BeforeGenesis { behind, latest })?
        }
        Some(ForkBlock::Before(hash)) => {
            parent_number(&fetch(Request::transaction(hash))?).ok_or(ForkError::UnknownTransaction(hash))?
        }
    };
    let point =
        ForkPoint { chain_id, number, hash: read(&fetch(Request::block(number, false))?["hash"]).unwrap_or_default() };
    exchange.pin(point);

    let folder = options.cache.as_deref();
    let known = folder.map(|folder| cache::read(folder, point)).unwrap_or_default();
    let client = Client::new(Some(exchange), folder.map(|folder| Cache::open(folder, point)).transpose()?, known);
    fetched.into_iter().for_each(|(key, answer)| client.remember(key, answer));
    Ok((point, client))
}

pub(crate) fn offline(options: &ForkOptions) -> Result<(ForkPoint, Client), ForkError> {
    let folder = options.cache.as_deref().ok_or(ForkError::OfflineWithoutCache)?;
    let is_before = |point: ForkPoint, hash: B256| {
        let key = Request::transaction(hash).key();
        cache::read(folder, point).iter().any(|(own, tx)| *own == key && parent_number(tx) == Some(point.number))
    };
    let mut points = cache::points(folder);
    points.retain(|&point| {
        options.chain_id.is_none_or(|id| id == point.chain_id)
            && match options.stated_block() {
                Some(ForkBlock::Number(number)) => number == point.number,
                Some(ForkBlock::Before(hash)) => is_before(point, hash),
                Some(ForkBlock::Behind(_)) | None => true,
            }
    });
    let block = if let Some(ForkBlock::Number(number)) = options.stated_block() { Some(number) } else { None };
    match points[..] {
        [point] => Ok((point, Client::new(None, None, cache::read(folder, point)))),
        [] => Err(ForkError::NotCached { folder: folder.into(), block }),
        _ => Err(ForkError::SeveralCached { folder: folder.into(), points }),
    }
}

fn parent_number(tx: &Value) -> Option<u64> {
    number::<u64>(&tx["blockNumber"])?.checked_sub(1)
}
