//! Decoded values, as JSON and as text.

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::map::AddressMap;
use alloy_primitives::{Address, hex};
use serde::Serialize;
use serde_json::{Map, Value, json};

/// How much of one value its text shows. Its JSON is whole.
const MAX_TEXT: usize = 300;

#[derive(Clone, Debug, Serialize)]
pub struct DecodedValue {
    pub name: String,
    #[serde(rename = "type")]
    pub ty: String,
    pub value: Value,
    pub text: String,
}

/// The node's own accounts, by their indexes.
#[derive(Clone, Default)]
pub struct Names(AddressMap<usize>);

/// A value in both forms.
pub(crate) type Shown = (Value, String);

impl Names {
    pub fn of_accounts(accounts: impl IntoIterator<Item = Address>) -> Self {
        Self(accounts.into_iter().zip(0..).collect())
    }

    pub fn has(&self, address: Address) -> bool {
        self.0.contains_key(&address)
    }

    pub(crate) fn get(&self, address: Address) -> Option<String> {
        self.0.get(&address).map(|index| format!("account {index}"))
    }
}

/// `fields` name the parts of a struct, at any depth of arrays.
pub(crate) fn show(value: &DynSolValue, fields: &[alloy_json_abi::Param], name: &dyn Fn(Address) -> String) -> Shown {
    let plain = |text: String| (json!(text), shorten(text));
    match value {
        DynSolValue::Bool(flag) => (json!(flag), flag.to_string()),
        DynSolValue::Int(number, _) => plain(number.to_string()),
        DynSolValue::Uint(number, _) => plain(number.to_string()),
        DynSolValue::Address(address) => (json!(address), name(*address)),
        DynSolValue::String(text) => (json!(text), shorten(format!("{text:?}"))),
        DynSolValue::Array(items) | DynSolValue::FixedArray(items) => {
            list(items.iter().map(|item| show(item, fields, name)).collect())
        }
        _ => match value.as_fixed_seq() {
            Some(items) => {
                let field = |(index, item)| match fields.get(index) {
                    Some(alloy_json_abi::Param { name: own, components, .. }) => {
                        (own.clone(), show(item, components, name))
                    }
                    None => (String::new(), show(item, &[], name)),
                };
                record(items.iter().enumerate().map(field).collect(), ["(", ")"])
            }
            None => plain(hex::encode_prefixed(value.abi_encode_packed())),
        },
    }
}

pub(crate) fn list(items: Vec<Shown>) -> Shown {
    let (values, texts): (Vec<_>, Vec<_>) = items.into_iter().unzip();
    (values.into(), shorten(format!("[{}]", texts.join(", "))))
}

/// An object, or a list if some field of a struct has no name.
pub(crate) fn record(fields: Vec<(String, Shown)>, [open, close]: [&str; 2]) -> Shown {
    let text = shorten(format!(
        "{open}{}{close}",
        join(fields.iter().map(|(name, (_, text))| (name.as_str(), text.as_str())))
    ));
    if open == "(" && fields.iter().any(|(name, _)| name.is_empty()) {
        return (fields.into_iter().map(|(_, (value, _))| value).collect(), text);
    }
    (fields.into_iter().map(|(name, (value, _))| (name, value)).collect::<Map<_, _>>().into(), text)
}

/// Like `transfer(to: account 1, value: 5000)`.
pub(crate) fn invocation(name: &str, arguments: &[DecodedValue]) -> String {
    format!("{name}({})", join(arguments.iter().map(|it| (it.name.as_str(), it.text.as_str()))))
}

fn join<'a>(fields: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    fields
        .map(|(name, text)| if name.is_empty() { text.into() } else { format!("{name}: {text}") })
        .collect::<Vec<_>>()
        .join(", ")
}

pub(crate) fn shorten(mut text: String) -> String {
    if text.len() > MAX_TEXT {
        text.truncate(text.floor_char_boundary(MAX_TEXT));
        text.push('…');
    }
    text
}
