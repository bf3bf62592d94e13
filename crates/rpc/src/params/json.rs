//! JSON that is parsed one level at a time. Numbers stay text, and so keep every digit.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Result};

/// The most bytes of an invalid value that an error message echoes.
const EXCERPT: usize = 80;

/// A type that an RPC parameter can be parsed as. The error message says what was expected.
pub(crate) trait Param: Sized {
    fn read(json: Json<'_>) -> Result<Self, String>;

    /// Returns the default for a parameter that is omitted or `null`, or `None` if the parameter is required.
    fn absent() -> Option<Self> {
        None
    }
}

#[derive(Clone, Copy, serde::Deserialize)]
pub(crate) struct Json<'a>(#[serde(borrow)] &'a RawValue);

/// The fields of a JSON object, with their values unparsed. A field that is `null` counts as absent.
pub(crate) struct Object<'a>(Vec<(Text<'a>, Json<'a>)>);

#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// Reads a request's parameter at `index`.
pub(crate) fn argument<T: Param>(params: &[Json<'_>], index: usize) -> Result<T> {
    match params.get(index).filter(|json| !json.is_null()) {
        Some(json) => json.read().map_err(|cause| Error::Params(format!("invalid argument {index}: {cause}"))),
        None => T::absent().ok_or_else(|| Error::Params(format!("missing value for required argument {index}"))),
    }
}

impl<'a> Json<'a> {
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self, serde_json::Error> {
        serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes))
    }

    pub(crate) fn raw(self) -> &'a str {
        self.0.get()
    }

    pub(crate) fn is_null(self) -> bool {
        self.raw() == "null"
    }

    pub(crate) fn text(self) -> Option<Cow<'a, str>> {
        let inner = self.raw().strip_prefix('"')?.strip_suffix('"')?;
        if inner.contains('\\') {
            serde_json::from_str(self.raw()).ok().map(|Text(text)| text)
        } else {
            Some(inner.into())
        }
    }

    pub(crate) fn items(self) -> Result<Vec<Self>, ()> {
        if self.raw().starts_with('[') { serde_json::from_str(self.raw()).map_err(drop) } else { Err(()) }
    }

    pub(crate) fn is_object(self) -> bool {
        self.raw().starts_with('{')
    }

    pub(crate) fn object(self) -> Result<Object<'a>, String> {
        serde_json::from_str(self.raw()).map_err(|_| self.type_error("an object"))
    }

    pub(crate) fn read<T: Param>(self) -> Result<T, String> {
        T::read(self)
    }

    pub(crate) fn type_error(self, expected: &str) -> String {
        let end = self.raw().floor_char_boundary(EXCERPT);
        format!("expected {expected}, got {}{}", &self.raw()[..end], if end < self.raw().len() { "…" } else { "" })
    }
}

impl<'a> Object<'a> {
    pub(crate) fn get(&self, key: &str) -> Option<Json<'a>> {
        self.0.iter().rfind(|(name, _)| name.0 == key).map(|(_, value)| *value)
    }

    pub(crate) fn field<T: Param>(&self, key: &str) -> Result<T, String> {
        self.any_of(&[key])
    }

    /// Parses the first of `keys` that is present. The keys are alternative names of one field.
    pub(crate) fn any_of<T: Param>(&self, keys: &[&str]) -> Result<T, String> {
        match keys.iter().find_map(|key| Some((key, self.get(key)?))) {
            Some((key, value)) => value.read().map_err(|cause| format!("{key}: {cause}")),
            None => T::absent().ok_or_else(|| format!("missing field {}", keys[0])),
        }
    }

    /// Parses every key and value, for an object that is used as a map.
    pub(crate) fn entries<K: Param, V: Param>(&self) -> Result<Vec<(K, V)>, String> {
        let entry = |(Text(key), value): &(Text<'_>, Json<'_>)| {
            let quoted = serde_json::value::to_raw_value(key).map_err(|error| error.to_string())?;
            Ok((Json(&quoted).read()?, value.read().map_err(|cause| format!("{key}: {cause}"))?))
        };
        self.0.iter().map(entry).collect()
    }
}

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Object(Vec::with_capacity(8)))
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<_, Json<'_>>()? {
            self.0.extend((!value.is_null()).then_some((key, value)));
        }
        Ok(self)
    }
}
