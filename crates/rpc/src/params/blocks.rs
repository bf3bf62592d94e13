//! Parses block identifiers and log filters.

use alloy_primitives::B256;
use devnode_chain::{BlockId, LogFilter};
use devnode_node::LogQuery;

use crate::params::json::{Json, Param};
use crate::params::lists::OneOrMany;
use crate::params::scalars::strip_0x;

const MAX_TOPICS: usize = 4;

/// Parses a block tag, a number, a hash, or an EIP-1898 object.
impl Param for BlockId {
    fn read(json: Json<'_>) -> Result<Self, String> {
        if json.is_object() {
            let object = json.object()?;
            return match (object.field::<Option<B256>>("blockHash")?, object.get("blockNumber")) {
                (Some(hash), None) => Ok(Self::Hash(hash)),
                (None, Some(number)) if !number.is_object() => number.read(),
                _ => Err(json.type_error("one of blockHash and blockNumber")),
            };
        }
        let Some(text) = json.text() else { return json.read().map(Self::Number) };
        match (&*text, strip_0x(&text)) {
            ("latest", _) => Ok(Self::Latest),
            ("pending", _) => Ok(Self::Pending),
            ("earliest", _) => Ok(Self::Earliest),
            ("safe", _) => Ok(Self::Safe),
            ("finalized", _) => Ok(Self::Finalized),
            (_, Some(digits)) if digits.len() == 64 => json.read().map(Self::Hash),
            (_, Some(_)) => json.read().map(Self::Number),
            _ => Err(json.type_error("a block: a number, hex after 0x, latest, pending, earliest, safe or finalized")),
        }
    }

    fn absent() -> Option<Self> {
        Some(Self::Latest)
    }
}

impl Param for LogQuery {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let (from, to) = match object.field::<Option<B256>>("blockHash")? {
            Some(_) if object.get("fromBlock").or(object.get("toBlock")).is_some() => {
                return Err("cannot specify both blockHash and fromBlock or toBlock".into());
            }
            Some(hash) => (BlockId::Hash(hash), BlockId::Hash(hash)),
            None => (object.field("fromBlock")?, object.field("toBlock")?),
        };
        let positions: Vec<OneOrMany<Option<B256>>> = object.field("topics")?;
        // A `null` among the alternatives for a topic makes that position match any topic.
        let topics: Vec<Vec<_>> =
            positions.into_iter().map(|any| any.0.into_iter().collect::<Option<_>>().unwrap_or_default()).collect();
        if topics.len() > MAX_TOPICS {
            return Err(format!("topics: a log has at most {MAX_TOPICS}, the filter has {}", topics.len()));
        }
        let OneOrMany(addresses) = object.field("address")?;
        Ok(Self { from, to, filter: LogFilter { addresses, topics } })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}
