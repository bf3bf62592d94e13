//! Reads a contract's state variables from storage, using solc's storage layout.

use std::collections::BTreeMap;

use alloy_dyn_abi::DynSolValue;
use alloy_primitives::{Address, B256, I256, U256, keccak256};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::values::{Rendered, list, record};
use crate::{Contract, Decoder, Preimages};

/// Values beyond these limits are shown as `…`. A cheat can write any number into a slot that holds a length.
const MAX_ITEMS: usize = 1000;
const MAX_VALUES: usize = 100_000;
const MAX_BYTES: usize = 32_768;
const MAX_DEPTH: usize = 32;

#[derive(Deserialize)]
pub(crate) struct Layout {
    storage: Vec<Member>,
    types: Option<BTreeMap<String, Type>>,
}

#[derive(Deserialize)]
struct Member {
    label: String,
    slot: U256,
    offset: usize,
    #[serde(rename = "type")]
    ty: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Type {
    encoding: String,
    label: String,
    number_of_bytes: U256,
    members: Option<Vec<Member>>,
    base: Option<String>,
    key: Option<String>,
    value: Option<String>,
}

#[derive(Serialize)]
pub struct Variable {
    pub name: String,
    #[serde(rename = "type")]
    pub ty: String,
    pub slot: U256,
    pub value: Value,
    pub text: String,
}

/// Maps each slot that was read to the variables that it holds, as paths such as `balanceOf[account 1]`.
pub type Paths = BTreeMap<U256, Vec<String>>;

struct Reader<'a> {
    decoder: &'a Decoder<'a>,
    address: Address,
    types: Option<&'a BTreeMap<String, Type>>,
    preimages: &'a Preimages,
    paths: Paths,
    values: usize,
}

impl Decoder<'_> {
    /// Reads the state variables at `address`. For a proxy, the implementation's layout is used. Returns `None` unless
    /// the contract's artifact has a storage layout.
    pub fn variables(&self, address: Address, preimages: &Preimages) -> Option<(Vec<Variable>, Paths)> {
        self.variables_as(&*self.identify(address).contract?, address, preimages)
    }

    /// Like [`Self::variables`], with the layout of a given contract.
    pub fn variables_as(
        &self,
        contract: &Contract,
        address: Address,
        preimages: &Preimages,
    ) -> Option<(Vec<Variable>, Paths)> {
        let layout = contract.layout.as_ref()?;
        let mut reader =
            Reader { decoder: self, address, types: layout.types.as_ref(), preimages, paths: Paths::new(), values: 0 };
        let variable = |Member { label, slot, offset, ty }: &Member| {
            let (value, text) = reader.read(ty, *slot, *offset, label, 0);
            Variable {
                name: label.clone(),
                ty: reader.type_of(ty).map_or(ty, |ty| &ty.label).clone(),
                slot: *slot,
                value,
                text,
            }
        };
        let variables = layout.storage.iter().map(variable).collect();
        Some((variables, reader.paths))
    }
}

impl<'a> Reader<'a> {
    fn type_of(&self, id: &str) -> Option<&'a Type> {
        self.types?.get(id)
    }

    fn read(&mut self, id: &str, slot: U256, offset: usize, path: &str, depth: usize) -> Rendered {
        self.values += 1;
        let Some(ty) = self.type_of(id).filter(|_| self.values < MAX_VALUES && depth < MAX_DEPTH) else { return cut() };
        match (ty.encoding.as_str(), &ty.members, &ty.base, ty.key.as_ref().zip(ty.value.as_ref())) {
            (_, _, _, Some((key, value))) => self.mapping(key, value, slot, path, depth),
            ("dynamic_array", _, Some(base), _) => {
                let length = self.word(slot, format!("{path}.length"));
                self.array(base, hashed(slot), length, path, depth)
            }
            (_, _, Some(base), _) => {
                let length = ty.label.trim_end_matches(']').rsplit('[').next().and_then(|digits| digits.parse().ok());
                self.array(base, slot, length.unwrap_or_default(), path, depth)
            }
            (_, Some(members), ..) => {
                let field = |it: &Member| {
                    (
                        it.label.clone(),
                        self.read(
                            &it.ty,
                            slot.wrapping_add(it.slot),
                            it.offset,
                            &format!("{path}.{}", it.label),
                            depth + 1,
                        ),
                    )
                };
                record(members.iter().map(field).collect(), ["(", ")"])
            }
            ("bytes", ..) => {
                let (bytes, is_whole) = self.bytes(slot, path);
                match self.decoder.render(&dynamic(ty, &bytes)) {
                    (Value::String(value), text) if !is_whole => (json!(value + "…"), text + "…"),
                    shown => shown,
                }
            }
            _ => {
                let size = ty.number_of_bytes.saturating_to::<usize>().clamp(1, 32);
                let word = self.word(slot, path.into()) >> offset.saturating_mul(8) << (256 - size * 8);
                self.decoder.render(&scalar(&ty.label, word, size))
            }
        }
    }

    fn mapping(&mut self, key_id: &str, value: &str, slot: U256, path: &str, depth: usize) -> Rendered {
        let Some(key_type) = self.type_of(key_id) else { return cut() };
        let size = key_type.number_of_bytes.saturating_to::<usize>().clamp(1, 32);
        let mut values = Vec::new();
        let mut texts = Vec::new();
        for bytes in self.preimages.keys(self.address, slot).take(MAX_ITEMS) {
            let key = match (key_type.encoding.as_str(), B256::try_from(bytes).map(|word| U256::from_be_bytes(word.0)))
            {
                ("bytes", _) => dynamic(key_type, bytes),
                (_, Ok(word)) if key_type.label.starts_with("bytes") => scalar(&key_type.label, word, size),
                (_, Ok(word)) => scalar(&key_type.label, word << (256 - size * 8), size),
                _ => continue,
            };
            let ((key, key_text), place) =
                (self.decoder.render(&key), keccak256([bytes, &slot.to_be_bytes::<32>()].concat()));
            let (value, text) = self.read(value, place.into(), 0, &format!("{path}[{key_text}]"), depth + 1);
            values.push((key.as_str().map_or_else(|| key.to_string(), String::from), value));
            texts.push((key_text, (Value::Null, text)));
        }
        if self.preimages.keys(self.address, slot).nth(MAX_ITEMS).is_some() {
            values.push(("…".into(), cut().0));
            texts.push(("…".into(), cut()));
        }
        (Value::Object(values.into_iter().collect()), record(texts, ["{", "}"]).1)
    }

    /// Reads an array whose elements begin at slot `first`. Solidity packs elements of up to 16 bytes into shared
    /// slots.
    fn array(&mut self, base: &str, first: U256, length: U256, path: &str, depth: usize) -> Rendered {
        let size = self.type_of(base).map_or(U256::ONE, |ty| ty.number_of_bytes.max(U256::ONE));
        let width = size.saturating_to::<usize>().min(32);
        let slots_each = size.div_ceil(U256::from(32));
        let item = |index: usize| {
            let slot = first.wrapping_add(slots_each.wrapping_mul(U256::from(index / (32 / width))));
            self.read(base, slot, index % (32 / width) * width, &format!("{path}[{index}]"), depth + 1)
        };
        let count = length.saturating_to::<usize>();
        list((0..count.min(MAX_ITEMS)).map(item).chain((count > MAX_ITEMS).then(cut)).collect())
    }

    /// Reads a `bytes` or `string` value, and returns whether it is complete or was cut off at `MAX_BYTES`. Solidity
    /// stores up to 31 bytes in the slot itself, with `2 * length` in the lowest byte. For a longer value the slot
    /// holds `2 * length + 1`, and the data begins at the slot's keccak hash.
    fn bytes(&mut self, slot: U256, path: &str) -> (Vec<u8>, bool) {
        let head = self.word(slot, path.into());
        if !head.bit(0) {
            return (head.to_be_bytes::<32>()[..usize::from(head.byte(0) / 2).min(31)].into(), true);
        }
        let length = (head >> 1usize).saturating_to::<usize>().min(MAX_BYTES);
        let first = hashed(slot);
        self.values += length / 32;
        let words = (0..length.div_ceil(32)).map(|index| self.word(first.wrapping_add(U256::from(index)), path.into()));
        (words.flat_map(|word| word.to_be_bytes::<32>()).take(length).collect(), head >> 1 == U256::from(length))
    }

    fn word(&mut self, slot: U256, path: String) -> U256 {
        self.paths.entry(slot).or_default().push(path);
        self.decoder.slot(self.address, slot)
    }
}

fn cut() -> Rendered {
    (json!("…"), "…".into())
}

fn hashed(slot: U256) -> U256 {
    keccak256(slot.to_be_bytes::<32>()).into()
}

fn dynamic(ty: &Type, bytes: &[u8]) -> DynSolValue {
    if ty.label == "string" {
        DynSolValue::String(String::from_utf8_lossy(bytes).into())
    } else {
        DynSolValue::Bytes(bytes.into())
    }
}

/// Decodes a value type from the `size` most significant bytes of `word`. Enums and user-defined value types are
/// decoded as unsigned integers.
fn scalar(label: &str, word: U256, size: usize) -> DynSolValue {
    let spare = 256 - size * 8;
    match label.split(' ').next().unwrap_or_default().trim_end_matches(|it: char| it.is_ascii_digit()) {
        "bool" => DynSolValue::Bool(!word.is_zero()),
        "address" | "contract" => DynSolValue::Address(Address::from_word((word >> spare).into())),
        "int" => DynSolValue::Int(I256::from_raw(word).asr(spare), size * 8),
        "bytes" | "function" => DynSolValue::FixedBytes(word.into(), size),
        _ => DynSolValue::Uint(word >> spare, size * 8),
    }
}
