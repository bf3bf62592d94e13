//! Keystore files, version 3 (Web3 Secret Storage).

use aes::cipher::{KeyIvInit, StreamCipher};
use alloy_primitives::{B256, Bytes, FixedBytes, keccak256};
use serde::Deserialize;

use crate::{Key, WalletError};

/// The most memory that a keystore's scrypt parameters may require. geth's standard keystores need a quarter of it.
const MAX_SCRYPT_BYTES: u128 = 1 << 30;
/// The most PBKDF2 iterations, or scrypt `n * r * p`, that a keystore may require. It amounts to seconds of work.
const MAX_ROUNDS: u128 = 1 << 24;

#[derive(Deserialize)]
struct Keystore {
    version: u64,
    #[serde(alias = "Crypto")]
    crypto: Crypto,
}

#[derive(Deserialize)]
struct Crypto {
    cipher: String,
    cipherparams: CipherParams,
    ciphertext: Bytes,
    kdf: String,
    kdfparams: KdfParams,
    mac: B256,
}

#[derive(Deserialize)]
struct CipherParams {
    iv: FixedBytes<16>,
}

#[derive(Deserialize)]
struct KdfParams {
    salt: Bytes,
    n: Option<u32>,
    r: Option<u32>,
    p: Option<u32>,
    c: Option<u32>,
}

pub fn decrypt_keystore(json: &str, passphrase: &str) -> Result<Key, WalletError> {
    let Keystore { version, crypto } = serde_json::from_str(json).map_err(invalid)?;
    if version != 3 {
        return Err(invalid(format!("it has version {version}, and only 3 is read")));
    }
    if !crypto.cipher.eq_ignore_ascii_case("aes-128-ctr") {
        return Err(invalid(format!("the cipher is {:?}, and only aes-128-ctr is read", crypto.cipher)));
    }
    let derived = derive(&crypto.kdf, &crypto.kdfparams, passphrase)?;
    if keccak256([&derived[16..], &crypto.ciphertext].concat()) != crypto.mac {
        return Err(WalletError::WrongPassphrase);
    }
    let mut secret = crypto.ciphertext.to_vec();
    apply_cipher(&derived, crypto.cipherparams.iv, &mut secret);
    // Early versions of geth dropped a key's leading zero bytes, so a short key is padded.
    if secret.len() > 32 { Err(WalletError::InvalidKey) } else { Key::new(B256::left_padding_from(&secret)) }
}

/// Encrypts a key with the scrypt parameters of geth's `--lightkdf`.
pub(crate) fn encrypt_keystore(key: Key, passphrase: &str) -> String {
    let salt = B256::random();
    let iv = FixedBytes::<16>::random();
    let mut ciphertext = key.secret();
    let params = KdfParams { salt: salt.into(), n: Some(4096), r: Some(8), p: Some(6), c: None };
    let derived = derive("scrypt", &params, passphrase).expect("these parameters are valid");
    apply_cipher(&derived, iv, ciphertext.as_mut_slice());
    let crypto = serde_json::json!({
        "cipher": "aes-128-ctr",
        "cipherparams": { "iv": iv },
        "ciphertext": ciphertext,
        "kdf": "scrypt",
        "kdfparams": { "salt": salt, "n": params.n, "r": params.r, "p": params.p, "dklen": derived.len() },
        "mac": keccak256([&derived[16..], ciphertext.as_slice()].concat()),
    });
    serde_json::json!({ "version": 3, "crypto": crypto }).to_string()
}

fn apply_cipher(derived: &[u8; 32], iv: FixedBytes<16>, bytes: &mut [u8]) {
    ctr::Ctr128BE::<aes::Aes128>::new(derived[..16].into(), &iv.0.into()).apply_keystream(bytes);
}

fn derive(kdf: &str, params: &KdfParams, passphrase: &str) -> Result<[u8; 32], WalletError> {
    let mut derived = [0; 32];
    match (kdf.to_ascii_lowercase().as_str(), params) {
        ("pbkdf2", &KdfParams { c: Some(rounds), .. }) if u128::from(rounds) <= MAX_ROUNDS => {
            pbkdf2::pbkdf2_hmac::<sha2::Sha256>(passphrase.as_bytes(), &params.salt, rounds, &mut derived);
        }
        ("scrypt", &KdfParams { n: Some(n), r: Some(r), p: Some(p), .. })
            if n.is_power_of_two()
                && 128 * u128::from(n.max(p)) * u128::from(r) <= MAX_SCRYPT_BYTES
                && u128::from(n) * u128::from(r) * u128::from(p) <= MAX_ROUNDS =>
        {
            let cost = scrypt::Params::new(n.ilog2() as u8, r, p).map_err(invalid)?;
            scrypt::scrypt(passphrase.as_bytes(), &params.salt, &cost, &mut derived).map_err(invalid)?;
        }
        ("pbkdf2" | "scrypt", _) => return Err(invalid(format!("the {kdf} parameters are missing or too costly"))),
        _ => return Err(invalid(format!("the key derivation is {kdf:?}, and only scrypt and pbkdf2 are read"))),
    }
    Ok(derived)
}

fn invalid(cause: impl ToString) -> WalletError {
    WalletError::InvalidKeystore(cause.to_string())
}
