//! Hardhat's `console.log`: a static call to an address without code, whose input is the message.

use std::sync::LazyLock;

use alloy_dyn_abi::{DynSolType, DynSolValue};
use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, Selector, address, hex, keccak256};

/// The address that `console.sol` calls. Its last bytes are "console.log" in ASCII.
pub const ADDRESS: Address = address!("0x000000000000000000636F6e736F6c652e6c6f67");

static SIGNATURES: LazyLock<HashMap<Selector, DynSolType>> = LazyLock::new(|| {
    use DynSolType::{Address, Bool, Bytes, FixedBytes, Int, String, Uint};
    let mut lists: Vec<Vec<DynSolType>> = vec![Vec::new()];
    let mut next = 0;
    while lists[next].len() < 4 {
        let stem = lists[next].clone();
        lists.extend([Uint(256), Int(256), String, Bool, Address].map(|last| [&stem[..], &[last]].concat()));
        next += 1;
    }
    lists.extend((1..=32).map(FixedBytes).chain([Bytes]).map(|only| vec![only]));

    let mut table = HashMap::default();
    for list in lists {
        let names: Vec<_> = list.iter().map(DynSolType::sol_type_name).collect();
        let signature = format!("log({})", names.join(","));
        // Older versions of console.sol compute selectors from `uint` and `int`, not `uint256` and `int256`.
        for spelling in [signature.replace("int256", "int"), signature] {
            table.insert(Selector::from_slice(&keccak256(spelling)[..4]), DynSolType::Tuple(list.clone()));
        }
    }
    table
});

/// Decodes the arguments of a `console.log` call. Returns `None` for an unknown selector or malformed calldata.
fn arguments(input: &[u8]) -> Option<Vec<DynSolValue>> {
    let (selector, data) = input.split_first_chunk::<4>()?;
    SIGNATURES.get(&Selector::from(selector))?.abi_decode_params(data).ok()?.as_tuple().map(<[_]>::to_vec)
}

/// The Solidity type and the text of each argument of a call with this input.
pub fn values(input: &[u8]) -> Option<Vec<(String, String)>> {
    arguments(input)?.iter().map(|value| Some((value.sol_type_name()?.into(), show(value)))).collect()
}

/// The line that a call with this input prints.
pub fn format(input: &[u8]) -> Option<String> {
    let arguments = arguments(input)?;
    let (mut line, rest) = match &arguments[..] {
        [DynSolValue::String(pattern), rest @ ..] if !rest.is_empty() => substitute(pattern, rest),
        [first, rest @ ..] => (show(first), rest),
        [] => return Some(String::new()),
    };
    for extra in rest {
        line.push(' ');
        line.push_str(&show(extra));
    }
    Some(line)
}

/// Fills in the specifiers of Node's `util.format`, and returns the arguments left over.
fn substitute<'a>(pattern: &str, mut arguments: &'a [DynSolValue]) -> (String, &'a [DynSolValue]) {
    let mut line = String::new();
    let mut characters = pattern.chars().peekable();
    while let Some(character) = characters.next() {
        match (character, characters.peek(), arguments) {
            ('%', Some('%'), _) => line.push('%'),
            ('%', Some('s' | 'd' | 'i' | 'f' | 'j' | 'o' | 'O'), [first, rest @ ..]) => {
                line.push_str(&show(first));
                arguments = rest;
            }
            _ => {
                line.push(character);
                continue;
            }
        }
        characters.next();
    }
    (line, arguments)
}

fn show(value: &DynSolValue) -> String {
    match value {
        DynSolValue::Bool(flag) => flag.to_string(),
        DynSolValue::Int(number, _) => number.to_string(),
        DynSolValue::Uint(number, _) => number.to_string(),
        DynSolValue::String(text) => text.clone(),
        bytes => hex::encode_prefixed(bytes.abi_encode_packed()),
    }
}
