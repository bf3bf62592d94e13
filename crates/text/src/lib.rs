//! Reads text files as editors and shells save them: UTF-8 or UTF-16, with or without a byte order mark. Also scans and
//! normalizes unparsed JSON. This crate is internal to devnode, with no stable interface.

mod json;
mod names;

use std::io;
use std::path::{Path, PathBuf};

pub use json::{Nesting, is_deeper, normalize_json};
pub use names::{check_spelling, check_type, closest};

/// A file that could not be read, or is not text.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", .path.display())]
pub struct ReadError {
    pub path: PathBuf,
    pub cause: io::Error,
}

pub fn read(path: &Path) -> Result<String, ReadError> {
    let not_text = || io::Error::new(io::ErrorKind::InvalidData, "it is not text in UTF-8 or UTF-16");
    let text = std::fs::read(path).and_then(|bytes| decode(bytes).ok_or_else(not_text));
    text.map_err(|cause| ReadError { path: path.into(), cause })
}

pub fn decode(bytes: Vec<u8>) -> Option<String> {
    let wide = |unit: fn([u8; 2]) -> u16| {
        let (pairs, []) = bytes.as_chunks() else { return None };
        char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>().ok()
    };
    // Without a byte order mark, UTF-16 is detected by the first character: it is expected to be ASCII, so one of its
    // two bytes is zero.
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => wide(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => wide(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).ok()?,
    };
    Some(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}
