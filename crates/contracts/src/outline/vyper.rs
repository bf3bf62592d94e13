//! Outlines Vyper by its logical lines and their indentation. Its variables live in memory at places that no build
//! gives, so they are not listed.

use std::ops::Range;

use super::{Definition, DefinitionKind, Outline, Region, RegionKind, is_word};

/// A line of code, with those that continue it inside brackets or a string, and without its comment.
struct Line {
    indent: usize,
    range: Range<usize>,
    words: Vec<Range<usize>>,
}

pub(super) fn outline(text: &str) -> Outline {
    let mut outline = Outline::default();
    // The open compound statements and arms, each with the indentation of its header.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut is_in_function = false;
    for line in lines(text) {
        let word = |index: usize| line.words.get(index).map_or("", |word| &text[word.clone()]);
        let keyword =
            if line.words.first().is_some_and(|first| first.start == line.range.start) { word(0) } else { "" };
        if line.indent == 0 {
            open.clear();
            is_in_function = keyword == "def";
            let (kind, name) = match (keyword, word(1)) {
                ("def", "__init__") => (DefinitionKind::Constructor, "__init__"),
                ("def", "__default__") => (DefinitionKind::Fallback, "__default__"),
                ("def", name) => (DefinitionKind::Function, name),
                (name, "public") if !name.is_empty() => (DefinitionKind::Constant, name),
                _ => continue,
            };
            let kind =
                if kind == DefinitionKind::Constant && word(2) != "constant" { DefinitionKind::Variable } else { kind };
            let (body_start, range) = (line.range.end, line.range.clone());
            outline.definitions.push(Definition {
                kind,
                name: name.into(),
                range,
                body_start,
                ..Definition::default()
            });
        } else if let Some(function) = outline.definitions.last_mut().filter(|_| is_in_function && !keyword.is_empty())
        {
            function.range.end = line.range.end;
            function.identifiers.extend_from_slice(&line.words);
            add_statement(&mut outline.regions, &mut open, &line, keyword);
        }
    }
    outline
}

fn add_statement(regions: &mut Vec<Region>, open: &mut Vec<(usize, usize)>, line: &Line, keyword: &str) {
    let is_alternative = matches!(keyword, "elif" | "else");
    // An alternative closes the arm before it, and leaves its `if` open.
    open.retain(|&(indent, _)| indent < line.indent || (is_alternative && indent == line.indent));
    if is_alternative {
        open.pop();
        open.last().inspect(|&&(_, choice)| regions[choice].kind = RegionKind::Choice { is_exhaustive: true });
    }
    let choice = RegionKind::Choice { is_exhaustive: false };
    let kinds: &[RegionKind] = match keyword {
        "if" => &[choice, RegionKind::Arm],
        "elif" => &[RegionKind::Arm, choice, RegionKind::Arm],
        "else" => &[RegionKind::Arm],
        "for" => &[RegionKind::Loop],
        "assert" => &[RegionKind::Check],
        "raise" | "raw_revert" => &[RegionKind::Revert],
        _ => &[RegionKind::Simple],
    };
    let Range { start, end } = line.range;
    for (index, &kind) in kinds.iter().enumerate() {
        // The arm that a header opens begins after its colon.
        let start = if kind == RegionKind::Arm && index + 1 == kinds.len() { end } else { start };
        regions.push(Region { kind, range: start..end, head_end: end, parent: open.last().map(|&(_, parent)| parent) });
        open.push((line.indent, regions.len() - 1));
    }
    open.iter().for_each(|&(_, region)| regions[region].range.end = end);
}

fn lines(text: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut line: Option<Line> = None;
    let (mut at, mut line_start, mut brackets) = (0, 0, 0usize);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = match first {
            '#' => rest.find('\n').unwrap_or(rest.len()),
            '\\' => rest.find('\n').map_or(rest.len(), |end| end + 1),
            '"' | '\'' => string_length(rest),
            _ if is_word(first) => rest.find(|it| !is_word(it)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        match first {
            '(' | '[' | '{' => brackets += 1,
            ')' | ']' | '}' => brackets = brackets.saturating_sub(1),
            '\n' if brackets == 0 => {
                lines.extend(line.take());
                line_start = at + 1;
            }
            _ => {}
        }
        if first != '#' && !first.is_whitespace() {
            let line = line.get_or_insert_with(|| Line { indent: at - line_start, range: at..at, words: Vec::new() });
            line.range.end = at + length;
            line.words.extend(is_word(first).then_some(at..at + length));
        }
        at += length;
    }
    lines.extend(line);
    lines
}

/// `text` begins with a quote.
fn string_length(text: &str) -> usize {
    let quote = if text.starts_with("\"\"\"") || text.starts_with("'''") { &text[..3] } else { &text[..1] };
    let mut is_escaped = false;
    let end = text.char_indices().skip(quote.len()).find(|&(at, character)| {
        let ends = !is_escaped && text[at..].starts_with(quote);
        is_escaped = character == '\\' && !is_escaped;
        ends
    });
    end.map_or(text.len(), |(at, _)| at + quote.len())
}
