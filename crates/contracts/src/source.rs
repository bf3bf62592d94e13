//! Solidity source files, and the locations in them that source maps point to.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::contract::Sources;
use crate::outline::{self, Definition};

pub(crate) struct Source {
    pub(crate) path: String,
    /// The text exactly as the compiler read it, because source maps hold byte offsets.
    text: String,
    definitions: OnceLock<Vec<Definition>>,
}

/// A source location inside a function or a modifier. Code that the compiler generates has no such location.
#[derive(Clone, Copy)]
pub(crate) struct SourceLocation {
    pub(crate) file: i64,
    pub(crate) start: usize,
    /// The index of its definition in the file.
    pub(crate) definition: usize,
    /// Whether the location covers the whole definition, as it does for the code that enters and leaves a function.
    pub(crate) is_whole: bool,
    pub(crate) is_in_modifier: bool,
    /// Whether the location is a `require`, `revert`, `assert` or `throw`.
    pub(crate) is_revert_statement: bool,
    pub(crate) jumps_in: bool,
    pub(crate) jumps_out: bool,
}

impl Source {
    pub(crate) fn new(path: &str, text: String) -> Arc<Self> {
        // Truffle prefixes source paths with `project:/`, and Hardhat with `project/`.
        let path = path.strip_prefix("project:/").or(path.strip_prefix("project/")).unwrap_or(path).into();
        Arc::new(Self { path, text, definitions: OnceLock::new() })
    }

    /// Reads `path` from the first of `roots` that has it. `normalizes_crlf` turns CRLF into LF, as Foundry does before
    /// it compiles.
    pub(crate) fn read(path: &str, roots: &[PathBuf], normalizes_crlf: bool) -> Option<Arc<Self>> {
        let text = roots.iter().find_map(|root| std::fs::read_to_string(root.join(path)).ok())?;
        Some(Self::new(path, if normalizes_crlf { text.replace("\r\n", "\n") } else { text }))
    }

    pub(crate) fn definitions(&self) -> &[Definition] {
        self.definitions.get_or_init(|| outline::definitions(&self.text))
    }

    /// Returns the line and column of a byte offset, both counted from 1, and the text of that line.
    pub(crate) fn position(&self, offset: usize) -> Option<(usize, usize, &str)> {
        let before = self.text.get(..offset)?;
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Some((
            before.matches('\n').count() + 1,
            before[start..].chars().count() + 1,
            self.text[start..].lines().next()?,
        ))
    }
}

impl SourceLocation {
    pub(crate) fn new([start, length, file, jump]: [&str; 4], sources: &Sources) -> Option<Self> {
        let file: i64 = file.parse().ok()?;
        let start: usize = start.parse().ok()?;
        let length: usize = length.parse().ok()?;
        let source = sources.get(&file)?;
        let definition = source.definitions().partition_point(|it| it.range.start <= start).checked_sub(1)?;
        let Definition { range, is_modifier, .. } = &source.definitions()[definition];
        let text = source.text.get(start..start.checked_add(length)?).filter(|_| start + length <= range.end)?;
        let first_word = text.split(|it: char| !outline::is_word(it)).next()?;
        let before = source.text[..start].trim_end();
        Some(Self {
            file,
            start,
            definition,
            is_whole: start == range.start,
            is_in_modifier: *is_modifier,
            // The source map attributes the code of `revert E()` to `E()`, so the preceding word is checked too.
            is_revert_statement: matches!(first_word, "require" | "revert" | "assert" | "throw")
                || before.ends_with("revert"),
            jumps_in: jump == "i",
            jumps_out: jump == "o",
        })
    }

    /// Whether the text of the definition around this location contains the name of the definition around `other`.
    pub(crate) fn mentions(&self, other: &Self, sources: &Sources) -> bool {
        let source = &sources[&self.file];
        let name = &sources[&other.file].definitions()[other.definition].name;
        source.text[source.definitions()[self.definition].range.clone()]
            .split(|it| !outline::is_word(it))
            .any(|word| word == name)
    }
}
