//! Signing messages (EIP-191) and typed data (EIP-712).

use alloy_dyn_abi::{Eip712Domain, Eip712Types, Resolver};
use alloy_primitives::{Address, B256, Bytes, Signature, eip191_hash_message, keccak256};
use serde::Deserialize;
use serde_json::Value;

use crate::error::{Error, Result};
use crate::params::{Json, Message, Param};
use crate::registry::{Registry, RequestContext};

const DOMAIN: &str = "EIP712Domain";

pub(super) fn register(methods: &mut Registry) {
    methods.add("eth_sign", |call: &RequestContext<'_>, signer, Message(message)| {
        sign(call, signer, eip191_hash_message(message), None)
    });
    methods.add("personal_sign", |call: &RequestContext<'_>, Message(message), signer, passphrase: Option<String>| {
        // Clients pass an empty passphrase when they have none.
        let unlocked = call.wallet.read().key(signer, None, call.now).is_ok();
        sign(call, signer, eip191_hash_message(message), passphrase.filter(|given| !(unlocked && given.is_empty())))
    });
    methods.add("personal_ecRecover", |_: &RequestContext<'_>, Message(message), signature: Signature| {
        signature
            .recover_address_from_msg(message)
            .map_err(|_| Error::Other("invalid signature: it recovers no address".into()))
    });
    methods.add(
        "eth_signTypedData eth_signTypedData_v3 eth_signTypedData_v4",
        |call: &RequestContext<'_>, signer, TypedHash(hash)| sign(call, signer, hash, None),
    );
}

/// The hash to sign for typed data, which comes as an object or as the text of one.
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
        Self::from_raw(&json.read::<Bytes>()?).map_err(|_| json.is_not("a signature of 65 bytes"))
    }
}

fn sign(call: &RequestContext<'_>, signer: Address, hash: B256, passphrase: Option<String>) -> Result<Bytes> {
    let key = call.wallet.read().key(signer, passphrase.as_deref(), call.now).map_err(Error::CannotSign)?;
    Ok(key.sign(hash).as_bytes().into())
}
