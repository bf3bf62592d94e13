//! The binary encoding of basic values. Integers are varints, and variable-length values are prefixed with their
//! length.

use std::sync::Arc;

use alloy_primitives::{Address, Bytes, FixedBytes, U256};

/// A value with a binary encoding. `get` returns `None` for malformed input.
pub(crate) trait Wire: Sized {
    fn put(&self, out: &mut Vec<u8>);
    fn get(input: &mut &[u8]) -> Option<Self>;
}

pub(crate) fn get<T: Wire>(input: &mut &[u8]) -> Option<T> {
    T::get(input)
}

pub(crate) fn put_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    bytes.len().put(out);
    out.extend_from_slice(bytes);
}

pub(crate) fn get_bytes<'a>(input: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length: usize = get(input)?;
    input.split_off(..length)
}

/// Writes values one after another.
macro_rules! put {
    ($out:expr; $($value:expr),*) => {{ $($crate::wire::Wire::put($value, $out);)* }};
}

/// Implements `Wire` for a struct by encoding its fields in the order listed. Fields after a semicolon are left out, and
/// read as their defaults.
macro_rules! by_fields {
    ($ty:ident { $($field:ident),* $(; $($skipped:ident),*)? }) => {
        impl $crate::wire::Wire for $ty {
            fn put(&self, out: &mut Vec<u8>) {
                $crate::wire::put!(out; $(&self.$field),*)
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::wire::get(input)?,)* $($($skipped: Default::default()),*)? })
            }
        }
    };
}

/// Implements `Wire` with RLP, for types that already have that encoding in Ethereum.
macro_rules! by_rlp {
    ($($ty:ty),*) => {$(
        impl $crate::wire::Wire for $ty {
            fn put(&self, out: &mut Vec<u8>) {
                alloy_rlp::Encodable::encode(self, out);
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                alloy_rlp::Decodable::decode(input).ok()
            }
        }
    )*};
}
pub(crate) use {by_fields, by_rlp, put};

by_rlp!(U256, Address);

impl Wire for u128 {
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let mut number = 0;
        for shift in (0..128).step_by(7) {
            let byte = *input.split_off_first()?;
            number |= Self::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }
}

macro_rules! narrower {
    ($($ty:ty),*) => {$(
        impl Wire for $ty {
            fn put(&self, out: &mut Vec<u8>) {
                (*self as u128).put(out);
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                u128::get(input)?.try_into().ok()
            }
        }
    )*};
}

narrower!(u8, u32, u64, usize);

/// Zigzag encoding: the sign is the lowest bit, so that small negative numbers stay short.
impl Wire for i128 {
    fn put(&self, out: &mut Vec<u8>) {
        ((self << 1) ^ (self >> 127)).cast_unsigned().put(out);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        u128::get(input).map(|folded| (folded >> 1).cast_signed() ^ -(folded & 1).cast_signed())
    }
}

impl Wire for bool {
    fn put(&self, out: &mut Vec<u8>) {
        out.push((*self).into());
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        u8::get(input)?.try_into().ok()
    }
}

impl<const N: usize> Wire for FixedBytes<N> {
    fn put(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.as_slice());
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        input.split_off(..N).map(Self::from_slice)
    }
}

impl Wire for Bytes {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self, out);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        get_bytes(input).map(Self::copy_from_slice)
    }
}

impl Wire for String {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.as_bytes(), out);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Self::from_utf8(get_bytes(input)?.into()).ok()
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        if bool::get(input)? { T::get(input).map(Some) } else { Some(None) }
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.len().put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        let count = usize::get(input)?;
        let mut items = Self::with_capacity(count.min(1024));
        (0..count).try_for_each(|_| T::get(input).map(|item| items.push(item)))?;
        Some(items)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        put!(out; &self.0, &self.1);
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        Some((get(input)?, get(input)?))
    }
}

macro_rules! pointers {
    ($($pointer:ident),*) => {$(
        impl<T: Wire> Wire for $pointer<T> {
            fn put(&self, out: &mut Vec<u8>) {
                T::put(self, out);
            }

            fn get(input: &mut &[u8]) -> Option<Self> {
                T::get(input).map(Self::new)
            }
        }
    )*};
}

pointers!(Box, Arc);
