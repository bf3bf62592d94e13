//! Parses the transaction object of methods such as `eth_sendTransaction` and `eth_call`.

use alloy_eips::eip2930::{AccessList, AccessListItem};
use alloy_eips::eip7702::{Authorization, SignedAuthorization};
use alloy_primitives::{B256, Bytes};
use devnode_evm::TransactionRequest;
use devnode_node::TransactionArgs;

use crate::params::json::{Json, Param};
use crate::params::scalars::Word;

impl Param for TransactionArgs {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        if object.get("sourceHash").is_some() {
            return Err("sourceHash makes this a deposit, and only eth_sendRawTransaction takes those".into());
        }
        let input = match (object.field::<Option<Bytes>>("input")?, object.field("data")?) {
            (Some(input), Some(data)) if input != data => {
                return Err("both \"data\" and \"input\" are set, and they differ".into());
            }
            (input, data) => input.or(data).unwrap_or_default(),
        };
        let creates = object.get("to").and_then(Json::text).is_some_and(|to| matches!(&*to, "" | "0x"));
        let request = TransactionRequest {
            from: object.field("from")?,
            to: if creates { None } else { object.field("to")? },
            value: object.field::<Option<_>>("value")?.unwrap_or_default(),
            input,
            gas: object.any_of(&["gas", "gasLimit"])?,
            nonce: object.field("nonce")?,
            chain_id: object.field("chainId")?,
            ty: object.field("type")?,
            gas_price: object.field("gasPrice")?,
            max_fee_per_gas: object.field("maxFeePerGas")?,
            max_priority_fee_per_gas: object.field("maxPriorityFeePerGas")?,
            max_fee_per_blob_gas: object.field("maxFeePerBlobGas")?,
            access_list: object.field::<Option<_>>("accessList")?.map(AccessList),
            blob_versioned_hashes: object.field("blobVersionedHashes")?,
            authorization_list: object.field("authorizationList")?,
        };
        Ok(Self { request, blobs: object.field("blobs")? })
    }
}

/// Parses a call. Its `blobs` are dropped, because execution needs only their versioned hashes.
impl Param for TransactionRequest {
    fn read(json: Json<'_>) -> Result<Self, String> {
        json.read().map(|args: TransactionArgs| args.request)
    }
}

impl Param for AccessListItem {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let (address, keys): (_, Vec<Word>) = match json.object() {
            Ok(object) => (object.field("address")?, object.field("storageKeys")?),
            Err(_) => json.read()?,
        };
        Ok(Self { address, storage_keys: keys.into_iter().map(|Word(key)| B256::from(key)).collect() })
    }
}

impl Param for SignedAuthorization {
    fn read(json: Json<'_>) -> Result<Self, String> {
        let object = json.object()?;
        let inner = Authorization {
            chain_id: object.field("chainId")?,
            address: object.field("address")?,
            nonce: object.field("nonce")?,
        };
        let parity = match object.any_of(&["yParity", "v"])? {
            v @ (27 | 28) => v - 27,
            parity => parity,
        };
        Ok(Self::new_unchecked(inner, parity, object.field("r")?, object.field("s")?))
    }
}
