//! A signed transaction whose sender is known.

use std::sync::Arc;

use alloy_consensus::transaction::RlpEcdsaDecodableTx;
use alloy_consensus::{
    EthereumTxEnvelope, EthereumTypedTransaction, SignableTransaction, Signed, Transaction as _, TxEip4844,
    TxEip4844WithSidecar,
};
use alloy_eips::eip2718::{Decodable2718, EIP4844_TX_TYPE_ID, Encodable2718};
use alloy_eips::eip4844::env_settings::EnvKzgSettings;
use alloy_eips::eip4844::{Blob, BlobTransactionSidecar};
use alloy_eips::eip7594::{BlobTransactionSidecarEip7594, BlobTransactionSidecarVariant};
use alloy_evm::FromRecoveredTx;
use alloy_primitives::{Address, B256, Bytes, Signature, U256};
use revm::context::TxEnv;

use crate::kind::TxInput;
use crate::{ChainKind, ChainSpec, Hardfork, Invalid, Rules, SystemTx, wide_price};

/// A signed transaction as it appears in a block, without a blob sidecar.
pub type Envelope = EthereumTxEnvelope<TxEip4844>;
pub type Unsigned = EthereumTypedTransaction<TxEip4844>;
/// Blobs with one proof each (EIP-4844), or with cell proofs (EIP-7594).
pub type Sidecar = BlobTransactionSidecarVariant;

/// The `s` value of the fake signature that marks an impersonated transaction.
const IMPERSONATED_S: U256 = U256::from_be_slice(b"devnode impersonation");

#[derive(Clone, Debug)]
pub struct Transaction {
    pub envelope: Envelope,
    pub sender: Address,
    pub sidecar: Option<Arc<Sidecar>>,
    /// It is set for a transaction that the chain's protocol made, such as a deposit.
    pub system: Option<Box<SystemTx>>,
}

impl Transaction {
    /// Builds a transaction from a signature whose signer is already known. The signature is not verified.
    pub fn signed(unsigned: Unsigned, signature: Signature, sender: Address) -> Self {
        Self { envelope: unsigned.into_signed(signature).into(), sender, sidecar: None, system: None }
    }

    /// Rebuilds a stored or fetched transaction. The given hash and sender are trusted, not recomputed.
    pub fn known(unsigned: Unsigned, signature: Signature, hash: B256, sender: Address) -> Self {
        Self { envelope: Envelope::new_unchecked(unsigned, signature, hash), sender, sidecar: None, system: None }
    }

    /// Builds a transaction with a well-formed fake signature. Its `r` contains the sender's address, so that identical
    /// transactions from different senders have different hashes.
    pub fn impersonated(unsigned: Unsigned, sender: Address) -> Self {
        let r = U256::from_be_slice(sender.as_slice()) | U256::ONE << 160;
        Self::signed(unsigned, Signature::new(r, IMPERSONATED_S, false), sender)
    }

    pub fn is_impersonated(&self) -> bool {
        self.envelope.signature().s() == IMPERSONATED_S
    }

    pub fn recover(envelope: Envelope, rules: &Rules) -> Result<Self, Invalid> {
        let signed_hash = envelope.signature_hash();
        Self::recover_from(envelope, signed_hash, rules)
    }

    fn recover_from(envelope: Envelope, signed_hash: B256, rules: &Rules) -> Result<Self, Invalid> {
        let signature = envelope.signature();
        // From Homestead on, `s` must be in the lower half of the curve order (EIP-2).
        if rules.hardfork >= Hardfork::Homestead && signature.normalize_s().is_some() {
            return Err(Invalid::Signature);
        }
        let sender = signature.recover_address_from_prehash(&signed_hash).map_err(|_| Invalid::Signature)?;
        Ok(Self { envelope, sender, sidecar: None, system: None })
    }

    /// Decodes a raw transaction (EIP-2718) and recovers its sender. A blob sidecar is verified against the
    /// transaction's versioned hashes.
    pub fn decode(raw: &[u8], rules: &Rules) -> Result<Self, Invalid> {
        let malformed =
            |cause: &dyn std::fmt::Display| Invalid::Other(format!("invalid transaction encoding: {cause}"));
        match raw {
            [] => Err(malformed(&"it is empty")),
            [EIP4844_TX_TYPE_ID, body @ ..] if has_sidecar(body) => {
                let mut rest = body;
                let signed =
                    TxEip4844WithSidecar::<Sidecar>::rlp_decode_signed(&mut rest).map_err(|error| malformed(&error))?;
                if !rest.is_empty() {
                    return Err(malformed(&"bytes follow its end"));
                }
                let (TxEip4844WithSidecar { tx, sidecar }, signature, hash) = signed.into_parts();
                sidecar
                    .validate(&tx.blob_versioned_hashes, EnvKzgSettings::Default.get())
                    .map_err(|error| Invalid::Other(format!("invalid blob sidecar: {error}")))?;
                let bare = Self::recover(Signed::new_unchecked(tx, signature, hash).into(), rules)?;
                Ok(Self { sidecar: Some(Arc::new(sidecar)), ..bare })
            }
            [SystemTx::DEPOSIT_TYPE, ..] if rules.protocol.kind() == ChainKind::Optimism => {
                Self::decode_deposit(raw).map_err(|error| malformed(&error))
            }
            [ty @ (0 | 5..0x80), ..] => Err(Invalid::Type { ty: *ty, hardfork: rules.hardfork }),
            _ => match Envelope::decode_2718_exact(raw) {
                Ok(envelope) => Self::recover(envelope, rules),
                Err(error) => {
                    let (envelope, signed_hash) = wide_price::decode(raw).ok_or_else(|| malformed(&error))?;
                    Self::recover_from(envelope, signed_hash, rules)
                }
            },
        }
    }

    /// Returns the encoding that `eth_sendRawTransaction` takes, including the blob sidecar if there is one.
    pub fn encode_for_sending(&self) -> Bytes {
        match (&self.envelope, &self.sidecar) {
            (Envelope::Eip4844(signed), Some(sidecar)) => {
                let whole = TxEip4844WithSidecar { tx: signed.tx().clone(), sidecar: Sidecar::clone(sidecar) };
                Signed::new_unchecked(whole, *signed.signature(), self.hash()).encoded_2718().into()
            }
            _ => self.encoded().into(),
        }
    }

    /// Returns the encoding that a block holds (EIP-2718).
    pub fn encoded(&self) -> Vec<u8> {
        self.encode_deposit().unwrap_or_else(|| self.envelope.encoded_2718())
    }

    pub(crate) fn encode_into(&self, out: &mut Vec<u8>) {
        match self.encode_deposit() {
            Some(deposit) => out.extend(deposit),
            None => self.envelope.encode_2718(out),
        }
    }

    /// The type (EIP-2718).
    pub fn ty(&self) -> u8 {
        self.system.as_ref().map_or(self.envelope.tx_type().into(), |system| system.ty())
    }

    pub fn hash(&self) -> B256 {
        *self.envelope.tx_hash()
    }

    /// The address of the contract that this transaction creates, if it creates one.
    pub fn created(&self) -> Option<Address> {
        self.envelope.is_create().then(|| self.sender.create(self.envelope.nonce()))
    }

    /// The most that the transaction can cost its sender: gas and blob gas at their fee caps, plus the value.
    pub fn max_cost(&self) -> U256 {
        let tx = &self.envelope;
        let blob_cost =
            U256::from(tx.blob_gas_used().unwrap_or(0)) * U256::from(tx.max_fee_per_blob_gas().unwrap_or(0));
        (U256::from(tx.gas_limit()) * U256::from(tx.max_fee_per_gas()) + blob_cost).saturating_add(tx.value())
    }

    pub(crate) fn env(&self, spec: &ChainSpec) -> TxInput {
        let mut env = TxEnv::from_recovered_tx(&self.envelope, self.sender);
        if let Some(list) = self.envelope.authorization_list().filter(|_| !spec.signatures.is_empty()) {
            env.authorization_list = crate::request::authorities(list, spec);
        }
        let pays_for_data = spec.schedule.protocol.kind() == ChainKind::Optimism && self.system.is_none();
        TxInput { env, system: self.system.clone(), encoded: pays_for_data.then(|| self.encoded().into()) }
    }
}

impl PartialEq for Transaction {
    fn eq(&self, other: &Self) -> bool {
        self.hash() == other.hash()
    }
}

/// The encoding in a block's list of transactions, where a typed one is wrapped as an RLP string.
impl alloy_rlp::Encodable for Transaction {
    fn encode(&self, out: &mut dyn alloy_rlp::BufMut) {
        match self.encode_deposit() {
            Some(deposit) => deposit.as_slice().encode(out),
            None => self.envelope.encode(out),
        }
    }

    fn length(&self) -> usize {
        self.encode_deposit().map_or_else(|| self.envelope.length(), |deposit| deposit.as_slice().length())
    }
}

impl std::ops::Deref for Transaction {
    type Target = Envelope;

    fn deref(&self) -> &Envelope {
        &self.envelope
    }
}

/// Computes the KZG commitments and proofs of `blobs`: cell proofs from Osaka on (EIP-7594), and one proof for each
/// blob before that (EIP-4844).
pub fn sidecar_of(blobs: &[Bytes], rules: &Rules) -> Result<Sidecar, Invalid> {
    let count = blobs.len() as u64;
    let limit = rules.blobs.ok_or(Invalid::Type { ty: 3, hardfork: rules.hardfork })?.max_blobs_per_tx;
    if count > limit {
        return Err(Invalid::TooManyBlobs { count, limit });
    }
    let invalid = || Invalid::Other("invalid blob: each must be 4096 field elements of 32 bytes".into());
    let blobs = blobs.iter().map(|blob| Blob::try_from(&blob[..])).collect::<Result<_, _>>().map_err(|_| invalid())?;
    let setup = EnvKzgSettings::Default.get();
    let sidecar = if rules.hardfork >= Hardfork::Osaka {
        BlobTransactionSidecarEip7594::try_from_blobs_with_settings(blobs, setup).map(Sidecar::Eip7594)
    } else {
        BlobTransactionSidecar::try_from_blobs_with_settings(blobs, setup).map(Sidecar::Eip4844)
    };
    sidecar.map_err(|_| invalid())
}

/// Whether a blob transaction is in its network form, with a sidecar (EIP-4844). The first item of that form is an RLP
/// list, the transaction itself. Without a sidecar, the first item is the chain id.
fn has_sidecar(mut body: &[u8]) -> bool {
    alloy_rlp::Header::decode(&mut body).is_ok()
        && body.first().is_some_and(|&first| first >= alloy_rlp::EMPTY_LIST_CODE)
}
