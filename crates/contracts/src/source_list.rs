//! Numbers the sources that one answer refers to.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

use crate::{Language, Source, Span};

#[derive(Default)]
pub struct SourceList(Vec<Arc<Source>>);

#[derive(Serialize)]
pub struct ListedSource {
    pub id: usize,
    pub path: String,
    pub file: Option<PathBuf>,
    pub language: Language,
    pub text: String,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct ListedPlace {
    pub source: usize,
    #[serde(flatten)]
    pub span: Span,
}

impl SourceList {
    /// Returns a source's id. Several builds may each have a copy of one file, and those share an id.
    pub fn add(&mut self, source: &Arc<Source>) -> usize {
        let is_same = |known: &Arc<Source>| {
            Arc::ptr_eq(known, source) || (known.path == source.path && known.text == source.text)
        };
        self.0.iter().position(is_same).unwrap_or_else(|| {
            self.0.push(source.clone());
            self.0.len() - 1
        })
    }

    pub fn get(&self, id: usize) -> &Source {
        &self.0[id]
    }

    pub fn place(&self, id: usize, range: &Range<usize>) -> ListedPlace {
        ListedPlace { source: id, span: self.0[id].span(range) }
    }

    pub fn describe(&self, id: usize) -> ListedSource {
        let source = &self.0[id];
        let file = source.file().filter(|file| file.to_str().is_some());
        ListedSource { id, path: source.path.clone(), file, language: source.language, text: source.text.clone() }
    }
}
