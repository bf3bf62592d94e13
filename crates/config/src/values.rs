//! Reads an option's value from text.

use std::path::PathBuf;
use std::time::Duration;

use alloy_primitives::{Address, B256, Bytes, U256};
use devnode_chain::{DefaultGas, Order};
use devnode_evm::Hardfork;

use devnode_wallet::Key;
use jiff::tz::TimeZone;
use jiff::{Timestamp, civil};

use crate::whole_number;

/// A type that an option's value can be parsed as. The error message says what was expected.
pub(crate) trait Value: Sized {
    fn read(text: &str) -> Result<Self, String>;
}

#[derive(Clone, Copy)]
pub enum AccountRef {
    Index(usize),
    Address(Address),
}

#[derive(Clone, Copy)]
pub enum Time {
    /// A timestamp in seconds or milliseconds. The dialect and the number's size decide which.
    Number(u64),
    Seconds(u64),
}

pub(crate) struct Ether(pub(crate) U256);

/// Parses a value, ignoring the whitespace around it.
pub(crate) fn read<T: Value>(text: &str) -> Result<T, String> {
    T::read(text.trim())
}

/// Returns the value of the entry in `names` that equals `text`, ignoring case.
pub(crate) fn choice<T: Copy>(text: &str, names: &[(&str, T)]) -> Result<T, String> {
    let found = names.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
    found
        .map(|(_, value)| *value)
        .ok_or_else(|| format!("expected one of {}", names.iter().map(|it| it.0).collect::<Vec<_>>().join(", ")))
}

impl<T: Value> Value for Option<T> {
    fn read(text: &str) -> Result<Self, String> {
        T::read(text).map(Some)
    }
}

impl Value for bool {
    fn read(text: &str) -> Result<Self, String> {
        choice(text, &[("true", true), ("false", false), ("1", true), ("0", false), ("yes", true), ("no", false)])
    }
}

impl Value for String {
    fn read(text: &str) -> Result<Self, String> {
        Ok(text.into())
    }
}

impl Value for B256 {
    fn read(text: &str) -> Result<Self, String> {
        text.to_ascii_lowercase().parse().map_err(|_| "expected a hash: 0x and 64 hex digits".into())
    }
}

impl Value for PathBuf {
    fn read(text: &str) -> Result<Self, String> {
        if text.is_empty() { Err("expected a path".into()) } else { Ok(text.into()) }
    }
}

impl Value for U256 {
    fn read(text: &str) -> Result<Self, String> {
        whole_number(&text.replace('_', ""), 0).ok_or("expected a whole number, in decimal or in hex after 0x".into())
    }
}

macro_rules! unsigned {
    ($($ty:ty),*) => {$(
        impl Value for $ty {
            fn read(text: &str) -> Result<Self, String> {
                U256::read(text)?.try_into().map_err(|_| format!("expected at most {}", <$ty>::MAX))
            }
        }
    )*};
}

unsigned!(u16, u32, u64, u128, usize);

impl Value for Ether {
    fn read(text: &str) -> Result<Self, String> {
        whole_number(&text.replace('_', ""), 18)
            .map(Self)
            .ok_or("expected an amount of ether, such as 100 or 0.5".into())
    }
}

impl Value for Duration {
    fn read(text: &str) -> Result<Self, String> {
        let seconds = text.parse().ok().and_then(|seconds| Self::try_from_secs_f64(seconds).ok());
        seconds.ok_or("expected a number of seconds, such as 2 or 0.5".into())
    }
}

impl Value for Hardfork {
    fn read(text: &str) -> Result<Self, String> {
        text.parse()
    }
}

impl Value for Order {
    fn read(text: &str) -> Result<Self, String> {
        choice(text, &[("fees", Self::Tip), ("fifo", Self::Arrival), ("priority", Self::Tip)])
    }
}

impl Value for DefaultGas {
    fn read(text: &str) -> Result<Self, String> {
        choice(text, &[("estimate", Self::Estimate)]).or_else(|_| u64::read(text).map(Self::Fixed))
    }
}

/// Text that starts with `0x` is decoded as hex. Any other text is taken as its UTF-8 bytes.
impl Value for Bytes {
    fn read(text: &str) -> Result<Self, String> {
        let is_hex = text.starts_with("0x") || text.starts_with("0X");
        if is_hex {
            text.parse().map_err(|_| "expected whole bytes after 0x".into())
        } else {
            Ok(text.as_bytes().to_vec().into())
        }
    }
}

impl Value for AccountRef {
    fn read(text: &str) -> Result<Self, String> {
        let account = text.parse().map(Self::Address).or_else(|_| text.parse().map(Self::Index));
        account.map_err(|_| "expected an address, or the index of an account".into())
    }
}

/// Parses a private key, optionally followed by a comma and its balance in wei.
impl Value for (Key, Option<U256>) {
    fn read(text: &str) -> Result<Self, String> {
        let (secret, balance) = text.split_once(',').map_or((text, None), |(secret, balance)| (secret, Some(balance)));
        let secret: B256 =
            secret.trim().parse().map_err(|_| "expected a private key of 32 bytes in hex, a comma, and wei")?;
        Ok((Key::new(secret).map_err(|error| error.to_string())?, balance.map(read).transpose()?))
    }
}

/// A date without a zone is in UTC. After `@`, as in GNU date, a number is seconds in every dialect.
impl Value for Time {
    fn read(text: &str) -> Result<Self, String> {
        let date = || {
            let in_utc = || text.parse::<civil::DateTime>().and_then(|date| TimeZone::UTC.to_timestamp(date));
            let by_mail = || jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(text);
            text.parse::<Timestamp>().or_else(|_| in_utc()).or_else(|_| by_mail()).ok()?.as_second().try_into().ok()
        };
        let seconds = || text.strip_prefix('@').map_or_else(date, |seconds| seconds.parse().ok());
        let time = u64::read(text).ok().map(Self::Number).or_else(|| seconds().map(Self::Seconds));
        time.ok_or("expected a timestamp, or a date from 1970 on such as 2030-01-01T00:00:00Z".into())
    }
}
