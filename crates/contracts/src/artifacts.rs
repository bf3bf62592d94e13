//! Parses the build artifacts that Truffle, Hardhat, Foundry, solc and Vyper write.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use alloy_json_abi::JsonAbi;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use crate::Contract;
use crate::code::Code;
use crate::compiled_map::{CompiledMap, VyperMap};
use crate::contract::Sources;
use crate::source::{Roots, Source};
use crate::source_map::Codegen;

/// The contents of one artifact file. Some tools spread a build over several files, which [`contracts`] joins.
pub(crate) enum Artifact {
    Single(Box<ContractArtifact>),
    /// Foundry's map from the source ids in source maps to file paths.
    SourceList(BTreeMap<i64, String>),
    /// solc's standard JSON input, which Hardhat 3 keeps in a file beside the output.
    Input(Input),
    Output(Output, Option<Input>),
}

/// The artifact of one contract, with the field names of every supported tool.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct ContractArtifact {
    contract_name: Option<String>,
    abi: Value,
    bytecode: Value,
    deployed_bytecode: Value,
    /// `solc --combined-json` has these two instead, and Waffle may have both pairs.
    bin: Value,
    #[serde(rename = "bin-runtime")]
    bin_runtime: Value,
    #[serde(alias = "srcmap")]
    source_map: Option<String>,
    #[serde(alias = "srcmap-runtime")]
    deployed_source_map: Option<String>,
    evm: Option<Box<ContractArtifact>>,
    #[serde(alias = "storage-layout")]
    storage_layout: Value,
    /// solc's metadata, as a JSON object or as a string that holds one.
    metadata: Value,
    /// In Foundry's artifacts, the source id of the file that defines the contract.
    id: Value,
    source: Value,
    ast: Option<Ast>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Ast {
    src: String,
    absolute_path: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Input {
    sources: BTreeMap<String, SourceEntry>,
    settings: Value,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Output {
    contracts: BTreeMap<String, Box<RawValue>>,
    sources: BTreeMap<String, SourceEntry>,
    source_list: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct SourceEntry {
    id: Option<i64>,
    content: Option<String>,
}

impl Artifact {
    /// Returns `None` for valid JSON that is neither an ABI nor a known kind of artifact.
    pub(crate) fn parse(text: &str) -> Result<Option<Self>, serde_json::Error> {
        if text.trim_start().starts_with('[') {
            return Ok(Some(Self::Single(Box::new(ContractArtifact {
                abi: text.parse()?,
                ..ContractArtifact::default()
            }))));
        }
        serde_json::from_str::<IgnoredAny>(text)?;
        let top: BTreeMap<String, &RawValue> = serde_json::from_str(text).unwrap_or_default();
        let part = |key: &str| top.get(key).map(|part| part.get());
        let input = part("input").map(serde_json::from_str).transpose()?;
        Ok(Some(
            match (part("abi"), part("output").or(part("contracts").and(Some(text))), part("source_id_to_path"), input)
            {
                (Some(_), ..) => Self::Single(serde_json::from_str(text)?),
                (_, Some(output), _, input) => Self::Output(serde_json::from_str(output)?, input),
                (_, _, Some(list), _) => Self::SourceList(serde_json::from_str(list)?),
                (.., Some(input)) => Self::Input(input),
                _ if top.keys().any(|key| key.ends_with(".vy")) => Self::Output(
                    serde_json::from_str(&from_vyper_combined(serde_json::from_str(text)?).to_string())?,
                    None,
                ),
                _ => return Ok(None),
            },
        ))
    }
}

/// Rewrites the output of `vyper -f combined_json` as standard JSON.
fn from_vyper_combined(combined: Map<String, Value>) -> Value {
    let (mut contracts, mut sources) = (Map::new(), Map::new());
    for (path, it) in combined.iter().filter(|(path, _)| path.ends_with(".vy")) {
        // Before 0.4, `source_map` is that of the deployed code, and the init code has none.
        let (creation, runtime) = it
            .get("source_map_runtime")
            .map_or((&Value::Null, &it["source_map"]), |runtime| (&it["source_map"], runtime));
        let evm = json!({
            "bytecode": { "object": it["bytecode"], "sourceMap": creation },
            "deployedBytecode": { "object": it["bytecode_runtime"], "sourceMap": runtime },
        });
        let name = Path::new(path).file_stem().unwrap_or_default().to_string_lossy();
        contracts.insert(path.clone(), json!({ name: { "abi": it["abi"], "evm": evm } }));
        let id = VyperMap::deserialize(runtime).ok().and_then(|map| map.own_source());
        sources.insert(path.clone(), json!({ "id": id.unwrap_or(sources.len() as i64) }));
    }
    json!({ "contracts": contracts, "sources": sources })
}

/// Returns the contracts of a compilation, given as standard JSON input and output. No file is read, because these come
/// from clients and servers.
pub fn compiled_contracts(input: &str, output: &str) -> Result<Vec<Contract>, String> {
    let input: Input = serde_json::from_str(input).map_err(|error| format!("the compiler's input: {error}"))?;
    let output: Output = serde_json::from_str(output).map_err(|error| format!("the compiler's output: {error}"))?;
    output.contracts(Some(&input), &Roots::default())
}

/// Returns the contracts of the artifact at `path`. `others` are all of the project's artifacts, newest first.
pub(crate) fn contracts(
    path: &Path,
    artifact: &Artifact,
    others: &[(&Path, &Artifact)],
) -> Result<Vec<Contract>, String> {
    // Source paths are relative to the project's root, which is an ancestor of the artifact or the current folder.
    let roots: Roots = path.ancestors().skip(1).take(6).map(Into::into).chain([".".into()]).collect();
    match artifact {
        Artifact::SourceList(_) | Artifact::Input(_) => Ok(Vec::new()),
        Artifact::Single(entry) => {
            let stem = path.file_name().unwrap_or_default().to_string_lossy();
            let name = entry.contract_name.as_deref().or(stem.split('.').next()).unwrap_or_default();
            let sources = if entry.source.is_string() {
                truffle_sources(entry, others, &roots)
            } else {
                foundry_sources(entry, others, &roots)
            };
            Ok(vec![entry.contract(name, &Arc::new(sources), None, &Value::Null)?])
        }
        Artifact::Output(output, input) => {
            let beside = PathBuf::from(path.to_string_lossy().replace(".output.json", ".json"));
            let input = input.as_ref().or(others.iter().find_map(|other| match other {
                (path, Artifact::Input(input)) if *path == beside => Some(input),
                _ => None,
            }));
            output.contracts(input, &roots)
        }
    }
}

impl Output {
    pub(crate) fn contracts(&self, input: Option<&Input>, roots: &Roots) -> Result<Vec<Contract>, String> {
        let numbered = self
            .sources
            .iter()
            .filter_map(|(path, listed)| Some((listed.id?, path)))
            .chain((0..).zip(&self.source_list));
        let source = |path: &str| match input.and_then(|input| input.sources.get(path)?.content.clone()) {
            Some(text) => Some(Source::new(path, text, roots)),
            None => Source::read(path, roots, false),
        };
        let sources = Arc::new(numbered.filter_map(|(id, path)| Some((id, source(path)?))).collect());
        let settings = input.map_or(&Value::Null, |input| &input.settings);
        let mut contracts = Vec::new();
        for (key, inner) in &self.contracts {
            // `--combined-json` keys contracts by "file:Name", whereas standard JSON output has one object per file.
            let entries: Result<BTreeMap<String, ContractArtifact>, _> =
                match key.rsplit_once(':').filter(|_| !self.source_list.is_empty() || self.sources.is_empty()) {
                    Some((_, name)) if !name.contains('.') => {
                        serde_json::from_str(inner.get()).map(|entry| [(name.into(), entry)].into())
                    }
                    _ => serde_json::from_str(inner.get()),
                };
            let own_source = self.sources.get(key).and_then(|source| source.id);
            for (name, entry) in entries.map_err(|error| format!("{key}: {error}"))? {
                contracts.push(entry.contract(&name, &sources, own_source, settings)?);
            }
        }
        Ok(contracts)
    }
}

impl ContractArtifact {
    /// `settings` are those of the compiler's input, or `null`.
    fn contract(
        &self,
        name: &str,
        sources: &Arc<Sources>,
        own_source: Option<i64>,
        settings: &Value,
    ) -> Result<Contract, String> {
        let abi = match unquoted(&self.abi) {
            Value::Null => JsonAbi::new(),
            abi => check_types(&abi)
                .and_then(|()| serde_json::from_str(&abi.to_string()).map_err(|error| error.to_string()))
                .map_err(|error| format!("the ABI of {name}: {error}"))?,
        };
        let code = |code: &Value, map: &Option<String>| {
            let vyper = [&code["sourceMapFull"], &code["sourceMap"]].into_iter().find(|map| map.is_object());
            let map = match vyper.and_then(|map| VyperMap::deserialize(map).ok()) {
                Some(map) => CompiledMap::Vyper(map, own_source),
                None => CompiledMap::Solc(code["sourceMap"].as_str().or(map.as_deref()).unwrap_or_default().into()),
            };
            Code::parse(code.as_str().or(code["object"].as_str()).or(code["bytecode"].as_str())?, map)
        };
        // Waffle writes the bytecode both under `evm`, with its source map, and beside it.
        let holders = || self.evm.as_deref().into_iter().chain([self]);
        Ok(Contract {
            name: name.into(),
            abi,
            creation: holders()
                .find_map(|holder| code(&holder.bytecode, &holder.source_map))
                .or_else(|| code(&self.bin, &self.source_map)),
            runtime: holders()
                .find_map(|holder| code(&holder.deployed_bytecode, &holder.deployed_source_map))
                .or_else(|| code(&self.bin_runtime, &self.deployed_source_map)),
            sources: sources.clone(),
            codegen: if settings.is_object() {
                codegen(settings)
            } else {
                codegen(&unquoted(&self.metadata)["settings"])
            },
            layout: serde_json::from_value(unquoted(&self.storage_layout)).ok(),
        })
    }

    /// Returns the paths of the source files that the contract was compiled from, according to its metadata.
    fn source_paths(&self) -> Vec<String> {
        unquoted(&self.metadata)["sources"].as_object().into_iter().flatten().map(|(path, _)| path.clone()).collect()
    }
}

fn codegen(settings: &Value) -> Codegen {
    let optimizer = &settings["optimizer"];
    let has_passes = optimizer["details"].as_object().is_some_and(|details| {
        ["yul", "cse", "deduplicate", "inliner"].iter().any(|pass| details.get(*pass) == Some(&Value::Bool(true)))
    });
    Codegen {
        is_plain: settings.is_object() && optimizer["enabled"] != true && !has_passes,
        via_ir: settings.is_object().then(|| settings["viaIR"] == true),
        may_predate_scopes: false,
    }
}

fn check_types(abi: &Value) -> Result<(), String> {
    match abi {
        Value::String(text) => devnode_text::check_type(text),
        Value::Array(items) => items.iter().try_for_each(check_types),
        Value::Object(fields) => fields.values().try_for_each(check_types),
        _ => Ok(()),
    }
}

fn unquoted(value: &Value) -> Value {
    value.as_str().and_then(|text| text.parse().ok()).unwrap_or_else(|| value.clone())
}

/// Collects a Truffle contract's sources from several artifacts, because each artifact holds only its own source.
/// Successive builds may have given one source id to different files, so only the files that this contract was compiled
/// from are used. If ids still clash, the contract's own source wins, and then the newest.
fn truffle_sources(entry: &ContractArtifact, others: &[(&Path, &Artifact)], roots: &Roots) -> Sources {
    let wanted = entry.source_paths();
    let singles = others
        .iter()
        .rev()
        .filter_map(|(_, other)| if let Artifact::Single(other) = other { Some(&**other) } else { None });
    let related = singles.filter(|other| other.ast.as_ref().is_some_and(|tree| wanted.contains(&tree.absolute_path)));
    let source = |other: &ContractArtifact| {
        let tree = other.ast.as_ref()?;
        Some((
            tree.src.rsplit(':').next()?.parse().ok()?,
            Source::new(&tree.absolute_path, other.source.as_str()?.into(), roots),
        ))
    };
    related.chain([entry]).filter_map(source).collect()
}

/// Collects a Foundry contract's sources. Foundry lists the source ids in a separate file for each build, and its
/// artifacts hold no source text, so the text is read from the project's files.
fn foundry_sources(entry: &ContractArtifact, others: &[(&Path, &Artifact)], roots: &Roots) -> Sources {
    let wanted = entry.source_paths();
    let own = entry
        .id
        .as_i64()
        .zip(entry.metadata["settings"]["compilationTarget"].as_object().and_then(|it| it.keys().next()));
    let Some((id, path)) = own else { return Sources::new() };
    let fits = |list: &&BTreeMap<i64, String>| {
        list.get(&id) == Some(path) && wanted.iter().all(|path| list.values().any(|it| it == path))
    };
    let lists =
        others.iter().filter_map(|(_, other)| if let Artifact::SourceList(list) = other { Some(list) } else { None });
    let numbered = lists.filter(fits).take(1).flatten().chain([(&id, path)]).filter(|(_, path)| wanted.contains(path));
    numbered.filter_map(|(&id, path)| Some((id, Source::read(path, roots, true)?))).collect()
}
