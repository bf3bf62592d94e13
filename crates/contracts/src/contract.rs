use std::collections::BTreeMap;
use std::sync::Arc;

use alloy_json_abi::JsonAbi;

use crate::code::Code;
use crate::layout::Layout;
use crate::source::Source;

/// One contract of one build. A contract that was read from a plain ABI file has only `name` and `abi`.
#[derive(Default)]
pub struct Contract {
    pub name: String,
    pub abi: JsonAbi,
    pub(crate) creation: Option<Code>,
    pub(crate) runtime: Option<Code>,
    /// The source files, keyed by the source ids that the contract's source maps use.
    pub(crate) sources: Arc<Sources>,
    pub(crate) layout: Option<Layout>,
}

impl Contract {
    pub fn has_layout(&self) -> bool {
        self.layout.is_some()
    }
}

pub(crate) type Sources = BTreeMap<i64, Arc<Source>>;
