use alloy_primitives::{Address, B256, Signature};
use secp256k1::{Message, PublicKey, SECP256K1, SecretKey};

use crate::WalletError;

/// A private key and its address.
#[derive(Clone, Copy)]
pub struct Key {
    secret: SecretKey,
    address: Address,
}

impl Key {
    pub fn new(secret: B256) -> Result<Self, WalletError> {
        let secret = SecretKey::from_byte_array(secret.0).map_err(|_| WalletError::InvalidKey)?;
        Ok(Self::from_pair(secret, secret.public_key(SECP256K1)))
    }

    pub fn random() -> Self {
        loop {
            if let Ok(key) = Self::new(B256::random()) {
                return key;
            }
        }
    }

    pub(crate) fn from_pair(secret: SecretKey, public: PublicKey) -> Self {
        Self { secret, address: Address::from_raw_public_key(&public.serialize_uncompressed()[1..]) }
    }

    pub fn address(&self) -> Address {
        self.address
    }

    pub fn secret(&self) -> B256 {
        self.secret.secret_bytes().into()
    }

    pub fn sign(&self, hash: B256) -> Signature {
        let signature = SECP256K1.sign_ecdsa_recoverable(Message::from_digest(hash.0), &self.secret);
        let (recovery, bytes) = signature.serialize_compact();
        Signature::from_bytes_and_parity(&bytes, i32::from(recovery) & 1 == 1)
    }
}
