//! Decoded values, as JSON and as text.

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::map::AddressMap;
use alloy_primitives::{Address, hex};
use serde::Serialize;
use serde_json::{Map, Value, json};

/// The most bytes in the text form of one value. The JSON form is not truncated.
const MAX_TEXT: usize = 300;

#[derive(Clone, Debug, Serialize)]
pub struct DecodedValue {
    pub name: String,
    #[serde(rename = "type")]
    pub ty: String,
    pub value: Value,
    pub text: String,
}

/// The index of each dev account, by which it is shown as `account N`.
#[derive(Clone, Default)]
pub struct Names(AddressMap<usize>);

/// A value as JSON and as text.
pub type Rendered = (Value, String);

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

/// Renders a value as JSON and as text. `fields` name the members of a struct, also one that is nested in arrays.
pub(crate) fn show(
    value: &DynSolValue,
    fields: &[alloy_json_abi::Param],
    name: &dyn Fn(Address) -> String,
) -> Rendered {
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

pub fn list(items: Vec<Rendered>) -> Rendered {
    let (values, texts): (Vec<_>, Vec<_>) = items.into_iter().unzip();
    (values.into(), shorten(format!("[{}]", texts.join(", "))))
}

/// Renders the fields of a struct or a mapping. The JSON is an object, or an array if a struct has an unnamed field.
pub fn record(fields: Vec<(String, Rendered)>, [open, close]: [&str; 2]) -> Rendered {
    let text = shorten(format!(
        "{open}{}{close}",
        join(fields.iter().map(|(name, (_, text))| (name.as_str(), text.as_str())))
    ));
    if open == "(" && fields.iter().any(|(name, _)| name.is_empty()) {
        return (fields.into_iter().map(|(_, (value, _))| value).collect(), text);
    }
    (fields.into_iter().map(|(name, (value, _))| (name, value)).collect::<Map<_, _>>().into(), text)
}

/// Formats a call, such as `transfer(to: account 1, value: 5000)`.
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
