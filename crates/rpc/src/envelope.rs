//! JSON-RPC envelopes, parsed leniently: `jsonrpc` may be missing, and `id` may be missing or any JSON value.

use devnode_config::Limits;
use devnode_node::NodeError;
use devnode_text::is_deeper;

use crate::error::{INVALID_REQUEST, LIMIT_EXCEEDED, PARSE_ERROR, RpcError};
use crate::params::json::Json;

/// One JSON-RPC message: a single request or a batch.
pub(crate) enum Message<'a> {
    Single(Json<'a>),
    Batch(Vec<Json<'a>>),
}

impl<'a> Message<'a> {
    pub(crate) fn parse(bytes: &'a [u8], limits: &Limits) -> Result<Self, RpcError> {
        let excess =
            |what, limit, flag| RpcError::new(LIMIT_EXCEEDED, NodeError::Limit { what, limit, flag }.to_string());
        if is_deeper(bytes, limits.json_depth) {
            return Err(excess("the request's depth", limits.json_depth, "jsonDepth"));
        }
        let json = Json::parse(bytes).map_err(|cause| RpcError::new(PARSE_ERROR, format!("parse error: {cause}")))?;
        match json.items() {
            Err(()) => Ok(Self::Single(json)),
            Ok(batch) if batch.is_empty() => Err(RpcError::new(INVALID_REQUEST, "invalid request: the batch is empty")),
            Ok(batch) if batch.len() > limits.batch_length => {
                Err(excess("the batch's length", limits.batch_length, "batchLength"))
            }
            Ok(batch) => Ok(Self::Batch(batch)),
        }
    }

    pub(crate) fn requests(&self) -> &[Json<'a>] {
        match self {
            Self::Single(request) => std::slice::from_ref(request),
            Self::Batch(requests) => requests,
        }
    }
}

/// Returns the error reply for a message that a transport rejects without passing it to a session.
pub fn refusal(reason: &str) -> Vec<u8> {
    let mut out = Vec::new();
    write_error_without_id(&mut out, &RpcError::new(INVALID_REQUEST, reason));
    out
}

/// Writes a reply up to its `result` or `error` field.
pub(crate) fn write_opening(out: &mut Vec<u8>, id: &str) {
    for part in [r#"{"jsonrpc":"2.0","id":"#, id, ","] {
        out.extend_from_slice(part.as_bytes());
    }
}

pub(crate) fn write_error_field(out: &mut Vec<u8>, error: &RpcError) {
    out.extend_from_slice(format!(r#""error":{}"#, serde_json::json!(error)).as_bytes());
}

pub(crate) fn write_error_without_id(out: &mut Vec<u8>, error: &RpcError) {
    write_opening(out, "null");
    write_error_field(out, error);
    out.push(b'}');
}
