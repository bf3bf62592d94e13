//! Parameters that may be left out, and lists of parameters.

use crate::params::json::{Json, Param};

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
        let items = json.items().map_err(|_| json.type_error("a list"))?.into_iter().enumerate();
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
            _ => Err(json.type_error("a pair")),
        }
    }
}

impl Param for serde_json::Value {
    fn read(json: Json<'_>) -> Result<Self, String> {
        serde_json::from_str(json.raw()).map_err(|error| error.to_string())
    }
}
