//! Encodes calldata from arguments that are given as text.

use alloy_dyn_abi::{DynSolType, DynSolValue, JsonAbiExt, Specifier};
use alloy_json_abi::Function;
use alloy_primitives::{Address, Bytes};

use crate::ContractIndex;

/// Encodes a call. `function` is a signature, `Contract.name`, or a name. Among overloads, the one whose parameter
/// types fit the arguments best is chosen.
pub fn encode(builds: &ContractIndex, function: &str, arguments: &[String]) -> Result<Bytes, String> {
    let candidates = candidates(builds, function.trim())?;
    let mut tried: Vec<_> =
        candidates.iter().map(|function| (function.signature(), attempt(function, arguments))).collect();
    let best = tried.iter().filter_map(|(_, outcome)| Some(outcome.as_ref().ok()?.1)).min();
    if best.is_some() {
        tried.retain(|(_, outcome)| outcome.as_ref().ok().map(|(_, penalty)| *penalty) == best);
    }
    match &tried[..] {
        [(_, Ok((data, _)))] => Ok(data.clone()),
        [(signature, Err(cause))] => Err(format!("{signature}: {cause}")),
        _ => {
            let line = |(signature, outcome): &(String, Result<_, String>)| match outcome {
                Ok(_) => format!("\n  {signature}"),
                Err(cause) => format!("\n  {signature}: {cause}"),
            };
            let verdict = if best.is_some() {
                "is ambiguous; give one of these signatures"
            } else {
                "has no overload for these arguments"
            };
            Err(format!("{function} {verdict}:{}", tried.iter().map(line).collect::<String>()))
        }
    }
}

fn candidates(builds: &ContractIndex, function: &str) -> Result<Vec<Function>, String> {
    let name_end = function.find('(').unwrap_or(function.len());
    let (contract, name) =
        function[..name_end].rfind('.').map_or((None, function), |dot| (Some(&function[..dot]), &function[dot + 1..]));
    if name_end < function.len() {
        devnode_text::check_type(name)?;
        return Function::parse(name)
            .map(|parsed| vec![parsed])
            .map_err(|error| format!("{name} is not a signature: {error}"));
    }
    let mut contracts =
        builds.current().iter().filter(|known| contract.is_none_or(|name| name == known.name)).peekable();
    contracts.peek().ok_or_else(|| {
        format!("no contract is named {}: give its build with --artifacts", contract.unwrap_or_default())
    })?;
    let mut found: Vec<_> = contracts.flat_map(|contract| contract.abi.function(name)).flatten().cloned().collect();
    found.sort_by_key(Function::signature);
    found.dedup_by_key(|function| function.signature());
    if found.is_empty() { Err(format!("no function is named {function}: give its signature")) } else { Ok(found) }
}

/// Returns the calldata, and a penalty for arguments that fit their types only loosely. The penalty ranks overloads,
/// because any text is a valid string, and an address is a valid number too.
fn attempt(function: &Function, arguments: &[String]) -> Result<(Bytes, usize), String> {
    if function.inputs.len() != arguments.len() {
        return Err(format!("it takes {} arguments, not {}", function.inputs.len(), arguments.len()));
    }
    let mut values = Vec::new();
    let mut penalty = 0;
    for (index, (input, text)) in function.inputs.iter().zip(arguments).enumerate() {
        let ty: DynSolType = input.resolve().map_err(|error| error.to_string())?;
        let is_address = text.parse::<Address>().is_ok();
        penalty += match ty {
            DynSolType::String => 2,
            DynSolType::Uint(_) | DynSolType::Int(_) => usize::from(is_address),
            DynSolType::Bytes | DynSolType::FixedBytes(_) => usize::from(is_address || !text.starts_with("0x")),
            _ => 0,
        };
        let value =
            if ty == DynSolType::String { Ok(DynSolValue::String(text.clone())) } else { ty.coerce_str(text.trim()) };
        values.push(value.map_err(|_| format!("argument {} must be of type {ty}, and {text:?} is not", index + 1))?);
    }
    function.abi_encode_input(&values).map(|data| (data.into(), penalty)).map_err(|error| error.to_string())
}
