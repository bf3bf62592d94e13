//! Lets `bip32` derive keys with the libsecp256k1 that the rest of the workspace links.

use bip32::{Error, PrivateKey, PrivateKeyBytes, PublicKeyBytes};
use secp256k1::{PublicKey, SECP256K1, Scalar, SecretKey};

use crate::Key;

/// A private key with its public key, which is cached because deriving each child needs the parent's public key twice.
pub(crate) struct HdKey {
    secret: SecretKey,
    public: PublicKey,
}

pub(crate) struct HdPublicKey(PublicKey);

impl HdKey {
    fn new(secret: SecretKey) -> Self {
        Self { secret, public: secret.public_key(SECP256K1) }
    }

    pub(crate) fn key(&self) -> Key {
        Key::from_pair(self.secret, self.public)
    }
}

impl PrivateKey for HdKey {
    type PublicKey = HdPublicKey;

    fn from_bytes(bytes: &PrivateKeyBytes) -> Result<Self, Error> {
        SecretKey::from_byte_array(*bytes).map(Self::new).map_err(|_| Error::Crypto)
    }

    fn to_bytes(&self) -> PrivateKeyBytes {
        self.secret.secret_bytes()
    }

    fn derive_child(&self, tweak: PrivateKeyBytes) -> Result<Self, Error> {
        self.secret.add_tweak(&scalar(tweak)?).map(Self::new).map_err(|_| Error::Crypto)
    }

    fn public_key(&self) -> HdPublicKey {
        HdPublicKey(self.public)
    }
}

impl bip32::PublicKey for HdPublicKey {
    fn from_bytes(bytes: PublicKeyBytes) -> Result<Self, Error> {
        PublicKey::from_slice(&bytes).map(Self).map_err(|_| Error::Crypto)
    }

    fn to_bytes(&self) -> PublicKeyBytes {
        self.0.serialize()
    }

    fn derive_child(&self, tweak: PrivateKeyBytes) -> Result<Self, Error> {
        self.0.add_exp_tweak(SECP256K1, &scalar(tweak)?).map(Self).map_err(|_| Error::Crypto)
    }
}

fn scalar(bytes: PrivateKeyBytes) -> Result<Scalar, Error> {
    Scalar::from_be_bytes(bytes).map_err(|_| Error::Crypto)
}
