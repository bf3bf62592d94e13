//! Numbers, bytes and flags.

use alloy_primitives::{Address, B256, Bytes, U256, hex};
use devnode_config::whole_number;

use crate::params::json::{Json, Param};

/// A storage key or value: a number, or hex of up to 32 bytes.
pub(crate) struct Word(pub(crate) U256);

/// Bytes to sign or hash. A string that starts with `0x` is decoded as hex, and any other is taken as UTF-8.
pub(crate) struct Message(pub(crate) Bytes);

/// The contents of a JSON string, or the JSON text of any other value.
pub(crate) struct Raw(pub(crate) String);

pub(super) fn strip_0x(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

impl Param for U256 {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let text = json.text().unwrap_or(json.raw().into());
        whole_number(&text, 0).ok_or_else(|| json.type_error("a whole number from 0 to 2^256 - 1"))
    }
}

macro_rules! unsigned {
    ($($ty:ty),*) => {$(
        impl Param for $ty {
            fn read(json: Json<'_>) -> Result<Self, String> {
                let number = json.read::<U256>().ok().and_then(|number| number.try_into().ok());
                number.ok_or_else(|| json.type_error(&format!("a whole number from 0 to 2^{} - 1", <$ty>::BITS)))
            }
        }
    )*};
}

unsigned!(u8, u32, u64, u128, usize);

impl Param for f64 {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let decimal = json.text().unwrap_or(json.raw().into()).parse().ok().filter(|number: &f64| number.is_finite());
        decimal.or_else(|| json.read::<u64>().ok().map(|whole| whole as f64)).ok_or_else(|| json.type_error("a number"))
    }
}

impl Param for bool {
    fn read(json: Json<'_>) -> Result<Self, String> {
        match json.raw().trim_matches('"') {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(json.type_error("true or false")),
        }
    }
}

impl Param for String {
    fn read(json: Json<'_>) -> Result<Self, String> {
        json.text().map(Into::into).ok_or_else(|| json.type_error("a string"))
    }
}

impl Param for Address {
    fn read(json: Json<'_>) -> Result<Self, String> {
        json.text().and_then(|text| text.parse().ok()).ok_or_else(|| json.type_error("an address of 20 bytes in hex"))
    }
}

impl Param for B256 {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let hash = json.text().filter(|text| strip_0x(text).is_some()).and_then(|text| text.parse().ok());
        hash.ok_or_else(|| json.type_error("32 bytes in hex, after 0x"))
    }
}

impl Param for Bytes {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let text = json.text().ok_or_else(|| json.type_error("bytes in hex"))?;
        hex::decode(&*text).map(Into::into).map_err(|error| format!("{} ({error})", json.type_error("bytes in hex")))
    }
}

impl Param for Word {
    fn read(json: Json<'_>) -> Result<Self, String> {
        // Digits without 0x could be hex or decimal, so they are accepted only if there are exactly 64, as hex.
        let word = match json.text() {
            Some(text) if text.len() == 64 && strip_0x(&text).is_none() => whole_number(&format!("0x{text}"), 0),
            Some(text) => strip_0x(&text).filter(|digits| digits.len() <= 64).and_then(|_| whole_number(&text, 0)),
            None => whole_number(json.raw(), 0),
        };
        word.map(Self).ok_or_else(|| json.type_error("up to 32 bytes in hex, after 0x"))
    }
}

impl Param for Raw {
    fn read(json: Json<'_>) -> Result<Self, String> {
        Ok(Self(json.text().unwrap_or(json.raw().into()).into()))
    }
}

impl Param for Message {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let text: String = json.read()?;
        if strip_0x(&text).is_some() { json.read().map(Self) } else { Ok(Self(text.into_bytes().into())) }
    }
}
