//! `devnode decode` and `devnode encode`.

use std::path::{Path, PathBuf};

use alloy_primitives::Bytes;
use devnode_contracts::{DecodedValue, Decoder, Names, Project};

use devnode_reporter::plain;

use crate::Failure;
use crate::terminal::print;

fn project(artifacts: &[PathBuf]) -> Result<Project, Failure> {
    match artifacts.iter().find(|path| !path.exists()) {
        Some(missing) => Err(format!("{} does not exist", missing.display()).into()),
        None => Ok(Project::new(artifacts, Some(Path::new("")), |warning| eprintln!("warning: {}", plain(warning)))),
    }
}

pub(crate) fn encode(artifacts: &[PathBuf], function: &str, arguments: &[String]) -> Result<(), Failure> {
    let data = devnode_contracts::encode(&project(artifacts)?.latest_builds(), function, arguments)?;
    print(&format!("{data}\n"));
    Ok(())
}

pub(crate) fn decode(artifacts: &[PathBuf], hex: &str) -> Result<(), Failure> {
    let data: Bytes =
        hex.split_whitespace().collect::<String>().parse().map_err(|error| format!("that is not hex: {error}"))?;
    let builds = project(artifacts)?.latest_builds();
    let names = Names::default();
    let decoder = Decoder::new(&builds, &names);

    let problem =
        Some(decoder.failure(&devnode_evm::Failure::Revert(data.clone()))).filter(|problem| problem.name.is_some());
    let mut calls: Vec<_> = decoder.candidate_calls(&data).into_iter().map(|(_, call)| call).collect();
    calls.dedup_by(|later, first| later.signature == first.signature);
    let calls =
        calls.into_iter().map(|call| (format!("{}.{}", call.contract.unwrap_or_default(), call.text), call.arguments));
    let creation =
        Some(decoder.call(None, &data)).filter(|call| call.contract.is_some()).map(|call| (call.text, call.arguments));

    let candidate_calls: Vec<_> = calls.chain(creation).chain(problem.map(|it| (it.text, it.arguments))).collect();
    let selector = Bytes::copy_from_slice(&data[..data.len().min(4)]);
    candidate_calls.first().ok_or(format!(
        "no known function or error starts with {selector} and fits the rest: give its build with --artifacts"
    ))?;
    let line = |DecodedValue { name, ty, value, .. }: &DecodedValue| {
        format!("  {}\n", plain(&format!("{} = {value}", [&**ty, name].join(" ").trim_end())))
    };
    for (text, arguments) in candidate_calls {
        print(&format!("{}\n{}", plain(&text), arguments.iter().flatten().map(line).collect::<String>()));
    }
    Ok(())
}
