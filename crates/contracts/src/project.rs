//! Tracks the artifact files of a project. They are read when first needed, and again when they have changed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Instant, SystemTime};

use devnode_text as text;
use parking_lot::Mutex;

use crate::artifacts::{self, Artifact};
use crate::{Contract, ContractIndex};

/// The default output folders of Truffle, Hardhat and Foundry.
const DEFAULT_FOLDERS: [&str; 3] = ["build/contracts", "artifacts", "out"];
const MAX_DEPTH: usize = 16;
/// How many contracts of earlier builds are remembered.
const MAX_EARLIER: usize = 2000;
/// After a scan for changed files, [`Project::builds`] does not scan again for this many times the scan's duration.
/// This bounds the share of time that is spent on scanning.
const SCAN_BACKOFF_FACTOR: u32 = 50;

type FileVersion = (Option<SystemTime>, u64);

pub struct Project {
    paths: Vec<PathBuf>,
    /// Whether the user gave the paths. If so, a path that does not exist causes a warning.
    is_named: bool,
    warn: Box<dyn Fn(&str) + Send + Sync>,
    known: Mutex<ArtifactCache>,
}

#[derive(Default)]
struct ArtifactCache {
    files: BTreeMap<PathBuf, File>,
    /// The contracts that were added over RPC.
    added: Vec<Arc<Contract>>,
    earlier: Vec<Arc<Contract>>,
    builds: Option<Arc<ContractIndex>>,
    next_scan: Option<Instant>,
}

struct File {
    stamp: FileVersion,
    artifact: Option<Artifact>,
    contracts: Vec<Arc<Contract>>,
}

impl Project {
    /// Tracks `paths`, or if there are none, the default output folders under `root`. No file is read yet.
    pub fn new(paths: &[PathBuf], root: Option<&Path>, warn: impl Fn(&str) + Send + Sync + 'static) -> Self {
        let usual = root.into_iter().flat_map(|root| DEFAULT_FOLDERS.map(|folder| root.join(folder)));
        let is_named = !paths.is_empty();
        let warn = Box::new(warn);
        Self { paths: if is_named { paths.to_vec() } else { usual.collect() }, is_named, warn, known: Mutex::default() }
    }

    /// Whether the user gave paths, or one of the default output folders exists.
    pub fn exists(&self) -> bool {
        self.is_named || self.paths.iter().any(|path| path.exists())
    }

    /// Returns the builds for callers that ask often. Scans are rate-limited, so a changed file may be noticed late.
    pub fn builds(&self) -> Arc<ContractIndex> {
        let mut known = self.known.lock();
        let recent = known.builds.clone().filter(|_| known.next_scan.is_some_and(|next| Instant::now() < next));
        recent.unwrap_or_else(|| self.look(&mut known))
    }

    pub fn latest_builds(&self) -> Arc<ContractIndex> {
        self.look(&mut self.known.lock())
    }

    /// Adds contracts that no file of the project holds.
    pub fn add(&self, contracts: impl IntoIterator<Item = Contract>) {
        let mut known = self.known.lock();
        known.added.extend(contracts.into_iter().map(Arc::new));
        known.builds = None;
    }

    fn look(&self, known: &mut ArtifactCache) -> Arc<ContractIndex> {
        let began = Instant::now();
        let mut found = BTreeMap::new();
        self.paths.iter().for_each(|path| list(path, 0, &mut found));
        if known.next_scan.replace(Instant::now() + began.elapsed() * SCAN_BACKOFF_FACTOR).is_none() && self.is_named {
            let missing = self.paths.iter().filter(|path| !path.exists());
            missing.for_each(|path| {
                (self.warn)(&format!("{} does not exist yet: it is read once it does", path.display()))
            });
        }
        for (_, file) in known.files.extract_if(.., |path, file| found.get(path) != Some(&file.stamp)) {
            known.earlier.extend(file.contracts);
            known.builds = None;
        }
        known.earlier.drain(..known.earlier.len().saturating_sub(MAX_EARLIER));
        // Hardhat's output file takes its sources from the input file beside it, so a new input makes it be read again.
        let new = found.keys().filter(|path| !known.files.contains_key(*path));
        for output in new.map(|path| path.with_extension("output.json")).collect::<Vec<_>>() {
            known.files.remove(&output);
        }
        found.retain(|path, _| !known.files.contains_key(path));
        if !found.is_empty() {
            self.read(found, &mut known.files);
            known.builds = None;
        }
        let ArtifactCache { files, added, earlier, builds, .. } = known;
        let build = || {
            let mut files: Vec<_> = files.values().collect();
            files.sort_by_key(|file| file.stamp.0);
            let oldest_first = files.into_iter().flat_map(|file| &file.contracts).chain(&*added);
            Arc::new(ContractIndex::new(oldest_first.rev().cloned().collect(), earlier))
        };
        builds.get_or_insert_with(build).clone()
    }

    fn read(&self, new: BTreeMap<PathBuf, FileVersion>, files: &mut BTreeMap<PathBuf, File>) {
        let skip = |path: &Path, cause: &str| (self.warn)(&format!("{} is skipped: {cause}", path.display()));
        for (path, &stamp) in &new {
            let parsed = text::read(path)
                .map_err(|error| error.to_string())
                .and_then(|text| Artifact::parse(&text).map_err(|error| error.to_string()));
            if matches!(parsed, Ok(None)) && self.paths.contains(path) {
                skip(path, "it is no ABI, and no build of Truffle, Hardhat, Foundry or solc");
            }
            let artifact = parsed.inspect_err(|cause| skip(path, cause)).ok().flatten();
            files.insert(path.clone(), File { stamp, artifact, contracts: Vec::new() });
        }
        let mut all: Vec<_> =
            files.iter().filter_map(|(path, file)| Some((path.as_path(), file.artifact.as_ref()?))).collect();
        all.sort_by_key(|(path, _)| std::cmp::Reverse(files[*path].stamp.0));
        // Foundry may write its source list after the artifacts that need it, so a new list relinks every artifact.
        let has_new_list =
            all.iter().any(|(path, it)| matches!(it, Artifact::SourceList(_)) && new.contains_key(*path));
        let linked = all.iter().filter(|(path, _)| has_new_list || new.contains_key(*path)).map(|(path, artifact)| {
            (
                path.to_path_buf(),
                artifacts::contracts(path, artifact, &all).inspect_err(|cause| skip(path, cause)).unwrap_or_default(),
            )
        });
        for (path, contracts) in linked.collect::<Vec<_>>() {
            files.entry(path).and_modify(|file| {
                file.contracts = contracts.into_iter().map(Arc::new).collect();
                // A compiler output is large and no other artifact refers to it, so it is freed.
                file.artifact.take_if(|artifact| matches!(artifact, Artifact::Output(..)));
            });
        }
    }
}

fn list(path: &Path, depth: usize, found: &mut BTreeMap<PathBuf, FileVersion>) {
    let Ok(metadata) = path.metadata() else { return };
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if metadata.is_dir() && depth < MAX_DEPTH && (depth == 0 || !(name.starts_with('.') || name == "node_modules")) {
        path.read_dir().into_iter().flatten().flatten().for_each(|entry| list(&entry.path(), depth + 1, found));
    } else if metadata.is_file()
        && (depth == 0 || name.ends_with(".abi") || (name.ends_with(".json") && !name.ends_with(".dbg.json")))
    {
        found.insert(path.into(), (metadata.modified().ok(), metadata.len()));
    }
}
