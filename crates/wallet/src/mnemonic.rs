//! BIP-39 mnemonics, and the BIP-32 keys derived from them.

use std::fmt;

use alloy_primitives::B128;
use bip32::{ChildNumber, ExtendedPrivateKey};
use sha2::Sha512;

use crate::hd::HdKey;
use crate::{Key, WalletError, seed};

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

    /// Accepts any text without validation, as Ganache does, because existing scripts use phrases with a bad checksum.
    pub fn unchecked(phrase: &str) -> Self {
        Self(phrase.to_owned())
    }

    /// Returns the mnemonic that Ganache derives from `--wallet.seed`.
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
        let path = parse_path(path)?;
        let derive = || -> Result<Vec<Key>, bip32::Error> {
            let master = ExtendedPrivateKey::<HdKey>::new(&seed)?;
            let parent = path.iter().try_fold(master, |key, &step| key.derive_child(step))?;
            (0..count)
                .map(|index| Ok(parent.derive_child(ChildNumber::new(index, false)?)?.private_key().key()))
                .collect()
        };
        derive().map_err(|_| WalletError::InvalidKey)
    }
}

impl fmt::Display for Mnemonic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Parses a derivation path. Unlike the `bip32` crate, this accepts extra spaces, a trailing slash, and `h` for a
/// hardened index.
fn parse_path(path: &str) -> Result<Vec<ChildNumber>, WalletError> {
    let mut steps = path.trim().trim_end_matches('/').split('/').map(str::trim);
    let index = |step: &str| {
        let plain = step.strip_suffix(['\'', 'h', 'H']);
        ChildNumber::new(plain.unwrap_or(step).parse().ok()?, plain.is_some()).ok()
    };
    let indexes = steps.next().filter(|root| root.eq_ignore_ascii_case("m")).and_then(|_| steps.map(index).collect());
    indexes.ok_or_else(|| WalletError::InvalidPath(path.to_owned()))
}
