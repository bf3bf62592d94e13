//! Scans JSON text for strings and brackets without parsing it.

/// The state of a byte-by-byte scan of JSON text.
#[derive(Default)]
pub struct Nesting {
    /// The number of arrays and objects that are open.
    pub depth: usize,
    pub in_string: bool,
    escaped: bool,
}

impl Nesting {
    pub fn follow(&mut self, byte: u8) {
        match byte {
            _ if self.escaped => self.escaped = false,
            b'\\' => self.escaped = self.in_string,
            b'"' => self.in_string = !self.in_string,
            b'[' | b'{' if !self.in_string => self.depth += 1,
            b']' | b'}' if !self.in_string => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
    }
}

/// Whether lists and objects nest more than `limit` deep.
pub fn is_deeper(json: &[u8], limit: usize) -> bool {
    // Counting brackets is much faster than tracking strings, and nearly every request has at most `limit` of them.
    let opened = json.iter().filter(|&&byte| byte == b'[' || byte == b'{').count();
    let mut nesting = Nesting::default();
    opened > limit
        && json.iter().any(|&byte| {
            nesting.follow(byte);
            nesting.depth > limit
        })
}

/// Normalizes each string in JSON text: trims whitespace, changes a leading `0X` to `0x`, and corrects the letter case
/// of a string that matches one of `keys`. A whole number that is too large for a `u64` is put in quotes,
/// as parsing would round it.
pub fn normalize_json(json: &str, keys: &[&str]) -> String {
    let mut tidy = String::with_capacity(json.len());
    let mut rest = json;
    while let Some((before, after)) = rest.split_once('"') {
        let mut nesting = Nesting { in_string: true, ..Nesting::default() };
        let end = after.bytes().position(|byte| {
            nesting.follow(byte);
            !nesting.in_string
        });
        let Some(end) = end else { break };
        let text = after[..end].trim();
        let (prefix, text) = text.strip_prefix("0X").map_or(("", text), |digits| ("0x", digits));
        let text = keys.iter().find(|key| key.eq_ignore_ascii_case(text)).unwrap_or(&text);
        quote_large_numbers(before, &mut tidy);
        tidy.extend(["\"", prefix, text, "\""]);
        rest = &after[end + 1..];
    }
    quote_large_numbers(rest, &mut tidy);
    tidy
}

/// Appends JSON that holds no string.
fn quote_large_numbers(json: &str, out: &mut String) {
    let ends_token = |letter: char| letter.is_ascii_whitespace() || ",:[]{}".contains(letter);
    for piece in json.split_inclusive(ends_token) {
        let token = piece.trim_end_matches(ends_token);
        match whole_number(token) {
            Some(digits) if digits.parse::<u64>().is_err() => out.extend(["\"", &digits, "\""]),
            Some(digits) => out.push_str(&digits),
            None => out.push_str(token),
        }
        out.push_str(&piece[token.len()..]);
    }
}

/// Returns the digits of a large integer, or of a whole number written as `2.0` or `1.5e21`.
fn whole_number(token: &str) -> Option<String> {
    let (mantissa, exponent) =
        token.split_once(['e', 'E']).or((token.len() > 19 || token.ends_with(".0")).then_some((token, "0")))?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let zeros = usize::from(exponent.parse::<u8>().ok()?).checked_sub(fraction.len())?;
    let digits = [whole, fraction, &"0".repeat(zeros)].concat();
    let digits = Some(digits.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
    (!whole.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| digits.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_read_exactly() {
        let json = r#"[1000000000000000000001, 1.5e21, 2.0, 0.0, 1e3, 1.5, true, false, "1e3", 18446744073709551615]"#;
        let exact = r#"["1000000000000000000001", "1500000000000000000000", 2, 0, 1000, 1.5, true, false, "1e3", 18446744073709551615]"#;
        assert_eq!(normalize_json(json, &[]), exact);
    }

    #[test]
    fn normalizing_random_text_keeps_valid_json_valid() {
        let pieces =
            ["[", "]", ",", "\"", "\\", " ", "é", "0X", "1", "0", ".", "e", "-", "99999999999999999999", "true"];
        let mut rng = fastrand::Rng::with_seed(3);
        let mut valid = 0;
        for _ in 0..100_000 {
            let text: String = (0..rng.usize(1..7)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let tidy = normalize_json(&text, &["E"]);
            if text.parse::<serde_json::Value>().is_ok() {
                assert!(tidy.parse::<serde_json::Value>().is_ok(), "{text} became {tidy}");
                valid += 1;
            }
        }
        assert!(valid > 1000, "{valid}");
    }
}
