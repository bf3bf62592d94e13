//! Runs a folder of ethereum/tests: chains, and the transaction, trie and keystore vectors.
//!
//! Usage: `conformance FOLDER`. A case of any other kind counts as failed.

mod chains;
mod vectors;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::Value;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome<ExitCode> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: conformance FOLDER")?);
    let (mut passed, mut failed) = (BTreeMap::<&str, usize>::new(), 0);
    for file in json_files(&folder)? {
        let cases: BTreeMap<String, Value> = serde_json::from_slice(&std::fs::read(&file)?)?;
        for (name, case) in cases {
            match run(&file, &case) {
                (kind, Ok(())) => *passed.entry(kind).or_default() += 1,
                (_, Err(cause)) => {
                    println!("{} {name}: {cause}", file.display());
                    failed += 1;
                }
            }
        }
    }
    let kinds: Vec<_> = passed.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
    println!("{} passed ({}), {failed} failed", passed.values().sum::<usize>(), kinds.join(", "));
    Ok(if failed == 0 && !passed.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run(file: &Path, case: &Value) -> (&'static str, Outcome) {
    let has = |key| case.get(key).is_some();
    let hashes_keys = file.file_name().is_some_and(|name| name.to_string_lossy().to_lowercase().contains("secure"));
    match () {
        () if has("blocks") => ("chains", chains::run(case)),
        () if has("txbytes") => ("transactions", vectors::transaction(case)),
        () if has("root") => ("tries", vectors::trie(case, hashes_keys)),
        () if has("in") => ("tries", vectors::trie_order(case)),
        () if has("password") => ("keystores", vectors::keystore(case)),
        () => ("", Err("this kind of case is unknown".into())),
    }
}

fn json_files(path: &Path) -> Outcome<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(Vec::from_iter(path.extension().is_some_and(|it| it == "json").then(|| path.to_owned())));
    }
    let mut files = Vec::new();
    for entry in path.read_dir()? {
        files.extend(json_files(&entry?.path())?);
    }
    files.sort();
    Ok(files)
}

fn text(value: &Value) -> Outcome<&str> {
    Ok(value.as_str().ok_or_else(|| format!("{value} is not a string"))?)
}

fn same<T: PartialEq + std::fmt::Debug>(what: &str, got: T, want: T) -> Outcome {
    if got == want { Ok(()) } else { Err(format!("{what} is {got:?}, not {want:?}").into()) }
}
