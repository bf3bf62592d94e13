//! Blocks, transactions, receipts and logs as replies show them. Each is written straight from the chain's own data.

mod block;
mod log;
mod receipt;
mod transaction;

use serde::{Serialize, Serializer};

pub(crate) use block::{BlockView, Detail};
pub(crate) use log::LogView;
pub(crate) use receipt::ReceiptView;
pub(crate) use transaction::TransactionView;

/// The fields that dialects differ in.
#[derive(Clone, Copy)]
pub(crate) struct ResponseFormat {
    pub(crate) total_difficulty: bool,
    /// Those that came after Ganache's last release, such as `blockTimestamp`.
    pub(crate) newer_fields: bool,
    /// Anvil's additions to every receipt.
    pub(crate) receipt_extras: bool,
    /// Whether the addresses that key the pool have checksums.
    pub(crate) checksums: bool,
}

/// A number as hex.
#[derive(Clone, Copy)]
pub(crate) struct Quantity(u128);

pub(crate) fn hex(number: impl TryInto<u128>) -> Quantity {
    Quantity(number.try_into().unwrap_or(u128::MAX))
}

impl Serialize for Quantity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        alloy_primitives::U128::from(self.0).serialize(serializer)
    }
}

/// Writes entries of a map. One with `?` before its value is left out when that is `None`.
macro_rules! entries {
    ($map:ident:) => {};
    ($map:ident: $key:literal ? $value:expr, $($rest:tt)*) => {
        if let Some(value) = $value {
            serde::ser::SerializeMap::serialize_entry(&mut $map, $key, &value)?;
        }
        $crate::views::entries!($map: $($rest)*);
    };
    ($map:ident: $key:literal $value:expr, $($rest:tt)*) => {
        serde::ser::SerializeMap::serialize_entry(&mut $map, $key, &$value)?;
        $crate::views::entries!($map: $($rest)*);
    };
}
pub(crate) use entries;
