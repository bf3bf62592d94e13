//! Gas prices wider than 128 bits. The protocol allows 256 bits, but alloy and revm store a price as `u128`.
//!
//! A legacy transaction with a wider price is still decoded, with its correct hash and sender, so that it is rejected
//! for insufficient funds as in geth. Its price is stored as `u128::MAX`, and it is never executed.

use alloy_consensus::transaction::from_eip155_value;
use alloy_consensus::{Signed, Transaction as _, TxLegacy};
use alloy_primitives::{B256, Signature, U256, keccak256};
use alloy_rlp::{Encodable, Header, PayloadView, decode_exact};

use crate::{Envelope, Invalid, Transaction};

/// Decodes a legacy transaction whose gas price exceeds 128 bits. Returns it with the hash that its sender signed.
pub(crate) fn decode(raw: &[u8]) -> Option<(Envelope, B256)> {
    let mut rest = raw;
    let PayloadView::List(fields) = Header::decode_raw(&mut rest).ok().filter(|_| rest.is_empty())? else {
        return None;
    };
    let [nonce, price, gas, to, value, input, v, r, s] = fields[..] else { return None };
    let price = decode_exact::<U256>(price).ok().filter(|price| price.bit_len() > 128)?;
    let (parity, chain_id) = from_eip155_value(decode_exact(v).ok()?)?;
    let tx = TxLegacy {
        chain_id,
        nonce: decode_exact(nonce).ok()?,
        gas_price: u128::MAX,
        gas_limit: decode_exact(gas).ok()?,
        to: decode_exact(to).ok()?,
        value: decode_exact(value).ok()?,
        input: decode_exact(input).ok()?,
    };
    price.checked_mul(U256::from(tx.gas_limit))?;

    let mut payload = fields[..6].concat();
    let mut signed = Vec::new();
    chain_id.into_iter().flat_map(|id| [id, 0, 0]).for_each(|number| number.encode(&mut payload));
    Header { list: true, payload_length: payload.len() }.encode(&mut signed);
    let signature = Signature::new(decode_exact(r).ok()?, decode_exact(s).ok()?, parity);
    Some((Signed::new_unchecked(tx, signature, keccak256(raw)).into(), keccak256([signed, payload].concat())))
}

pub(crate) fn check(tx: &Transaction) -> Result<(), Invalid> {
    match tx.gas_price() {
        Some(u128::MAX) => Err(Invalid::Other("gas price too high: devnode runs prices under 2^128 - 1".into())),
        _ => Ok(()),
    }
}
