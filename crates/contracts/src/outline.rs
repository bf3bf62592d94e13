//! Finds the functions and modifiers in Solidity source text, because Foundry's artifacts have no AST to list them.

use std::ops::Range;

#[derive(Debug, PartialEq)]
pub(crate) struct Definition {
    /// The enclosing contract, or `None` for a free function.
    pub(crate) contract: Option<String>,
    pub(crate) name: String,
    pub(crate) is_modifier: bool,
    pub(crate) range: Range<usize>,
}

pub(crate) fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '$')
}

/// Returns the functions and modifiers that have a body, in source order.
pub(crate) fn definitions(text: &str) -> Vec<Definition> {
    let mut found = Vec::new();
    let mut contract = None;
    let mut tokens = tokens(text).peekable();
    let mut depth = 0usize;
    while let Some((start, token)) = tokens.next() {
        let next = tokens.peek().map_or("", |(_, next)| *next);
        match token {
            "contract" | "library" | "interface" if depth == 0 => contract = Some(next.to_owned()),
            "{" => depth += 1,
            "}" => {
                depth = depth.saturating_sub(1);
                contract = contract.filter(|_| depth > 0);
            }
            "function" | "modifier" | "constructor" | "fallback" | "receive" if depth <= 1 => {
                let name = match (token, next) {
                    ("function", "(") => "fallback",
                    ("function" | "modifier", name) => name,
                    _ => token,
                };
                let end = end_of_body(&mut tokens).map(|end| start..end);
                found.extend(end.map(|range| Definition {
                    contract: contract.clone(),
                    name: name.into(),
                    is_modifier: token == "modifier",
                    range,
                }));
            }
            _ => {}
        }
    }
    found
}

/// Returns the offset after the body's closing brace. Returns `None` if a semicolon comes first, as it does in a
/// declaration without a body and in a variable of a function type.
fn end_of_body<'a>(tokens: impl Iterator<Item = (usize, &'a str)>) -> Option<usize> {
    let mut depth = 0usize;
    for (at, token) in tokens {
        match token {
            ";" if depth == 0 => return None,
            "}" if depth == 1 => return Some(at + 1),
            "{" | "(" => depth += 1,
            "}" | ")" => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// Yields each word and punctuation character with its byte offset, and skips comments and string literals.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = at;
            let rest = &text[at..];
            let first = rest.chars().next()?;
            let through = |end: &str| rest[2..].find(end).map_or(rest.len(), |found| found + 2 + end.len());
            let (length, is_token) = match first {
                '/' if rest.starts_with("//") => (through("\n"), false),
                '/' if rest.starts_with("/*") => (through("*/"), false),
                '"' | '\'' => (string_length(rest, first), false),
                _ if is_word(first) => (rest.find(|it| !is_word(it)).unwrap_or(rest.len()), true),
                _ => (first.len_utf8(), !first.is_whitespace()),
            };
            at += length;
            if is_token {
                return Some((start, &rest[..length]));
            }
        }
    })
}

fn string_length(text: &str, quote: char) -> usize {
    let mut escaped = false;
    let end = text.char_indices().skip(1).find(|&(_, character)| {
        let ends = character == quote && !escaped;
        escaped = character == '\\' && !escaped;
        ends
    });
    end.map_or(text.len(), |(at, _)| at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_strings_and_function_types_are_not_definitions() {
        let text = r#"function free() { "}\"" } /* function no() {} */ contract A is B(1) {
            function (uint) external hook; struct S { function () f; } // function no() {}
            function open(); modifier m { _; } constructor() m(S({f: g})) { assembly { function y() {} } } }"#;
        let found: Vec<_> =
            definitions(text).into_iter().map(|it| (it.contract, it.name, &text[it.range][..4])).collect();
        let within = || Some("A".to_owned());
        assert_eq!(
            found,
            [(None, "free".into(), "func"), (within(), "m".into(), "modi"), (within(), "constructor".into(), "cons")]
        );
    }
}
