use alloy_primitives::Address;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WalletError {
    #[error("unknown account {0:#x}: the node has no key for it; import one, or impersonate the account")]
    Unknown(Address),
    #[error("authentication needed: password or unlock ({0:#x} is locked)")]
    Locked(Address),
    #[error("cannot sign for {0:#x}: an impersonated account has no key, and can only send")]
    NoKey(Address),
    #[error("could not decrypt key with given password")]
    WrongPassphrase,
    #[error("invalid private key: it must be above zero and below the order of secp256k1")]
    InvalidKey,
    #[error("invalid mnemonic: {0}")]
    InvalidMnemonic(String),
    #[error("invalid derivation path {0:?}: write it like m/44'/60'/0'/0")]
    InvalidPath(String),
    #[error("invalid keystore: {0}")]
    InvalidKeystore(String),
}
