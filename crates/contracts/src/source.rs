//! A source file of a build.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use serde::Serialize;

use crate::outline::Outline;

/// The folders that a build's source paths may be relative to.
pub(crate) type Roots = Arc<[PathBuf]>;

pub struct Source {
    pub path: String,
    pub language: Language,
    /// The text exactly as the compiler read it, because source maps hold byte offsets.
    pub text: String,
    roots: Roots,
    line_starts: OnceLock<Vec<usize>>,
    outline: OnceLock<Outline>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Solidity,
    Vyper,
}

/// A range of a source, in lines and characters that count from 1. The end is exclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Span {
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

impl Source {
    pub(crate) fn new(path: &str, text: String, roots: &Roots) -> Arc<Self> {
        let language =
            if path.ends_with(".vy") || path.ends_with(".vyi") { Language::Vyper } else { Language::Solidity };
        // Truffle prefixes source paths with `project:/`, and Hardhat with `project/`.
        let path = path.strip_prefix("project:/").or(path.strip_prefix("project/")).unwrap_or(path).into();
        Arc::new(Self {
            path,
            language,
            text,
            roots: roots.clone(),
            line_starts: OnceLock::new(),
            outline: OnceLock::new(),
        })
    }

    /// Reads `path` from the first of `roots` that has it. `normalizes_crlf` turns CRLF into LF, as Foundry does before
    /// it compiles.
    pub(crate) fn read(path: &str, roots: &Roots, normalizes_crlf: bool) -> Option<Arc<Self>> {
        let text = roots.iter().find_map(|root| std::fs::read_to_string(root.join(path)).ok())?;
        Some(Self::new(path, if normalizes_crlf { text.replace("\r\n", "\n") } else { text }, roots))
    }

    /// Returns the absolute path of the file that this source is, if that still has the same lines.
    pub fn file(&self) -> Option<PathBuf> {
        let lines = || self.text.trim_start_matches('\u{feff}').lines();
        let candidates =
            self.roots.iter().flat_map(|root| [root.join(&self.path), root.join("node_modules").join(&self.path)]);
        let mut files = candidates.filter(|file| file.is_file());
        std::path::absolute(files.find(|file| devnode_text::read(file).is_ok_and(|text| text.lines().eq(lines())))?)
            .ok()
    }

    pub fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::of(&self.text, self.language))
    }

    /// Returns an empty text for a range that is not in the source.
    pub fn slice(&self, range: &Range<usize>) -> &str {
        self.text.get(range.clone()).unwrap_or_default()
    }

    /// Returns the line of a byte offset, counted from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    pub fn span(&self, range: &Range<usize>) -> Span {
        let position = |offset| {
            let line = self.line_of(offset);
            (line, self.slice(&(self.line_starts()[line - 1]..offset)).chars().count() + 1)
        };
        let ((line, column), (end_line, end_column)) = (position(range.start), position(range.end));
        Span { line, column, end_line, end_column }
    }

    /// Returns the byte offset of a line, which counts from 1.
    pub(crate) fn start_of_line(&self, line: usize) -> Option<usize> {
        self.line_starts().get(line.checked_sub(1)?).copied()
    }

    pub(crate) fn text_of_line(&self, line: usize) -> Option<&str> {
        self.text[self.start_of_line(line)?..].lines().next()
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts
            .get_or_init(|| [0].into_iter().chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect())
    }
}
