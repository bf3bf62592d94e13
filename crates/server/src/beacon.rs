//! The beacon API's routes for blobs, from which rollups' nodes fetch their data. A slot here is a block number.

use alloy_primitives::B256;
use devnode_chain::{BlockId, ChainError};
use devnode_node::{InspectApi, Node, NodeError};
use hyper::StatusCode;
use serde_json::json;

pub(crate) const PREFIX: &str = "/eth/v1/beacon/";

/// The content type and the body of a response, or the status and the message of an error.
type Answer = Result<(&'static str, Vec<u8>), (StatusCode, String)>;

/// `route` is the path after [`PREFIX`].
pub(crate) fn answer(node: &Node, route: &str, query: &str, wants_ssz: bool) -> Answer {
    let chain = InspectApi::new(node);
    let data = match route.split_once('/') {
        None if route == "genesis" => {
            let time = chain.genesis_time().map_err(failure)?.to_string();
            json!({ "data": { "genesis_time": time, "genesis_validators_root": B256::ZERO, "genesis_fork_version": "0x00000000" } })
        }
        Some(("blobs", id)) => {
            let blobs = chain.blobs(block_id(id)?, &versioned_hashes(query)?).map_err(failure)?;
            if wants_ssz {
                return Ok(("application/octet-stream", blobs.concat()));
            }
            json!({ "execution_optimistic": false, "finalized": false, "data": blobs })
        }
        // A sidecar needs a signed beacon block, and there is none.
        Some(("blob_sidecars", _)) => return Err((StatusCode::GONE, format!("use {PREFIX}blobs/{{block_id}}"))),
        _ => return Err((StatusCode::NOT_FOUND, "of the beacon API, only genesis and blobs are served".into())),
    };
    Ok(("application/json", data.to_string().into_bytes()))
}

fn block_id(text: &str) -> Result<BlockId, (StatusCode, String)> {
    match text {
        "head" | "latest" => Ok(BlockId::Latest),
        "genesis" => Ok(BlockId::Earliest),
        "justified" => Ok(BlockId::Safe),
        "finalized" => Ok(BlockId::Finalized),
        _ => text.parse().map(BlockId::Number).or_else(|_| text.parse().map(BlockId::Hash)).map_err(|_| {
            (
                StatusCode::BAD_REQUEST,
                format!("invalid block ID {text:.80}: give head, genesis, finalized, a number or a hash"),
            )
        }),
    }
}

/// Clients repeat the parameter, or separate its values with commas.
fn versioned_hashes(query: &str) -> Result<Vec<B256>, (StatusCode, String)> {
    let query = query.replace("%2C", ",").replace("%2c", ",");
    let values = query.split('&').filter_map(|pair| pair.strip_prefix("versioned_hashes="));
    let hashes = values.flat_map(|list| list.split(',')).filter(|hash| !hash.is_empty());
    hashes
        .map(|hash| hash.parse().map_err(|_| (StatusCode::BAD_REQUEST, format!("invalid versioned hash {hash:.80}"))))
        .collect()
}

fn failure(error: NodeError) -> (StatusCode, String) {
    let is_missing = matches!(
        error,
        NodeError::Unanswerable(_) | NodeError::Chain(ChainError::UnknownBlock { .. } | ChainError::Pruned { .. })
    );
    (if is_missing { StatusCode::NOT_FOUND } else { StatusCode::INTERNAL_SERVER_ERROR }, error.to_string())
}
