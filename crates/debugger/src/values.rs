//! Decodes a Solidity variable from its words on the stack, and from what they point to.

use alloy_dyn_abi::{DynSolType, DynSolValue};
use alloy_primitives::map::HashMap;
use alloy_primitives::{Address, B256, I256, U256};
use devnode_contracts::outline::{ArrayLength, DataLocation, Shape, Type, TypeDefinition, Variable};
use devnode_contracts::{Decoder, Rendered, list, record};
use serde::Serialize;
use serde_json::{Value, json};

use crate::types::{Namespace, Resolved};

/// Beyond these, items are shown as `…`.
const MAX_ITEMS: usize = 256;
const MAX_VALUES: usize = 10_000;
const MAX_DEPTH: usize = 16;
const MAX_BYTES: usize = 1 << 20;

type Decoded = Result<Rendered, &'static str>;

const OUT_OF_BOUNDS: &str = "it points outside the data that is there";

/// It has either `text` and `value`, or the reason why they are unknown.
#[derive(Serialize)]
pub struct NamedValue {
    pub name: String,
    #[serde(rename = "type")]
    pub ty: String,
    pub text: Option<String>,
    pub value: Option<Value>,
    pub unknown: Option<&'static str>,
}

pub(crate) struct ValueReader<'a> {
    decoder: &'a Decoder<'a>,
    /// That of the variable, or of the struct whose members are being read.
    namespace: Namespace<'a>,
    /// By the address of the name. A search reads every source of the build, which is too slow for each item of an array.
    resolved: HashMap<usize, Result<Resolved<'a>, &'static str>>,
    memory: &'a [u8],
    calldata: &'a [u8],
    values_read: usize,
    bytes_read: usize,
}

impl NamedValue {
    pub(crate) fn new(name: String, ty: String, decoded: Decoded) -> Self {
        let (unknown, (value, text)) = (decoded.as_ref().err().copied(), decoded.ok().unzip());
        Self { name, ty, text, value, unknown }
    }
}

impl<'a> ValueReader<'a> {
    pub(crate) fn new(
        decoder: &'a Decoder<'a>,
        namespace: Namespace<'a>,
        memory: &'a [u8],
        calldata: &'a [u8],
    ) -> Self {
        Self { decoder, namespace, resolved: HashMap::default(), memory, calldata, values_read: 0, bytes_read: 0 }
    }

    pub(crate) fn read(&mut self, variable: &'a Variable, words: &[U256]) -> Decoded {
        match (variable.location, &variable.ty, words) {
            (Some(DataLocation::Storage), _, [slot]) => {
                Ok((json!({ "slot": slot }), format!("storage at slot {slot:#x}")))
            }
            (Some(DataLocation::Calldata), Type::Elementary(name), &[offset, length]) => {
                Ok(self.bytes(name, slice(self.calldata, offset, length)?))
            }
            (Some(DataLocation::Calldata), Type::Array(element, length), _) if !self.is_reference(element) => {
                let length = match (length, words) {
                    (_, [_, length]) => *length,
                    (ArrayLength::Fixed(length), _) => U256::from(*length),
                    _ => return Err("its length is not written as a number"),
                };
                self.items(element, self.calldata, words[0], length, 0)
            }
            (Some(DataLocation::Calldata), ..) => Err("nested calldata is shown among the call's arguments"),
            (_, Type::Function { .. }, &[address, selector]) => {
                let text = format!("{}.{selector:#010x}", self.decoder.label(Address::from_word(address.into())));
                Ok((json!(text), text))
            }
            (_, ty, &[word]) => self.value(ty, word, 0),
            _ => Err("its type is not understood"),
        }
    }

    /// `word` is the value itself, or the address of it in memory.
    fn value(&mut self, ty: &'a Type, word: U256, depth: usize) -> Decoded {
        self.values_read += 1;
        if self.values_read > MAX_VALUES || depth > MAX_DEPTH {
            return Ok(cut());
        }
        let after_length = word.saturating_add(U256::from(32));
        match ty {
            Type::Elementary(name) if self.is_reference(ty) => {
                Ok(self.bytes(name, slice(self.memory, after_length, word_at(self.memory, word)?)?))
            }
            Type::Elementary(name) => self.scalar(name, word),
            Type::Array(element, ArrayLength::Dynamic) => {
                self.items(element, self.memory, after_length, word_at(self.memory, word)?, depth)
            }
            Type::Array(element, ArrayLength::Fixed(length)) => {
                self.items(element, self.memory, word, U256::from(*length), depth)
            }
            Type::Array(_, ArrayLength::Computed) => Err("its length is not written as a number"),
            Type::Named(path) => match self.resolve(path)? {
                (TypeDefinition { shape: Shape::Contract { .. }, .. }, _) => self.scalar("address", word),
                (TypeDefinition { shape: Shape::Value(wrapped), .. }, _) => self.scalar(wrapped, word),
                (TypeDefinition { shape: Shape::Enum(members), name, .. }, _) => {
                    let member = members.get(usize::from(word.byte(0))).ok_or("it is none of its enum's members")?;
                    Ok((json!(word.byte(0).to_string()), format!("{name}.{member}")))
                }
                (TypeDefinition { shape: Shape::Struct(members), .. }, namespace) => {
                    let outer = std::mem::replace(&mut self.namespace, namespace);
                    let field = |(index, member): (usize, &'a Variable)| {
                        let word = word_at(self.memory, word.saturating_add(U256::from(32 * index)))?;
                        Ok::<_, &'static str>((member.name.clone(), self.value(&member.ty, word, depth + 1)?))
                    };
                    let fields = members.iter().enumerate().map(field).collect::<Result<_, _>>();
                    self.namespace = outer;
                    Ok(record(fields?, ["(", ")"]))
                }
            },
            Type::Function { .. } | Type::Other => Err("its type is not understood"),
        }
    }

    fn items(&mut self, element: &'a Type, data: &[u8], start: U256, length: U256, depth: usize) -> Decoded {
        let (words, _) = slice(data, start, length.saturating_mul(U256::from(32)))?.as_chunks::<32>();
        let items = words.iter().take(MAX_ITEMS).map(|word| self.value(element, U256::from_be_bytes(*word), depth + 1));
        Ok(list(items.chain((words.len() > MAX_ITEMS).then(|| Ok(cut()))).collect::<Result<_, _>>()?))
    }

    /// The unused bits of a word on the stack may hold anything.
    fn scalar(&self, name: &str, word: U256) -> Decoded {
        let name = if name == "byte" { "bytes1" } else { name.split_whitespace().next().unwrap_or(name) };
        Ok(self.decoder.render(&match name.parse() {
            Ok(DynSolType::Bool) => DynSolValue::Bool(!word.is_zero()),
            Ok(DynSolType::Address) => DynSolValue::Address(Address::from_word(word.into())),
            Ok(DynSolType::Uint(bits)) => DynSolValue::Uint(word << (256 - bits) >> (256 - bits), bits),
            Ok(DynSolType::Int(bits)) => DynSolValue::Int(I256::from_raw(word << (256 - bits)).asr(256 - bits), bits),
            Ok(DynSolType::FixedBytes(size)) => DynSolValue::FixedBytes(B256::from(word), size),
            _ => return Err("its type is not understood"),
        }))
    }

    fn bytes(&mut self, name: &str, bytes: &[u8]) -> Rendered {
        self.bytes_read += bytes.len();
        if self.bytes_read > MAX_BYTES {
            return cut();
        }
        let text = (name == "string").then(|| DynSolValue::String(String::from_utf8_lossy(bytes).into()));
        self.decoder.render(&text.unwrap_or_else(|| DynSolValue::Bytes(bytes.into())))
    }

    fn is_reference(&mut self, ty: &'a Type) -> bool {
        match ty {
            Type::Elementary(name) => name == "bytes" || name == "string",
            Type::Named(path) => self.resolve(path).ok().is_none_or(|(it, _)| matches!(it.shape, Shape::Struct(_))),
            _ => true,
        }
    }

    fn resolve(&mut self, path: &'a [String]) -> Result<Resolved<'a>, &'static str> {
        *self.resolved.entry(path.as_ptr().addr()).or_insert_with(|| self.namespace.resolve(path))
    }
}

fn cut() -> Rendered {
    (json!("…"), "…".into())
}

fn slice(data: &[u8], offset: U256, length: U256) -> Result<&[u8], &'static str> {
    let rest = data.get(offset.saturating_to()..).unwrap_or_default();
    rest.get(..length.saturating_to()).ok_or(OUT_OF_BOUNDS)
}

fn word_at(memory: &[u8], offset: U256) -> Result<U256, &'static str> {
    // Solidity points empty values at the word 0x60, which it never writes, and so memory may end before it.
    if offset == U256::from(0x60) {
        return Ok(U256::ZERO);
    }
    slice(memory, offset, U256::from(32)).map(U256::from_be_slice)
}
