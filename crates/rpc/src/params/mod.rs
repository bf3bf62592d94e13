//! Parameters, read leniently wherever that is unambiguous.

mod blocks;
mod forking;
mod json;
mod overrides;
mod scalars;
mod transaction;

pub(crate) use blocks::LogQuery;
pub(crate) use forking::Forking;
pub use json::Json;
pub(crate) use scalars::{Message, Raw, Word};
pub use scalars::{in_seconds, whole_number};
pub(crate) use transaction::TransactionArgs;

/// An error is the cause, in words.
pub(crate) trait Param: Sized {
    fn read(json: Json<'_>) -> Result<Self, String>;

    /// The value of a parameter that is left out or `null`, if it may be.
    fn absent() -> Option<Self> {
        None
    }
}

/// One value, or a list of them.
#[derive(Default)]
pub(crate) struct OneOrMany<T>(pub(crate) Vec<T>);

impl<T: Param> Param for Option<T> {
    fn read(json: Json<'_>) -> Result<Self, String> {
        if json.is_null() { Ok(None) } else { json.read().map(Some) }
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}

impl<T: Param> Param for Vec<T> {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let items = json.items().map_err(|_| json.is_not("a list"))?.into_iter().enumerate();
        items.map(|(index, item)| item.read().map_err(|cause| format!("item {index}: {cause}"))).collect()
    }

    fn absent() -> Option<Self> {
        Some(Vec::new())
    }
}

impl<T: Param> Param for OneOrMany<T> {
    fn read(json: Json<'_>) -> Result<Self, String> {
        if json.raw().starts_with('[') { json.read() } else { json.read().map(|one| vec![one]) }.map(Self)
    }

    fn absent() -> Option<Self> {
        Some(Self(Vec::new()))
    }
}

impl<A: Param, B: Param> Param for (A, B) {
    fn read(json: Json<'_>) -> Result<Self, String> {
        match json.items().as_deref() {
            Ok([first, second]) => Ok((first.read()?, second.read()?)),
            _ => Err(json.is_not("a pair")),
        }
    }
}

impl Param for serde_json::Value {
    fn read(json: Json<'_>) -> Result<Self, String> {
        serde_json::from_str(json.raw()).map_err(|error| error.to_string())
    }
}
