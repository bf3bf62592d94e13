//! How the fields of a reply are written.

use serde::{Serialize, Serializer};

/// A number that is serialised as a JSON-RPC hex quantity.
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
        $crate::views::fields::entries!($map: $($rest)*);
    };
    ($map:ident: $key:literal $value:expr, $($rest:tt)*) => {
        serde::ser::SerializeMap::serialize_entry(&mut $map, $key, &$value)?;
        $crate::views::fields::entries!($map: $($rest)*);
    };
}
pub(crate) use entries;
