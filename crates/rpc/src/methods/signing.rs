//! Signing messages (EIP-191) and typed data (EIP-712).

use alloy_primitives::{Address, B256, Bytes, Signature, eip191_hash_message};

use crate::context::RequestContext;
use crate::error::{Error, Result};
use crate::params::json::{Json, Param};
use crate::params::scalars::Message;
use crate::params::typed_data::TypedHash;
use crate::registry::Registry;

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
