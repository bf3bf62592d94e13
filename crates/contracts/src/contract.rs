use std::collections::BTreeMap;
use std::sync::Arc;

use alloy_json_abi::JsonAbi;

use crate::code::Code;
use crate::layout::Layout;
use crate::source::Source;
use crate::source_map::{Codegen, SourceMap};

/// One contract of one build. A contract that was read from a plain ABI file has only `name` and `abi`.
#[derive(Default)]
pub struct Contract {
    pub name: String,
    pub abi: JsonAbi,
    pub(crate) creation: Option<Code>,
    pub(crate) runtime: Option<Code>,
    /// The source files, keyed by the source ids that the contract's source maps use.
    pub sources: Arc<Sources>,
    pub(crate) codegen: Codegen,
    pub(crate) layout: Option<Layout>,
}

impl Contract {
    pub fn has_layout(&self) -> bool {
        self.layout.is_some()
    }

    pub fn creation_map(&self) -> Option<&Arc<SourceMap>> {
        Some(self.creation.as_ref()?.source_map(&self.sources, self.codegen))
    }

    pub fn runtime_map(&self) -> Option<&Arc<SourceMap>> {
        Some(self.runtime.as_ref()?.source_map(&self.sources, self.codegen))
    }

    /// Returns `None` unless `code` is this contract's deployed code, apart from libraries' addresses, immutables and
    /// metadata. Otherwise returns whether the metadata is equal too.
    pub fn is_deployed_as(&self, code: &[u8]) -> Option<bool> {
        self.runtime.as_ref()?.fit_whole(code)
    }
}

pub type Sources = BTreeMap<i64, Arc<Source>>;
