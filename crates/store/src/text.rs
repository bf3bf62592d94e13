//! Reads a text file as editors and shells really save it: UTF-8 or UTF-16, with or without a byte order mark.

use std::path::Path;

pub fn read(path: &Path) -> Result<String, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    decode(bytes).ok_or_else(|| format!("cannot read {}: it is not text in UTF-8 or UTF-16", path.display()))
}

pub fn decode(bytes: Vec<u8>) -> Option<String> {
    let wide = |unit: fn([u8; 2]) -> u16| {
        let (pairs, []) = bytes.as_chunks() else { return None };
        char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>().ok()
    };
    // These files start with an ASCII character, half of which is zero in UTF-16.
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => wide(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => wide(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).ok()?,
    };
    Some(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// Takes the stray spaces out of each string in JSON, writes `0X` as `0x`, and gives `keys` their letter case.
/// It works on the text because a parsed tree would round large numbers.
pub fn tidy_json(json: &str, keys: &[&str]) -> String {
    let (mut tidy, mut rest) = (String::with_capacity(json.len()), json);
    while let Some((before, after)) = rest.split_once('"') {
        let mut escaped = false;
        let end = after.bytes().position(|byte| {
            let ends = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            ends
        });
        let Some(end) = end else { break };
        let text = after[..end].trim();
        let (prefix, text) = text.strip_prefix("0X").map_or(("", text), |digits| ("0x", digits));
        tidy.extend([
            before,
            "\"",
            prefix,
            keys.iter().find(|key| key.eq_ignore_ascii_case(text)).unwrap_or(&text),
            "\"",
        ]);
        rest = &after[end + 1..];
    }
    tidy + rest
}
