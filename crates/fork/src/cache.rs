//! The disk cache of upstream responses: one file for each fork block, and one line for each response.
//!
//! Each line is appended in one write and has a checksum, so several nodes can share a file, and a partly written line
//! only causes its request to be sent again.

use std::fs::{self, File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

use devnode_chain::ForkPoint;
use serde_json::Value;

use crate::ForkError;

/// The format's version is part of each file's name.
const SUFFIX: &str = ".v1";

pub(crate) struct Cache(File);

fn path(folder: &Path, ForkPoint { chain_id, number, hash }: ForkPoint) -> PathBuf {
    folder.join(format!("{chain_id}-{number}-{hash}{SUFFIX}"))
}

/// Lists the fork blocks that have a cache file in `folder`.
pub(crate) fn points(folder: &Path) -> Vec<ForkPoint> {
    let point = |name: &str| {
        let mut parts = name.strip_suffix(SUFFIX)?.split('-');
        Some(ForkPoint {
            chain_id: parts.next()?.parse().ok()?,
            number: parts.next()?.parse().ok()?,
            hash: parts.next()?.parse().ok()?,
        })
    };
    folder.read_dir().into_iter().flatten().flatten().filter_map(|entry| point(entry.file_name().to_str()?)).collect()
}

pub(crate) fn delete_all(folder: &Path) -> Result<(), ForkError> {
    let delete = |path: PathBuf| fs::remove_file(&path).map_err(|cause| ForkError::DeleteCache { path, cause });
    points(folder).into_iter().try_for_each(|point| delete(path(folder, point)))
}

/// Returns the cached responses for a fork block, each with its request's key. Corrupt lines are skipped.
pub(crate) fn read(folder: &Path, point: ForkPoint) -> Vec<(String, Value)> {
    let entry = |line: &str| {
        let (sum, json) = line.split_once(' ')?;
        serde_json::from_str(json).ok().filter(|_| u32::from_str_radix(sum, 16) == Ok(crc32fast::hash(json.as_bytes())))
    };
    String::from_utf8_lossy(&fs::read(path(folder, point)).unwrap_or_default()).lines().filter_map(entry).collect()
}

impl Cache {
    pub(crate) fn open(folder: &Path, point: ForkPoint) -> Result<Self, ForkError> {
        let file = fs::create_dir_all(folder)
            .and_then(|()| OpenOptions::new().create(true).append(true).open(path(folder, point)));
        file.map(Self).map_err(|cause| ForkError::Cache { folder: folder.into(), cause })
    }

    /// Appends a response. A write error is only logged, because the response is still usable. The newline is written
    /// first, so that it terminates any partly written line before it.
    pub(crate) fn keep(&self, key: &str, answer: &Value) {
        let json = format!("[{},{answer}]", Value::from(key));
        let line = format!("\n{:08x} {json}", crc32fast::hash(json.as_bytes()));
        if let Err(error) = (&self.0).write_all(line.as_bytes()) {
            tracing::debug!(%error, "an answer was not written to the fork's cache");
        }
    }
}
