//! Parameters, read leniently wherever that is unambiguous.

pub(crate) mod blocks;
pub(crate) mod json;
pub(crate) mod lists;
mod overrides;
pub(crate) mod scalars;
mod transaction;
pub(crate) mod typed_data;
