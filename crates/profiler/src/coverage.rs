//! Turns counts into the coverage of each of a project's files: lines, branches and functions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use alloy_primitives::map::{HashMap, HashSet};
use devnode_contracts::outline::{DefinitionKind, Region, RegionKind};
use devnode_contracts::{ContractIndex, Language, Source};
use serde::Serialize;

use crate::counts::{Counts, RegionCounts};

pub struct Coverage(pub(crate) BTreeMap<PathBuf, (Arc<Source>, FileCoverage)>);

#[derive(Clone, Default)]
pub(crate) struct FileCoverage {
    pub(crate) lines: BTreeMap<usize, u64>,
    /// By line, then by the branch's number on that line, then by arm.
    pub(crate) branches: BTreeMap<(usize, usize, usize), u64>,
    /// The line and the hits, by name.
    pub(crate) functions: BTreeMap<String, (usize, u64)>,
}

#[derive(Serialize)]
pub struct FileSummary {
    path: String,
    lines: Share,
    branches: Share,
    functions: Share,
}

#[derive(Serialize)]
pub(crate) struct Share {
    pub(crate) found: usize,
    pub(crate) hit: usize,
}

#[derive(Serialize)]
pub struct FileDetail {
    path: String,
    language: Language,
    text: String,
    lines: Vec<Hits<u64>>,
    branches: Vec<Hits<Vec<u64>>>,
    functions: Vec<FunctionHits>,
}

#[derive(Serialize)]
struct Hits<T> {
    line: usize,
    hits: T,
}

#[derive(Serialize)]
struct FunctionHits {
    name: String,
    line: usize,
    hits: u64,
}

/// What all builds of one file have in common. The vectors follow its outline.
struct Tally {
    source: Arc<Source>,
    definitions: Vec<u64>,
    regions: Vec<RegionCounts>,
    /// The definitions and regions that have code in some contract.
    compiled_definitions: BTreeSet<usize>,
    compiled_regions: BTreeSet<usize>,
}

#[derive(Default)]
struct Tallies {
    /// The file of each source that has been looked at, by the source's address.
    files: HashMap<usize, Option<PathBuf>>,
    by_file: BTreeMap<PathBuf, Tally>,
}

impl Coverage {
    pub fn new(counts: &Counts, builds: &ContractIndex) -> Self {
        let mut tallies = Tallies::default();
        let (mut seen, mut named) = (HashSet::<usize>::default(), HashSet::<usize>::default());
        // The names that an optimised build uses. A function of such a name may run without an instruction of its own.
        let mut inlinable = HashSet::<&str>::default();
        for contract in builds.current() {
            let is_optimised = contract.runtime_map().is_some_and(|map| !map.codegen.is_plain);
            if seen.insert(Arc::as_ptr(&contract.sources).addr()) {
                contract.sources.values().for_each(|source| _ = tallies.of(source));
            }
            if is_optimised && named.insert(Arc::as_ptr(&contract.sources).addr()) {
                for source in contract.sources.values() {
                    let identifiers = source.outline().definitions.iter().flat_map(|it| &it.identifiers);
                    inlinable.extend(identifiers.map(|range| source.slice(range)));
                }
            }

            for map in [contract.creation_map(), contract.runtime_map()].into_iter().flatten() {
                for (index, source) in map.sources.iter().enumerate() {
                    let Some(tally) = tallies.of(source) else { continue };
                    for place in map.working_places().filter(|place| place.source == index) {
                        tally.compiled_definitions.insert(place.definition);
                        tally.compiled_regions.extend(source.outline().outwards_from(place.region));
                    }
                }
            }
        }
        for counted in &counts.sources {
            let Some(tally) = tallies.of(&counted.source) else { continue };
            tally.definitions.iter_mut().zip(&counted.definitions).for_each(|(sum, count)| *sum += count);
            for (sum, count) in tally.regions.iter_mut().zip(&counted.regions) {
                *sum = RegionCounts {
                    entered: sum.entered + count.entered,
                    passed: sum.passed + count.passed,
                    failed: sum.failed + count.failed,
                    interrupted: sum.interrupted + count.interrupted,
                };
            }
        }
        let files = tallies.by_file.into_iter().map(|(file, mut tally)| {
            tally.infer_missing_counts();
            (file, (tally.source.clone(), tally.coverage(&inlinable)))
        });
        Self(files.filter(|(_, (_, coverage))| !coverage.lines.is_empty()).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn summaries(&self) -> Vec<FileSummary> {
        let summary = |(source, file): &(Arc<Source>, FileCoverage)| {
            let [lines, branches, functions] = file.shares();
            FileSummary { path: source.path.clone(), lines, branches, functions }
        };
        self.0.values().map(summary).collect()
    }

    pub fn detail(&self, path: &str) -> Option<FileDetail> {
        let (source, file) = self.0.values().find(|(source, _)| source.path == path)?;
        let mut branches: BTreeMap<_, Vec<_>> = BTreeMap::new();
        file.branches
            .iter()
            .for_each(|(&(line, branch, _), &hits)| branches.entry((line, branch)).or_default().push(hits));
        let mut functions: Vec<_> = file
            .functions
            .iter()
            .map(|(name, &(line, hits))| FunctionHits { name: name.clone(), line, hits })
            .collect();
        functions.sort_by_key(|function| function.line);
        Some(FileDetail {
            path: path.into(),
            language: source.language,
            text: source.text.clone(),
            lines: file.lines.iter().map(|(&line, &hits)| Hits { line, hits }).collect(),
            branches: branches.into_iter().map(|((line, _), hits)| Hits { line, hits }).collect(),
            functions,
        })
    }
}

impl FileCoverage {
    /// Those of lines, branches and functions.
    pub(crate) fn shares(&self) -> [Share; 3] {
        let share = |hits: Vec<u64>| Share { found: hits.len(), hit: hits.iter().filter(|&&hits| hits > 0).count() };
        let functions = self.functions.values().map(|&(_, hits)| hits);
        [
            share(self.lines.values().copied().collect()),
            share(self.branches.values().copied().collect()),
            share(functions.collect()),
        ]
    }
}

impl Tallies {
    /// Returns `None` for a dependency, a test, a script, and a file that has changed since its build.
    fn of(&mut self, source: &Arc<Source>) -> Option<&mut Tally> {
        let own_file = || {
            let path = &source.path;
            let is_own = !(path.starts_with("lib/") || path.ends_with(".t.sol") || path.ends_with(".s.sol"));
            is_own.then(|| source.file()).flatten().filter(|file| !file.iter().any(|part| part == "node_modules"))
        };
        let file = self.files.entry(Arc::as_ptr(source).addr()).or_insert_with(own_file).clone()?;
        let outline = source.outline();
        Some(self.by_file.entry(file).or_insert_with(|| Tally {
            source: source.clone(),
            definitions: vec![0; outline.definitions.len()],
            regions: vec![RegionCounts::default(); outline.regions.len()],
            compiled_definitions: BTreeSet::new(),
            compiled_regions: BTreeSet::new(),
        }))
    }
}

impl Tally {
    /// A statement may have code in one contract, and run in another that has none for it. It has run if what comes just
    /// before it has, and was never interrupted.
    fn infer_missing_counts(&mut self) {
        let (source, outline) = (&self.source, self.source.outline());
        for (index, definition) in
            outline.definitions.iter().enumerate().filter(|(_, it)| it.kind == DefinitionKind::Function)
        {
            let regions = outline.regions_of(index);
            for region in regions.clone().filter(|&it| outline.regions[it].kind == RegionKind::Simple) {
                let parent = outline.regions[region].parent;
                let goes_on = |&before: &usize| {
                    let Region { kind, range, .. } = &outline.regions[before];
                    let leaves = ["return", "break", "continue", "leave", "stop", "selfdestruct"]
                        .iter()
                        .any(|it| source.slice(range).starts_with(it));
                    matches!(kind, RegionKind::Simple | RegionKind::Check)
                        && !leaves
                        && self.regions[before].interrupted == 0
                };
                let inferred = match regions.clone().rfind(|&it| it < region && outline.regions[it].parent == parent) {
                    Some(before) => Some(before).filter(goes_on).map(|before| self.regions[before].entered),
                    None => (parent.is_none() && definition.modifiers.is_empty()).then(|| self.definitions[index]),
                };
                let is_missing = self.regions[region].entered == 0 && self.compiled_regions.contains(&region);
                inferred.filter(|_| is_missing).inspect(|&count| self.regions[region].entered = count);
            }
        }
    }

    /// A statement that the optimiser has left no code of is not listed, as it could never be hit. But a function that no
    /// contract uses is listed whole.
    fn coverage(&self, inlinable: &HashSet<&str>) -> FileCoverage {
        let (source, outline) = (&self.source, self.source.outline());
        let mut file = FileCoverage::default();
        let mut branches_on_line: BTreeMap<usize, usize> = BTreeMap::new();
        for (index, definition) in outline.definitions.iter().enumerate() {
            if matches!(definition.kind, DefinitionKind::Contract | DefinitionKind::Variable | DefinitionKind::Constant)
            {
                continue;
            }
            let regions = outline.regions_of(index);
            // Via IR, a function in assembly may have no place of its own, though the function around it has code.
            let is_around = |&outer: &usize| outline.definitions[outer].range.contains(&definition.range.start);
            let is_in_compiled = self.compiled_definitions.range(..index).any(is_around);
            let is_compiled = is_in_compiled
                || self.compiled_definitions.contains(&index)
                || self.definitions[index] > 0
                || inlinable.contains(definition.name.as_str());
            let is_listed = |region: usize| {
                !is_compiled || self.compiled_regions.contains(&region) || self.regions[region].entered > 0
            };
            // A modifier is entered again after its `_`, so it counts by its first statement.
            let first =
                regions.clone().find(|&it| is_listed(it)).filter(|_| definition.kind == DefinitionKind::Modifier);
            let hits = first.map_or(self.definitions[index], |first| self.regions[first].entered);
            let hits = if is_in_compiled && hits == 0 {
                regions.clone().map(|it| self.regions[it].entered).max().unwrap_or(0)
            } else {
                hits
            };
            if hits == 0 && !regions.clone().any(is_listed) && definition.kind != DefinitionKind::Fallback {
                continue;
            }
            let name = definition.contract.iter().chain([&definition.name]).cloned().collect::<Vec<_>>().join(".");
            let overloads = (1..).map(|count| format!("{name}.{count}"));
            let name = [name.clone()]
                .into_iter()
                .chain(overloads)
                .find(|it| !file.functions.contains_key(it))
                .unwrap_or_default();
            let line = source.line_of(definition.range.start);
            file.functions.insert(name, (line, hits));
            file.lines.insert(line, hits);

            for region in regions.clone() {
                let statement = outline.outwards_from(Some(region)).find(|&it| outline.regions[it].kind.is_statement());
                let line = statement.map_or(line, |it| source.line_of(outline.regions[it].range.start));
                let (kind, counts) = (outline.regions[region].kind, self.regions[region]);
                if kind.is_statement() && is_listed(region) {
                    file.lines
                        .entry(line)
                        .and_modify(|hits| *hits = counts.entered.max(*hits))
                        .or_insert(counts.entered);
                }
                let is_arm = |&it: &usize| {
                    outline.regions[it].kind == RegionKind::Arm && outline.regions[it].parent == Some(region)
                };
                let arms: Vec<_> = outline.regions_in(&outline.regions[region].range).filter(is_arm).collect();
                let others = match kind {
                    RegionKind::Check => vec![counts.passed, counts.failed],
                    RegionKind::Choice { is_exhaustive: false } => vec![counts.passed],
                    RegionKind::Choice { is_exhaustive: true } | RegionKind::Conditional => Vec::new(),
                    _ => continue,
                };
                let branch = *branches_on_line.entry(line).and_modify(|count| *count += 1).or_default();
                if is_listed(region) && arms.iter().all(|&arm| is_listed(arm)) {
                    let hits = arms.iter().map(|&arm| self.regions[arm].entered).chain(others);
                    file.branches.extend(hits.enumerate().map(|(arm, hits)| ((line, branch, arm), hits)));
                }
            }
        }
        file
    }
}
