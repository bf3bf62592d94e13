//! Typed data (EIP-712), read as its signing hash.
//!
//! alloy encodes the atomic values. The structs are walked here, because alloy expands every type before it looks at
//! the value: that refuses a type which contains itself, and takes exponential time on some that do not.

use std::collections::{BTreeMap, BTreeSet};

use alloy_dyn_abi::{DynSolType, Eip712Domain, Resolver};
use alloy_primitives::{B256, Keccak256, keccak256};
use serde::Deserialize;
use serde_json::Value;

use crate::params::json::{Json, Param};

const DOMAIN: &str = "EIP712Domain";
/// Hashing all the types takes time that grows with the square of their size.
const MAX_FIELDS: usize = 2000;

/// The signing hash of typed data, which is given as a JSON object or as a string that holds one.
pub(crate) struct TypedHash(pub(crate) B256);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TypedData {
    types: BTreeMap<String, Vec<Field>>,
    primary_type: String,
    domain: Value,
    #[serde(default)]
    message: Value,
}

#[derive(Deserialize)]
struct Field {
    name: String,
    #[serde(rename = "type")]
    ty: String,
}

struct Hasher<'a> {
    types: &'a BTreeMap<String, Vec<Field>>,
    /// The type hash of each struct met so far, and whether the struct can contain itself.
    known: BTreeMap<&'a str, (B256, bool)>,
    atoms: Resolver,
}

impl Param for TypedHash {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let data: TypedData =
            serde_json::from_str(&json.text().unwrap_or(json.raw().into())).map_err(|error| error.to_string())?;
        data.hash().map(Self).map_err(|cause| format!("invalid typed data: {cause}"))
    }
}

impl TypedData {
    fn hash(&self) -> Result<B256, String> {
        let fields = || self.types.values().flatten();
        if fields().count() > MAX_FIELDS {
            return Err(format!("its types have more than {MAX_FIELDS} fields"));
        }
        fields().map(|field| &field.ty).chain([&self.primary_type]).try_for_each(|ty| devnode_text::check_type(ty))?;
        let mut hasher = Hasher { types: &self.types, known: BTreeMap::new(), atoms: Resolver::default() };
        let domain = if self.types.contains_key(DOMAIN) {
            hasher.word(DOMAIN, &self.domain)?
        } else {
            Eip712Domain::deserialize(&self.domain).map_err(|error| error.to_string())?.separator()
        };
        let message =
            (self.primary_type != DOMAIN).then(|| hasher.word(&self.primary_type, &self.message)).transpose()?;
        Ok(keccak256([&[0x19, 0x01][..], domain.as_slice(), message.as_ref().map_or(&[][..], B256::as_slice)].concat()))
    }
}

impl<'a> Hasher<'a> {
    /// Returns the 32 bytes that stand for a value in `encodeData`. It recurses only as deep as the value does.
    fn word(&mut self, ty: &'a str, value: &Value) -> Result<B256, String> {
        let mut hash = Keccak256::new();
        if let Some((item_type, length)) = ty.strip_suffix(']').and_then(|open| open.rsplit_once('[')) {
            let items = value.as_array().filter(|items| length.is_empty() || length.parse() == Ok(items.len()));
            for item in items.ok_or_else(|| mismatch(ty, value))? {
                hash.update(self.word(item_type, item)?);
            }
        } else if let Some(fields) = self.types.get(ty) {
            let (type_hash, is_recursive) = self.describe(ty)?;
            // As in MetaMask, a missing struct is zero, which is how a type that contains itself can end.
            if value.is_null() && is_recursive {
                return Ok(B256::ZERO);
            }
            let object = value.as_object().ok_or_else(|| mismatch(ty, value))?;
            hash.update(type_hash);
            for Field { name, ty } in fields {
                let word = self.word(ty, object.get(name).unwrap_or(&Value::Null));
                hash.update(word.map_err(|cause| format!("{name:.40}: {cause}"))?);
            }
        } else {
            let value = atomic_type(ty)?.coerce_json(value).map_err(|_| mismatch(ty, value))?;
            return self.atoms.eip712_data_word(&value).map_err(|error| error.to_string());
        }
        Ok(hash.finalize())
    }

    fn describe(&mut self, name: &'a str) -> Result<(B256, bool), String> {
        if let Some(&known) = self.known.get(name) {
            return Ok(known);
        }
        let mut referenced = BTreeSet::new();
        let mut unvisited = vec![name];
        while let Some(next) = unvisited.pop() {
            for field in &self.types[next] {
                let base = field.ty.split('[').next().unwrap_or_default();
                if !self.types.contains_key(base) {
                    atomic_type(base)?;
                } else if referenced.insert(base) {
                    unvisited.push(base);
                }
            }
        }
        let is_recursive = referenced.remove(name);
        let mut hash = Keccak256::new();
        for name in [name].into_iter().chain(referenced) {
            let fields: Vec<_> = self.types[name].iter().map(|field| format!("{} {}", field.ty, field.name)).collect();
            hash.update(format!("{name}({})", fields.join(",")));
        }
        Ok(*self.known.entry(name).or_insert((hash.finalize(), is_recursive)))
    }
}

fn atomic_type(name: &str) -> Result<DynSolType, String> {
    let ty = Some(name).filter(|name| !name.contains(['(', '['])).and_then(|name| DynSolType::parse(name).ok());
    ty.ok_or_else(|| format!("missing type {name:.80}"))
}

fn mismatch(ty: &str, value: &Value) -> String {
    format!("{:.80} is not of type {ty:.80}", value.to_string())
}
