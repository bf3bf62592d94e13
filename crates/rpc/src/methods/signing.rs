//! Signing messages (EIP-191) and typed data (EIP-712).

use alloy_dyn_abi::{Eip712Domain, Eip712Types, Resolver};
use alloy_primitives::{Address, B256, Bytes, Signature, eip191_hash_message, keccak256};
use serde::Deserialize;
use serde_json::Value;

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::params::json::{Json, Param};
use crate::params::scalars::Message;
use crate::registry::Registry;

const DOMAIN: &str = "EIP712Domain";

pub(super) fn register(methods: &mut Registry) {
    methods.read("eth_sign", |ctx: &RequestContext<'_>, signer, Message(message)| {
        sign(ctx, signer, eip191_hash_message(message), None)
    });
    methods.read("personal_sign", personal_sign);
    methods.read("personal_ecRecover", |_: &RequestContext<'_>, Message(message), signature: Signature| {
        signature.recover_address_from_msg(message).map_err(|_| Error::Unrecoverable)
    });
    methods.trace(
        "eth_signTypedData eth_signTypedData_v3 eth_signTypedData_v4",
        |ctx: &RequestContext<'_>, signer, TypedHash(hash)| sign(ctx, signer, hash, None),
    );
}

/// The EIP-712 signing hash of typed data, which is given as a JSON object or as a string that holds one.
struct TypedHash(B256);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TypedData {
    types: Eip712Types,
    primary_type: String,
    domain: Value,
    #[serde(default)]
    message: Value,
}

impl Param for TypedHash {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let data: TypedData =
            serde_json::from_str(&json.text().unwrap_or(json.raw().into())).map_err(|error| error.to_string())?;
        data.hash().map(Self).map_err(|cause| format!("invalid typed data: {cause}"))
    }
}

impl TypedData {
    fn hash(&self) -> Result<B256, Box<dyn std::error::Error>> {
        let resolver = Resolver::from(&self.types);
        let hash = |name: &str, value| resolver.eip712_data_word(&resolver.resolve(name)?.coerce_json(value)?);
        let domain = if self.types.contains_key(DOMAIN) {
            hash(DOMAIN, &self.domain)?
        } else {
            Eip712Domain::deserialize(&self.domain)?.separator()
        };
        let message = (self.primary_type != DOMAIN).then(|| hash(&self.primary_type, &self.message)).transpose()?;
        Ok(keccak256([&[0x19, 0x01][..], domain.as_slice(), message.as_ref().map_or(&[][..], B256::as_slice)].concat()))
    }
}

impl Param for Signature {
    fn read(json: Json<'_>) -> Result<Self, String> {
        Self::from_raw(&json.read::<Bytes>()?).map_err(|_| json.type_error("a signature of 65 bytes"))
    }
}

/// Clients send an empty passphrase when they have none, so it is ignored if the account can sign without one.
fn personal_sign(
    ctx: &RequestContext<'_>,
    Message(message): Message,
    signer: Address,
    passphrase: Option<String>,
) -> Result<Bytes> {
    let passphrase = passphrase.filter(|given| !(given.is_empty() && ctx.node.keyring().can_sign(signer)));
    sign(ctx, signer, eip191_hash_message(message), passphrase.as_deref())
}

fn sign(ctx: &RequestContext<'_>, signer: Address, hash: B256, passphrase: Option<&str>) -> Result<Bytes> {
    Ok(ctx.node.keyring().sign_hash(signer, hash, passphrase)?.as_bytes().into())
}
