use super::{Json, Param};

/// What a reset says of forking. Hardhat puts it under `forking`, and Anvil takes it with or without that.
#[derive(Default)]
pub(crate) struct Forking {
    pub(crate) is_mentioned: bool,
    pub(crate) url: Option<String>,
    pub(crate) block: Option<u64>,
    pub(crate) headers: Vec<(String, String)>,
}

impl Param for Forking {
    /// No error repeats the value, which may hold a key.
    fn read(json: Json<'_>) -> Result<Self, String> {
        let read = || {
            let outer = json.object()?;
            let is_nested = outer.get("forking").is_some();
            let object = outer.get("forking").map(Json::object).transpose()?.unwrap_or(outer);
            let headers =
                object.get("httpHeaders").map(|headers| headers.object()?.entries()).transpose()?.unwrap_or_default();
            let (url, block): (Option<_>, Option<_>) = (object.field("jsonRpcUrl")?, object.field("blockNumber")?);
            Ok(Self { is_mentioned: is_nested || url.is_some() || block.is_some(), url, block, headers })
        };
        read().map_err(|_: String| {
            "expected {forking: {jsonRpcUrl, blockNumber, httpHeaders}}, any of which may be left out".into()
        })
    }

    fn absent() -> Option<Self> {
        Some(Self::default())
    }
}
