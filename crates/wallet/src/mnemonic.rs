//! BIP-39 phrases, and the BIP-32 keys under them.

use std::fmt;

use alloy_primitives::{B128, B256};
use hmac::{Hmac, Mac};
use secp256k1::{SECP256K1, Scalar, SecretKey};
use sha2::Sha512;

use crate::{Key, WalletError, seed};

const HARDENED: u32 = 1 << 31;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mnemonic(String);

impl Mnemonic {
    /// Reads an English phrase, in any letter case and spacing.
    pub fn parse(phrase: &str) -> Result<Self, WalletError> {
        let phrase = phrase.to_lowercase();
        let parsed = bip39::Mnemonic::parse(&phrase).map_err(|error| match error {
            bip39::Error::UnknownWord(at) => {
                format!(
                    "word {} ({:?}) is not in the BIP-39 list",
                    at + 1,
                    phrase.split_whitespace().nth(at).unwrap_or("")
                )
            }
            other => other.to_string(),
        });
        parsed.map(|mnemonic| Self(mnemonic.to_string())).map_err(WalletError::InvalidMnemonic)
    }

    /// Takes any text as it stands, as Ganache does: its users' scripts hold phrases that fail the checksum.
    pub fn unchecked(phrase: &str) -> Self {
        Self(phrase.to_owned())
    }

    /// The phrase that Ganache makes of `--wallet.seed`.
    pub fn from_seed(seed: &str) -> Self {
        Self::from_entropy(seed::entropy(seed))
    }

    pub fn random() -> Self {
        Self::from_entropy(B128::random().0)
    }

    fn from_entropy(entropy: [u8; 16]) -> Self {
        Self(bip39::Mnemonic::from_entropy(&entropy).expect("128 bits make a phrase").to_string())
    }

    /// The first `count` keys under `path` (BIP-44).
    pub fn keys(&self, path: &str, count: u32) -> Result<Vec<Key>, WalletError> {
        let mut phrase = self.0.as_str().into();
        bip39::Mnemonic::normalize_utf8_cow(&mut phrase);
        let seed = pbkdf2::pbkdf2_hmac_array::<Sha512, 64>(phrase.as_bytes(), b"mnemonic", 2048);
        let (secret, chain_code) = split_hmac(b"Bitcoin seed", &[&seed]);
        let master = SecretKey::from_byte_array(secret.0).map_err(|_| WalletError::InvalidKey)?;
        let parent = parse_path(path)?.into_iter().try_fold(Extended::new(master, chain_code), |key, index| {
            key.child(index).map(|(secret, chain_code)| Extended::new(secret, chain_code))
        })?;
        (0..count).map(|index| Ok(Key::from_secret(parent.child(index)?.0))).collect()
    }
}

impl fmt::Display for Mnemonic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A BIP-32 extended key. It keeps its public key, which each of its plain children needs.
struct Extended {
    secret: SecretKey,
    public: [u8; 33],
    chain_code: B256,
}

impl Extended {
    fn new(secret: SecretKey, chain_code: B256) -> Self {
        Self { secret, public: secret.public_key(SECP256K1).serialize(), chain_code }
    }

    fn child(&self, index: u32) -> Result<(SecretKey, B256), WalletError> {
        let (tweak, chain_code) = if index >= HARDENED {
            split_hmac(self.chain_code.as_slice(), &[&[0], &self.secret.secret_bytes(), &index.to_be_bytes()])
        } else {
            split_hmac(self.chain_code.as_slice(), &[&self.public, &index.to_be_bytes()])
        };
        let tweak = Scalar::from_be_bytes(tweak.0).map_err(|_| WalletError::InvalidKey)?;
        Ok((self.secret.add_tweak(&tweak).map_err(|_| WalletError::InvalidKey)?, chain_code))
    }
}

fn split_hmac(key: &[u8], parts: &[&[u8]]) -> (B256, B256) {
    let mut mac = Hmac::<Sha512>::new_from_slice(key).expect("HMAC takes keys of any length");
    parts.iter().for_each(|part| mac.update(part));
    let digest = mac.finalize().into_bytes();
    (B256::from_slice(&digest[..32]), B256::from_slice(&digest[32..]))
}

fn parse_path(path: &str) -> Result<Vec<u32>, WalletError> {
    let mut steps = path.trim().trim_end_matches('/').split('/').map(str::trim);
    let index = |step: &str| {
        let plain = step.strip_suffix(['\'', 'h', 'H']);
        let index = plain.unwrap_or(step).parse().ok().filter(|&index| index < HARDENED)?;
        Some(if plain.is_some() { index + HARDENED } else { index })
    };
    let indexes = steps.next().filter(|root| root.eq_ignore_ascii_case("m")).and_then(|_| steps.map(index).collect());
    indexes.ok_or_else(|| WalletError::InvalidPath(path.to_owned()))
}
